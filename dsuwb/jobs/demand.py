"""Who is watching which jobs, what is worth computing ahead, and which jobs are still worth their memory."""

import math
import threading
import time
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..planning.footprint import how_many_fit
from ..planning.plan import Plan
from .agenda import EVEN_RUNS
from .job import Job

LEASE_SECONDS = 3.0
"""A viewer's jobs run for this long after a poll: a poll may be late, but a closed tab costs little."""
POLL_SECONDS_PER_VIEWER = 0.01
"""Each waiting viewer adds this to the pause between polls. Leases grow with that pause."""
_DRAWING_SECONDS = 0.3
"""For this long after a lone viewer's move, only first runs start: the browser may need the same cores."""
_VIEWER_SECONDS = 90
"""A silent viewer is forgotten after this long. A browser may let a hidden tab poll only once a minute."""
_MAX_VIEWERS = 2000

# The memory allowed to jobs under way, to the other jobs of open pages, and to jobs that no page shows.
# A smaller allowance sends more viewers back to the disk cache.
_RUNNING_BYTES = 1024 * 2**20
_WATCHED_BYTES = 128 * 2**20
_IDLE_BYTES = 32 * 2**20


class BusyError(RuntimeError):
    """The queue is full; the same request may succeed later."""


@dataclass
class _Viewer:
    jobs: list[Job]
    seen: float
    """The time of the last poll."""
    running: bool
    ahead: list[Job] = field(default_factory=list)
    """The jobs for the slider positions that the viewer may move to next."""
    moved: float = -math.inf
    """When the viewer last changed to other jobs."""


class Work(NamedTuple):
    """The jobs that should have the pool now, and up to which run."""

    jobs: list[Job]
    horizon: float = math.inf
    """Only blocks within this many runs of their task's beginning may start."""
    until: float = math.inf
    """The time at which the horizon stops applying."""


def _failure_may_be_over(job: Job, is_newcomer: bool) -> bool:
    """A failure is shown only to viewers who were waiting for the job: its cause may have passed since."""
    return not job.agenda.is_watched or (is_newcomer and job.finished)


class Demand:
    """The viewers and their jobs. Any thread may call its methods."""

    def __init__(self, max_jobs: int) -> None:
        self._max_jobs, self._lock = max_jobs, threading.Lock()
        self._jobs: OrderedDict[str, Job] = OrderedDict()
        self._viewers: OrderedDict[str, _Viewer] = OrderedDict()
        self._prepared: list[Job] = []
        self.viewers_waiting = 0
        """How many viewers held a lease on an unfinished job at the last review."""
        self.viewers_without_curves = 0

    def watch(self, viewer: str, plans: Sequence[Plan], running: bool, retry: bool) -> tuple[list[Job], bool]:
        """Return the jobs of these plans, and whether the scheduler must be woken for a change."""
        with self._lock:
            before, known = self._viewers.get(viewer), {}
            watched_before = {job.key for job in before.jobs} if before else set()
            for plan in plans:
                job, is_newcomer = self._jobs.get(plan.key), running and plan.key not in watched_before
                is_tried_again = job and job.error and (retry or _failure_may_be_over(job, is_newcomer))
                known[plan.key] = job if job and not is_tried_again else Job(plan)
            jobs = [known[plan.key] for plan in plans]
            is_news = not before or (before.jobs, before.running) != (jobs, running)
            is_news = is_news or (running and before is not None and not self._is_leased(before))
            if is_news:
                self._check_room(viewer, jobs if running else [])
            for job in jobs:
                self._keep(job).agenda.is_watched = True
            now = time.monotonic()
            if before and before.jobs == jobs:
                self._viewers[viewer] = replace(before, seen=now, running=running)
            else:
                self._viewers[viewer] = _Viewer(jobs, now, running, moved=now if before else -math.inf)
            self._viewers.move_to_end(viewer)
        return jobs, is_news

    def look_ahead(self, viewer: str, plans: Sequence[Plan]) -> list[Job]:
        with self._lock:
            jobs = [self._keep(self._jobs.get(plan.key) or Job(plan)) for plan in plans]
            if viewer in self._viewers:
                self._viewers[viewer].ahead = jobs
        return jobs

    def prepare(self, plan: Plan) -> Job:
        with self._lock:
            self._prepared = [self._keep(self._jobs.get(plan.key) or Job(plan))]
            return self._prepared[0]

    @property
    def viewers(self) -> int:
        """How many have polled lately."""
        return len(self._viewers)

    def jobs(self) -> list[Job]:
        with self._lock:
            return list(self._jobs.values())

    def wanted(self) -> list[Job]:
        with self._lock:
            return self._wanted()

    def review(self) -> Work:
        """Choose the work: viewers' jobs, or else the first runs of their next steps, or else warming."""
        with self._lock:
            leased = list(filter(self._is_leased, self._viewers.values()))
            waiting = [viewer for viewer in leased if not all(job.finished for job in viewer.jobs)]
            self.viewers_waiting = len(waiting)
            self.viewers_without_curves = sum(not viewer.jobs[0].covers_all for viewer in waiting)
            if len(waiting) == 1 and time.monotonic() < (drawn := waiting[0].moved + _DRAWING_SECONDS):
                return Work(self._wanted(), 1, drawn)
            if waiting:
                return Work(self._wanted())
            ahead = [job for viewer in leased for job in viewer.ahead if not job.has_runs(EVEN_RUNS)]
            if ahead:
                return Work(list(dict.fromkeys(ahead)), EVEN_RUNS)
            return Work([job for job in self._prepared if not job.finished])

    def forget_old(self) -> None:
        """Drop silent viewers, and the oldest jobs beyond their memory. The cache can bring a job back."""
        with self._lock:
            resting = [viewer for viewer in reversed(self._viewers.values()) if not self._is_leased(viewer)]
            watched = list(dict.fromkeys(job for viewer in resting for job in viewer.jobs))
            surplus = set(watched[how_many_fit((job.footprint for job in watched), _WATCHED_BYTES) :])
            for name, viewer in list(self._viewers.items()):
                if not self._is_leased(viewer):
                    viewer.ahead = []
                    if time.monotonic() > viewer.seen + _VIEWER_SECONDS or surplus.intersection(viewer.jobs):
                        del self._viewers[name]
            in_use = {job for viewer in self._viewers.values() for job in (*viewer.jobs, *viewer.ahead)}
            in_use.update(self._prepared)
            idle = [job for job in reversed(self._jobs.values()) if job not in in_use]
            for job in idle[how_many_fit((job.footprint for job in idle), _IDLE_BYTES) :]:
                del self._jobs[job.key]

    def _keep(self, job: Job) -> Job:
        self._jobs[job.key] = job
        self._jobs.move_to_end(job.key)
        return job

    def _is_leased(self, viewer: _Viewer) -> bool:
        lease = max(LEASE_SECONDS, 2 * POLL_SECONDS_PER_VIEWER * self.viewers_waiting)
        return viewer.running and time.monotonic() < viewer.seen + lease

    def _wanted(self, without: str | None = None) -> list[Job]:
        leased = (one for name, one in self._viewers.items() if name != without and self._is_leased(one))
        return list(dict.fromkeys(job for viewer in leased for job in viewer.jobs if not job.finished))

    def _check_room(self, viewer: str, jobs: list[Job]) -> None:
        others = self._wanted(without=viewer)
        together = list(dict.fromkeys([*others, *(job for job in jobs if not job.finished)]))
        is_growing = len(together) > len(others)
        if (is_growing and len(together) > self._max_jobs) or (
            viewer not in self._viewers and len(self._viewers) >= _MAX_VIEWERS
        ):
            raise BusyError(
                f"The server's queue of {self._max_jobs} jobs is full. Remove pins, or wait a little."
            )
        room = how_many_fit((job.footprint for job in together), _RUNNING_BYTES)
        if is_growing and others and room < len(together):
            raise BusyError("The jobs under way fill the memory that the server allows them. Wait a little.")
