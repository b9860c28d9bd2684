"""The scheduler that the environment asks for, and ways to wait for one plan."""

from collections.abc import Callable
from contextlib import closing

from ..core.environment import Environment, cache_folder
from ..planning.plan import Plan
from .cache import ResultCache
from .cluster import ClusterExecutor
from .executors import ThreadExecutor
from .job import Snapshot
from .scheduler import Scheduler

_PROGRESS_SECONDS = 0.25
"""The time between reports of progress."""
_JOB_WAIT_SECONDS = 0.3
"""How long a request waits for its job. A longer wait would save requests, but hold a thread."""


class SimulationError(RuntimeError):
    """A run could not be finished: a receiver raised, or the cluster was lost."""


class ReceiverError(SimulationError):
    """One receiver raised. The plan's other receivers may still run without it."""

    def __init__(self, message: str, series: str = "") -> None:
        super().__init__(message)
        self.series = series


def start_scheduler(environment: Environment) -> Scheduler:
    executor = (
        ClusterExecutor(environment.scheduler)
        if environment.scheduler
        else ThreadExecutor(environment.workers)
    )
    return Scheduler(executor, ResultCache(cache_folder(), environment.cache_bytes), environment.max_jobs)


def awaited(scheduler: Scheduler, viewer: str, plan: Plan) -> Snapshot:
    """Keep a job running for a client that asks until it has finished, and return how far it has come.

    A failure is told once. The next request is a newcomer's, and so starts the job again.
    """
    (job,) = scheduler.watch(viewer, [plan])
    job.wait_until(lambda job: job.finished, _JOB_WAIT_SECONDS)
    snapshot = job.snapshot()
    if snapshot.error:
        scheduler.watch(viewer, [], running=False)
    return snapshot


def run_to_end(plan: Plan, on_progress: Callable[[Snapshot, str], None] | None = None) -> Snapshot:
    """``on_progress`` is called with a snapshot, and with what the job is waiting for, if anything."""
    with closing(start_scheduler(Environment.read())) as scheduler:
        job = scheduler.prepare(plan)
        while True:
            job.wait_until(lambda job: job.finished or bool(job.error), _PROGRESS_SECONDS)
            snapshot = job.snapshot()
            if snapshot.error:
                series = job.failed_series
                raise ReceiverError(snapshot.error, series) if series else SimulationError(snapshot.error)
            if on_progress:
                on_progress(snapshot, scheduler.executor.waiting_for)
            if snapshot.finished:
                return snapshot
