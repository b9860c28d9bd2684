"""Running means over runs, and their 95% intervals."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np

Layout = tuple[tuple[str, tuple[int, ...]], ...]
"""The name and shape of each quantity that a run records, in the order in which they lie in its row."""


@dataclass(frozen=True)
class Block:
    """The records of consecutive runs, one row each."""

    layout: Layout
    rows: np.ndarray

    @classmethod
    def of(cls, records: Sequence[Mapping[str, np.ndarray | float]]) -> "Block":
        layout = tuple((name, np.shape(value)) for name, value in records[0].items())
        return cls(
            layout,
            np.array([np.concatenate(list(record.values()), axis=None, dtype=float) for record in records]),
        )


class Interval(NamedTuple):
    """Means with their 95% limits. The limits are NaN after a single run."""

    value: np.ndarray
    low: np.ndarray
    high: np.ndarray


@cache
def _student_quantile(runs: int) -> float:
    from scipy.special import stdtrit  # Slow to import, and not needed for the first run.

    return float(stdtrit(runs - 1, 0.975))


def final(name: str) -> str:
    """The name of a quantity's last value, which a task can keep run by run in place of the whole curve."""
    return f"{name}[-1]"


@cache
def _places(layout: Layout) -> dict[str, tuple[slice, tuple[int, ...]]]:
    places, start = {}, 0
    for name, shape in layout:
        places[name] = (slice(start, start + math.prod(shape)), shape)
        start += math.prod(shape)
        places[final(name)] = (slice(start - 1, start), ())
    return places


@dataclass(frozen=True)
class Tally:
    """Welford's mean and summed squared deviations. Runs enter singly and in order, whatever the batches."""

    layout: Layout = ()
    runs: int = 0
    means: np.ndarray | float = 0.0
    squares: np.ndarray | float = 0.0
    kept: Mapping[str, np.ndarray] = field(default_factory=dict)
    """The quantities kept run by run. Later tallies of the task share these arrays, and fill more rows."""

    @classmethod
    def starting(cls, layout: Layout, keep: Sequence[str], most_runs: int) -> "Tally":
        places = _places(layout)
        kept = {name: np.empty((most_runs, *places[name][1])) for name in keep if name in places}
        return cls(layout, kept=kept)

    def plus(self, row: np.ndarray) -> "Tally":
        for name, values in self.kept.items():
            values[self.runs] = self._part(row, name)
        if not self.runs:
            return Tally(self.layout, 1, row, np.zeros_like(row), self.kept)
        change = row - self.means
        means = self.means + change / (self.runs + 1)
        return Tally(self.layout, self.runs + 1, means, self.squares + change * (row - means), self.kept)

    def per_run(self, name: str) -> np.ndarray:
        """Each run's value of a quantity that is kept, shape (runs, ...)."""
        return self.kept[name][: self.runs]

    @property
    def kept_bytes(self) -> int:
        return sum(self.per_run(name).nbytes for name in self.kept)

    def __contains__(self, name: str) -> bool:
        return name in _places(self.layout)

    def _part(self, values: np.ndarray | float, name: str) -> np.ndarray:
        where, shape = _places(self.layout)[name]
        return np.asarray(values)[where].reshape(shape)

    def mean(self, name: str) -> np.ndarray:
        return self._part(self.means, name)

    def count(self, name: str) -> int:
        """The sum over runs of a whole number, such as ``diverged``. Zero where it is not recorded."""
        return round(float(self.mean(name)) * self.runs) if name in self else 0

    def deviation(self, name: str) -> np.ndarray:
        """The standard deviation between runs."""
        return np.sqrt(self._part(self.squares, name) / (self.runs - 1 if self.runs > 1 else np.nan))

    def half_width(self, name: str) -> np.ndarray:
        """Half the width of Student's 95% interval of the mean. NaN after a single run."""
        factor = _student_quantile(self.runs) / math.sqrt(self.runs) if self.runs > 1 else 1
        return self.deviation(name) * factor

    def interval(self, name: str) -> Interval:
        mean, half = self.mean(name), self.half_width(name)
        return Interval(mean, mean - half, mean + half)

    def positive_interval(self, name: str, ceiling: float = np.inf) -> Interval:
        """Limits symmetric on a log scale, since a few bad runs skew a mean that cannot be negative."""
        mean = self.mean(name)
        factor = np.exp(self.half_width(name) / np.where(mean > 0, mean, 1))
        return Interval(mean, mean / factor, np.minimum(mean * factor, ceiling))

    def decibel_interval(self, name: str) -> Interval:
        """``positive_interval`` in decibels. A mean of zero gives minus infinity."""
        with np.errstate(divide="ignore"):
            return Interval(*(10 * np.log10(part) for part in self.positive_interval(name)))
