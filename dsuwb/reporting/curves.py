"""From tallies to curves."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..analysis.tally import Interval, Tally
from ..receivers import REGISTRY
from ..simulation.probes import Settled, bin_edges, checkpoints
from ..simulation.task import Tallies, Task
from .report import Curve, CurveStyle, Entry, fixed, scientific

_RECORDED_AS = {"sinr_db": "sinr", "output_sinr_db": "output_sinr", "diverged_runs": "diverged"}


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


def _counted_bits(task: Task, metric: str) -> np.ndarray | int:
    probe, symbols = task.case.probe, task.case.scenario.symbols
    if not isinstance(probe, Settled):
        return np.diff(bin_edges(symbols))
    return probe.message_bits(symbols) if metric == "ber_coded" else symbols - probe.settle


def interval_of(task: Task, tally: Tally, metric: str) -> Interval | None:
    """None before the first run, and for a metric that the series does not have."""
    name = _RECORDED_AS.get(metric, metric)
    if name not in tally:
        return None
    if metric.endswith("_db"):
        return tally.decibel_interval(name)
    if metric in ("ber", "ber_coded"):
        return tally.counted_interval(name, _counted_bits(task, metric))
    if metric == "diverged_runs":
        count = np.round(tally.mean(name) * tally.runs)
        return Interval(count, count, count)
    if metric in ("gain", "rank"):
        return tally.interval(name)
    return tally.positive_interval(name, ceiling=4 if metric == "channel_mse" else 1)


def over_time(
    task: Task, tallies: Tallies, metrics: Iterable[str], series: str, style: CurveStyle
) -> list[Curve]:
    """A curve against the symbols received for each metric that the task has so far."""
    tally, symbols, curves = tallies[task.key], task.case.scenario.symbols, []
    for metric in metrics:
        if (interval := interval_of(task, tally, metric)) is not None:
            x = np.array([symbols]) if metric == "diverged_runs" else checkpoints(symbols)
            if metric == "ber":
                x = (bin_edges(symbols)[:-1] + bin_edges(symbols)[1:]) / 2
            value, low, high = np.atleast_1d(*interval)
            curves.append(
                Curve(
                    series,
                    metric,
                    style,
                    x,
                    value,
                    low,
                    high,
                    tally.runs,
                    "markers" if metric == "ber" else "line",
                )
            )
    return curves


def over_points(
    points: Sequence[float],
    tasks: Sequence[Task],
    tallies: Tallies,
    metric: str,
    series: str,
    style: CurveStyle,
    notes: Sequence[str] = (),
) -> list[Curve]:
    """The metric's last value at each point of a sweep that has runs: one curve, or none yet."""
    intervals = [interval_of(task, tallies[task.key], metric) for task in tasks]
    have = [index for index, interval in enumerate(intervals) if interval is not None]
    if not have:
        return []
    value, low, high = np.array(
        [[part.flat[-1] for part in interval] for interval in intervals if interval is not None]
    ).T
    runs = np.array([tallies[tasks[index].key].runs for index in have])
    is_flat = len(tasks) > 1 and len({task.key for task in tasks}) == 1
    chosen_notes = [notes[index] for index in have] if notes else ()
    x = np.asarray(points)[have]
    return [
        Curve(
            series,
            metric,
            style,
            x,
            value,
            low,
            high,
            runs,
            "line" if is_flat else "dotted_line",
            chosen_notes,
        )
    ]


def with_metric(curves: Iterable[Curve], *metrics: str) -> list[Curve]:
    """In the order of the metrics, since the first curve of a series stands for it in the legend."""
    chosen = (curve for curve in curves if curve.metric in metrics)
    return sorted(chosen, key=lambda curve: metrics.index(curve.metric))


def entry_of(metric: str, value: float, low: float, high: float) -> Entry:
    """A value for a table, with its interval beneath it."""
    if metric.endswith("_db"):
        half = (high - low) / 2 if np.isfinite(value) else np.nan
        return Entry(
            f"{fixed(value)} dB", f"± {fixed(half, 2 if half < 0.1 else 1)}" if np.isfinite(half) else ""
        )
    if value == 0 and metric in ("ber", "ber_coded"):
        return Entry(f"< {scientific(high)}", "no errors")
    return Entry(scientific(value), f"×/÷ {fixed(value / low)}" if low > 0 else "")
