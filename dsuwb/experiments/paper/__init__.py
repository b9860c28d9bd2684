"""The paper figure by figure: our chart of each under the best reading, and a verdict on its claim."""

from collections import defaultdict
from dataclasses import replace

from ...core.settings import Values
from ...planning.catalogue import Settings
from ...planning.options import READING_LABELS
from ...planning.plan import Design, Experiment, Plan
from ...planning.reporting.curves import qualified
from ...planning.reporting.report import Chart, Link, Report
from ...simulation.analysis.tally import Tally
from ...simulation.task import Tallies
from ..claims.checks import READINGS, checks_of, judged, link_of
from ..claims.paper_claims import Claim
from ..claims.verdicts import VIEWS, Judgements, claims_table
from ..stored import stored_run
from .figures import PAPER_FIGURES, PaperFigure
from .verdicts import READING, finding_of, verdict_of

OTHER_READINGS_RUNS = 200
"""In the stored run. A live one tries the best reading alone."""
JUDGED_BY: Values = {"claims.coded": "predicted"}
"""Counts end at one error in a run, which is above the paper's targets."""


def _drawn(figure: PaperFigure, plan: Plan, tallies: Tallies) -> Chart:
    report = plan.report(defaultdict(Tally, tallies))
    (chart,) = (chart for chart in report.charts if chart.name == figure.chart)
    curves = [
        replace(curve, series=qualified(curve.series, figure=figure.number), opens=None)
        for curve in chart.curves
    ]
    title = f"Fig. {figure.number}. {figure.title}"
    return replace(chart, name=f"fig{figure.number}", title=title, curves=curves, peers=())


def measuring(runs: int, seed: int) -> Design:
    """The numbers behind the page, without its words. Charts of error rates come once in each view."""
    shared = {"runs": runs, "seed": seed}
    checks = checks_of([READING], {**shared, **JUDGED_BY})
    plans = {
        (figure, view): figure.experiment.plan(figure.opens({**shared, "ber_view": view})[1])
        for figure in PAPER_FIGURES
        for view in VIEWS
    }

    def report(tallies: Tallies) -> Report:
        charts = (_drawn(figure, plan, tallies) for (figure, _), plan in plans.items())
        distinct = {(chart.name, chart.ber_view): chart for chart in charts}
        return Report(list(distinct.values()), undrawn=judged(checks, tallies))

    tasks = [task for check in checks.values() for task in check.tasks]
    for (figure, _), plan in plans.items():
        tasks += [task for task in plan.tasks if task.case.series not in figure.omits]
    return Design(tasks, report)


def _explained(measured: Report, view: str, shared: Values) -> Report:
    """``shared`` holds the settings that every link carries."""
    found = Judgements(measured.undrawn)
    drawn = {(chart.name, chart.ber_view): chart for chart in measured.charts}

    def chart_of(figure: PaperFigure, view: str) -> Chart:
        return drawn.get((f"fig{figure.number}", view)) or drawn[f"fig{figure.number}", ""]

    def link(claim: Claim, reading: str, view: str) -> Link:
        return link_of(claim, {**shared, **READINGS[reading]}, view)

    charts = [
        replace(
            chart_of(figure, view),
            verdict=verdict_of(
                figure, found, chart_of(figure, figure.view), figure.opens({**shared, "ber_view": view})
            ),
        )
        for figure in PAPER_FIGURES
    ]
    labels = {reading: label for reading, label in READING_LABELS.items() if found.covers(reading)}
    table = replace(
        claims_table(found, labels, link), title="Every claim under every reading", is_folded=True
    )
    curves = [*measured.undrawn, *(curve for chart in measured.charts for curve in chart.curves)]
    return Report(charts, [table], curves, finding=finding_of(found))


def _design(settings: Settings) -> Design:
    view = settings["ber_view"]
    if settings["paper.source"] == "stored":
        stored = stored_run("paper")
        return Design([], lambda _: _explained(stored.report, view, {}), stored.runs)
    shared = {name: settings[name] for name in ("runs", "seed")}
    design = measuring(**shared)
    return Design(design.tasks, lambda tallies: _explained(design.report(tallies), view, shared))


PAPER = Experiment("paper", _design, {"ber_view": "90"})
