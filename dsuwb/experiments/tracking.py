"""SINR and BER through an event, how soon each receiver is back, and what a short memory costs."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..link.scenario import Scenario
from ..planning.cases import swept, task_of
from ..planning.catalogue import Settings, catalogue
from ..planning.plan import Design, Experiment
from ..planning.reporting.axes import METRIC_AXES, SYMBOLS_AXIS, Axis
from ..planning.reporting.curves import (
    ber_chart,
    entry_of,
    label_of,
    over_time,
    style_of,
    with_metric,
    with_slips,
)
from ..planning.reporting.findings import SINR, Contender, finding_of, sinr_score
from ..planning.reporting.report import Chart, Curve, Entry, Report, Table
from ..receivers import REGISTRY, Bound
from ..simulation.analysis.recovery import loss_db, symbols_until
from ..simulation.analysis.tally import Interval, Tally
from ..simulation.probes.curves import ThroughEvent, steady_from
from ..simulation.task import Tallies, Task

_METRICS = ("sinr_db", "ber_predicted", "ber", "ber_predicted_90", "ber_90", "diverged_runs")
_BY_BIN = ("ber", "ber_90", "diverged_runs")
"""The metrics that are not taken at the checkpoints."""
_KNOBS = {"forgetting": "forgetting factor", "step": "step"}
_POINTS = {
    "forgetting": (0.98, 0.99, 0.995, 0.998, 0.9995, 0.9998),
    "step": (0.01, 0.025, 0.05, 0.1, 0.25, 0.5),
}
_NEAR_DB = 1
"""A receiver has recovered once its loss is within this of its steady loss."""
_LOST_DB = 6
"""A receiver whose steady loss exceeds its loss before the event by more than this has not recovered."""


@dataclass(frozen=True)
class _Recovery:
    """A receiver against the MMSE bound, on the runs that both have."""

    runs: int
    steady_loss: Interval
    loss_before: Interval | None = None
    symbols: int | None = None
    """Symbols until the loss is near the steady loss; None if that is far above the loss before the event."""
    symbols_to_bound: int | None = None


def _recovery(scenario: Scenario, own: Tally, bound: Tally) -> _Recovery | None:
    if not (runs := min(own.runs, bound.runs)):
        return None

    def paired(name: str) -> tuple[np.ndarray, np.ndarray]:
        return bound.per_run(name)[:runs], own.per_run(name)[:runs]

    steady = loss_db(*paired("sinr_steady"))
    if scenario.change is None:
        return _Recovery(runs, steady)
    before = loss_db(*paired("sinr_before"))
    elapsed = ThroughEvent().checkpoints(scenario) - scenario.change.at
    best, reached = (sinr.mean(axis=0)[elapsed >= 0] for sinr in paired("sinr"))
    with np.errstate(divide="ignore"):
        losses = 10 * np.log10(best / reached)
    is_back = np.isfinite(steady.value) and steady.value <= max(float(before.value), 0) + _LOST_DB
    symbols = (
        symbols_until(elapsed[elapsed >= 0], losses, float(steady.value) + _NEAR_DB) if is_back else None
    )
    return _Recovery(runs, steady, before, symbols, symbols_until(elapsed[elapsed >= 0], losses, _NEAR_DB))


def _event_in_words(scenario: Scenario) -> str:
    change, parts = scenario.change, []
    if change is None:
        return ""
    if count := abs(change.users):
        verb = "join" if change.users > 0 else "leave"
        level = f" at {change.near_far_db:+g} dB".replace("-", "−") if change.near_far_db else ""
        parts.append((f"{count} users {verb}" if count > 1 else f"1 user {verb}s") + level)
    if change.sir_db != scenario.sir_db:
        verb = "starts" if scenario.sir_db is None else "stops" if change.sir_db is None else "changes"
        parts.append(f"the tone {verb}")
    if change.channel:
        parts.append("new channel")
    return ", ".join(parts) or "nothing changes"


def _row(name: str, found: _Recovery, diverged: int) -> list[Entry | str]:
    def loss(interval: Interval) -> Entry:
        return entry_of("loss_db", *map(float, interval))

    label = label_of(name, "" if REGISTRY[name].from_paper else "not from the paper")
    ending = [loss(found.steady_loss), Entry(str(diverged), emphasis="bad" if diverged else "")]
    if found.loss_before is None:
        return [label, *ending]
    return [
        label,
        Entry("not recovered", emphasis="bad") if found.symbols is None else f"{found.symbols:,}",
        "not reached" if found.symbols_to_bound is None else f"{found.symbols_to_bound:,}",
        loss(found.loss_before),
        *ending,
    ]


def _table(scenario: Scenario, rows: list[list[Entry | str]]) -> Table:
    caption = (
        "A loss is the mean SINR's distance below the MMSE bound, which a widely linear receiver can pass. "
        f"The steady loss is taken from symbol {steady_from(scenario):,} on."
    )
    if scenario.change is None:
        return Table(
            "recovery", "Without an event", ("Receiver", "Steady loss", "Diverged runs"), rows, caption
        )
    caption += (
        f" A receiver has recovered once it is within {_NEAR_DB} dB of its steady loss, unless that is over "
        f"{_LOST_DB} dB worse than before the event."
    )
    columns = ("Receiver", "Symbols to recover", f"To within {_NEAR_DB} dB of the bound", "Loss before")
    title = f"At symbol {scenario.change.at:,}: {_event_in_words(scenario)}"
    return Table("recovery", title, (*columns, "Steady loss", "Diverged runs"), rows, caption)


def _or_never(symbols: int | None) -> float:
    return math.inf if symbols is None else symbols


def _result_rows(name: str, scenario: Scenario, found: _Recovery) -> list[Curve]:
    """The table's figures. A time that is never reached is infinite."""
    curves = [Curve.point(name, "steady_loss_db", scenario.symbols, found.steady_loss, found.runs)]
    if scenario.change is not None and found.loss_before is not None:
        times = {"recovery_symbols": found.symbols, "symbols_to_bound": found.symbols_to_bound}
        figures = {metric: [_or_never(time)] for metric, time in times.items()}
        for metric, own in (*figures.items(), ("loss_before_db", found.loss_before)):
            curves.append(Curve.point(name, metric, scenario.change.at, own, found.runs))
    return curves


def _trade_off_curves(name: str, knob: str, found: dict[float, _Recovery]) -> list[Curve]:
    """Steady loss and recovery time against the setting. The time is infinite where there is no recovery."""
    if not found:
        return []
    value, low, high = np.array([own.steady_loss for own in found.values()]).T
    x, runs = np.array(list(found)), np.array([own.runs for own in found.values()])
    loss = Curve(f"{name}/{knob}", "steady_loss_db", style_of(name), x, value, low, high, runs, "dotted_line")
    if not any(own.loss_before for own in found.values()):
        return [loss]
    times = np.array([_or_never(own.symbols) for own in found.values()])
    return [loss, replace(loss, metric="recovery_symbols", value=times, low=None, high=None)]


def _trade_off_charts(knob: str, points: tuple[float, ...], curves: list[Curve], timed: bool) -> list[Chart]:
    x_axis, against = Axis(catalogue()[knob].title, ticks=points, evenly=True), f"against the {_KNOBS[knob]}"
    times, losses = with_metric(curves, "recovery_symbols"), with_metric(curves, "steady_loss_db")
    charts = [
        Chart("recovery", f"Recovery {against}", x_axis, Axis("Symbols to recover", from_zero=True), times),
        Chart("loss", f"Steady loss {against}", x_axis, Axis("Below the MMSE bound (dB)"), losses),
    ]
    return charts if timed else charts[1:]


def _task(settings: Settings, name: str) -> Task:
    return task_of(settings, name, ThroughEvent()).keeping("sinr", "sinr_before", "sinr_steady")


def _trade_off_tasks(settings: Settings, knob: str, points: tuple[float, ...]) -> dict[str, list[Task]]:
    """A task at each point, for each chosen receiver with the setting. JIO-NSG's step is that of T."""
    tasks = {}
    for name in settings["receivers"]:
        for full in {f"{name}.{knob}", f"{name}.{knob}_t"} & catalogue().keys():
            tasks[name] = [_task(point, name) for point in swept(settings, full, points)]
    return tasks


def _design(settings: Settings) -> Design:
    shown = {
        name: (task := _task(settings, name)).keeping(*task.kept, "ber", "ber_predicted")
        for name in settings["receivers"]
    }
    bound = shown.get("mmse") or _task(settings, "mmse")
    scenario, view, knob = bound.case.scenario, settings["ber_view"], settings["tracking.x"]
    points = settings["points"] or _POINTS[knob]
    trade_offs = _trade_off_tasks(settings, knob, points)
    checkpoints, time_axis = (
        ThroughEvent().checkpoints(scenario),
        replace(SYMBOLS_AXIS, span=(0, scenario.symbols)),
    )
    shade = (scenario.change.at, "") if scenario.change else None
    title = f"SINR: {_event_in_words(scenario)}" if shade else "SINR"

    def report(tallies: Tallies) -> Report:
        def recovery(task: Task) -> _Recovery | None:
            return _recovery(scenario, tallies[task.key], tallies[bound.key])

        curves, figures, rows, slips, swept_curves = [], [], [], [], []
        for name, task in shown.items():
            own = over_time(task, tallies, _METRICS, name, style_of(name))
            curves += [curve if curve.metric in _BY_BIN else replace(curve, x=checkpoints) for curve in own]
            if "slips" in (tally := tallies[task.key]):
                figures.append(
                    Curve.point(name, "slips", scenario.symbols, [tally.count("slips")], tally.runs)
                )
            if not isinstance(REGISTRY[name], Bound) and (found := recovery(task)):
                slips.append(tally.count("slips"))
                rows.append(_row(name, found, int(with_metric(own, "diverged_runs")[0].value[0])))
                figures += _result_rows(name, scenario, found)
        for name, tasks in trade_offs.items():
            at_points = {x: found for x, task in zip(points, tasks, strict=True) if (found := recovery(task))}
            swept_curves += _trade_off_curves(name, knob, at_points)
        sinrs = with_metric(curves, "sinr_db")
        charts = [
            Chart("sinr", title, time_axis, METRIC_AXES["sinr_db"], sinrs, cut=shade),
            replace(ber_chart("ber", "Bit error rate", time_axis, curves, view), cut=shade),
            *(_trade_off_charts(knob, points, swept_curves, shade is not None) if trade_offs else ()),
        ]
        contenders = [
            Contender.of(name, sinr_score(tally.per_run("sinr_steady")), tally.count("diverged"))
            for name, task in shown.items()
            if (tally := tallies[task.key]).runs
        ]
        finding = finding_of(f"From symbol {steady_from(scenario):,} on,", contenders, SINR)
        return Report(charts, [with_slips(_table(scenario, rows), slips)], curves + figures, finding=finding)

    return Design([*shown.values(), bound, *(task for own in trade_offs.values() for task in own)], report)


TRACKING = Experiment(
    "tracking",
    _design,
    {
        "symbols": 3000,
        "runs": 40,
        "change.at": 1000,
        "change.users": 4,
        "change.near_far_db": 10.0,
        "receivers": ("full_nsg", "full_rls", "jio_nsg", "jio_rls", "wl_dd", "mmse"),
    },
)
