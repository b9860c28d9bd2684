"""Turns the plans that viewers are watching into batches, fairly, and never simulates a block twice."""

import logging
import queue
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial

from ..abandonment import Abandonment
from ..analysis.tally import Block
from ..planning.plan import Plan
from ..simulation.batch import Batch, Failure, Outcome
from ..simulation.case import Case
from .cache import ResultCache
from .executors import Executor
from .job import Job, Progress

_log = logging.getLogger(__name__)

LEASE_SECONDS = 3.0
_VIEWER_SECONDS = 90
_TICK_SECONDS = 0.25
_BATCH_SECONDS = 0.5
_CACHED_BLOCK_SECONDS = 2e-4
_IDLE_JOBS_KEPT = 16
_IDLE_BYTES_KEPT = 32 * 2**20
_MAX_VIEWERS = 2000


class BusyError(RuntimeError):
    """The queue is full; the same request may succeed later."""


@dataclass
class _Viewer:
    jobs: list[Job]
    seen: float
    running: bool

    def is_leased(self, now: float) -> bool:
        return self.running and now < self.seen + LEASE_SECONDS


@dataclass(eq=False)
class _Flight:
    """A batch under way, and for each of its cases the jobs that wait for it."""

    runs: range
    cases: list[Case] = field(default_factory=list)
    waiting: list[list[tuple[Job, Progress]]] = field(default_factory=list)
    abandoned: Abandonment = field(default_factory=Abandonment)

    def can_take(self, case: Case, runs: range) -> bool:
        """A first run is split by estimator, so that all cores work on it and its curves come soonest."""
        first = self.cases[0]
        is_akin = runs.start > 0 or case.shared_estimator == first.shared_estimator
        return runs == self.runs and case.scenario == first.scenario and is_akin

    def jobs(self) -> set[Job]:
        return {job for waiting in self.waiting for job, _ in waiting}


def _block_key(case: Case, runs: range) -> str:
    return f"{case.key} {runs.start} {runs.stop}"


class Scheduler:
    """All decisions are made on one thread of its own. Other threads only say what they are watching."""

    def __init__(self, executor: Executor, cache: ResultCache, max_jobs: int = 100) -> None:
        self.executor, self._cache, self._max_jobs = executor, cache, max_jobs
        self.simulated_runs = 0
        """Summed over cases; what came from the cache is not counted."""
        self._lock = threading.Lock()
        self._jobs: OrderedDict[str, Job] = OrderedDict()
        self._viewers: dict[str, _Viewer] = {}
        self._flights: set[_Flight] = set()
        self._awaited: dict[str, list[tuple[Job, Progress]]] = {}
        self._events: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._clock = 0.0
        self._closed = False
        self._thread = threading.Thread(target=self._serve, name="dsuwb-scheduler", daemon=True)
        self._thread.start()

    def watch(
        self, viewer: str, plans: Sequence[Plan], running: bool = True, retry: bool = False
    ) -> list[Job]:
        """Renew a viewer's lease on the jobs of these plans, and give up the viewer's others."""
        with self._lock:
            now, before = time.monotonic(), self._viewers.get(viewer)
            known = {
                plan.key: job
                for plan in plans
                if (job := self._jobs.get(plan.key)) and not (retry and job.error)
            }
            others = self._wanted(now, without=viewer)
            added = {
                plan.key
                for plan in plans
                if plan.tasks
                and (plan.key not in known or not (known[plan.key].finished or known[plan.key] in others))
            }
            if (running and added and len(others) + len(added) > self._max_jobs) or (
                not before and len(self._viewers) >= _MAX_VIEWERS
            ):
                raise BusyError(
                    f"The server's queue of {self._max_jobs} jobs is full. Remove pins, or wait a little."
                )
            for plan in plans:
                self._jobs[plan.key] = known[plan.key] = known.get(plan.key) or Job(plan)
                self._jobs.move_to_end(plan.key)
            jobs = [known[plan.key] for plan in plans]
            self._viewers[viewer] = _Viewer(jobs, now, running)
        if (
            not before
            or (before.jobs, before.running) != (jobs, running)
            or now > before.seen + LEASE_SECONDS
        ):
            self._events.put(None)
        return jobs

    def close(self) -> None:
        self._closed = True
        self._events.put(None)
        self._thread.join()
        for flight in self._flights:
            flight.abandoned.set()
        self.executor.close()
        self._cache.close()

    @property
    def is_alive(self) -> bool:
        return self._thread.is_alive()

    @property
    def running_jobs(self) -> int:
        with self._lock:
            return len(self._wanted(time.monotonic()))

    @property
    def viewers_waiting(self) -> int:
        """How many hold a lease on an unfinished job."""
        with self._lock:
            now = time.monotonic()
            return sum(
                viewer.is_leased(now) and not all(job.finished for job in viewer.jobs)
                for viewer in self._viewers.values()
            )

    def _wanted(self, now: float, without: str | None = None) -> set[Job]:
        leased = (
            viewer for name, viewer in self._viewers.items() if name != without and viewer.is_leased(now)
        )
        return {job for viewer in leased for job in viewer.jobs if not job.finished}

    def _serve(self) -> None:
        more = False
        while not self._closed:
            try:
                event = self._events.get(timeout=0 if more else _TICK_SECONDS)
            except queue.Empty:
                event = None
            try:
                if event:
                    event()
                jobs = self._review()
                more = self._dispatch([job for job in jobs if job.wanted and not job.finished])
            except Exception as error:  # A bug here must end in a message, not in pages that wait for ever.
                _log.exception("The scheduler failed")
                with self._lock:
                    jobs, more = list(self._jobs.values()), False
                for job in jobs:
                    if not job.finished:
                        job.fail(f"The scheduler failed: {type(error).__name__}: {error}")
                        job.announce()

    def _review(self) -> list[Job]:
        """Bring every job in line with the leases, and forget what nobody has looked at for a while."""
        with self._lock:
            now = time.monotonic()
            self._viewers = {
                name: viewer for name, viewer in self._viewers.items() if now < viewer.seen + _VIEWER_SECONDS
            }
            watched = {job for viewer in self._viewers.values() for job in viewer.jobs}
            idle = [job for job in self._jobs.values() if job not in watched]
            while len(idle) > _IDLE_JOBS_KEPT or sum(job.kept_bytes for job in idle) > _IDLE_BYTES_KEPT:
                self._jobs.pop(idle.pop(0).key).wanted = False
            jobs, wanted = list(self._jobs.values()), self._wanted(now)
        for job in jobs:
            if not job.admitted:
                self._admit(job)
            if job in wanted and not job.wanted:
                job.turn = self._clock
                job.pause()
            job.wanted = job in wanted
        for flight in self._flights:
            if wanted.isdisjoint(flight.jobs()):
                flight.abandoned.set()
        return jobs

    def _admit(self, job: Job) -> None:
        for progress in job.progress:
            if progress.task.case.probe.cacheable and (tally := self._cache.tally(progress.task.key)):
                job.finish(progress, tally)
        job.admitted = True
        job.announce()

    def _dispatch(self, jobs: list[Job]) -> bool:
        """Give the next job its turn. Returns whether another turn may follow at once."""
        ready = [job for job in reversed(jobs) if job.next_block()]
        if len(self._flights) >= self.executor.slots:
            # The spare slot: a job that has nothing to show yet starts beside whatever is running.
            spare = len(self._flights) == self.executor.slots
            ready = [job for job in ready if spare and not job.in_flight and not job.has_started]
        if not ready:
            return False
        job = min(ready, key=lambda job: (job.has_started, job.turn))
        self._clock = max(self._clock, min(other.turn for other in ready))
        self._take_turn(job)
        return True

    def _take_turn(self, job: Job) -> None:
        """Take the job's next blocks of one scenario: from the cache, from a flight, or into a new batch."""
        flight, seconds, delivered = None, 0.0, False
        while offer := job.next_block():
            (progress, runs), case = offer, offer[0].task.case
            cost, key = case.seconds * len(runs), _block_key(case, runs)
            if flight and not (flight.can_take(case, runs) and seconds + cost <= _BATCH_SECONDS):
                break
            job.take(progress, runs)
            if key in self._awaited:
                self._awaited[key].append((job, progress))
                job.in_flight += 1
            elif case.probe.cacheable and (block := self._cache.block(key)):
                self._deliver(job, progress, runs, block)
                seconds, delivered = seconds + _CACHED_BLOCK_SECONDS, True
                if not flight and seconds > 100 * _CACHED_BLOCK_SECONDS:
                    break
            else:
                flight = flight or _Flight(runs)
                self._awaited[key] = [(job, progress)]
                flight.cases.append(case)
                flight.waiting.append(self._awaited[key])
                job.in_flight += 1
                seconds += cost
        job.turn += seconds
        if delivered:
            job.announce()
        if flight:
            self._flights.add(flight)
            future = self.executor.submit(Batch(tuple(flight.cases), flight.runs), flight.abandoned)
            future.add_done_callback(lambda done: self._events.put(partial(self._land, flight, done)))

    def _deliver(self, job: Job, progress: Progress, runs: range, block: Block) -> None:
        task = progress.task
        if job.deliver(progress, runs.start, block) and task.case.probe.cacheable and len(task.runs) > 1:
            self._cache.put_tally(task.key, progress.tally)

    def _land(self, flight: _Flight, future: Future[Outcome]) -> None:
        self._flights.discard(flight)
        for case in flight.cases:
            del self._awaited[_block_key(case, flight.runs)]
        error = future.exception()
        outcome = None if error else future.result()
        for index, (case, waiting) in enumerate(zip(flight.cases, flight.waiting, strict=True)):
            result = outcome[index] if outcome else None
            if isinstance(result, Block):
                self.simulated_runs += len(flight.runs)
                if case.probe.cacheable:
                    self._cache.put_block(_block_key(case, flight.runs), result)
            for job, progress in waiting:
                job.in_flight -= 1
                if error:
                    job.fail(str(error) or type(error).__name__)
                elif isinstance(result, Failure):
                    job.fail(result.message, progress)
                elif result is None:
                    job.give_back(progress, flight.runs.start)
                else:
                    self._deliver(job, progress, flight.runs, result)
        for job in flight.jobs():
            job.announce()
