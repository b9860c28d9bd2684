"""The filtered samples, which can be read at any time between them."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...core.abandonment import stop_if_abandoned
from ...link.pulse import root_raised_cosine

FILTERS = {"rrc": "Root-raised cosine, roll-off 0.5", "mean": "Mean over a chip", "none": "None"}

_PULSE_CHIPS = 4
"""The root-raised cosine is cut this far from its centre, where it is under 1% of its peak."""
_FRACTIONS = 256
"""Times are rounded to this many steps a sample, which leaves an error near −50 dB."""
_VALUES_AT_ONCE = 2**15
_SPIKES, _SPIKE_RATIO = 64, 100
"""Up to 64 samples that are 100 times as large as all others are a header or damage, and are zeroed."""
_OFFSET_OVER_CHANCE = 10
"""A mean is a DC offset if its power is this many times what a mean has by chance."""


def _cleaned(samples: np.ndarray) -> tuple[np.ndarray, float]:
    """Without spikes or a DC offset, and divided by the second value so that no power overflows."""
    sizes = np.abs(samples)
    usual = np.partition(sizes, -_SPIKES - 1)[-_SPIKES - 1] if len(sizes) > _SPIKES else 0
    unit = float(usual or sizes.max() or 1)
    cleaned = (np.where(sizes > _SPIKE_RATIO * unit, 0, samples) / unit).astype(np.complex64)
    mean = cleaned.mean(dtype=complex)
    if abs(mean) ** 2 * len(cleaned) > _OFFSET_OVER_CHANCE * cleaned.var():
        cleaned -= mean
    return cleaned, unit


def _filtered(samples: np.ndarray, per_chip: float, filter: str) -> np.ndarray:
    if filter == "none":
        return samples
    from scipy.signal import oaconvolve  # Slow to import, and not needed at one sample a chip.

    reach = math.ceil(_PULSE_CHIPS * per_chip if filter == "rrc" else per_chip / 2)
    lags = np.arange(-reach, reach + 1)
    if filter == "rrc":
        pulse = root_raised_cosine(lags / per_chip)
    else:
        pulse = np.clip((per_chip + 1) / 2 - np.abs(lags), 0, 1)
    return oaconvolve(samples, (pulse / per_chip).astype(np.float32))[reach:-reach]


def _interpolators(reach: int) -> np.ndarray:
    """Lanczos's windowed sinc for each fraction of a sample, shape (fractions, 2 reach)."""
    lags = np.arange(1 - reach, reach + 1) - np.arange(_FRACTIONS)[:, None] / _FRACTIONS
    return (np.sinc(lags) * np.sinc(lags / reach)).astype(np.complex64)


class Waveform:
    """``centre`` is the frequency to move to zero, in cycles a sample."""

    def __init__(
        self, samples: np.ndarray, samples_per_chip: float = 1, filter: str = "none", centre: float = 0
    ) -> None:
        self.samples_per_chip, self.duration = samples_per_chip, len(samples) / samples_per_chip
        values, self.unit = _cleaned(samples)
        if centre:
            values *= np.exp(-2j * np.pi * centre * np.arange(len(values)))
        self.is_real = not values.imag.any()
        # Near one sample a chip the signal fills the whole band, and takes a longer interpolator.
        self._reach = 8 if samples_per_chip < 1.5 else 4
        self._kernels = _interpolators(self._reach)
        padded = np.pad(_filtered(values, samples_per_chip, filter), 2 * self._reach)
        self._neighbours = sliding_window_view(padded, 2 * self._reach)

    @property
    def is_chip_rate(self) -> bool:
        return self.samples_per_chip == 1

    def at(self, times: np.ndarray) -> np.ndarray:
        """The values at these times, in the same shape; zero outside the recording."""
        flat, values = times.ravel(), np.empty(times.size, complex)
        for first in range(0, len(flat), _VALUES_AT_ONCE):
            stop_if_abandoned()
            part = slice(first, first + _VALUES_AT_ONCE)
            steps = np.rint(flat[part] * (self.samples_per_chip * _FRACTIONS)).astype(int)
            rows = (steps // _FRACTIONS + self._reach + 1).clip(0, len(self._neighbours) - 1)
            if (fractions := steps % _FRACTIONS).any():
                values[part] = np.vecdot(self._kernels[fractions], self._neighbours[rows])
            else:
                values[part] = self._neighbours[rows, self._reach - 1]
        return values.reshape(times.shape)

    def windows(self, times: np.ndarray, chips: int, span: range, carrier: float | np.ndarray) -> np.ndarray:
        """The chips in ``span`` of each symbol that begins at one of ``times``, shape (n, len(span)).

        Chips are spaced as the symbols are. The carrier is removed within each window, from its symbol's
        beginning on, so that a window keeps the phase which the carrier has there.
        """
        periods = np.diff(times) if len(times) > 1 else np.array([float(chips)])
        symbols, within = np.divmod(np.arange(span.start, (len(times) - 1) * chips + span.stop), chips)
        nearest = symbols.clip(0, len(periods) - 1)
        stream = self.at(times[nearest] + (symbols - nearest + within / chips) * periods[nearest])
        turns = np.exp(-2j * np.pi / chips * np.multiply.outer(carrier, np.array(span)))
        return sliding_window_view(stream, len(span))[::chips] * turns

    def power(self, start: float, stop: float) -> float:
        """The mean power between two times."""
        return float(np.mean(np.abs(self.at(np.arange(math.floor(start), math.ceil(stop)))) ** 2))
