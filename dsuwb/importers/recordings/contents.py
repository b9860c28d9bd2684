"""What a reader finds in a file. Its samples stay where they are until a part of them is asked for."""

import mmap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..questions import RecordingError
from .limits import MAX_CHANNELS

Buffer = bytes | mmap.mmap
IqViews = tuple[np.ndarray, np.ndarray | None]
"""Views of I and Q, in their stored type and each of shape (n,). A real signal has no Q."""

_BLOCK = 2**18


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


def channel_index(count: int, channel: int | None) -> int:
    """Counted from 0, where the answer counts from 1."""
    if count > MAX_CHANNELS:
        raise RecordingError(f"the file holds {count:,} channels; at most {MAX_CHANNELS} are taken.")
    if channel is None and count > 1:
        raise RecordingError(f"the file holds {count} channels. Which one?", "channel", range(1, count + 1))
    if channel is not None and channel > count:
        raise RecordingError(f"the file has no channel {channel}.", "channel", range(1, count + 1))
    return (channel or 1) - 1
