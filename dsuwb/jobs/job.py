"""One plan's progress. Only the scheduler's thread changes it; any thread may take a snapshot."""

import heapq
import itertools
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from ..analysis.tally import Block, Tally
from ..planning.plan import Plan
from ..simulation.batch import block_end
from ..simulation.task import Task

# Never reused, so a version also tells a job from an earlier one with the same plan.
_versions = itertools.count(1)


@dataclass(frozen=True)
class Snapshot:
    """Two are equal when they show the same state of the same job."""

    tallies: dict[str, Tally] = field(compare=False)
    version: int
    finished: bool
    error: str
    fraction: float
    runs_done: int
    """Of the unfinished task that has the fewest; at the end, of the task that has the most."""
    runs_wanted: int
    seconds_left: float | None = field(compare=False)


@dataclass(eq=False)
class Progress:
    task: Task
    order: int
    tally: Tally = field(default_factory=Tally)
    done: bool = False
    requested: int = 0
    """The run up to which blocks have been asked for."""
    early: dict[int, Block] = field(default_factory=dict)
    """Blocks that came before their turn, by their first run."""

    def runs_from(self, first: int) -> range:
        return range(first, min(block_end(self.task.case.scenario, first), self.task.runs.stop))


class Job:
    def __init__(self, plan: Plan) -> None:
        scenarios: dict[object, int] = {}
        for task in plan.tasks:
            scenarios.setdefault(task.case.scenario, len(scenarios))
        # Cases that share a run, and within it an estimator, stand together and so share a batch.
        tasks = sorted(
            plan.tasks,
            key=lambda task: (
                scenarios[task.case.scenario],
                repr(task.case.estimation),
                task.case.shared_estimator,
            ),
        )
        self.progress = [Progress(task, order) for order, task in enumerate(tasks)]
        self.key, self.version, self.error = plan.key, next(_versions), ""
        self.admitted = False
        self._changed = threading.Condition()
        self.wanted = False
        self.turn = 0.0
        """Work granted so far, on the scheduler's common clock. The job with the least goes next."""
        self.in_flight = 0
        self.kept_bytes = 0
        """The memory that its runs' own values take."""
        self._unfinished = len(tasks)
        self._queue = [(task.runs.start, order) for order, task in enumerate(tasks)]
        heapq.heapify(self._queue)
        self._pace: list[tuple[float, float]] = []
        """When it had done what share, over the last seconds since it paused."""

    @property
    def finished(self) -> bool:
        return self._unfinished == 0

    @property
    def has_started(self) -> bool:
        """Whether an unfinished task has a run to show."""
        return any(progress.tally.runs for progress in self.progress if not progress.done)

    @property
    def covers_all(self) -> bool:
        """Whether every task has a run to show, or has ended."""
        return all(progress.tally.runs or progress.done for progress in self.progress)

    def next_block(self) -> tuple[Progress, range] | None:
        """The block with the earliest runs, so that all points refine together."""
        while self._queue and self.progress[self._queue[0][1]].done:
            heapq.heappop(self._queue)
        if not self._queue:
            return None
        first, order = self._queue[0]
        return self.progress[order], self.progress[order].runs_from(first)

    def take(self, progress: Progress, runs: range) -> None:
        """Claim the block that :meth:`next_block` has offered."""
        heapq.heappop(self._queue)
        if runs.stop > progress.requested:
            progress.requested = runs.stop
            if runs.stop < progress.task.runs.stop:
                self.give_back(progress, runs.stop)

    def give_back(self, progress: Progress, first: int) -> None:
        heapq.heappush(self._queue, (first, progress.order))

    def deliver(self, progress: Progress, first: int, block: Block) -> bool:
        """Merge in run order, whatever the order of arrival. Returns whether this finished the task."""
        progress.early[first] = block
        task, tally = progress.task, progress.tally
        while not progress.done and (ready := progress.early.pop(task.runs.start + tally.runs, None)):
            if not tally.runs:
                tally = Tally.starting(ready.layout, task.kept, len(task.runs))
            for row in ready.rows:
                tally = tally.plus(row)
                if task.is_done(tally):
                    self.finish(progress, tally)
                    return True
        self._update(progress, tally)
        return False

    def _update(self, progress: Progress, tally: Tally) -> None:
        self.kept_bytes += tally.kept_bytes - progress.tally.kept_bytes
        progress.tally = tally

    def finish(self, progress: Progress, tally: Tally) -> None:
        self._update(progress, tally)
        progress.early.clear()
        self._unfinished -= not progress.done
        progress.done = True

    def fail(self, message: str, progress: Progress | None = None) -> None:
        """End one task, or all of them, keeping the runs that there are."""
        self.error = self.error or message
        for failed in [progress] if progress else self.progress:
            self.finish(failed, failed.tally)

    def announce(self) -> None:
        with self._changed:
            self.version = next(_versions)
            self._changed.notify_all()

    def wait_until(self, condition: Callable[["Job"], bool], seconds: float) -> None:
        with self._changed:
            self._changed.wait_for(lambda: condition(self), seconds)

    def pause(self) -> None:
        self._pace = []

    def _fraction(self) -> float:
        done = total = 0.0
        for progress in self.progress:
            cost, wanted = progress.task.case.seconds, len(progress.task.runs)
            total += cost * wanted
            done += cost * (wanted if progress.done else progress.tally.runs)
        return done / total if total else 1.0

    def _seconds_left(self, fraction: float) -> float | None:
        now = time.monotonic()
        if fraction > 0 and (not self._pace or now - self._pace[-1][0] > 0.5):
            self._pace = [*self._pace[-19:], (now, fraction)]
        pace = self._pace
        if len(pace) < 2 or pace[-1][1] <= pace[0][1]:
            return None
        return (1 - fraction) * (pace[-1][0] - pace[0][0]) / (pace[-1][1] - pace[0][1])

    def snapshot(self) -> Snapshot:
        # Read first, so that the tallies are at least as new as the version and the verdict.
        version, finished, fraction = self.version, self.finished, self._fraction()
        tallies = {progress.task.key: progress.tally for progress in self.progress}
        wanted = max((len(progress.task.runs) for progress in self.progress), default=0)
        open_runs = [progress.tally.runs for progress in self.progress if not progress.done]
        runs_done = (
            min(open_runs) if open_runs else max((tally.runs for tally in tallies.values()), default=0)
        )
        return Snapshot(
            tallies, version, finished, self.error, fraction, runs_done, wanted, self._seconds_left(fraction)
        )
