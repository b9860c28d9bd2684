"""A stream that is all at hand, and what a survey finds in it."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...core.lazy import cached_property
from ...link.pulse import window_length
from ...link.signal import windows_of
from ..basis import code_basis
from ..synchroniser.lock import Locker, clarity, signs
from ..synchroniser.search import search_timing
from .bursts import Piece, bursts_of, path_gains
from .survey import STRETCH, survey


def chained(pieces: list[Piece], name: str) -> np.ndarray:
    """One of the pieces' arrays, end to end."""
    return np.concatenate([getattr(piece, name) for piece in pieces])


class RecordedStream:
    """Chip-rate samples, shape (n,), with the unit-norm code and, if there is one, a rough signature."""

    def __init__(
        self, samples: np.ndarray, code: np.ndarray, taps: int, reference: np.ndarray | None
    ) -> None:
        self.samples, self.code, self.taps, self.reference = samples, code, taps, reference
        self.chips, self.window = len(code), window_length(len(code), taps)
        self._locker = Locker(code_basis(code, taps, "taps"), searching=True)
        self.unit = float(np.abs(samples).max()) or 1.0
        """The survey sees the samples divided by this, so that no power of them overflows."""
        self._margin = 3 * self.chips + 2 * self.window
        self._padded = np.pad(samples / self.unit, self._margin)
        # A window may begin well before its symbol, so the first snapshots start before the stream.
        self._lead = math.ceil(self.window / self.chips)
        self._snapshots = windows_of(
            self._padded[self._margin - self._lead * self.chips :], self.chips, self.window + self.chips - 1
        )[: self._lead + len(samples) // self.chips + 1]
        stretches = survey(self._snapshots, self._locker, self._lead)
        self.bursts = bursts_of(stretches, self._locker, samples / self.unit, reference)
        self.pieces = [piece for burst in self.bursts for piece in burst]

    @property
    def locked(self) -> bool:
        return bool(self.pieces)

    @property
    def clarity(self) -> float:
        return clarity(chained(self.pieces, "outputs").real) if self.locked else 0.0

    @property
    def start(self) -> int | None:
        return int(self.pieces[0].symbols[0] * self.chips + self.pieces[0].delay) if self.locked else None

    @property
    def carrier_offset(self) -> float:
        sizes = [len(piece.symbols) for piece in self.pieces]
        return (
            float(np.average([piece.offset for piece in self.pieces], weights=sizes)) if sizes else math.nan
        )

    @property
    def response(self) -> np.ndarray:
        """The chip-spaced gains from ``start`` on, with the carrier's phase there, for the unit-norm code."""
        if not self.locked:
            return np.zeros(self.window - self.chips + 1, complex)
        first = self.pieces[0]
        gains = path_gains(first.signature, self.code) * np.exp(1j * first.phases[0]) * self.unit
        return np.pad(gains, (first.window_delay - first.delay, 0))[: len(gains)]

    @cached_property
    def timing_scores(self) -> np.ndarray:
        """For each chip offset, on the first symbols of ours, or else on the loudest of the stream."""
        if self.locked:
            first = int(self.pieces[0].symbols[0]) + self._lead
        else:
            loudest = int(np.abs(self.samples).argmax()) // self.chips
            first = max(min(loudest, len(self._snapshots) - STRETCH), 0)
        snapshots = self._snapshots[first : first + STRETCH]
        return (
            search_timing(snapshots, self._locker.subspace).scores
            if snapshots.any()
            else np.zeros(self.chips)
        )

    @cached_property
    def symbols(self) -> int:
        """Those whose chips are all there. A stream that ends with a whole window ends with that symbol."""
        length = len(self.samples) - (self.pieces[-1].delay if self.locked else 0)
        if (length - self.window) % self.chips == 0 and length % self.chips:
            count = (length - self.window) // self.chips + 1
        else:
            count = (length + (self.chips // 8 if self.locked else 0)) // self.chips
        return max(count, (len(self.samples) - self.window) // self.chips + 1)

    def by_slot(self, values: np.ndarray) -> np.ndarray:
        """A value for each symbol on the air, spread over the stream's slots, with zeros in silence."""
        symbols, slots = chained(self.pieces, "symbols"), np.zeros(self.symbols, values.dtype)
        slots[symbols[symbols < self.symbols]] = values[symbols < self.symbols]
        return slots

    @cached_property
    def decisions(self) -> np.ndarray:
        """The survey's own, by slot."""
        return self.by_slot(signs(chained(self.pieces, "outputs")))

    def windows(self, piece: Piece) -> np.ndarray:
        """The piece's windows, divided by ``unit``, shape (n, M)."""
        starts = self._margin + piece.symbols * self.chips + piece.window_delay
        return sliding_window_view(self._padded, self.window)[starts.clip(0, len(self._padded) - self.window)]
