"""What a reader finds in a file. Its samples stay where they are until a part of them is asked for."""

import mmap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..questions import RecordingError
from .answers import RecordingAnswers
from .limits import MAX_CHANNELS

Buffer = bytes | mmap.mmap
IqViews = tuple[np.ndarray, np.ndarray | None]
"""Views of I and Q, in their stored type and each of shape (n,). A real signal has no Q."""

_BLOCK = 2**18
"""Samples that are converted at once: 4 MB."""


@dataclass(frozen=True, eq=False)
class Truth:
    """What was sent, for counting errors. No receiver sees it."""

    bits: np.ndarray
    """The symbols on the air, as ±1."""
    start: float
    """The sample at which the first of them begins."""


@dataclass(frozen=True)
class Facts:
    """What a file may say beside its samples."""

    sample_rate: float | None = None
    """In Hz."""
    code: str | None = None
    samples_per_chip: float | None = None
    echo_chips: int | None = None
    is_differential: bool = False
    truth: Truth | None = None


@dataclass(frozen=True)
class Contents:
    format: str
    """As the start of a sentence, with the choices that were made."""
    pieces: Sequence[IqViews]
    facts: Facts = field(default_factory=Facts)
    notes: Sequence[str] = ()

    def __len__(self) -> int:
        return sum(len(in_phase) for in_phase, _ in self.pieces)

    @property
    def is_unsigned(self) -> bool:
        return self.pieces[0][0].dtype.kind == "u"

    @property
    def is_real(self) -> bool:
        return self.pieces[0][1] is None

    def blocks(self, part: range) -> Iterator[np.ndarray]:
        """These samples as complex numbers, a few megabytes at a time."""
        before = 0
        for in_phase, quadrature in self.pieces:
            stop = min(part.stop - before, len(in_phase))
            for first in range(max(part.start - before, 0), stop, _BLOCK):
                span = slice(first, min(first + _BLOCK, stop))
                with np.errstate(all="ignore"):  # Bytes of another type make signalling NaNs.
                    block = in_phase[span].astype(complex)
                    if quadrature is not None:
                        block.imag = quadrature[span]
                yield block
            before += len(in_phase)


def check_channel_count(count: int) -> None:
    if count > MAX_CHANNELS:
        raise RecordingError(f"the file holds {count:,} channels; at most {MAX_CHANNELS} are taken.")


def real_channels(columns: Sequence[np.ndarray], answers: RecordingAnswers) -> tuple[IqViews, str]:
    """The samples in a file's real channels, and in words how they were taken. Two may be I and Q."""
    count, layout = len(columns), answers.layout
    if count == 2 and layout == "auto" and answers.channel is None:
        raise RecordingError("the file holds two real channels. Are they I and Q?", "layout", ("iq", "real"))
    if count == 2 and layout == "iq":
        if answers.channel is not None:
            raise RecordingError("I and Q take both of the file's channels.", "channel", ["none"])
        return (columns[0], columns[1]), ", with its two channels as I and Q"
    channel = channel_index(count, answers.channel)
    row, which = columns[channel], f", channel {channel + 1} of {count}" if count > 1 else ""
    if layout == "iq":
        return (row[: len(row) // 2 * 2 : 2], row[1::2]), f"{which}, as I and Q in turn"
    return (row, None), which


def channel_index(count: int, channel: int | None) -> int:
    """The chosen channel, counted from 0. The user's answer counts from 1."""
    if channel is None and count > 1:
        raise RecordingError(f"the file holds {count} channels. Which one?", "channel", range(1, count + 1))
    if channel is not None and channel > count:
        raise RecordingError(f"the file has no channel {channel}.", "channel", range(1, count + 1))
    return (channel or 1) - 1
