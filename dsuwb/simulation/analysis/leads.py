"""By how much one result leads another that saw the same runs, quickly enough for every refresh of a page."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from .crossing import Range

_WRONG_LEADERS = 0.05
"""The share of experiments that may name a leader which is no better than a rival."""
_FEWEST_RUNS = 5
"""Fewer runs say next to nothing about their own spread."""


@dataclass(frozen=True)
class Score:
    """A result with its own 95% limits. Higher is better."""

    value: float
    low: float
    high: float
    per_run: np.ndarray
    """What each run adds to the value, up to an offset and a factor, shape (runs,)."""
    is_sinr_db: bool = False
    """Such limits know nothing of failed runs not yet seen, so a comparison has to allow for those."""

    def __neg__(self) -> "Score":
        return Score(-self.value, -self.high, -self.low, self.per_run, self.is_sinr_db)


@cache
def _widening(runs: int, tail: float) -> float:
    """The factor that takes a 95% limit to one with this tail."""
    from scipy.special import stdtrit  # Slow to import, and not needed for the first run.

    return float(stdtrit(runs - 1, tail) / stdtrit(runs - 1, 0.025))


def _correlation(first: np.ndarray, second: np.ndarray) -> float:
    """That of two means over runs. Only the runs that both have tie them together."""
    shared = min(len(first), len(second))
    one, other = (own[:shared] - own[:shared].sum() / shared for own in (first, second))
    spread = math.sqrt((one @ one) * (other @ other) * len(first) * len(second))
    return min(float(one @ other) * shared / spread, 1) if spread else 0


def lead(leader: Score, rival: Score, candidates: int = 2) -> Range:
    """The difference of two scores, with limits that allow for the leader being the best of ``candidates``.

    Each limit lies √(a² + b² − 2rab) from the difference, after Zou and Donner (2008). Here a and b are
    the distances to the scores' own limits on that side, and r is the correlation between their runs. For
    plain means this is Student's paired interval. Its tails are 5% / ``candidates``, after Bonferroni.
    """
    gap, runs = leader.value - rival.value, min(len(leader.per_run), len(rival.per_run))
    if runs < _FEWEST_RUNS:
        return Range(gap, -math.inf, math.inf)
    tail = _WRONG_LEADERS / candidates
    correlation = _correlation(leader.per_run, rival.per_run)
    # A share p of failed runs goes unseen with probability (1 − p)ⁿ, and lowers an SINR by the factor 1 − p.
    unseen = -10 * math.log10(tail) / runs if leader.is_sinr_db else 0

    def margin(a: float, b: float) -> float:
        if not math.isfinite(a + b):
            return math.inf
        paired = math.sqrt(max(0, a * a + b * b - 2 * correlation * a * b))
        return math.hypot(_widening(runs, tail) * paired, unseen)

    if rival.value == -math.inf:  # Nothing came through in any run.
        return Range(gap, gap, gap)
    return Range(
        gap,
        gap - margin(leader.value - leader.low, rival.high - rival.value),
        gap + margin(leader.high - leader.value, rival.value - rival.low),
    )
