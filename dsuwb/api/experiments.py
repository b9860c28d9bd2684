"""Running an experiment from Python."""

import os
from collections.abc import Callable, Mapping
from functools import partial

from ..core.settings import SettingError
from ..experiments import experiment_named
from ..jobs.job import Snapshot
from ..jobs.setup import run_to_end
from ..output.files.documents import document_of
from ..output.files.sources import Source, read_source
from ..output.print.comparison import PlanResult
from ..output.screen.lines import PIN_MARKS
from ..planning.catalogue import layered, parsed
from ..planning.plan import Plan
from .results import Result

Progress = Callable[[Snapshot, str], None]


def result_of(plan: Plan, progress: Callable[[], Progress] | None = None) -> PlanResult:
    report = plan.report(run_to_end(plan, progress() if progress else None).tallies)
    return PlanResult(document_of(plan, report), report, plan)


def pinned_results(
    plan: Plan, source: Source, progress: Callable[[], Progress] | None = None
) -> list[PlanResult]:
    """As on the page, the pins follow the live choice between the mean and 90% of runs."""
    if len(source.pins) > len(PIN_MARKS):
        raise SettingError(f"There may be {len(PIN_MARKS)} pins, not {len(source.pins)}.")
    plans, view = [], {"ber_view": plan.settings.peek("ber_view")}
    for number, pin in enumerate(source.pins, 1):
        try:
            plans.append(plan.experiment.plan(parsed(pin) | view))
        except SettingError as error:
            raise SettingError(f"In pin {number}: {error}", error.setting) from None
    return [result_of(own, progress) for own in plans]


def run(
    experiment: str, settings: Mapping[str, object] | str | os.PathLike[str] | None = None, /, **more: object
) -> Result:
    """Run an experiment to its end, through the same jobs and cache as the dashboard.

    ``settings`` is a mapping, a settings file or a link, and keywords go on top of it.

    >>> result = run("complexity", {"jio_rls.rank": 3}, points=[10])
    >>> [row.value for row in result.rows if (row.series, row.metric) == ("jio_rls", "multiplications")]
    [11587]

    A link brings its pins:

    >>> result = run("complexity", "complexity?format=1&jio_rls.rank=3&pin=jio_rls.rank%3D5")
    >>> [pin.settings["jio_rls.rank"] for pin in result.pins]
    [5]
    """
    chosen = experiment_named(experiment)
    if isinstance(settings, str | os.PathLike):
        source = read_source(settings, experiment)
    else:
        source = Source(parsed(settings or {}))
    plan = chosen.plan(layered(source.settings, parsed(more)))
    live, pins = result_of(plan), partial(pinned_results, plan, source)
    return Result(live.document, live.report, plan, pins, pins_by_default=not source.is_link)
