"""Which of a job's blocks comes next. The order changes how soon a picture is good, and never a number."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from ..simulation.analysis.tally import Block, Tally
from ..simulation.batch import block_end
from ..simulation.task import Task

EVEN_RUNS = 10
"""So many go to all tasks alike: enough for a band, and for a first idea of its width."""
_LEAST_SPREAD = 0.05
"""Even runs that have agreed so far may not go on agreeing."""
_OFF_THE_CHART = 1e-7
_WORTH_JOINING = 0.25
"""Of the most useful block's narrowing. One that is left behind must draw the same runs again."""


@dataclass(eq=False)
class Progress:
    task: Task
    order: int
    seconds: float
    """Roughly, for one run."""
    tally: Tally = field(default_factory=Tally)
    done: bool = False
    requested: int = 0
    """The run up to which blocks have been asked for."""
    early: dict[int, Block] = field(default_factory=dict)
    """Blocks that came before their turn, by their first run."""
    spread: float = math.inf
    """The standard deviation of what is drawn, over its mean. It is kept up only in a sweep."""

    def runs_from(self, first: int) -> range:
        return range(first, min(block_end(self.task.case.scenario, first), self.task.runs.stop))

    def update_spread(self) -> None:
        tally, name, self.spread = self.tally, self.task.drawn, _LEAST_SPREAD
        if tally.runs > 1 and name in tally and (mean := tally.mean(name).flat[-1]) > _OFF_THE_CHART:
            self.spread = max(_LEAST_SPREAD, float(tally.deviation(name).flat[-1] / mean))


class Pending(NamedTuple):
    """A block that has not been asked for yet."""

    progress: Progress
    first: int

    @property
    def narrowing(self) -> float:
        """On a log axis a band is s / √n wide for the spread s, so a run narrows it as s / n^(3/2)."""
        return self.progress.spread / self.first**1.5


class Agenda:
    """All tasks advance together, those of a sweep from coarse to fine. After EVEN_RUNS, a sweep that is
    watched gets the runs that narrow its bands most.
    """

    def __init__(self, progress: list[Progress]) -> None:
        self.is_sweep = any(own.task.place for own in progress)
        self.is_watched = False
        """Whether a viewer has asked for it. If not, no picture is worth splitting a batch for."""
        self.opening_seconds = 0.0
        """The work of the first runs that have not been asked for yet."""
        self._pending: dict[Progress, set[int]] = {}
        for own in progress:
            self.add(own, own.task.runs.start)

    def has_blocks(self, within: float) -> bool:
        """Whether one is left among so many first runs of its task."""
        return any(min(firsts) - own.task.runs.start < within for own, firsts in self._pending.items())

    def add(self, progress: Progress, first: int) -> None:
        if not progress.done:
            self._pending.setdefault(progress, set()).add(first)
            self._count_opening(progress, first, 1)

    def remove(self, progress: Progress, first: int) -> None:
        self._pending[progress].remove(first)
        self._count_opening(progress, first, -1)
        if not self._pending[progress]:
            del self._pending[progress]

    def drop(self, progress: Progress) -> None:
        for first in list(self._pending.get(progress, ())):
            self.remove(progress, first)

    def _count_opening(self, progress: Progress, first: int, sign: int) -> None:
        if first == progress.task.runs.start:  # In whole microseconds, so that the sum returns to zero.
            seconds = round(progress.seconds, 6)
            self.opening_seconds = round(self.opening_seconds + sign * seconds, 6)

    def _is_even(self, block: Pending) -> bool:
        return not (self.is_sweep and self.is_watched) or block.first < EVEN_RUNS

    def _urgency(self, block: Pending) -> tuple:
        progress = block.progress
        if self._is_even(block):
            return 0, block.first, max(progress.task.place, default=0), progress.task.place, progress.order
        return 1, -block.narrowing, progress.order

    def next_blocks(self) -> list[Pending]:
        """The most urgent block, and after it those worth running with it, since they share its runs."""
        blocks = [Pending(progress, min(firsts)) for progress, firsts in self._pending.items()]
        lead = min(blocks, key=self._urgency)
        task = lead.progress.task

        def is_worth_joining(block: Pending) -> bool:
            own = block.progress.task
            if block.first != lead.first or own.case.scenario != task.case.scenario:
                return False
            is_with_lead = self._is_even(block) or own.place == task.place
            return is_with_lead or block.narrowing >= _WORTH_JOINING * lead.narrowing

        return sorted(
            filter(is_worth_joining, blocks),
            key=lambda block: (block.progress.task.place != task.place, self._urgency(block)),
        )
