"""Intervals for comparisons between receivers that saw the same runs, by the Bayesian bootstrap.

Each replicate weighs the runs at random, and all receivers get the same weights, so whatever a run does
to all of them cancels. A statistic is an array of shape (2, 1 + replicates). Column 0 is its plain value.
Where the data leave doubt, row 0 takes the worse case for the comparison's favourite, and row 1 the better.
"""

import math
from typing import Literal

import numpy as np

from .crossing import Range
from .error_rates import SHARE_OF_RUNS

Side = Literal["favourite", "rival", "both"]

FEWEST_RUNS = 20
"""With fewer runs, a comparison's limits are infinite."""

_REPLICATES = 1000
_MOST_WEIGHTS = 4_000_000
"""Caps the weights' memory at 32 MB, by taking fewer replicates where there are many runs."""
_UNSEEN_IN_ROWS = {"favourite": [[1], [0]], "rival": [[0], [1]], "both": [[1], [1]]}
"""For each side, the rows of a statistic in which its unseen run fails."""


class Resampling:
    def __init__(self, runs: int) -> None:
        self.runs = runs
        replicates = min(_REPLICATES, _MOST_WEIGHTS // runs)
        weights = np.random.default_rng(runs).standard_exponential((1 + replicates, runs + 1))
        weights[0] = [1] * runs + [0]
        self._unseen = weights[:, -1] / weights.sum(axis=1)
        self._weights = weights[:, :-1] / weights[:, :-1].sum(axis=1, keepdims=True)

    def mean(self, values: np.ndarray, side: Side = "both", failed: np.ndarray | float = 0) -> np.ndarray:
        """The mean, allowing for one more, unseen run in which only this side has the value ``failed``.

        ``values`` has shape (runs,), as in the other statistics. ``failed`` may have one value for each row.
        """
        seen = self._weights @ values
        return seen + np.array(_UNSEEN_IN_ROWS[side]) * self._unseen * np.maximum(failed - seen, 0)

    def quantile(self, values: np.ndarray) -> np.ndarray:
        """The value that nine runs in ten meet or stay under."""
        order = np.argsort(values)
        passed = (self._weights[:, order].cumsum(axis=1) < SHARE_OF_RUNS - 1e-9).sum(axis=1)
        return np.tile(values[order][passed], (2, 1))

    def limits(self, statistic: np.ndarray) -> Range:
        """A statistic's value and 95% limits. The value is NaN where the data only bound it."""
        against, in_favour = statistic
        value = float(against[0]) if against[0] == in_favour[0] else math.nan
        if self.runs < FEWEST_RUNS or np.isnan(statistic).any():
            return Range(value, -math.inf, math.inf)
        low = min(against[0], np.quantile(against[1:], 0.025, method="lower"))
        return Range(
            value, float(low), float(max(in_favour[0], np.quantile(in_favour[1:], 0.975, method="higher")))
        )
