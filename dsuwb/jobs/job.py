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

# One counter for all jobs, so that a job never has the version of an earlier job with the same plan.
_versions = itertools.count(1)

# The time left is estimated from the last ten seconds or so: steady, but still following a change of load.
_PACE_INTERVAL_SECONDS = 0.5
_PACE_SAMPLES = 20


@dataclass(frozen=True)
class Snapshot:
    """A job's results at one moment. Snapshots are equal if they show the same state of the same job."""

    tallies: dict[str, Tally] = field(compare=False)
    version: int
    finished: bool
    error: str
    fraction: float
    """The share of the estimated work that is done."""
    runs_done: int
    """The fewest runs that an unfinished task has. Once all have finished, the most that any task has."""
    runs_wanted: int
    seconds_left: float | None = field(compare=False)
    is_uneven: bool = False
    """Whether the job is a sweep under way. ``runs_done`` is then the mean over its tasks."""

    @property
    def runs_in_words(self) -> str:
        words = f"{self.runs_done:,} of {self.runs_wanted:,} runs"
        return f"{words} on average" if self.is_uneven else words


def _bytes_of(tally: Tally) -> int:
    """The values kept for each run, the means, and the sums of squares, which are as large as the means."""
    return tally.kept_bytes + 2 * np.asarray(tally.means).nbytes


class Job:
    def __init__(self, plan: Plan) -> None:
        scenarios: dict[object, int] = {}
        for task in plan.tasks:
            scenarios.setdefault(task.case.scenario, len(scenarios))
        # Sorted by scenario and then by estimator, so that cases which can share work fall into one batch.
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
        self.failed_series = ""
        """The receiver that ``error`` is about; empty if the whole job failed."""
        self.admitted = False
        """Whether the scheduler has looked in the cache for tasks that are already finished."""
        self._changed = threading.Condition()
        self.turn = 0.0
        """Estimated seconds of work granted, counted on the scheduler's clock. The lowest goes next."""
        self.in_flight = 0
        """How many of its blocks are being simulated."""
        self.agenda, self.scenarios = Agenda(self.progress), len(scenarios)
        self.footprint: Footprint = plan.footprint
        self._unfinished = self._without_runs = len(tasks)
        self._pace: list[tuple[float, float]] = []
        """Recent pairs of a time and the fraction done by then, from which the time left is estimated."""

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
        return self._without_runs == 0

    def has_runs(self, runs: int) -> bool:
        """Whether every task has at least ``runs`` runs, or has ended."""
        return all(progress.done or progress.tally.runs >= runs for progress in self.progress)

    def take(self, progress: Progress, runs: range) -> None:
        """Take a block off the agenda, and put the task's next block on it."""
        self.agenda.remove(progress, runs.start)
        if runs.stop > progress.requested:
            progress.requested = runs.stop
            if runs.stop < progress.task.runs.stop:
                self.agenda.add(progress, runs.stop)

    def deliver(self, progress: Progress, first: int, block: Block) -> bool:
        """Add a block to its task's tally, and return whether that finished the task.

        A block that arrives early waits for those before it, so that runs are always added in order.
        """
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
        got_first_run = not (progress.tally.runs or progress.done) and (tally.runs > 0 or done)
        ended = done and not progress.done
        # The tally changes first: a thread that sees the new counts must find the runs behind them.
        progress.tally, progress.done = tally, done
        self._without_runs -= got_first_run
        self._unfinished -= ended

    def finish(self, progress: Progress, tally: Tally) -> None:
        self._update(progress, tally, True)
        progress.early.clear()
        self.agenda.drop(progress)

    def fail(self, message: str, progress: Progress | None = None) -> None:
        """End one task, or all of them, keeping the runs that there are."""
        if not self.error:
            self.failed_series = (progress.task.case.series or "") if progress else ""
            self.error = message
        for failed in [progress] if progress else self.progress:
            self.finish(failed, failed.tally)

    def announce(self) -> None:
        """Give the job a new version, and wake the threads that wait for it."""
        with self._changed:
            self.version = next(_versions)
            self._changed.notify_all()

    def wait_until(self, condition: Callable[["Job"], bool], seconds: float) -> None:
        with self._changed:
            self._changed.wait_for(lambda: condition(self), seconds)

    def forget_pace(self) -> None:
        """Call it when the job resumes, or the pause would count as slow progress."""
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
        if fraction > 0 and (not self._pace or now - self._pace[-1][0] > _PACE_INTERVAL_SECONDS):
            self._pace = [*self._pace, (now, fraction)][-_PACE_SAMPLES:]
        pace = self._pace
        if len(pace) < 2 or pace[-1][1] <= pace[0][1]:
            return None
        return (1 - fraction) * (pace[-1][0] - pace[0][0]) / (pace[-1][1] - pace[0][1])

    def snapshot(self) -> Snapshot:
        # These are read before the tallies, so that a snapshot marked finished has the final tallies.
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
