"""The claims' figures as rows of a result, and those rows as a table. A stored run has only the rows."""

import math
from collections.abc import Callable, Iterable, Mapping

from ...planning.reporting.curves import qualified
from ...planning.reporting.report import Curve, Emphasis, Entry, Link, Table, fixed
from ...simulation.analysis.crossing import Range
from .paper_claims import PAPER_CLAIMS, Claim

VIEWS = {"90": "90% of runs", "mean": "Mean"}
EMPHASES: dict[str, Emphasis] = {"holds": "good", "does not hold": "bad", "undecided": "open"}
_NUMBERS = {"holds": 1, "does not hold": -1, "undecided": 0}
_SUFFIXES = {"90": "_90", "mean": ""}


def _series(claim: Claim, reading: str) -> str:
    return claim.name if reading == "default" else qualified(claim.name, reading=reading)


def curves_of(claim: Claim, reading: str, view: str, figure: Range, runs: int) -> list[Curve]:
    series, suffix = _series(claim, reading), _SUFFIXES[view]
    return [
        Curve.point(series, f"figure{suffix}", claim.threshold, figure, runs),
        Curve.point(series, f"verdict{suffix}", claim.threshold, [_NUMBERS[claim.verdict(figure)]], runs),
    ]


class Judgements:
    """Looks up what :func:`curves_of` has put into a result."""

    def __init__(self, curves: Iterable[Curve]) -> None:
        self._curves = {(curve.series, curve.metric): curve for curve in curves}

    def figure(self, claim: Claim, reading: str, view: str) -> Range | None:
        """None before the first run."""
        curve = self._curves.get((_series(claim, reading), f"figure{_SUFFIXES[view]}"))
        if curve is None:
            return None
        row = next(curve.rows())
        return Range(row.value, row.low, row.high)

    def covers(self, reading: str) -> bool:
        return any(self.figure(claim, reading, "90") for claim in PAPER_CLAIMS)

    def verdict(self, claim: Claim, reading: str, view: str) -> str:
        figure = self.figure(claim, reading, view)
        return "undecided" if figure is None else claim.verdict(figure)


def figure_text(claim: Claim, figure: Range) -> str:
    if claim.is_exact:
        return fixed(figure.value, 2) + claim.unit
    low, high = (fixed(limit) for limit in (figure.low, figure.high))
    limits = {
        (True, True): f"{low} to {high}",
        (True, False): f"at least {low}",
        (False, True): f"at most {high}",
    }.get((math.isfinite(figure.low), math.isfinite(figure.high)), "")
    if math.isnan(figure.value):
        return limits + claim.unit if limits else "beyond the sweep"
    if figure.low == figure.high == 0:
        return "no errors in either"
    return f"{fixed(figure.value)}{claim.unit}, {limits or 'no limits'}"


def claims_table(
    found: Judgements, labels: Mapping[str, str], link: Callable[[Claim, str, str], Link]
) -> Table:
    """``labels`` heads the column of each reading. ``link`` takes a claim, a reading and a view."""

    def entry(claim: Claim, reading: str, view: str) -> Entry:
        if (figure := found.figure(claim, reading, view)) is None:
            return Entry("…")
        verdict, opens = claim.verdict(figure), link(claim, reading, view)
        return Entry(verdict, figure_text(claim, figure), emphasis=EMPHASES[verdict], opens=opens)

    rows: list[list[Entry | str]] = []
    for claim in PAPER_CLAIMS:
        rule = f"holds above {claim.threshold:g}{claim.unit}".replace("-", "−")
        statement: Entry | str = Entry(claim.says, f"{claim.measured}; {rule}")
        for view, by in ({"90": "Table II"} if claim.is_exact else VIEWS).items():
            rows.append([statement, by, *(entry(claim, reading, view) for reading in labels)])
            statement = ""
    caption = (
        "Under each verdict stand its figure and 95% interval, and it links to its experiment. "
        "Ratios of error rates are in dB: 10 dB is ten times fewer errors."
    )
    return Table("claims", "Claim by claim", ("The paper says", "By", *labels.values()), rows, caption)
