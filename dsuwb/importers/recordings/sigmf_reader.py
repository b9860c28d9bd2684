"""SigMF recordings: metadata beside its samples, or both within an archive."""

import hashlib
import posixpath
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from ...core.settings import quoted
from ..questions import RecordingError, named
from .answers import RecordingAnswers
from .archives import ByteRange
from .codes import code_text
from .contents import Contents, Facts, IqViews, Truth, channel_index, check_channel_count, real_channels
from .datatypes import DATATYPES, Datatype
from .limits import MAX_FILE_BYTES, MAX_METADATA_BYTES
from .sigmf_metadata import Globals, Metadata, read_metadata, required_extensions

META, DATA = ".sigmf-meta", ".sigmf-data"

_KNOWN_EXTENSIONS = {"dsuwb", "core"}
_ALWAYS_FILLED = 2**20
"""Lost samples are filled in up to this many, or as many as the file holds. More would be mostly silence."""


def data_name(metadata: Metadata, meta_name: str) -> str:
    """The bare name of the file that holds the samples."""
    name = metadata.globals.dataset
    if metadata.globals.metadata_only:
        raise RecordingError("this metadata says that it comes without samples.")
    if name is not None and (not name.isprintable() or set(name) & set("/\\:") or not name.strip(".")):
        raise RecordingError(f"core:dataset takes a file's name without a folder, not {quoted(name)}.")
    return name or posixpath.splitext(meta_name)[0] + DATA


def _datatype(stated: str, answers: RecordingAnswers) -> Datatype:
    datatype = DATATYPES.get(stated) or DATATYPES.get(stated[:-3] if stated[2:] in ("8_le", "8_be") else "")
    if datatype is None:
        raise RecordingError(f"core:datatype is {quoted(stated)}, and no SigMF type such as cf32_le or cu8.")
    if answers.type not in ("auto", datatype.name):
        raise RecordingError(f"the metadata says {datatype.name}, not {answers.type}.", "type", ["auto"])
    return datatype


def _capture_starts(metadata: Metadata) -> list[int]:
    starts = [capture.sample_start for capture in metadata.captures]
    if any(later < earlier for earlier, later in pairwise(starts)):
        raise RecordingError("the metadata's captures are not in the order of their core:sample_start.")
    # In one file of a longer recording, samples may be counted from the start of the whole.
    offset = metadata.globals.offset
    return [start - offset for start in starts] if starts and starts[0] >= offset else starts


def _captured(metadata: Metadata, data: ByteRange, datatype: Datatype) -> list[np.ndarray]:
    """The numbers before the first capture and in each capture, shape (samples, channels, parts)."""
    channels, starts = metadata.globals.channels, _capture_starts(metadata)
    frame = datatype.size * channels
    skipped = metadata.globals.trailing_bytes + sum(capture.header_bytes for capture in metadata.captures)
    count, left = divmod(data.size - skipped, frame)
    if count <= 0 or left or max(starts, default=0) > count:
        raise RecordingError(
            f"the {data.size:,} bytes of samples do not fit the metadata, which says {frame} bytes a sample"
            + (f", {skipped:,} bytes of headers and trailer" if skipped else "")
            + (f" and a capture from sample {max(starts):,}" if any(starts) else "")
            + ". Is the file cut short?"
        )
    headers = [(0, 0), *zip(starts, (capture.header_bytes for capture in metadata.captures), strict=True)]
    captured, at = [], data.start
    for (first, header), (stop, _) in pairwise([*headers, (count, 0)]):
        captured.append(datatype.numbers(data.content, at + header, stop - first, channels))
        at += header + (stop - first) * frame
    return captured


def _lost_before(metadata: Metadata) -> list[int]:
    """For each capture, how many samples ``core:global_index`` says were lost just before it."""
    lost, ahead = [], None
    for capture in metadata.captures:
        # Without the field, a capture follows on from the one before.
        own = capture.global_index - capture.sample_start if capture.global_index is not None else ahead or 0
        lost.append(0 if ahead is None else own - ahead)
        ahead = own
    return lost


def _joined(metadata: Metadata, captured: list[np.ndarray]) -> tuple[list[np.ndarray], list[str]]:
    """The captures in one row, with silence where samples were lost, and a note on how they were joined."""
    count, lost = len(metadata.captures), _lost_before(metadata)
    retuned = len({capture.frequency for capture in metadata.captures} - {None}) > 1
    although = ", although their centre frequencies differ" if retuned else ""
    joined = f"Its {count:,} captures are joined end to end{although}."
    if not any(lost):
        return captured, [joined] if count > 1 else []
    if min(lost) < 0 or sum(lost) > max(sum(map(len, captured)), _ALWAYS_FILLED):
        return captured, [
            joined,
            "By core:global_index they do not follow each other, so bits are missing between.",
        ]
    dtype, filled = captured[0].dtype, captured[:1]
    zero = np.array(np.iinfo(dtype).max // 2 + 1 if dtype.kind == "u" else 0, dtype)
    for gap, numbers in zip(lost, captured[1:], strict=True):
        filled += [np.broadcast_to(zero, (gap, *numbers.shape[1:])), numbers]
    return filled, [
        f"Its {count:,} captures are joined{although}. By core:global_index {sum(lost):,} samples were lost "
        "between them, and silence stands in their place."
    ]


def _piece(numbers: np.ndarray, answers: RecordingAnswers) -> tuple[IqViews, str]:
    """The chosen channel's samples, and in words how they were taken."""
    _, channels, parts = numbers.shape
    if parts == 1:
        return real_channels(list(numbers[:, :, 0].T), answers)
    channel = channel_index(channels, answers.channel)
    which = f", channel {channel + 1} of {channels}" if channels > 1 else ""
    return (numbers[:, channel, 0], numbers[:, channel, 1]), which


def _check_sum(stated: str | None, data: ByteRange) -> list[str]:
    if not stated:
        return []
    if data.size > MAX_FILE_BYTES:
        return ["Its checksum is not compared, since only a part is read."]
    digest = hashlib.sha512(memoryview(data.content)[data.start : data.start + data.size])
    if digest.hexdigest() != stated.lower():
        raise RecordingError(
            "the samples do not match the metadata's core:sha512: they are cut, damaged or another "
            "recording's. If you have changed them yourself, remove that field."
        )
    return []


def _facts(stated: Globals) -> Facts:
    return Facts(
        sample_rate=stated.sample_rate,
        code=code_text(np.array(stated.code)) if stated.code else None,
        samples_per_chip=stated.samples_per_chip,
        echo_chips=stated.echo_chips,
        is_differential=stated.differential,
        truth=Truth(np.array(stated.bits, np.int8), stated.first_bit_sample) if stated.bits else None,
    )


def read_pair(metadata: Metadata, data: ByteRange, answers: RecordingAnswers, name: str = "") -> Contents:
    stated = metadata.globals
    if unknown := [own for own in required_extensions(stated) if own not in _KNOWN_EXTENSIONS]:
        raise RecordingError(
            f"the metadata says that it cannot be read without the extension {named(unknown)}, which is "
            'unknown here. If the samples are plain all the same, mark it "optional" in core:extensions.'
        )
    datatype = _datatype(stated.datatype, answers)
    check_channel_count(stated.channels)
    captured, notes = _joined(metadata, _captured(metadata, data, datatype))
    pieces = [_piece(numbers, answers) for numbers in captured if len(numbers)]
    format = f"The SigMF recording {quoted(name)}" if name else "A SigMF recording"
    return Contents(
        f"{format} of {datatype.name}{pieces[0][1]}",
        [views for views, _ in pieces],
        _facts(stated),
        [*_check_sum(stated.sha512, data), *notes],
    )


def read_archive(members: Mapping[str, ByteRange], answers: RecordingAnswers) -> Contents:
    # macOS packs a file of attributes, named with "._" in front, beside each file.
    paths = [path for path in members if path.endswith(META) and "/._" not in f"/{path}"]
    names = {posixpath.basename(path).removesuffix(META): path for path in paths}
    if len(names) < len(paths):
        names = {path.removesuffix(META): path for path in paths}
    if not names:
        raise RecordingError(f"this archive holds no {META} file.")
    if answers.variable is None and len(names) > 1:
        raise RecordingError(f"the archive holds {len(names)} recordings. Which one?", "variable", names)
    name = answers.variable or next(iter(names))
    if name not in names:
        raise RecordingError(f"the archive holds no recording {quoted(name)}.", "variable", names)
    folder, meta_name = posixpath.split(names[name])
    metadata = read_metadata(members[names[name]].read(MAX_METADATA_BYTES + 1))
    wanted = data_name(metadata, meta_name)
    if (data := members.get(posixpath.join(folder, wanted))) is None:
        raise RecordingError(f"the archive lacks {quoted(wanted)}. Is it cut short?")
    return read_pair(metadata, data, answers, name if len(names) > 1 else "")
