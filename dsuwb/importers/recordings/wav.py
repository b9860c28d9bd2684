"""WAV files, mono or with I and Q as their two channels.

SciPy's reader wants the sizes in the header to be right, which a recorder that was stopped leaves undone, and
it cannot give a view of 24-bit samples.
"""

import struct
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..questions import RecordingError
from .answers import RecordingAnswers
from .contents import Buffer, Contents, Facts, check_channel_count, real_channels

_INTEGERS, _FLOATS, _EXTENSIBLE = 1, 3, 0xFFFE
"""WAV's codes for the kind of sample. The last says that the code stands further on."""
_NUMBERS = {
    (_INTEGERS, 1): "u1",
    (_INTEGERS, 2): "i2",
    (_INTEGERS, 3): "i4",
    (_INTEGERS, 4): "i4",
    (_FLOATS, 4): "f4",
    (_FLOATS, 8): "f8",
}
"""By code and bytes."""
_MOST_CHUNKS = 1000
_SIZE_IN_DS64 = 0xFFFFFFFF


class _Chunk(NamedTuple):
    start: int
    size: int


def is_wav(head: bytes) -> bool:
    return head[:4] in (b"RIFF", b"RIFX", b"RF64", b"BW64") and head[8:12] == b"WAVE"


def _chunks(content: Buffer, order: str) -> dict[bytes, _Chunk]:
    """By name, up to the one that holds the samples."""
    chunks: dict[bytes, _Chunk] = {}
    at = 12
    for _ in range(_MOST_CHUNKS):
        if b"data" in chunks or at + 8 > len(content):
            break
        name, size = struct.unpack_from(f"{order}4sI", content, at)
        chunks[name] = _Chunk(at + 8, size)
        at += 8 + size + size % 2
    if not {b"fmt ", b"data"} <= chunks.keys() or chunks[b"fmt "].size < 16:
        raise RecordingError("this WAV file is damaged, or cut short before its samples.")
    if chunks[b"data"].size == _SIZE_IN_DS64 and (sizes := chunks.get(b"ds64")) and sizes.size >= 16:
        chunks[b"data"] = chunks[b"data"]._replace(size=struct.unpack_from("<Q", content, sizes.start + 8)[0])
    return chunks


def read_wav(content: Buffer, answers: RecordingAnswers) -> Contents:
    order = ">" if content[:4] == b"RIFX" else "<"
    chunks = _chunks(content, order)
    stated, data = chunks[b"fmt "], chunks[b"data"]
    kind, channels, rate, _, frame, bits = struct.unpack_from(f"{order}HHIIHH", content, stated.start)
    if kind == _EXTENSIBLE and stated.size >= 28:
        (kind,) = struct.unpack_from(f"{order}I", content, stated.start + 24)
    if kind not in (_INTEGERS, _FLOATS):
        raise RecordingError("this WAV file is compressed. Save it with plain integers (PCM) or floats.")
    check_channel_count(channels)
    width, left = divmod(frame, channels or frame + 1)
    if left or (kind, width) not in _NUMBERS or bits > 8 * width:
        raise RecordingError(
            f"this WAV file's header is damaged: {frame} bytes for {channels} channels of {bits} bits."
        )

    present = len(content) - data.start
    is_whole = 0 < data.size <= present
    count = (data.size if is_whole else present) // frame
    if not count:
        raise RecordingError("this WAV file holds no samples.")
    # A sample of three bytes is read as four. The spare one is a neighbour's, and lies below the last bit.
    start = data.start - 1 if width == 3 and order == "<" else data.start
    count -= width == 3 and start + count * frame >= len(content) and order == ">"
    columns = np.ndarray((channels, count), order + _NUMBERS[kind, width], content, start, (width, frame))
    # Radios' programs write I and Q as a stereo file, so that is the reading unless the user says otherwise.
    is_open = channels == 2 and answers.layout == "auto" and answers.channel is None
    piece, how = real_channels(list(columns), replace(answers, layout="iq") if is_open else answers)
    return Contents(
        f"A WAV file of {8 * width}-bit {'floats' if kind == _FLOATS else 'integers'}{how}",
        [piece],
        Facts(sample_rate=float(rate) or None),
        [] if is_whole else ["Its header does not say its true length, so it is read to its end."],
    )
