"""Running an experiment from Python."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING

from ..configuration.catalogue import layered, parsed
from ..experiments import experiment_named
from ..formats.documents import document_of
from ..formats.sources import stored_settings
from ..jobs.setup import run_to_end
from .results import Result

if TYPE_CHECKING:
    pass


def run(
    experiment: str, settings: Mapping[str, object] | str | os.PathLike[str] | None = None, /, **more: object
) -> Result:
    """Run an experiment to its end, through the same jobs and cache as the dashboard.

    ``settings`` is a mapping, a settings file or a link, and keywords go on top of it.

    >>> result = run("complexity", {"jio_rls.rank": 3}, points=[10])
    >>> [row.value for row in result.rows if (row.series, row.metric) == ("jio_rls", "multiplications")]
    [11587]
    """
    chosen = experiment_named(experiment)
    base = (
        stored_settings(settings, experiment)
        if isinstance(settings, str | os.PathLike)
        else parsed(settings or {})
    )
    plan = chosen.plan(layered(base, parsed(more)))
    report = plan.report(run_to_end(plan).tallies)
    return Result(document_of(plan, report), report)
