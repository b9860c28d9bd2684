"""Running an experiment from Python."""

import os
import warnings
from collections.abc import Callable, Mapping
from contextlib import closing

from ..core.settings import SettingError
from ..experiments import experiment_named
from ..jobs.job import Snapshot
from ..jobs.setup import ReceiverError, run_to_end
from ..output.files.documents import document_of
from ..output.files.sources import Source, read_source
from ..output.print.comparison import PlanResult
from ..output.screen.lines import PIN_MARKS
from ..planning.catalogue import as_meant, layered, parsed
from ..planning.plan import Plan
from ..planning.remarks import remarks_on
from ..receivers import REGISTRY
from ..receivers.plugins import is_plugin
from .progress import ProgressBar
from .results import Result

Progress = Callable[[Snapshot, str], None]


def _was_asked_for(plan: Plan, series: str) -> bool:
    """Plugins join the default receivers unasked. A setting that names one, or its parameter, asks for it."""
    chosen = plan.settings.overrides
    if not is_plugin(series) or "receivers" in chosen or series not in plan.settings.peek("receivers"):
        return True
    parameters = {f"{series}.{setting.name}" for setting in REGISTRY[series].settings}
    return any(word == series or word in parameters for word in (*chosen, *chosen.values()))


def result_of(
    plan: Plan, progress: Callable[[], Progress] | None = None, warn: Callable[[str], None] = warnings.warn
) -> PlanResult:
    """A plugin that fails is left out with a warning, unless it was asked for."""
    try:
        report = plan.report(run_to_end(plan, progress() if progress else None).tallies)
    except ReceiverError as error:
        if _was_asked_for(plan, error.series):
            raise
        warn(f"The plugin {error.series} was left out. {error}")
        others = tuple(name for name in plan.settings.peek("receivers") if name != error.series)
        return result_of(
            plan.experiment.plan(plan.settings.overrides | {"receivers": others}), progress, warn
        )
    return PlanResult(document_of(plan, report), report, plan)


def pinned_results(
    plan: Plan,
    source: Source,
    progress: Callable[[], Progress] | None = None,
    warn: Callable[[str], None] = warnings.warn,
) -> list[PlanResult]:
    """The pins' results. As on the page, they follow the live choice between the mean and 90% of runs."""
    if len(source.pins) > len(PIN_MARKS):
        raise SettingError(f"There may be {len(PIN_MARKS)} pins, not {len(source.pins)}.")
    plans, view = [], {"ber_view": plan.settings.peek("ber_view")}
    for number, pin in enumerate(source.pins, 1):
        try:
            plans.append(plan.experiment.plan(parsed(as_meant(pin)) | view))
        except SettingError as error:
            raise SettingError(f"In pin {number}: {error}", error.setting) from None
    return [result_of(own, progress, warn) for own in plans]


def run(
    experiment: str, settings: Mapping[str, object] | str | os.PathLike[str] | None = None, /, **more: object
) -> Result:
    """Run an experiment to its end, through the same jobs and cache as the dashboard.

    ``settings`` is a mapping, a settings file or a link, and keywords go on top of it. A notebook or a
    terminal shows the progress, unless ``TQDM_DISABLE=1``. What the page would warn of is issued as a
    ``UserWarning``.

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
        source = Source(parsed(as_meant(settings or {})))
    plan = chosen.plan(layered(source.settings, parsed(as_meant(more))))
    for remark in remarks_on(plan):
        if remark.is_warning:
            remedy = f" Try the settings {dict(remark.remedy)}." if remark.remedy else ""
            warnings.warn(remark.text + remedy, stacklevel=2)
    left_out: list[str] = []
    with closing(ProgressBar(experiment)) as bar:
        live = result_of(plan, lambda: bar, left_out.append)
    for warning in left_out:
        warnings.warn(warning, stacklevel=2)

    def pins() -> list[PlanResult]:
        with closing(ProgressBar(f"{experiment}, a pin")) as bar:
            return pinned_results(plan, source, lambda: bar)

    return Result(live.document, live.report, live.plan, pins, pins_by_default=not source.is_link)
