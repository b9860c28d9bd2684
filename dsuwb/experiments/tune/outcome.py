"""What the fresh runs say about one receiver's best settings."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.settings import Value
from ...planning.reporting.findings import sinr_score
from ...simulation.analysis.crossing import Range
from ...simulation.analysis.leads import Score, lead
from ...simulation.task import Tallies, Task
from .space import Space
from .tuner import Standing

FAILED_BELOW_DB = 4.3
"""A run that ends below this SINR has failed: BPSK then gets more than one bit in a hundred wrong."""
_OFTEN = 0.05
"""Settings that fail in a larger share of runs come with a warning."""


@dataclass(frozen=True)
class Outcome:
    space: Space
    standing: Standing
    tallies: Tallies

    @property
    def name(self) -> str:
        return self.space.series.name

    @property
    def found(self) -> Task:
        return self.standing.check.found

    @property
    def present(self) -> Task:
        return self.standing.check.present

    @property
    def runs(self) -> int:
        return self.standing.check.runs(self.tallies)

    @property
    def is_in_use(self) -> bool:
        return self.found.case.settings == self.present.case.settings

    @property
    def settings(self) -> dict[str, Value]:
        """All of the receiver's own, by full names, so that no other choice of the user's can alter them."""
        return {f"{self.name}.{short}": value for short, value in self.found.case.settings}

    def score_of(self, task: Task, runs: int) -> Score:
        return sinr_score(self.tallies[task.key].per_run("sinr")[:runs])

    @cached_property
    def score(self) -> Score:
        return self.score_of(self.found, self.runs)

    @cached_property
    def present_score(self) -> Score:
        return self.score_of(self.present, self.runs)

    @cached_property
    def gain(self) -> Range:
        """Over the present settings, in dB. It is negative if the fresh runs contradict the search."""
        if self.score.value == self.present_score.value:
            return Range(0.0, np.nan, np.nan)
        return lead(self.score, self.present_score)

    def failed_share(self, task: Task) -> float:
        ends = self.tallies[task.key].per_run("last_sinr")[: self.runs]
        return float(np.mean(ends < 10 ** (FAILED_BELOW_DB / 10)))

    @property
    def fails_often(self) -> bool:
        return self.failed_share(self.found) > _OFTEN

    def changes(self, setting: str) -> list[tuple[Value, float, int]]:
        """Other values of one setting, each with its change of the SINR in dB and the runs behind that."""
        found = []
        for task in self.standing.nearby.get(setting, ()):
            runs = min(self.runs, self.tallies[task.key].runs if task.key in self.tallies else 0)
            if runs and np.isfinite(at_best := self.score_of(self.found, runs).value):
                change = self.score_of(task, runs).value - at_best
                found.append((dict(task.case.settings)[setting], change, runs))
        return found
