"""Where an error-rate curve passes a target."""

import math
from typing import NamedTuple

import numpy as np


class Range(NamedTuple):
    """An estimate with 95% limits. Beyond the swept points the estimate is NaN and a limit is infinite."""

    value: float
    low: float
    high: float

    def __neg__(self) -> "Range":
        return Range(-self.value, -self.high, -self.low)

    def minus(self, other: "Range") -> "Range":
        """As for independent estimates. Runs are shared, so the true interval is narrower."""
        difference = self.value - other.value
        if not all(map(math.isfinite, (*self, *other))):
            return Range(difference, self.low - other.high, self.high - other.low)
        below = math.hypot(self.value - self.low, other.high - other.value)
        above = math.hypot(self.high - self.value, other.value - other.low)
        return Range(difference, difference - below, difference + above)


def _falls_below(x: np.ndarray, rates: np.ndarray, target: float) -> float:
    """The x from which the curve stays at or under the target, interpolated on a log scale."""
    above = np.flatnonzero(~(rates <= target))
    if len(above) == 0:
        return -math.inf
    last = above[-1]
    if last == len(x) - 1:
        return math.inf
    before, after = np.log(np.maximum(rates[last : last + 2], 1e-300))
    return float(x[last] + (x[last + 1] - x[last]) * (before - math.log(target)) / (before - after))


def needed(x: np.ndarray, value: np.ndarray, low: np.ndarray, high: np.ndarray, target: float) -> Range:
    """The least x that meets the target, for a falling curve. A point without errors counts at its bound."""
    best = _falls_below(x, np.where(value > 0, value, high), target)
    earliest = _falls_below(x, np.nan_to_num(low), target)
    latest = _falls_below(x, np.nan_to_num(high, nan=1), target)
    return Range(best if math.isfinite(best) else math.nan, min(earliest, x[-1]), max(latest, x[0]))


def carried(x: np.ndarray, value: np.ndarray, low: np.ndarray, high: np.ndarray, target: float) -> Range:
    """The greatest x that meets the target, for a rising curve."""
    return -needed(-x[::-1], value[::-1], low[::-1], high[::-1], target)
