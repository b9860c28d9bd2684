"""Every metric against the symbols received, and a scoreboard of where each receiver ends."""

from dataclasses import replace

import numpy as np

from ..planning.cases import over_time_task, settling_time
from ..planning.catalogue import Settings
from ..planning.plan import Design, Experiment
from ..planning.reporting.axes import METRIC_AXES, SYMBOLS_AXIS, Axis
from ..planning.reporting.curves import (
    BER_METRICS,
    ber_chart,
    entry_of,
    label_of,
    over_time,
    style_of,
    with_metric,
    with_slips,
)
from ..planning.reporting.estimates import in_view, last_value, settled_rates
from ..planning.reporting.findings import SINR, Contender, finding_of, score_at
from ..planning.reporting.report import Chart, Curve, Entry, Link, Report, Table, fixed
from ..receivers import REGISTRY, Bound
from ..simulation.analysis.tally import Tally
from ..simulation.task import Tallies, Task
from .complexity import multiplications
from .inside import links_to_runs

_METRICS = ("sinr_db", "output_sinr_db", *BER_METRICS, "gain", "diverged_runs")
_NEAR_BOUND_DB = 3


def symbols_to_reach(curve: Curve, level_db: float) -> int | None:
    """The first checkpoint from which the mean SINR stays at or above a level."""
    short = np.flatnonzero(curve.value < level_db)
    first = short[-1] + 1 if len(short) else 0
    return int(curve.x[first]) if first < len(curve.x) else None


def _outage(curves: dict[str, Curve], runs: Curve) -> Entry:
    """The scoreboard's outage cell, which links to the worst run."""
    entry, diverged = _last_entry(curves["outage"]), int(curves["diverged_runs"].value[0])
    if diverged:
        entry = replace(entry, detail=f"{entry.detail}; {diverged} diverged", emphasis="bad")
    if not (runs.opens and curves["outage"].value[0]):
        return entry
    return replace(entry, opens=(runs.opens[0], {**runs.opens[1], "draw": int(runs.x[runs.value.argmax()])}))


def _last_entry(curve: Curve) -> Entry:
    assert curve.low is not None
    assert curve.high is not None
    return entry_of(curve.metric, *(float(part[-1]) for part in (curve.value, curve.low, curve.high)))


def _scoreboard_row(
    name: str, task: Task, curves: dict[str, Curve], bound_db: float | None, view: str
) -> list[Entry | str]:
    reach = "–"
    if bound_db is not None and not isinstance(REGISTRY[name], Bound):
        symbols = symbols_to_reach(curves["sinr_db"], bound_db - _NEAR_BOUND_DB)
        reach = "not reached" if symbols is None else f"{symbols:,}"
    return [
        label_of(name, "" if REGISTRY[name].from_paper else "not from the paper"),
        *(_last_entry(curves[in_view(metric, view)]) for metric in ("sinr_db", "ber_predicted")),
        _outage(curves, curves["ber_run"]),
        reach,
        f"{count:,}" if (count := multiplications(task.case)) else "–",
    ]


def _details_row(name: str, curves: dict[str, Curve], view: str) -> list[Entry | str]:
    return [label_of(name), _last_entry(curves[in_view("ber", view)]), fixed(curves["gain"].value[-1], 2)]


def _single_runs(name: str, tally: Tally, opens: Link | None) -> Curve:
    numbers = np.arange(1, tally.runs + 1)
    return Curve(
        name, "ber_run", style_of(name), numbers, settled_rates(tally), runs=1, mode="markers", opens=opens
    )


def _task(settings: Settings, name: str) -> Task:
    task = over_time_task(settings, name)
    return task.keeping(*task.kept, last_value("sinr_db"))


def _design(settings: Settings) -> Design:
    shown = {name: _task(settings, name) for name in settings["receivers"]}
    bound = _task(settings, "mmse")
    scenario, settle = bound.case.scenario, settling_time(settings)
    view, outage_ber = settings["ber_view"], settings["outage_ber"]
    links = links_to_runs(settings, shown)
    which = "90% of runs" if view == "90" else "mean"
    columns = (
        "Receiver",
        "SINR",
        f"Predicted BER, {which}",
        "Outage",
        "Symbols to within 3 dB",
        "Multiplications",
    )
    caption = (
        "Best SINR first. Small figures are 95% intervals. Outage is the "
        f"share of runs above a BER of {outage_ber:g} after {settle:,} symbols, and links to the worst. "
        "The 3 dB are measured from the MMSE bound. "
        f"Multiplications are Table II's for a symbol at M = {scenario.window}, without the estimator."
    )
    lowest = min(outage_ber, 1 / (scenario.symbols - settle))
    runs_axis = Axis(f"BER after {settle:,} symbols", log=True, span=(0.8 * lowest, 1.2))

    def report(tallies: Tallies) -> Report:
        by_name = {
            name: [
                *over_time(task, tallies, _METRICS, name, style_of(name), outage_ber),
                _single_runs(name, tallies[task.key], links.get(name)),
            ]
            for name, task in shown.items()
            if tallies[task.key].runs
        }
        curves = [curve for own in by_name.values() for curve in own]
        bound_db = next(
            (curve.value[-1] for curve in over_time(bound, tallies, ["sinr_db"], "mmse", style_of("mmse"))),
            None,
        )
        by_metric = {name: {curve.metric: curve for curve in own} for name, own in by_name.items()}
        order = sorted(by_metric, key=lambda name: -by_metric[name]["sinr_db"].value[-1])
        title = f"After {scenario.symbols:,} symbols"
        scores = [_scoreboard_row(name, shown[name], by_metric[name], bound_db, view) for name in order]
        details = Table(
            "details",
            "Counted errors and gains",
            ("Receiver", f"Counted BER, {which}", "Gain Re\u00a0wᴴp"),
            [_details_row(name, by_metric[name], view) for name in order],
            "BER is counted over the last fifteenth of the run.",
            is_folded=True,
        )
        runs_of = {name: tallies[shown[name].key] for name in order}
        scoreboard = with_slips(
            Table("scoreboard", title, columns, scores, caption),
            [tally.count("slips") for tally in runs_of.values()],
        )
        slips = [
            Curve.point(name, "slips", scenario.symbols, [tally.count("slips")], tally.runs)
            for name, tally in runs_of.items()
            if "slips" in tally
        ]
        contenders = [
            Contender.of(name, score_at(by_metric[name]["sinr_db"], -1, tally), tally.count("diverged"))
            for name, tally in runs_of.items()
        ]
        sinrs, runs = with_metric(curves, "sinr_db"), with_metric(curves, "ber_run")
        charts = (
            ber_chart("ber", "Bit error rate", SYMBOLS_AXIS, curves, view),
            Chart("sinr", "SINR of the filter in force", SYMBOLS_AXIS, METRIC_AXES["sinr_db"], sinrs),
            Chart("runs", "Every run", runs_axis, Axis(""), runs, level=outage_ber, of_runs=True),
        )
        finding = finding_of(f"{title},", contenders, SINR)
        return Report(charts, [scoreboard, details], curves + slips, finding=finding)

    return Design([*shown.values(), bound], report)


CONVERGENCE = Experiment("convergence", _design)
