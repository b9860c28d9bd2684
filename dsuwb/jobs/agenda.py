"""Which of a job's blocks comes next. The order changes how soon a picture is good, and never a number."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from ..simulation.analysis.tally import Block, Tally
from ..simulation.batch import block_end
from ..simulation.task import Task

EVEN_RUNS = 10
"""Every task gets this many runs before any gets more: enough to estimate the width of its band."""
_MIN_SPREAD = 0.05
"""The spread assumed for a point whose runs agree so far, since a later run may still differ."""
_OFF_THE_CHART = 1e-7
"""A mean below this is too small to be seen on a chart, so its band is not worth narrowing."""
_MIN_NARROWING_TO_JOIN = 0.25
"""A block joins a batch if it narrows its band at least this much, as a share of what the most urgent
block does. A lower share spends work on narrow bands; a higher one draws the same runs again later.
"""


@dataclass(eq=False)
class Progress:
    """How far one task of a job has come."""

    task: Task
    order: int
    """The task's place in its job, where tasks that can share work stand together."""
    seconds: float
    """The estimated processor time of one run."""
    tally: Tally = field(default_factory=Tally)
    done: bool = False
    requested: int = 0
    """The run up to which blocks have been asked for."""
    early: dict[int, Block] = field(default_factory=dict)
    """Blocks that came before their turn, by their first run."""
    spread: float = math.inf
    """The plotted metric's standard deviation, divided by its mean. Only a sweep updates it."""

    def runs_from(self, first: int) -> range:
        return range(first, min(block_end(self.task.case.scenario, first), self.task.runs.stop))

    def update_spread(self) -> None:
        tally, name, self.spread = self.tally, self.task.drawn, _MIN_SPREAD
        if tally.runs > 1 and name in tally and (mean := tally.mean(name).flat[-1]) > _OFF_THE_CHART:
            self.spread = max(_MIN_SPREAD, float(tally.deviation(name).flat[-1] / mean))


class Pending(NamedTuple):
    """A block that has not been asked for yet."""

    progress: Progress
    first: int

    @property
    def narrowing(self) -> float:
        """On a log axis a band is s / √n wide for the spread s, so a run narrows it as s / n^(3/2)."""
        return self.progress.spread / self.first**1.5


class Agenda:
    """The blocks that a job has yet to ask for.

    All tasks advance together, and a sweep's points go from coarse to fine. After EVEN_RUNS, a sweep that
    a viewer watches gets the runs that narrow its bands most.
    """

    def __init__(self, progress: list[Progress]) -> None:
        self.is_sweep = any(own.task.place for own in progress)
        self.is_watched = False
        """Whether a viewer has asked for the job. If not, it keeps to the even order, which is cheaper."""
        self.opening_seconds = 0.0
        """The estimated time of the tasks' first runs that have not been asked for yet."""
        self._pending: dict[Progress, set[int]] = {}
        for own in progress:
            self.add(own, own.task.runs.start)

    def has_blocks(self, within: float) -> bool:
        """Whether a block is left that starts within the first ``within`` runs of its task."""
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
        if first == progress.task.runs.start:
            seconds = round(progress.seconds, 6)  # Rounded, so that the sum returns to exactly zero.
            self.opening_seconds = round(self.opening_seconds + sign * seconds, 6)

    def _is_even(self, block: Pending) -> bool:
        """Whether the block's turn goes by its run number, and not by the width of its band."""
        return not (self.is_sweep and self.is_watched) or block.first < EVEN_RUNS

    def _urgency(self, block: Pending) -> tuple:
        progress = block.progress
        if self._is_even(block):
            return 0, block.first, max(progress.task.place, default=0), progress.task.place, progress.order
        return 1, -block.narrowing, progress.order

    def next_blocks(self) -> list[Pending]:
        """The most urgent block, followed by the blocks of the same runs that are worth simulating too."""
        blocks = [Pending(progress, min(firsts)) for progress, firsts in self._pending.items()]
        lead = min(blocks, key=self._urgency)
        task = lead.progress.task

        def is_worth_joining(block: Pending) -> bool:
            own = block.progress.task
            if block.first != lead.first or own.case.scenario != task.case.scenario:
                return False
            is_with_lead = self._is_even(block) or own.place == task.place
            return is_with_lead or block.narrowing >= _MIN_NARROWING_TO_JOIN * lead.narrowing

        return sorted(
            filter(is_worth_joining, blocks),
            key=lambda block: (block.progress.task.place != task.place, self._urgency(block)),
        )
