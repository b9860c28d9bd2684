"""A link beyond the paper's: users with their own delays and carriers, fading, and an event."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .scenario import Scenario
from .statistics import Statistics
from .tone import TONE_RADIANS_PER_CHIP, tone_envelope
from .transmitter import Transmitter


@dataclass(frozen=True)
class Timeline:
    """All that is on the air but the bits and the noise. Chip 0 is where our own symbol 0 starts."""

    scenario: Scenario
    transmitters: tuple[Transmitter, ...]
    """Ours first."""

    def terms(
        self, user: int, symbols: np.ndarray, offsets: np.ndarray, window: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """What a user's symbols leave in n windows, of which each starts at chip symbol · Nc + offset.

        Returns the shifts g that reach any window, and 0, shape (shifts,), and the part of symbol i + g in
        the window of symbol i, shape (n, shifts, window).
        """
        transmitter, chips = self.transmitters[user], self.scenario.spreading_gain
        length, late = transmitter.signatures.shape[1], offsets - transmitter.delay
        shifts = np.arange(
            min(0, (late.min() - length) // chips + 1), max(0, (late.max() + window - 1) // chips) + 1
        )
        sent, which = np.unique(symbols[:, None] + shifts, return_inverse=True)
        padded = np.zeros((len(sent), length + 2 * window), complex)
        padded[:, window:-window] = transmitter.signature_at(sent)
        first = np.clip(window + late[:, None] - shifts * chips, 0, length + window)
        return shifts, sliding_window_view(padded, window, axis=1)[which.reshape(first.shape), first]

    def statistics(self, symbols: np.ndarray, offsets: np.ndarray, window: int) -> Statistics:
        """Those of n windows, with a leading axis of that length."""
        users = [self.terms(user, symbols, offsets, window) for user in range(len(self.transmitters))]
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
            sent = own_bits[:, None] * transmitter.signature_at(symbols)
            for start in range(0, sent.shape[1], chips):
                piece = sent[:, start : start + chips]
                rows = stream[transmitter.delay + start :][: len(symbols) * chips].reshape(-1, chips)
                rows[:, : piece.shape[1]] += piece
        return stream
