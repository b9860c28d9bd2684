"""The paper's claims beside what we measure. Each verdict follows from an interval and a stated threshold."""

import math

from ...analysis.crossing import Range
from ...configuration.catalogue import Settings, parsed
from ...planning.plan import Design, Experiment, Plan
from ...reporting.curves import label_of
from ...reporting.report import Curve, Emphasis, Entry, Report, Table, fixed, scientific
from ...simulation.task import Tallies
from .paper_claims import PAPER_CLAIMS, Claim, Curves

_COLUMNS = ("The paper says", "We measure", "Result", "Verdict", "")
_VERDICTS: dict[str, tuple[Emphasis, int]] = {
    "holds": ("good", 1),
    "does not hold": ("bad", -1),
    "undecided": ("open", 0),
}
"""How each looks in the table, and its number in the result."""


def _lowest_rates(curves: Curves) -> str:
    """Only coded error rates can miss a target, and so leave a claim without a figure."""
    lowest = (
        f"{label_of(series).text} {scientific(curve.value_or_bound.min())}"
        for (series, metric), curve in curves.items()
        if metric == "ber_coded" and series != "single_user"
    )
    return f"lowest coded BER: {', '.join(lowest)}"


def figure_entry(claim: Claim, figure: Range, curves: Curves) -> Entry:
    low, high = (fixed(limit) for limit in (figure.low, figure.high))
    if math.isfinite(figure.value):
        if figure.low == figure.high:
            return Entry(fixed(figure.value, 2) + claim.unit, "exact")
        return Entry(fixed(figure.value) + claim.unit, "" if math.isnan(figure.low) else f"{low} to {high}")
    if math.isfinite(figure.high):
        return Entry(f"at most {high}{claim.unit}", _lowest_rates(curves))
    if math.isfinite(figure.low):
        return Entry(f"at least {low}{claim.unit}", _lowest_rates(curves))
    return Entry("unknown", _lowest_rates(curves))


def _judged(claim: Claim, plan: Plan, tallies: Tallies) -> tuple[Entry, Entry, list[Curve]]:
    """The result and the verdict, for the table and as rows."""
    runs = min((tallies[task.key].runs for task in plan.tasks), default=0)
    if plan.tasks and not runs:
        return Entry("…"), Entry("waiting"), []
    measured = plan.report(tallies).curves()
    figure = claim.figure(measured)
    verdict = claim.verdict(figure)
    emphasis, number = _VERDICTS[verdict]
    is_final = all(task.is_done(tallies[task.key]) for task in plan.tasks)
    curves = [
        Curve.point(claim.name, "figure", claim.threshold, figure, runs),
        Curve.point(claim.name, "verdict", claim.threshold, [number], runs),
    ]
    return (
        figure_entry(claim, figure, measured),
        Entry(verdict, "" if is_final else "so far", emphasis=emphasis),
        curves,
    )


def _design(settings: Settings) -> Design:
    shared = {name: settings[name] for name in ("runs", "seed", "preset", "estimator.phase")}
    plans = [claim.experiment.plan(parsed(claim.settings) | shared) for claim in PAPER_CLAIMS]

    def report(tallies: Tallies) -> Report:
        rows: list[list[Entry | str]] = []
        curves = []
        for claim, plan in zip(PAPER_CLAIMS, plans, strict=True):
            result, verdict, own = _judged(claim, plan, tallies)
            measure = Entry(claim.measured, f"holds above {claim.threshold:g}{claim.unit}".replace("-", "−"))
            link = Entry("Open", opens=(claim.experiment.name, plan.settings.non_default()))
            rows.append([claim.says, measure, result, verdict, link])
            curves += own
        table = Table("claims", "Sections VI and VII, claim by claim", _COLUMNS, rows, "Intervals are 95%.")
        return Report(tables=[table], undrawn=curves)

    return Design([task for plan in plans for task in plan.tasks], report)


CLAIMS = Experiment("claims", _design)
