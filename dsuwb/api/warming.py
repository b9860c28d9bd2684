"""Fills the cache with what each page and lesson first shows, and what the paper's figures link to."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass

from ..experiments import EXPERIMENTS
from ..experiments.claims import CLAIMS
from ..experiments.opening import opening_settings
from ..experiments.paper.figures import PAPER_FIGURES
from ..jobs.job import Job
from ..jobs.scheduler import Scheduler
from ..planning.catalogue import layered, parsed
from ..planning.plan import Plan
from ..teaching.introduction import FIGURES
from ..teaching.lessons import LESSONS

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class View:
    title: str
    plan: Plan


def _lesson_views() -> Iterator[View]:
    for name, lesson in LESSONS.items():
        experiment, opening = EXPERIMENTS[lesson.page], parsed(lesson.settings)
        yield View(f"Lesson {name}", experiment.plan(opening))
        moved = layered(opening, parsed({lesson.control: lesson.target}))
        if not lesson.along:  # Only the page works out the values of settings that move along.
            yield View(f"Lesson {name}, after its move", experiment.plan(moved))


def _introduction_views() -> Iterator[View]:
    for name, figure in FIGURES.items():
        yield View(f"Introduction, {name}", figure(1).plan())


def _page_views() -> Iterator[View]:
    """The claims' page is left out: it takes minutes, and the paper's page has its answers stored."""
    for name, experiment in EXPERIMENTS.items():
        if experiment is not CLAIMS:
            yield View(f"Page {name}", experiment.plan(opening_settings(name)))
    for figure in PAPER_FIGURES:
        yield View(f"The paper's Fig. {figure.number}", figure.experiment.plan(figure.opens({})[1]))


def opening_views() -> list[View]:
    """The first view of every page, lesson and figure, quickest first so that most are ready soon."""
    views = [*_page_views(), *_lesson_views(), *_introduction_views()]
    return sorted(views, key=lambda view: view.plan.seconds)


def warming(scheduler: Scheduler) -> Iterator[tuple[View, Job]]:
    """Compute the views in turn, yielding each with its job until it is done. Viewers' jobs go first."""
    seen = set()
    for view in opening_views():
        if view.plan.key in seen:
            continue
        seen.add(view.plan.key)
        job, finished = scheduler.prepare(view.plan), False
        while not finished:
            if not scheduler.is_alive:
                return
            job.wait_until(lambda job: job.finished, 0.5)
            finished = job.finished
            yield view, job


def warm_quietly(scheduler: Scheduler) -> None:
    """Compute all views and log only the failures, for a server's background thread."""
    for title, error in {view.title: job.error for view, job in warming(scheduler) if job.error}.items():
        _log.warning("%s could not be computed ahead: %s", title, error)
