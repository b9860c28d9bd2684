"""Curves with their bands, and pinned curves behind them."""

import html
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..reporting.report import Chart, Curve, scientific
from .frame import Json, best_marks, layout_of, numbers, places
from .theme import Theme, faded

PIN_MARKS = {
    "square-open": "□",
    "diamond-open": "◇",
    "triangle-up-open": "△",
    "x-thin-open": "×",
    "star-open": "☆",
}

_FEWEST_RUNS_FOR_A_BAND = 8
"""With fewer, the bands would cover the chart."""
_MODES = {"dotted_line": "lines+markers", "markers": "markers"}


@dataclass(frozen=True)
class Pinned:
    number: int
    """From 0."""
    label: str
    chart: Chart


def _without_errors(curve: Curve) -> np.ndarray:
    return (curve.value == 0) & (curve.metric in ("ber", "ber_coded"))


def _heights(curve: Curve) -> np.ndarray:
    """A point without errors stands at its upper bound."""
    return curve.value if curve.high is None else np.where(_without_errors(curve), curve.high, curve.value)


def _y_span(chart: Chart, curves: Sequence[Curve]) -> tuple[float, float] | None:
    """Round limits from the values alone, so that the axis rests while the curves refine."""
    if chart.y.span or not curves or (chart.y.floor is None and not chart.y.log):
        return chart.y.span
    heights = np.concatenate([_heights(curve) for curve in curves] + [np.array([chart.level or math.nan])])
    heights = np.maximum(heights[~np.isnan(heights)], chart.y.floor or 1e-300)
    if chart.y.log:
        low, high = math.log10(heights.min()) - 0.05, math.log10(heights.max()) + 0.05
        steps = 1 if high - low > 2 else 4
        low, high = math.floor(steps * low) / steps, math.ceil(steps * high) / steps
        return max(10.0**low, chart.y.floor or 0), 10.0**high
    return max(2 * math.floor(heights.min() / 2 - 0.2), chart.y.floor or 0), 2 * math.ceil(
        heights.max() / 2 + 0.2
    )


def _band(chart: Chart, curve: Curve, theme: Theme) -> list[Json]:
    if curve.low is None or curve.high is None or curve.mode == "markers":
        return []
    known = (
        np.isfinite(curve.low) & ~_without_errors(curve) & (np.asarray(curve.runs) >= _FEWEST_RUNS_FOR_A_BAND)
    )
    if not known.any():
        return []
    x, limits = places(chart.x, curve.x)[known], np.append(curve.high[known], curve.low[known][::-1])
    return [
        {
            "type": "scatter",
            "mode": "none",
            "x": np.append(x, x[::-1]).tolist(),
            "y": numbers(np.maximum(limits, 1e-300) if chart.y.log else limits),
            "fill": "toself",
            "fillcolor": faded(theme.colour(curve.style), 0.07 if chart.y.log else 0.13),
            "legendgroup": curve.series,
            "showlegend": False,
            "hoverinfo": "skip",
        }
    ]


def _hover(chart: Chart, curve: Curve, remark: str) -> Json:
    value = ("" if chart.x.evenly else "%{x}: ") + ("%{y:.2e}" if chart.y.log else "%{y:.3~f}") + remark
    if not curve.notes:
        return {"hovertemplate": value + "<extra>%{fullData.name}</extra>"}
    runs = np.broadcast_to(curve.runs, curve.x.shape)
    texts = [f"{count} runs: {note}" for count, note in zip(runs, curve.notes, strict=True)]
    return {"text": texts, "hovertemplate": value + "<br>%{text}<extra>%{fullData.name}</extra>"}


def _traces(chart: Chart, curve: Curve, theme: Theme) -> list[Json]:
    """The curve, and apart from it any upper bounds: a line through them would look like an error floor."""
    colour, clean, heights = theme.colour(curve.style), _without_errors(curve), _heights(curve)
    heights = np.maximum(heights, 1e-300) if chart.y.log else heights
    trace: Json = {
        "type": "scatter",
        "mode": _MODES.get(curve.mode, "lines") if len(curve.x) > 1 else "markers",
        "name": re.sub(r"\b(\w)_(\w)\b", r"\1<sub>\2</sub>", html.escape(curve.style.label)),
        "meta": {"series": curve.series, "metric": curve.metric},
        "legendgroup": curve.series,
        "showlegend": False,
        "x": numbers(places(chart.x, curve.x)),
        "y": numbers(np.where(clean, np.nan, heights)),
        "line": theme.line(curve.style),
        "marker": {
            "color": colour,
            "size": 6,
            "symbol": "circle-open" if curve.style.line_style == "dotted" else "circle",
        },
        **_hover(chart, curve, " counted" if curve.mode == "markers" else ""),
    }
    if curve.mode == "steps":
        trace["line"]["shape"] = "hvh"
    if curve.mode == "stems":
        stalks = {"type": "percent", "symmetric": False, "value": 0, "valueminus": 100}
        trace |= {"mode": "markers", "error_y": stalks | {"width": 0, "thickness": 1.2, "color": colour}}
    if not clean.any():
        return [trace]
    bounds = {
        "mode": "markers",
        "meta": trace["meta"] | {"upper_bound": True},
        "y": numbers(np.where(clean, heights, np.nan)),
        "marker": {"color": colour, "size": 9, "symbol": "triangle-down-open"},
    }
    return [trace, trace | bounds | _hover(chart, curve, " at most; no errors")]


def _pinned_curves(chart: Chart, pin: Pinned) -> list[Curve]:
    """Without those that lie exactly under a live one, and without counted points, which would crowd."""
    live = {(curve.series, curve.metric): curve.value for curve in chart.curves}
    return [
        curve
        for curve in pin.chart.curves
        if curve.mode != "markers"
        and not np.array_equal(curve.value, live.get((curve.series, curve.metric), ()))
    ]


def _pin_traces(chart: Chart, pin: Pinned, theme: Theme) -> list[Json]:
    symbol, group = list(PIN_MARKS)[pin.number], f"pin{pin.number}"
    traces = []
    for curve in _pinned_curves(chart, pin):
        trace, *bounds = _traces(chart, curve, theme)
        trace["line"]["width"] = 1.2
        trace["marker"] |= {"symbol": symbol, "size": 8, "maxdisplayed": 12}
        trace["mode"] = "markers" if curve.mode == "stems" else "lines+markers"
        pinned = {"name": f"{trace['name']}, {html.escape(pin.label)}", "legendgroup": group, "opacity": 0.7}
        traces += [own | pinned | {"meta": own["meta"] | {"pin": pin.number}} for own in (trace, *bounds)]
    key = {
        "type": "scatter",
        "x": [None],
        "y": [None],
        "mode": "lines+markers",
        "legendgroup": group,
        "legendrank": 2000,
    }
    label = pin.label if len(pin.label) <= 24 else pin.label[:23] + "…"
    style = {
        "line": {"width": 1.2, "color": theme.ink},
        "marker": {"symbol": symbol, "size": 8, "color": theme.ink},
    }
    return [*traces, key | style | {"name": html.escape(label)}] if traces else []


def _remarks(chart: Chart, theme: Theme, span: tuple[float, float] | None) -> Json:
    shapes, notes = [], []
    corner = {
        "xref": "paper",
        "yref": "paper",
        "showarrow": False,
        "font": {"size": 12},
        "bgcolor": faded(theme.paper, 0.8),
    }
    if chart.level is not None:
        guide = {"color": theme.colours["faint"], "width": 1.5}
        shapes.append(
            {
                "type": "line",
                "xref": "paper",
                "x0": 0,
                "x1": 1,
                "y0": chart.level,
                "y1": chart.level,
                "line": guide,
                "layer": "below",
            }
        )
    if chart.cut and chart.x.span:
        shade = {"fillcolor": faded(theme.colours["faint"], 0.16), "line": {"width": 0}, "layer": "below"}
        shapes.append(
            {
                "type": "rect",
                "yref": "paper",
                "x0": chart.cut[0],
                "x1": chart.x.span[1],
                "y0": 0,
                "y1": 1,
                **shade,
            }
        )
        notes.append(corner | {"x": 0.99, "y": 0.99, "text": chart.cut[1], "font": {"size": 14}})
    below = [
        html.escape(curve.style.label) + (f" {scientific(curve.value.max())}" if chart.y.log else "")
        for curve in chart.curves
        if span and not chart.y.span and _heights(curve).max() < span[0]
    ]
    if below:
        notes.append(
            corner
            | {"x": 0.99, "y": 0.01, "align": "right", "text": "<br>".join(f"↓ {text}" for text in below[:4])}
        )
    return {"shapes": shapes, "annotations": notes}


def line_figure(chart: Chart, theme: Theme, pins: Sequence[Pinned]) -> Json:
    span = _y_span(chart, [*chart.curves, *(curve for pin in pins for curve in _pinned_curves(chart, pin))])
    traces, named = [], set()
    for curve in chart.curves:
        trace, *bounds = _traces(chart, curve, theme)
        traces += [trace | {"showlegend": curve.series not in named}, *bounds]
        named.add(curve.series)
    behind = [band for curve in chart.curves for band in _band(chart, curve, theme)]
    behind += [trace for pin in pins for trace in _pin_traces(chart, pin, theme)]
    for trace in traces:  # So that a curve hidden through the legend stays hidden as others come and go.
        trace["uid"] = " ".join(map(str, trace["meta"].values())).encode().hex()
    layout = layout_of(chart, theme, span) | _remarks(chart, theme, span)
    return {"data": [*behind, *traces, *best_marks(chart)], "layout": layout}
