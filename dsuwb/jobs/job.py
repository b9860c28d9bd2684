"""One plan's progress. Only the scheduler's thread changes it; any thread may take a snapshot."""

import itertools
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..planning.footprint import Footprint
from ..planning.plan import Plan
from ..simulation.analysis.tally import Block, Tally
from .agenda import Agenda, Progress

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
    is_uneven: bool = False
    """Whether it is a sweep under way. ``runs_done`` is then the mean over its tasks."""

    @property
    def runs_in_words(self) -> str:
        return f"{self.runs_done:,} of {self.runs_wanted:,} runs" + " on average" * self.is_uneven


def _bytes_of(tally: Tally) -> int:
    return tally.kept_bytes + 2 * np.asarray(tally.means).nbytes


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
        self.progress = [Progress(task, order, plan.run_seconds[task]) for order, task in enumerate(tasks)]
        self.key, self.version, self.error = plan.key, next(_versions), ""
        self.admitted = False
        self._changed = threading.Condition()
        self.turn = 0.0
        """Work granted so far, on the scheduler's common clock. The job with the least goes next."""
        self.in_flight = 0
        self.agenda, self.scenarios = Agenda(self.progress), len(scenarios)
        self.footprint: Footprint = plan.footprint
        self._unfinished = self._uncovered = len(tasks)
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
        return self._uncovered == 0

    def has_runs(self, runs: int) -> bool:
        """Whether every task has so many, or has ended."""
        return all(progress.done or progress.tally.runs >= runs for progress in self.progress)

    def take(self, progress: Progress, runs: range) -> None:
        """Claim a block of the agenda."""
        self.agenda.remove(progress, runs.start)
        if runs.stop > progress.requested:
            progress.requested = runs.stop
            if runs.stop < progress.task.runs.stop:
                self.agenda.add(progress, runs.stop)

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
        self._update(progress, tally, progress.done)
        if self.agenda.is_sweep:
            progress.update_spread()
        return False

    def _update(self, progress: Progress, tally: Tally, done: bool) -> None:
        grown = _bytes_of(tally) - _bytes_of(progress.tally)
        self.footprint = self.footprint._replace(own=self.footprint.own + grown)
        covered = not (progress.tally.runs or progress.done) and (tally.runs > 0 or done)
        ended = done and not progress.done
        progress.tally, progress.done = tally, done  # Before the counts, which other threads go by.
        self._uncovered -= covered
        self._unfinished -= ended

    def finish(self, progress: Progress, tally: Tally) -> None:
        self._update(progress, tally, True)
        progress.early.clear()
        self.agenda.drop(progress)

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
            cost, wanted = progress.seconds, len(progress.task.runs)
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
        if is_uneven := self.agenda.is_sweep and not finished:
            runs_done = sum(wanted if own.done else own.tally.runs for own in self.progress) // len(tallies)
        left = self._seconds_left(fraction)
        return Snapshot(tallies, version, finished, self.error, fraction, runs_done, wanted, left, is_uneven)
