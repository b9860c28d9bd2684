"""A link beyond the paper's: users with their own delays and carriers, fading, and an event."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..core.abandonment import stop_if_abandoned
from ..core.compiled import kernel
from .scenario import Scenario
from .statistics import Statistics
from .tone import TONE_RADIANS_PER_CHIP, tone_envelope
from .transmitter import Transmitter

_PART_ENTRIES = 500_000
"""The most complex numbers in one part of the statistics, which holds a part to 8 MB."""


@kernel
def _add_symbols(stream: np.ndarray, bits: np.ndarray, signatures: np.ndarray, chips: int) -> None:
    """Add each bit times its signature, Nc samples apart. The order, latest first, decides the rounding."""
    for symbol in range(len(bits) - 1, -1, -1):
        reached, bit = stream[symbol * chips :], bits[symbol]
        for index in range(signatures.shape[1]):
            value = signatures[symbol, index]
            reached[index] += complex(bit * value.real, bit * value.imag)


@dataclass(frozen=True)
class Timeline:
    """All that is on the air but the bits and the noise. Chip 0 is where our own symbol 0 starts."""

    scenario: Scenario
    transmitters: tuple[Transmitter, ...]
    """Ours first."""
    _latest: dict[bytes, Statistics] = field(default_factory=dict, repr=False, compare=False)

    def shifts(self, user: int, offsets: np.ndarray, window: int) -> np.ndarray:
        """The g for which the user's symbol i + g reaches a window from chip i Nc + offset on, and 0."""
        transmitter, chips = self.transmitters[user], self.scenario.spreading_gain
        first = (offsets.min() - transmitter.delay - transmitter.signatures.shape[1]) // chips + 1
        last = (offsets.max() - transmitter.delay + window - 1) // chips
        return np.arange(min(0, first), max(0, last) + 1)

    def terms(
        self, user: int, shifts: np.ndarray, symbols: np.ndarray, offsets: np.ndarray, window: int
    ) -> np.ndarray:
        """The part of the user's symbol i + g in each of n such windows, shape (n, shifts, window)."""
        transmitter, chips = self.transmitters[user], self.scenario.spreading_gain
        length, late = transmitter.signatures.shape[1], offsets - transmitter.delay
        sent, which = np.unique(symbols[:, None] + shifts, return_inverse=True)
        padded = np.zeros((len(sent), length + 2 * window), complex)
        padded[:, window:-window] = transmitter.signature_at(sent)
        first = np.clip(window + late[:, None] - shifts * chips, 0, length + window)
        return sliding_window_view(padded, window, axis=1)[which.reshape(first.shape), first]

    def _all_shifts(self, offsets: np.ndarray, window: int) -> list[np.ndarray]:
        return [self.shifts(user, offsets, window) for user in range(len(self.transmitters))]

    def statistics(self, symbols: np.ndarray, offsets: np.ndarray, window: int) -> Statistics:
        """The statistics of n windows, with a leading axis of that length."""
        return self._statistics(self._all_shifts(offsets, window), symbols, offsets, window)

    def in_parts(self, symbols: np.ndarray, offsets: np.ndarray, window: int) -> Iterator[Statistics]:
        """The statistics of n windows in consecutive parts of a bounded size, with the same ``sources``."""
        shifts = self._all_shifts(offsets, window)
        size = max(1, _PART_ENTRIES // (window * sum(map(len, shifts))))
        if size >= len(symbols):  # Cached, because a run's receivers mostly ask for the same windows.
            key = np.concatenate([symbols, offsets, [window]]).tobytes()
            if key not in self._latest:
                self._latest.clear()
                self._latest[key] = self._statistics(shifts, symbols, offsets, window)
            yield self._latest[key]
            return
        for first in range(0, len(symbols), size):
            stop_if_abandoned()
            yield self._statistics(shifts, symbols[first:][:size], offsets[first:][:size], window)

    def _statistics(
        self, all_shifts: list[np.ndarray], symbols: np.ndarray, offsets: np.ndarray, window: int
    ) -> Statistics:
        users = [
            (shifts, self.terms(user, shifts, symbols, offsets, window))
            for user, shifts in enumerate(all_shifts)
        ]
        sources = np.array([(user, shift) for user, (shifts, _) in enumerate(users) for shift in shifts])
        own_shifts, own = users[0]
        interference = np.concatenate([own[:, own_shifts != 0], *(terms for _, terms in users[1:])], axis=1)
        samples = np.arange(window)
        chips = (symbols * self.scenario.spreading_gain + offsets)[:, None] + samples
        return Statistics(
            signature=own[:, -own_shifts[0]],
            interference=interference,
            sources=sources[sources.any(axis=1)],
            tone=tone_envelope(self.scenario, chips) * np.exp(1j * TONE_RADIANS_PER_CHIP * samples),
            noise_variance=self.scenario.noise_variance,
        )

    def superposed(self, bits: np.ndarray, symbols: np.ndarray) -> np.ndarray:
        """The sum of all users' signals from the start of our symbol ``symbols[0]`` on, one sample a chip.

        ``bits`` has shape (users, symbols), for consecutive ``symbols``.
        """
        chips, pieces = self.scenario.spreading_gain, self.scenario.neighbours + 2
        stream = np.zeros((len(symbols) + pieces + 1) * chips, complex)
        for transmitter, own_bits in zip(self.transmitters, bits, strict=True):
            stop_if_abandoned()
            _add_symbols(stream[transmitter.delay :], own_bits, transmitter.signature_at(symbols), chips)
        return stream
