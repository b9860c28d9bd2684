"""The scheduler that the environment asks for, and a way to run one plan to its end."""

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
