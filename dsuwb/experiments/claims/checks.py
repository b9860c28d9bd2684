"""One claim under one reading of the paper: the runs that it needs, and its figure so far."""

from collections.abc import Callable

from ...core.settings import Values
from ...planning.catalogue import parsed
from ...planning.reporting.report import Link
from ...simulation.analysis.crossing import Range
from ...simulation.analysis.paired import Resampling
from ...simulation.task import Tallies
from .comparisons import Comparison
from .evidence import Evidence
from .paper_claims import Claim

VIEWS = {"90": "90% of runs", "mean": "Mean"}


class ClaimCheck:
    def __init__(self, claim: Claim, reading: Values) -> None:
        self.claim = claim
        self._settings = claim.experiment.settings(parsed(claim.settings) | dict(reading))
        self._comparison = claim.compare(self._settings)
        measurements = self._comparison.measurements if isinstance(self._comparison, Comparison) else ()
        self.tasks = [measured.task for measured in measurements]
        self._latest: tuple[int, dict[str, Range]] = (0, {})

    def link(self, view: str) -> Link:
        return self.claim.experiment.name, self._settings.non_default() | {"ber_view": view}

    def runs(self, tallies: Tallies) -> int:
        """Those that all its measurements have, and so can be paired."""
        return min((tallies[task.key].runs for task in self.tasks), default=0)

    def figures(self, tallies: Tallies, resampling_of: Callable[[int], Resampling]) -> dict[str, Range]:
        """By view; none before the first run. They follow from the number of runs, so the latest are kept."""
        comparison, runs, latest = self._comparison, self.runs(tallies), self._latest
        if not isinstance(comparison, Comparison):
            return dict.fromkeys(VIEWS, Range(comparison, comparison, comparison))
        if not runs:
            return {}
        if runs != latest[0]:
            resampling = resampling_of(runs)
            figures = {view: comparison.figure(Evidence(tallies, resampling, view)) for view in VIEWS}
            latest = self._latest = runs, {view: resampling.limits(own) for view, own in figures.items()}
        return latest[1]
