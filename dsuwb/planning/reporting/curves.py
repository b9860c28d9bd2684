"""From tallies to curves."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...receivers import REGISTRY
from ...simulation.analysis.tally import Tally
from ...simulation.probes.curves import bin_edges, checkpoints
from ...simulation.task import Tallies, Task
from .axes import BER_AXES, SYMBOLS_AXIS, Axis
from .estimates import in_view, interval_of, plain_metric, resolution, runs_behind
from .report import LOWEST_RATE, Chart, Curve, CurveStyle, Entry, Table, fixed, percent, scientific

BER_METRICS = ("ber_predicted", "ber", "ber_predicted_90", "ber_90", "outage")
"""All forms of the uncoded error rate."""


def style_of(name: str, suffix: str = "") -> CurveStyle:
    series = REGISTRY[name]
    own = [other for other in REGISTRY if REGISTRY[other].family == "custom"]
    colour = f"custom{own.index(name) % 3}" if name in own else series.family
    return CurveStyle(series.label + suffix, colour, series.line_style)


def label_of(name: str, detail: str = "") -> Entry:
    """A series' name in a table, with a sample of its line."""
    return Entry(REGISTRY[name].label, detail, style_of(name))


def qualified(series: str, **fixed_settings: float | str) -> str:
    """A series' name with the settings that tell it from its siblings: ``jio_rls/rank=8``."""
    parts = (
        f"{name}={value if isinstance(value, str) else format(value, '.10g')}"
        for name, value in fixed_settings.items()
    )
    return "/".join([series, *parts])


def _estimate(task: Task, tally: Tally, metric: str, outage_ber: float) -> dict[str, Any] | None:
    """The fields of a curve that follow from the runs. A single number holds for the whole curve."""
    if (interval := interval_of(task, tally, metric, outage_ber)) is None:
        return None
    return {
        "value": np.array(interval.value, ndmin=1),
        "low": np.array(interval.low, ndmin=1),
        "high": np.array(interval.high, ndmin=1),
        "runs": tally.runs,
        "resolution": resolution(task.case, metric, tally.runs),
        "effective_runs": runs_behind(tally, metric),
    }


def over_time(
    task: Task,
    tallies: Tallies,
    metrics: Iterable[str],
    series: str,
    style: CurveStyle,
    outage_ber: float = 0,
) -> list[Curve]:
    """A curve against the symbols received for each metric that the task has so far."""
    symbols, curves = task.case.scenario.symbols, []
    for metric in metrics:
        fields = _estimate(task, tallies[task.key], metric, outage_ber)
        if fields is None:
            continue
        if plain_metric(metric) == "ber":
            middles = (bin_edges(symbols)[:-1] + bin_edges(symbols)[1:]) / 2
            curves.append(Curve(series, metric, style, middles, mode="markers", **fields))
        else:
            x = np.array([symbols]) if metric in ("diverged_runs", "outage") else checkpoints(symbols)
            curves.append(Curve(series, metric, style, x, **fields))
    return curves


def over_points(
    points: Sequence[float],
    tasks: Sequence[Task],
    tallies: Tallies,
    metric: str,
    series: str,
    style: CurveStyle,
    notes: Sequence[str] = (),
    outage_ber: float = 0,
) -> list[Curve]:
    """The metric's last value at each point of a sweep that has runs: one curve, or none yet."""
    estimates = {
        index: fields
        for index, task in enumerate(tasks)
        if (fields := _estimate(task, tallies[task.key], metric, outage_ber))
    }
    if not estimates:
        return []
    with_runs = list(estimates)
    last: Any = {
        name: np.array([np.ravel(estimates[index][name])[-1] for index in with_runs])
        for name in estimates[with_runs[0]]
    }
    is_flat = len(tasks) > 1 and len({task.key for task in tasks}) == 1
    curve = Curve(series, metric, style, np.asarray(points)[with_runs], **last)
    chosen_notes = [notes[index] for index in with_runs] if notes else ()
    return [replace(curve, mode="line" if is_flat else "dotted_line", notes=chosen_notes)]


def with_metric(curves: Iterable[Curve], *metrics: str) -> list[Curve]:
    """The curves of these metrics, in that order, since a series' first curve stands for it in the legend."""
    chosen = (curve for curve in curves if curve.metric in metrics)
    return sorted(chosen, key=lambda curve: metrics.index(curve.metric))


def entry_of(metric: str, value: float, low: float, high: float) -> Entry:
    """A value for a table, with its interval beneath it."""
    return replace(_formatted(metric, value, low, high), metric=metric, value=value)


def _formatted(metric: str, value: float, low: float, high: float) -> Entry:
    if metric.endswith("_db"):
        half = (high - low) / 2 if np.isfinite(value) else np.nan
        return Entry(
            f"{fixed(value)} dB", f"± {fixed(half, 2 if half < 0.1 else 1)}" if np.isfinite(half) else ""
        )
    if metric == "outage":
        return Entry(percent(value), f"{percent(low)[:-1]} to {percent(high)}")
    if value == 0 and plain_metric(metric) in ("ber", "ber_coded"):
        return Entry("no errors", f"at most {scientific(high)}" if 0 < high < 1 else "")
    if not LOWEST_RATE <= high < 1:
        return Entry(scientific(value))
    if low < max(value * 1e-6, LOWEST_RATE):
        return Entry(scientific(value), f"at most {scientific(high)}")
    return Entry(scientific(value), f"{scientific(low)} to {scientific(high)}" if low < high else "")


def with_slips(table: Table, slips: Sequence[int]) -> Table:
    """The table with a column for each row's slips, if there are any."""
    if not any(slips):
        return table
    cells = [Entry(str(count), emphasis="bad" if count else "") for count in slips]
    return replace(
        table,
        columns=(*table.columns, "Slips"),
        rows=[[*row, cell] for row, cell in zip(table.rows, cells, strict=True)],
        caption=f"{table.caption} A slip loses or repeats a symbol, and spoils the rest of its run.",
    )


def ber_chart(name: str, title: str, x: Axis, curves: Iterable[Curve], view: str, *metrics: str) -> Chart:
    """A chart of these error rates, by default the predicted and the counted, in the form of ``view``."""
    shown = [in_view(metric, view) for metric in metrics or ("ber_predicted", "ber")]
    # A short stretch of one run has so few bits that a quantile of its counted rates is too coarse to show.
    if view == "90" and x == SYMBOLS_AXIS:
        shown = shown[:1]
    return Chart(name, title, x, BER_AXES[view], with_metric(curves, *shown), ber_view=view)
