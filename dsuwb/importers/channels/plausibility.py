"""Signs that a response is not the channel, though its file was read without fault."""

import numpy as np

from .arrivals import COMPLEX_MEDIAN, FEWEST_FOR_NOISE

_LATE_CENTRE = 0.7
"""Echoes decay, so the mean delay lies early among the paths. It lies at 0.5 if all are equally strong, and
at 0.79 if an exponential decay is reversed."""
FEWEST_PATHS = 4
"""Among fewer paths, a weak direct one and a strong echo are nothing unusual."""
_MOSTLY = 0.5


def looks_reversed(magnitudes: np.ndarray, delays: np.ndarray, threshold: float, fewest: int) -> bool:
    """Whether the power builds up towards the end, among ``fewest`` or more magnitudes over ``threshold``."""
    strong = magnitudes >= threshold
    if strong.sum() < fewest:
        return False
    excess = delays[strong] - delays[strong][0]
    return bool(np.average(excess, weights=magnitudes[strong] ** 2) > _LATE_CENTRE * excess[-1])


def looks_like_noise(used: np.ndarray, noise: float) -> bool:
    """Whether noise of that RMS magnitude makes up most of the energy in the ``used`` magnitudes.

    Where no noise was measured, the level of their last quarter stands for it.
    """
    if len(used) < FEWEST_FOR_NOISE:
        return False
    level = noise or np.median(used[-len(used) // 4 :]) / COMPLEX_MEDIAN
    return bool(level**2 > _MOSTLY * np.mean(used**2))
