"""What a viewer will want next: the neighbouring steps of the slider last moved, or a talk's next slide."""

import threading
from contextlib import suppress

from cachetools import LRUCache

from ...core.settings import Number, SettingError
from ...jobs.agenda import EVEN_RUNS
from ...jobs.job import Job
from ...jobs.scheduler import BusyError, Scheduler
from ...planning.catalogue import catalogue, covered_by
from ...planning.plan import Plan
from .poll import Poll
from .slides import view_of
from .state import State

_VIEWERS_REMEMBERED = 2000
_LONGEST_RUN_SECONDS = 1
"""Look ahead only where one run takes less than this, since the viewer may never move there."""


def neighbouring_plans(state: State, name: str) -> list[Plan]:
    """The plans for one slider stop up and one down, without any that are refused or slow."""
    setting, settings = catalogue()[name], state.plan().settings
    used = [full for full in covered_by(name) if full in settings.used]
    if not used or not isinstance(setting, Number):
        return []
    value, stops = settings.peek(used[-1]), setting.stops
    if value is None:  # "none" lies beyond the last stop.
        steps: list[float | None] = [stops[-1]]
    else:
        beyond = [None] if setting.optional else []
        above = [stop for stop in stops if stop > value] + beyond
        steps = above[:1] + [stop for stop in stops if stop < value][-1:]
    plans = []
    for step in steps:
        with suppress(SettingError):
            plans.append(state.with_values({name: step}).plan())
    return [plan for plan in plans if max(plan.run_seconds.values(), default=0) < _LONGEST_RUN_SECONDS]


class LookAhead:
    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler, self._lock = scheduler, threading.Lock()
        self._sliders: LRUCache[tuple[str, str], str] = LRUCache(_VIEWERS_REMEMBERED)

    def note(self, poll: Poll, state: State) -> None:
        for change in poll.changes:
            if change.action == "slide" and change.name in catalogue():
                with self._lock:
                    self._sliders[poll.viewer, state.page] = change.name

    def next_slide(self, poll: Poll, state: State, own: list[Job]) -> bool:
        """Its first runs start once this slide has curves, and the rest when this slide is done.

        Returns whether to poll again soon.
        """
        if not (poll.ahead and poll.running and all(job.covers_all for job in own)):
            return False
        viewer = f"{poll.viewer}, next slide"
        try:
            plans = view_of(poll.ahead, state.max_minutes).plans()
            jobs = self._scheduler.watch(viewer, plans)
        except (SettingError, BusyError):  # That slide will say so when its turn comes.
            return False
        if not all(job.finished for job in own) and all(job.has_runs(EVEN_RUNS) for job in jobs):
            self._scheduler.watch(viewer, plans, running=False)
        return not all(job.finished for job in jobs)

    def proceed(self, poll: Poll, state: State) -> bool:
        """Look ahead for a viewer whose own jobs are done. Returns whether to poll again soon."""
        with self._lock:
            name = self._sliders.get((poll.viewer, state.page))
        if name is None or not poll.running or self._scheduler.demand.viewers_waiting > 1:
            return False
        if poll.changes:  # Planning would hold up the curves that this reply carries.
            return True
        return self._scheduler.look_ahead(poll.viewer, neighbouring_plans(state, name))
