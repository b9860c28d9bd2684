"""Fills the cache with the results that each page, lesson and claim first shows."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass

from ..experiments import EXPERIMENTS
from ..experiments.claims import CLAIMS
from ..jobs.job import Job
from ..jobs.scheduler import Scheduler
from ..planning.catalogue import layered, parsed
from ..planning.plan import Design, Experiment, Plan
from ..planning.reporting.report import Entry, Report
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
        design = Design(figure(1).tasks, lambda _: Report())
        yield View(f"Introduction, {name}", Experiment(name, lambda _, design=design: design).plan({}))  # type: ignore[misc]


def opening_views() -> list[View]:
    """The first view of every page, lesson and figure, quickest first so that most are ready soon."""
    pages = [View(f"Page {name}", experiment.plan({})) for name, experiment in EXPERIMENTS.items()]
    return sorted([*pages, *_lesson_views(), *_introduction_views()], key=lambda view: view.plan.seconds)


def views_behind_claims(report: Report) -> Iterator[View]:
    """The views that the verdicts in the claims' table link to."""
    cells = (cell for table in report.tables for row in table.rows for cell in row)
    for name, settings in (cell.opens for cell in cells if isinstance(cell, Entry) and cell.opens):
        yield View(f"A claim's view of {name}", EXPERIMENTS[name].plan(settings))


def warming(scheduler: Scheduler) -> Iterator[tuple[View, Job]]:
    """Compute the views in turn, yielding each with its job until it is done. Viewers' jobs go first."""
    views, seen = opening_views(), set()
    for view in views:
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
        if view.plan.experiment is CLAIMS and not job.error:
            views += views_behind_claims(view.plan.report(job.snapshot().tallies))


def warm_quietly(scheduler: Scheduler) -> None:
    """Compute all views and log only the failures, for a server's background thread."""
    for title, error in {view.title: job.error for view, job in warming(scheduler) if job.error}.items():
        _log.warning("%s could not be computed ahead: %s", title, error)
