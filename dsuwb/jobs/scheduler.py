"""Turns the plans that viewers are watching into batches, fairly, and never simulates a block twice."""

import contextlib
import logging
import queue
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial

from ..core.abandonment import Abandonment
from ..planning.plan import Plan
from ..simulation.analysis.tally import Block
from ..simulation.batch import Batch, BatchOutcome, Failure
from ..simulation.case import Case
from .agenda import EVEN_RUNS, Progress
from .cache import ResultCache
from .demand import BusyError, Demand, Work
from .executors import Executor
from .job import Job

__all__ = ["BusyError", "Scheduler"]

_log = logging.getLogger(__name__)

_TICK_SECONDS = 0.25
"""How often the scheduler looks for leases that have run out, when nothing else wakes it."""
_BATCH_SECONDS = 0.5
"""The estimated work in a batch. A longer one shares more work, but makes other jobs wait for their turn."""
_LONE_BATCH_SECONDS = 2.0
"""The same for a job that has the pool to itself, so that more cases share a run and its estimators."""
_QUICK_OPENING_SECONDS = 2.0
"""A job whose first runs take no longer goes before all others. A slower one would hold them up."""
_CACHED_BLOCK_SECONDS = 2e-4
"""What a block from the cache counts as in a job's turn, so that a long cached job also gives way."""
_MOST_UNWRITTEN = 1000
"""How many blocks may wait in memory for the disk while a viewer has no curves yet."""

_Waiting = list[tuple[Job, Progress]]


@dataclass(eq=False)
class _Flight:
    """A batch under way, and for each of its cases the jobs that wait for it."""

    runs: range
    cases: list[Case]
    waiting: list[_Waiting]
    abandoned: Abandonment = field(default_factory=Abandonment)

    def jobs(self) -> set[Job]:
        return {job for waiting in self.waiting for job, _ in waiting}


def _block_key(case: Case, runs: range) -> str:
    return f"{case.key} {runs.start} {runs.stop}"


def _precedence(job: Job) -> tuple[int, float]:
    """Lowest first: jobs that can soon show curves, then other jobs without a run, then the rest in turn."""
    if job.is_opening and 0 < job.agenda.opening_seconds <= _QUICK_OPENING_SECONDS:
        return 0, job.agenda.opening_seconds
    return 1 + job.has_started, job.turn


class Scheduler:
    """All decisions are made on one thread of its own. Other threads only say what they are watching."""

    def __init__(self, executor: Executor, cache: ResultCache, max_jobs: int = 100) -> None:
        self.executor, self._cache, self.demand = executor, cache, Demand(max_jobs)
        self.simulated_runs = 0
        """The runs simulated, summed over cases. Runs from the cache are not counted."""
        self.failed_batches = 0
        """The batches in which a receiver raised, or which the executor could not run."""
        self._work = Work([])
        self._flights: set[_Flight] = set()
        self._awaited: dict[str, _Waiting] = {}
        """For each block that is being simulated, the jobs that wait for it."""
        self._unwritten: dict[str, Block] = {}
        self._events: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._clock = 0.0
        """The turn that the running jobs have reached. A new job starts there, and not at zero."""
        self._last_tidied = 0.0
        self._closed = False
        self._thread = threading.Thread(target=self._serve, name="dsuwb-scheduler", daemon=True)
        self._thread.start()

    def watch(
        self, viewer: str, plans: Sequence[Plan], running: bool = True, retry: bool = False
    ) -> list[Job]:
        """Renew a viewer's lease on the jobs of these plans, and give up the viewer's others."""
        jobs, is_news = self.demand.watch(viewer, plans, running, retry)
        if is_news:
            self._events.put(None)
        return jobs

    def look_ahead(self, viewer: str, plans: Sequence[Plan]) -> bool:
        """Compute these plans' first runs while nobody waits. Returns whether any are still missing."""
        jobs = self.demand.look_ahead(viewer, plans)
        self._events.put(None)
        return not all(job.has_runs(EVEN_RUNS) for job in jobs)

    def prepare(self, plan: Plan) -> Job:
        """Compute a whole plan whenever there is nothing else to do. It replaces the last such plan."""
        job = self.demand.prepare(plan)
        self._events.put(None)
        return job

    def close(self) -> None:
        self._closed = True
        self._events.put(None)
        self._thread.join()
        for flight in self._flights:
            flight.abandoned.set()
        self.executor.close()
        self._write_blocks()
        self._cache.close()

    @property
    def is_alive(self) -> bool:
        return self._thread.is_alive()

    @property
    def running_jobs(self) -> int:
        return len(self.demand.wanted())

    @property
    def running_batches(self) -> int:
        return len(self._flights)

    def _serve(self) -> None:
        more = False
        while not self._closed:
            try:
                self._take_events(0 if more else min(_TICK_SECONDS, self._work.until - time.monotonic()))
                self._review()
                more = self._dispatch()
                if not self.demand.viewers_without_curves or len(self._unwritten) > _MOST_UNWRITTEN:
                    self._write_blocks()
            except Exception as error:  # A bug here must end in a message, not in pages that wait for ever.
                _log.exception("The scheduler failed")
                more = False
                self._fail_all(f"The scheduler failed: {type(error).__name__}: {error}")

    def _fail_all(self, message: str) -> None:
        """End every job, and leave nothing behind that a retry would wait for or stumble over."""
        in_flight = {_block_key(case, flight.runs) for flight in self._flights for case in flight.cases}
        self._awaited = {key: waiting for key, waiting in self._awaited.items() if key in in_flight}
        for job in self.demand.jobs():
            if not job.finished:
                job.fail(message)
                job.admitted = True
                job.announce()

    def _take_events(self, seconds: float) -> None:
        with contextlib.suppress(queue.Empty):
            while True:
                if event := self._events.get(timeout=max(seconds, 0)):
                    event()
                seconds = 0

    def _review(self) -> None:
        """Bring the jobs and the batches under way in line with the demand."""
        if (now := time.monotonic()) > self._last_tidied + _TICK_SECONDS:
            self.demand.forget_old()
            self._last_tidied = now
        for job in self.demand.jobs():
            if not job.admitted:
                self._admit(job)
        before, self._work = set(self._work.jobs), self.demand.review()
        active = set(self._work.jobs)
        for job in active - before:
            job.turn = self._clock
            job.forget_pace()
        for flight in self._flights:
            if active.isdisjoint(flight.jobs()):
                flight.abandoned.set()

    def _admit(self, job: Job) -> None:
        self._finish_cached(job)
        self._follow_stages(job)
        job.admitted = True
        job.announce()

    def _finish_cached(self, job: Job) -> None:
        for progress in job.progress:
            if progress.task.case.probe.cacheable and (tally := self._cache.tally(progress.task.key)):
                job.finish(progress, tally)

    def _follow_stages(self, job: Job) -> None:
        """If the job's stage is over, go on to the next one that the cache cannot finish."""
        while job.is_between_stages:
            job.begin_next_stage()
            self._finish_cached(job)

    def _dispatch(self) -> bool:
        """Give turns until the pool is full. Returns whether it broke off early, to look at the events."""
        for _ in range(self.executor.slots + 2):  # Bounded, since a turn served by the cache fills no slot.
            jobs, horizon, _ = self._work
            ready = [job for job in jobs if job.admitted and job.agenda.has_blocks(horizon)]
            if len(self._flights) >= self.executor.slots:
                # The spare slot: a job that has nothing to show yet starts beside whatever is running.
                spare = len(self._flights) == self.executor.slots
                ready = [job for job in ready if spare and not job.in_flight and not job.has_started]
            if not ready:
                return False
            self._clock = max(self._clock, min(job.turn for job in ready))
            self._take_turn(min(ready, key=_precedence))
        return True

    def _take_turn(self, job: Job) -> None:
        """Take the job's next blocks of one scenario: from the cache, from a flight, or into a new batch."""
        blocks, is_alone = job.agenda.next_blocks(), len(self._work.jobs) == 1
        lead, first = blocks[0]
        runs, seconds, delivered = lead.runs_from(first), 0.0, False
        chosen: list[Progress] = []
        limit = _LONE_BATCH_SECONDS if is_alone and first >= EVEN_RUNS else _BATCH_SECONDS
        # A blind run's cases stay together, since each further batch would synchronise again.
        if is_blind := lead.task.case.scenario.blind:
            limit += len(runs) * sum(own.seconds - own.task.case.seconds for own, _ in blocks)
        # A lone first run is split by estimator, so that all cores work on it and its curves come soonest.
        is_split = (
            first == 0 and job.scenarios == 1 and self.demand.viewers_without_curves < 2 and not is_blind
        )
        for progress, _ in blocks:
            case = progress.task.case
            cost, key = progress.seconds * len(runs), _block_key(case, runs)
            if progress.runs_from(first) != runs or (
                is_split and case.shared_estimator != lead.task.case.shared_estimator
            ):
                continue
            if chosen and seconds + cost > limit:
                break
            job.take(progress, runs)
            if key in self._awaited:
                self._awaited[key].append((job, progress))
                job.in_flight += 1
            elif case.probe.cacheable and (block := self._unwritten.get(key) or self._cache.block(key)):
                self._deliver(job, progress, runs, block)
                seconds, delivered = seconds + _CACHED_BLOCK_SECONDS, True
            else:
                self._awaited[key] = [(job, progress)]
                chosen.append(progress)
                job.in_flight += 1
                seconds += cost
        job.turn += seconds
        if delivered:
            job.announce()
        if chosen:
            self._launch(runs, [own.task.case for own in sorted(chosen, key=lambda own: own.order)])

    def _launch(self, runs: range, cases: list[Case]) -> None:
        flight = _Flight(runs, cases, [self._awaited[_block_key(case, runs)] for case in cases])
        self._flights.add(flight)
        try:
            future = self.executor.submit(Batch(tuple(cases), runs), flight.abandoned)
        except Exception as error:  # The batch must land all the same, to free its slot.
            future = Future()
            future.set_exception(error)
        future.add_done_callback(lambda done: self._events.put(partial(self._land, flight, done)))

    def _write_blocks(self) -> None:
        """Called after the pool has been filled, so that neither a viewer nor the pool waits for the disk."""
        while self._unwritten:
            self._cache.put_block(*self._unwritten.popitem())

    def _deliver(self, job: Job, progress: Progress, runs: range, block: Block) -> None:
        task = progress.task
        if job.deliver(progress, runs.start, block) and task.case.probe.cacheable and len(task.runs) > 1:
            self._cache.put_tally(task.key, progress.tally)
        self._follow_stages(job)

    def _land(self, flight: _Flight, future: Future[BatchOutcome]) -> None:
        """Hand a batch's outcome to the jobs that wait for it. Abandoned blocks go back on the agenda."""
        self._flights.discard(flight)
        for case in flight.cases:
            del self._awaited[_block_key(case, flight.runs)]
        error = future.exception()
        outcome = None if error else future.result()
        if error or any(isinstance(result, Failure) for result in outcome or ()):
            self.failed_batches += 1
        # Whoever runs a plan without a page gets its error raised, and needs no line in the log.
        unharmed = [job for job in flight.jobs() if job.agenda.is_watched and not job.error]
        for index, (case, waiting) in enumerate(zip(flight.cases, flight.waiting, strict=True)):
            result = outcome[index] if outcome else None
            if isinstance(result, Block):
                self.simulated_runs += len(flight.runs)
                if case.probe.cacheable:
                    self._unwritten[_block_key(case, flight.runs)] = result
            for job, progress in waiting:
                job.in_flight -= 1
                if error:
                    job.fail(str(error) or type(error).__name__)
                elif isinstance(result, Failure):
                    job.fail(result.message, progress)
                elif result is None:
                    job.agenda.add(progress, flight.runs.start)
                else:
                    self._deliver(job, progress, flight.runs, result)
        for message in {job.error for job in unharmed if job.error}:
            _log.warning("A viewer's job failed: %s", message)
        for job in flight.jobs():
            job.announce()
