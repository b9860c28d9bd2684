"""Statistics of error rates over runs, with 95% limits that allow for a few runs making most errors."""

import math
from functools import lru_cache

import numpy as np

from .tally import Interval, Tally

SHARE_OF_RUNS = 0.9
FAILED_RUN_BER = 0.25
"""The BER assumed for a failed run: half of its symbols are guessed, and half of those are wrong."""

_TAIL = 0.025


def _gamma_quantile(mean: np.ndarray, variance: np.ndarray, share: float) -> np.ndarray:
    from scipy.special import gammaincinv  # Slow to import, and not needed for the first run.

    spread = (variance > 1e-24 * mean**2) & (mean > 0)
    scale = np.where(spread, variance, 1) / np.where(spread, mean, 1)
    return np.where(spread, scale * gammaincinv(np.where(spread, mean, 1) / scale, share), mean)


def mean_limits(mean: np.ndarray, half_width: np.ndarray, unseen: np.ndarray | float) -> Interval:
    """Gamma limits of a mean, after Fay and Feuer's for weighted sums of rare events.

        low  = the  2.5% point of the gamma law with mean m     and variance s²
        high = the 97.5% point of the gamma law with mean m + u and variance s² + u²

    s is Student's ``half_width`` over 1.96, and u = ``unseen`` is what one run that has not been drawn
    yet could add to the mean. The arrays share one shape. After a single run the limits are NaN.
    """
    if np.isnan(half_width).all():  # The first curves of a page need not wait for SciPy.
        return Interval(mean, mean * np.nan, mean * np.nan)
    variance = (half_width / 1.96) ** 2
    low = _gamma_quantile(mean, variance, _TAIL)
    high = _gamma_quantile(mean + unseen, variance + np.square(unseen), 1 - _TAIL)
    limits = np.where(np.isnan(half_width), np.nan, [np.minimum(low, mean), np.clip(high, mean, 1)])
    return Interval(mean, *limits)


def effective_runs(tally: Tally, name: str) -> np.ndarray:
    """(Σx)² / Σx²: how many equal runs would give this sum and this spread. NaN where the mean is zero."""
    with np.errstate(all="ignore"):
        variation = tally.deviation(name) / tally.mean(name)
        return tally.runs / (1 + variation**2 * (tally.runs - 1) / tally.runs)


def failed_run(tally: Tally, name: str) -> np.ndarray:
    """The rate of a failed run not yet seen: FAILED_RUN_BER, or Σx² / Σx where those seen are worse."""
    return np.fmax(FAILED_RUN_BER, tally.runs * tally.mean(name) / effective_runs(tally, name))


@lru_cache(maxsize=256)
def _quantile_ranks(runs: int) -> tuple[int, int, int]:
    """The ranks, from 1, of the quantile and its two limits among the sorted runs.

    The limits follow from the number of runs under the true quantile being binomial.
    """
    from scipy.special import bdtr

    at_most = bdtr(np.arange(runs + 1), runs, SHARE_OF_RUNS)
    low, high = np.searchsorted(at_most, [_TAIL, 1 - _TAIL]).tolist()
    return math.ceil(SHARE_OF_RUNS * runs - 1e-9), low, high + 1


def quantile_limits(rates: np.ndarray) -> Interval:
    """The rate that nine runs in ten meet or beat, between the order statistics that hold it 95% of the time.

    ``rates`` has shape (runs, ...). Under 36 runs, the upper limit is 1: even the worst run is too low.
    """
    edge = np.ones((1, *rates.shape[1:]))
    ordered = np.concatenate([0 * edge, np.sort(rates, axis=0), edge])
    return Interval(*ordered[list(_quantile_ranks(len(rates)))])


def share_above(rates: np.ndarray, level: float) -> Interval:
    """The share of runs above a level, with Clopper and Pearson's exact limits, for shape (runs,)."""
    from scipy.special import betaincinv

    runs, count = len(rates), int(np.count_nonzero(rates > level))
    low = betaincinv(count, runs - count + 1, _TAIL) if count else 0.0
    high = betaincinv(count + 1, runs - count, 1 - _TAIL) if count < runs else 1.0
    return Interval(*np.array([count / runs, low, high]))
