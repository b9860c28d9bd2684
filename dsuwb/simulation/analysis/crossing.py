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


def falls_below(x: np.ndarray, rates: np.ndarray, target: float) -> np.ndarray:
    """The x from which a curve stays at or under the target, interpolated on a log scale.

    ``rates`` has shape (..., points). A curve that never gets there gives infinity, and one that is there
    from the start minus infinity.
    """
    above = ~(rates <= target)
    last = len(x) - 1 - above[..., ::-1].argmax(axis=-1)
    following = np.minimum(last + 1, len(x) - 1)
    logs = np.log(np.maximum(rates, 1e-300))
    before, after = (np.take_along_axis(logs, at[..., None], -1)[..., 0] for at in (last, following))
    with np.errstate(all="ignore"):
        between = x[last] + (x[following] - x[last]) * (before - math.log(target)) / (before - after)
    return np.where(above[..., -1], math.inf, np.where(above.any(axis=-1), between, -math.inf))


def needed(x: np.ndarray, value: np.ndarray, low: np.ndarray, high: np.ndarray, target: float) -> Range:
    """The least x that meets the target, for a falling curve."""
    curves = np.array([value, np.nan_to_num(low), np.nan_to_num(high, nan=1)])
    best, earliest, latest = falls_below(x, curves, target).tolist()
    return Range(best if math.isfinite(best) else math.nan, min(earliest, x[-1]), max(latest, x[0]))


def carried(x: np.ndarray, value: np.ndarray, low: np.ndarray, high: np.ndarray, target: float) -> Range:
    """The greatest x that meets the target, for a rising curve."""
    return -needed(-x[::-1], value[::-1], low[::-1], high[::-1], target)
