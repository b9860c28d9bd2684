"""One plan's progress. Only the scheduler's thread changes it; any thread may take a snapshot."""

import itertools
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..planning.footprint import Footprint
from ..planning.plan import Plan, seconds_of_a_run
from ..simulation.analysis.tally import Block, Tally
from ..simulation.task import Task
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
    stage: tuple[int, int] = (1, 1)
    """The present stage, counted from 1, and how many the plan has. The runs above are that stage's."""

    @property
    def runs_in_words(self) -> str:
        if self.stage[1] > 1 and not self.finished:
            return f"{self.stage[0]} of {self.stage[1]} stages"
        words = f"{self.runs_done:,} of {self.runs_wanted:,} runs"
        return f"{words} on average" if self.is_uneven else words


def _bytes_of(tally: Tally) -> int:
    """The values kept for each run, the means, and the sums of squares, which are as large as the means."""
    return tally.kept_bytes + 2 * np.asarray(tally.means).nbytes


def _tallies_of(stages: Sequence[list[Progress]]) -> dict[str, Tally]:
    return {progress.task.key: progress.tally for stage in stages for progress in stage}


def _progress_of(run_seconds: Mapping[Task, float]) -> list[Progress]:
    """Sorted by scenario and then by estimator, so that cases which can share work fall into one batch."""
    scenarios: dict[object, int] = {}
    for task in run_seconds:
        scenarios.setdefault(task.case.scenario, len(scenarios))
    tasks = sorted(
        run_seconds,
        key=lambda task: (
            scenarios[task.case.scenario],
            repr(task.case.estimation),
            task.case.shared_estimator,
        ),
    )
    return [Progress(task, order, run_seconds[task]) for order, task in enumerate(tasks)]


class Job:
    def __init__(self, plan: Plan) -> None:
        first = _progress_of(plan.run_seconds)
        self._stages: tuple[list[Progress], ...] = (first,)
        """The tasks of each stage that has begun. Replaced whole, since other threads read it."""
        self._later, self._stage_seconds = plan.later, plan.stage_seconds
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
        self.agenda, self.scenarios = Agenda(first), len({task.case.scenario for task in plan.tasks})
        self.footprint: Footprint = plan.footprint
        self._unfinished = self._without_runs = len(first)
        self._pace: list[tuple[float, float]] = []
        """Recent pairs of a time and the fraction done by then, from which the time left is estimated."""

    @property
    def progress(self) -> list[Progress]:
        """The tasks of the present stage."""
        return self._stages[-1]

    @property
    def _has_more_stages(self) -> bool:
        """A failure ends the stages, since they would build on results that are missing."""
        return len(self._stages) <= len(self._later) and not self.error

    @property
    def finished(self) -> bool:
        return not self._has_more_stages and self._unfinished == 0

    @property
    def is_between_stages(self) -> bool:
        return self._has_more_stages and self._unfinished == 0

    @property
    def is_opening(self) -> bool:
        """Whether it is in its first stage. In later ones, its viewer already has something to look at."""
        return len(self._stages) == 1

    @property
    def has_started(self) -> bool:
        """Whether an unfinished task, or an earlier stage, has a run to show."""
        return not self.is_opening or any(own.tally.runs for own in self.progress if not own.done)

    @property
    def covers_all(self) -> bool:
        """Whether every task of the first stage has a run to show, or has ended."""
        return self._without_runs == 0

    def has_runs(self, runs: int) -> bool:
        """Whether every task of the first stage has at least ``runs`` runs, or has ended."""
        return all(progress.done or progress.tally.runs >= runs for progress in self._stages[0])

    def begin_next_stage(self) -> None:
        """Add the stage's tasks, less those that an earlier stage has done."""
        tallies = _tallies_of(self._stages)
        try:
            wanted = self._later[len(self._stages) - 1].tasks(tallies)
            tasks = list({task.key: task for task in wanted if task.key not in tallies}.values())
            stage = _progress_of(seconds_of_a_run(tasks))
        except Exception as error:  # Raised further, it would end the other viewers' jobs too.
            self.fail(f"The next stage could not be planned: {type(error).__name__}: {error}")
            return
        self.footprint = self.footprint._replace(own=self.footprint.own + Footprint.of(tasks).own)
        for progress in stage:
            self.agenda.add(progress, progress.task.runs.start)
        # The count changes first, or another thread would find the last stage begun and nothing unfinished.
        self._unfinished = len(stage)
        self._stages = (*self._stages, stage)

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
        self._without_runs -= got_first_run and self.is_opening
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

    def _fraction(self, stages: Sequence[list[Progress]]) -> float:
        """Each stage counts as planned, whatever tasks it turns out to have, so the fraction never falls."""
        done = total = 0.0
        for progress in stages[-1]:
            cost, wanted = progress.seconds, len(progress.task.runs)
            total += cost * wanted
            done += cost * (wanted if progress.done else progress.tally.runs)
        *earlier, present = self._stage_seconds[: len(stages)]
        share, planned = done / total if total else 1.0, sum(self._stage_seconds)
        return (sum(earlier) + share * present) / planned if self._later and planned else share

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
        version, finished, stages = self.version, self.finished, self._stages
        fraction, tallies = self._fraction(stages), _tallies_of(stages)
        latest = next((stage for stage in reversed(stages) if stage), [])
        wanted = max((len(progress.task.runs) for progress in latest), default=0)
        open_runs = [progress.tally.runs for progress in latest if not progress.done]
        runs_done = min(open_runs) if open_runs else max((own.tally.runs for own in latest), default=0)
        if is_uneven := self.agenda.is_sweep and not finished:
            runs_done = sum(wanted if own.done else own.tally.runs for own in latest) // len(latest)
        left = self._seconds_left(fraction)
        stage = (len(stages), len(self._stage_seconds))
        return Snapshot(
            tallies, version, finished, self.error, fraction, runs_done, wanted, left, is_uneven, stage
        )
