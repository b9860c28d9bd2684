"""One receiver's search as stages of tasks, and what their tallies say so far."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...simulation.case import Case
from ...simulation.task import Tallies, Task
from .search import ROUND_RUNS, round_sizes, search
from .space import Candidate, Space

STAGES = len(ROUND_RUNS) + 1
"""The search's rounds, and then the fresh runs."""

USUAL_RUNS = 100
"""The fresh runs for which ROUND_RUNS holds. The search grows and shrinks with the setting ``runs``."""
_ROUND_SPACING = 10_000
"""Round n takes its runs from n times this on. The fresh runs, as on all other pages, are those below."""
_PREVIEW_RUNS = 10
"""The fresh runs that each round gives its leader, so that the table has honest figures from the start.

The settings near the best get as many.
"""
NEARBY = (-0.2, -0.1, 0.1, 0.2)
"""How far each setting is moved from its best, as shares of its slider."""
_LOWEST_SINR = 1e-9
"""Stands in for the SINR of a candidate that fails in every run, so that its score is finite."""


class Check(NamedTuple):
    """The settings found and the present ones, on the same fresh runs."""

    found: Task
    present: Task

    def runs(self, tallies: Tallies) -> int:
        return min(tallies[task.key].runs if task.key in tallies else 0 for task in self)


class Standing(NamedTuple):
    """How far a search has come."""

    tasks: list[Task]
    """Those of the first stage that is not finished, or else of the last."""
    check: Check
    """The latest that has its runs."""
    is_final: bool
    nearby: dict[str, list[Task]]
    """Once the best is known: for each searched setting, the best with other values of that setting."""


def _are_done(tasks: list[Task], tallies: Tallies) -> bool:
    return all(task.key in tallies and task.is_done(tallies[task.key]) for task in tasks)


@dataclass(frozen=True)
class Tuner:
    case: Case
    """With the present settings."""
    space: Space
    runs: int

    def _task(self, candidate: Candidate, runs: range) -> Task:
        return Task(replace(self.case, settings=candidate), runs)

    def _fresh(self, candidate: Candidate, most: int) -> Task:
        return self._task(candidate, range(min(most, self.runs))).keeping("sinr", "last_sinr")

    def _check(self, candidate: Candidate, most: int) -> Check:
        return Check(self._fresh(candidate, most), self._fresh(self.space.present, most))

    def _round_runs(self, number: int) -> range:
        first = (number + 1) * _ROUND_SPACING
        return range(first, first + math.ceil(ROUND_RUNS[number] * self.runs / USUAL_RUNS))

    def stage_runs(self) -> list[int]:
        """About how many runs each stage takes, over all its candidates."""
        preview = min(_PREVIEW_RUNS, self.runs)
        if not self.space.names:
            return [preview, *[0] * (STAGES - 2), self.runs]
        sizes = round_sizes(self.space)
        nearby = len(NEARBY) * len(self.space.names) * preview
        rounds = [preview + size * len(self._round_runs(number)) for number, size in enumerate(sizes)]
        return [*rounds, 2 * self.runs + nearby]

    def standing(self, tallies: Tallies, stage: int = STAGES - 1) -> Standing:
        """Follow the search from its start, as far as the tallies go and at most to this stage."""
        best, shown = self.space.present, self._check(self.space.present, _PREVIEW_RUNS)
        if self.space.names:
            rounds = search(self.space)
            candidates, leader = next(rounds)
            for number in range(len(ROUND_RUNS)):
                tasks = [self._task(candidate, self._round_runs(number)) for candidate in candidates]
                preview = self._check(leader, _PREVIEW_RUNS)
                shown = preview if _are_done([*preview], tallies) else shown
                if number == stage or not _are_done(tasks, tallies):
                    return Standing([*preview, *tasks], shown, False, {})
                sinrs = (max(float(tallies[task.key].mean("sinr")), _LOWEST_SINR) for task in tasks)
                scores = {own: 10 * math.log10(sinr) for own, sinr in zip(candidates, sinrs, strict=True)}
                try:
                    candidates, leader = rounds.send(scores)
                except StopIteration as end:
                    best = end.value
        elif stage < STAGES - 1:
            return Standing([*shown], shown, False, {})
        check = self._check(best, self.runs)
        nearby = {
            name: [self._fresh(other, _PREVIEW_RUNS) for other in self.space.alternatives(best, name, NEARBY)]
            for name in self.space.names
        }
        tasks = [*check, *(task for own in nearby.values() for task in own)]
        if check.runs(tallies) < len(shown.found.runs):
            return Standing(tasks, shown, False, {})
        return Standing(tasks, check, True, nearby)
