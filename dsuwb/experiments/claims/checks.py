"""One claim under one reading of the paper: the runs that it needs, and its figure so far."""

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache

from ...core.settings import Values
from ...planning.catalogue import Settings, parsed
from ...planning.reporting.report import Curve, Link
from ...simulation.analysis.crossing import Range
from ...simulation.analysis.paired import Resampling
from ...simulation.task import Tallies
from .comparisons import Comparison
from .evidence import Evidence
from .paper_claims import PAPER_CLAIMS, Claim
from .verdicts import VIEWS, curves_of

READINGS: dict[str, Values] = {
    "best_reading": {"preset": "best_reading"},
    "one_v": {"preset": "best_reading", "v": 0.5},
    "default": {},
    "ideal_phase": {"estimator.phase": "ideal"},
    "transmit_power": {"power_control": "transmit"},
    "tuned": {"preset": "tuned"},
}


def _settings(claim: Claim, reading: Values) -> Settings:
    return claim.experiment.settings(parsed(claim.settings) | dict(reading))


def link_of(claim: Claim, reading: Values, view: str) -> Link:
    """The experiment that shows the runs by which the claim is judged."""
    chosen = _settings(claim, reading).non_default()
    chosen.pop("claims.coded", None)
    return claim.experiment.name, chosen | {"ber_view": view}


class ClaimCheck:
    def __init__(self, claim: Claim, reading: Values) -> None:
        self._comparison = claim.compare(_settings(claim, reading))
        measurements = self._comparison.measurements if isinstance(self._comparison, Comparison) else ()
        self.tasks = [measured.task for measured in measurements]
        self._latest: tuple[int, dict[str, Range]] = (0, {})

    def runs(self, tallies: Tallies) -> int:
        """The runs that all its measurements have, and that can therefore be paired."""
        return min((tallies[task.key].runs for task in self.tasks), default=0)

    def figures(self, tallies: Tallies, resampling_of: Callable[[int], Resampling]) -> dict[str, Range]:
        """By view; none before the first run. They change only with the runs, so the latest are kept."""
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


Checks = Mapping[tuple[Claim, str], ClaimCheck]
"""By claim and by the reading's name."""


def checks_of(readings: Iterable[str], shared: Values) -> Checks:
    return {
        (claim, reading): ClaimCheck(claim, {**shared, **READINGS[reading]})
        for reading in readings
        for claim in PAPER_CLAIMS
    }


def judged(checks: Checks, tallies: Tallies) -> list[Curve]:
    """The figure and the verdict of each check that has a run, as rows of the result."""
    resampling_of = lru_cache(maxsize=2)(Resampling)
    return [
        curve
        for (claim, reading), check in checks.items()
        for view, figure in check.figures(tallies, resampling_of).items()
        for curve in curves_of(claim, reading, view, figure, check.runs(tallies))
    ]
