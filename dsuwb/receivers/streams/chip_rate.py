"""From several samples a chip to one, at the sampling phase where our user is clearest."""

import math
from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...core.abandonment import stop_if_abandoned
from ...link.pulse import root_raised_cosine
from .stream import RecordedStream

FILTERS = {"rrc": "Root-raised cosine, roll-off 0.5", "mean": "Mean over a chip", "none": "None"}

_PULSE_CHIPS = 4
_SINC_SAMPLES = 8
_FRACTIONS = 128
"""Times between two samples are rounded to so many."""
_BLOCK_ENTRIES = 2**19
_PHASES = 8
_TRIAL_SYMBOLS = 700


def _kernels(samples_per_chip: float, filter: str) -> np.ndarray:
    """g(m − f) for each fraction f of a sample, at the samples m around it, shape (fractions, width)."""
    reach = {"rrc": _PULSE_CHIPS * samples_per_chip, "mean": samples_per_chip / 2 + 1}.get(
        filter, _SINC_SAMPLES
    )
    lags = np.arange(-math.ceil(reach), math.ceil(reach) + 1) - np.arange(_FRACTIONS)[:, None] / _FRACTIONS
    if filter == "rrc":
        return root_raised_cosine(lags / samples_per_chip) / samples_per_chip
    if filter == "mean":
        return np.clip((samples_per_chip + 1) / 2 - np.abs(lags), 0, 1) / samples_per_chip
    return np.sinc(lags) * np.sinc(lags / (reach + 1))


def at_chip_rate(
    samples: np.ndarray, samples_per_chip: float, filter: str, phase: float, chips: range | None = None
) -> np.ndarray:
    """The filtered samples x at S samples a chip, taken once a chip from ``phase`` chips on:

        r(k) = Σ_m g(m − (k + phase) S) x(m)

    g is the pulse, a rectangle of one chip, or for ``none`` Lanczos's windowed sinc, which only
    interpolates. S need not be whole.
    """
    kernels = _kernels(samples_per_chip, filter)
    width, every = kernels.shape[1], range(math.ceil(len(samples) / samples_per_chip - phase))
    chips = every if chips is None else every[chips.start : chips.stop]
    stream, step = np.empty(len(chips), complex), _BLOCK_ENTRIES // width
    for first in range(0, len(chips), step):
        stop_if_abandoned()
        block = chips[first : first + step]
        times = (np.arange(block.start, block.stop) + phase) * samples_per_chip
        centres, fractions = np.divmod(np.rint(times * _FRACTIONS).astype(int), _FRACTIONS)
        low, high = centres[0] - width // 2, centres[-1] + width // 2 + 1
        near = np.pad(samples[max(low, 0) : high], (max(-low, 0), max(high - len(samples), 0)))
        windows = sliding_window_view(near, width)[centres - centres[0]]
        stream[first : first + step] = np.einsum("km,km->k", windows, kernels[fractions])
    return stream


def best_sampled(
    samples: np.ndarray, samples_per_chip: float, filter: str, search: Callable[[np.ndarray], RecordedStream]
) -> tuple[RecordedStream, float]:
    """The searched chip-rate stream, and its sampling phase in chips.

    The signal is first looked for at any phase. Eight phases are then tried on its first symbols, and judged
    by how two-valued the blind lock's outputs are. No bit needs to be known for that.
    """
    if samples_per_chip == 1:
        return search(samples), 0.0

    def searched(phase: float, chips: range | None = None) -> RecordedStream:
        return search(at_chip_rate(samples, samples_per_chip, filter, phase, chips))

    for phase in (0.0, 0.5):
        if (stream := searched(phase)).locked:
            break
    else:
        return stream, phase
    first = max((stream.start or 0) - stream.chips, 0)
    trial = range(first, first + max(_TRIAL_SYMBOLS, 6 * stream.window) * stream.chips)
    best = max((step / _PHASES for step in range(_PHASES)), key=lambda own: searched(own, trial).clarity)
    if best != phase and (better := searched(best)).locked:
        return better, best
    return stream, phase
