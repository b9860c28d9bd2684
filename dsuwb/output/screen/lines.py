"""Curves with their bands, and pinned curves behind them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...planning.reporting.report import Chart, Curve
from .annotations import annotations_of
from .frame import Json, as_markup, best_marks, layout_of, numbers, places, span_anchor
from .ranges import error_free_marks, mark_lanes, y_span
from .theme import Theme, faded

PIN_MARKS = {
    "square-open": "□",
    "diamond-open": "◇",
    "triangle-up-open": "△",
    "x-thin-open": "×",
    "star-open": "☆",
}

_FEWEST_RUNS_FOR_A_BAND = 8
"""With fewer runs, the bands are so wide that they would cover the chart."""
_LANES = 30
"""The chart's height in lanes, the rows in which ▽ marks (no errors counted) are stacked."""
_MODES = {"dotted_line": "lines+markers", "markers": "markers"}


@dataclass(frozen=True)
class Pinned:
    number: int
    """The pin's index, from 0."""
    label: str
    chart: Chart


def _uid(*parts: object) -> str:
    return " ".join(map(str, parts)).encode().hex()


def has_bands_on_demand(chart: Chart) -> bool:
    """Bands of error rates span decades, so among several curves only the one pointed at shows its own."""
    is_error_rate = any(curve.metric.startswith(("ber", "outage")) for curve in chart.curves)
    return is_error_rate and len({curve.series for curve in chart.curves}) > 1


def band_outline(chart: Chart, curve: Curve) -> tuple[np.ndarray, np.ndarray] | None:
    """The x and y round a curve's band, along the upper limits and back along the lower. None if no band."""
    if curve.low is None or curve.high is None or curve.mode == "markers":
        return None
    known = (
        np.isfinite(curve.low) & ~curve.is_error_free & (np.asarray(curve.runs) >= _FEWEST_RUNS_FOR_A_BAND)
    )
    if not known.any():
        return None
    x, limits = places(chart.x, curve.x)[known], np.append(curve.high[known], curve.low[known][::-1])
    return np.append(x, x[::-1]), np.maximum(limits, 1e-300) if chart.y.log else limits


def _band(chart: Chart, curve: Curve, theme: Theme) -> list[Json]:
    if (outline := band_outline(chart, curve)) is None:
        return []
    return [
        {
            "type": "scatter",
            "mode": "none",
            "x": outline[0].tolist(),
            "y": numbers(outline[1]),
            "fill": "toself",
            "fillcolor": faded(
                theme.colour(curve.style),
                0.18 if has_bands_on_demand(chart) else 0.1 if chart.y.log else 0.13,
            ),
            "uid": _uid(curve.series, curve.metric, "band"),
            "legendgroup": curve.series,
            "showlegend": False,
            "hoverinfo": "skip",
        }
    ]


def _hover(chart: Chart, curve: Curve, remark: str) -> Json:
    value = ("" if chart.x.evenly else "%{x}: ") + ("%{y:.2e}" if chart.y.log else "%{y:.3~f}") + remark
    texts = [""] * len(curve.x)
    if curve.notes:
        runs = np.broadcast_to(curve.runs, curve.x.shape)
        texts = [
            f"<br>{count} runs: {as_markup(note)}" for count, note in zip(runs, curve.notes, strict=True)
        ]
    for index in np.flatnonzero(curve.rests_on_few_runs):
        count = round(np.broadcast_to(curve.effective_runs, curve.x.shape)[index])
        texts[index] += f"<br>rests on about {count} {'runs' if count > 1 else 'run'}"
    if not any(texts):
        return {"hovertemplate": value + "<extra>%{fullData.name}</extra>"}
    return {"text": texts, "hovertemplate": value + "%{text}<extra>%{fullData.name}</extra>"}


def _traces(chart: Chart, curve: Curve, theme: Theme) -> list[Json]:
    """The curve's trace and, if needed, one of ▽ marks for zero errors, which a log scale cannot show."""
    colour, clean, heights = theme.colour(curve.style), curve.is_error_free, curve.value
    heights = np.maximum(heights, 1e-300) if chart.y.log else heights
    trace: Json = {
        "type": "scatter",
        "mode": _MODES.get(curve.mode, "lines") if len(curve.x) > 1 else "markers",
        "name": as_markup(curve.style.label),
        "meta": {"series": curve.series, "metric": curve.metric},
        "legendgroup": curve.series,
        "showlegend": False,
        "x": numbers(places(chart.x, curve.x)),
        "y": numbers(np.where(clean, np.nan, heights)),
        "line": theme.line(curve.style),
        "marker": {
            "color": colour,
            "size": 5 if curve.mode == "markers" else 6,
            "symbol": "circle-open" if curve.style.line_style == "dotted" else "circle",
        },
        **_hover(chart, curve, " counted" if curve.mode == "markers" and chart.y.log else ""),
    }
    if curve.mode == "steps":
        trace["line"]["shape"] = "hvh"
    if curve.mode == "stems":
        stalks = {"type": "percent", "symmetric": False, "value": 0, "valueminus": 100}
        trace |= {"mode": "markers", "error_y": stalks | {"width": 0, "thickness": 1.2, "color": colour}}
    if not clean.any():
        return [trace]
    marked = error_free_marks(curve)
    limits = curve.value if curve.high is None else curve.high
    marks = {
        "mode": "markers",
        "meta": trace["meta"] | {"upper_bound": True},
        "x": numbers(places(chart.x, curve.x[marked])),
        "yaxis": "y2",
        "marker": {"color": colour, "size": 9, "symbol": "triangle-down-open", "line": {"width": 1.5}},
        "text": [f"; at most {high:.1e}" if 0 < high < 1 else "" for high in limits[marked]],
        "hovertemplate": "No errors%{text}<extra>%{fullData.name}</extra>",
    }
    return [trace, trace | marks]


def pinned_curves(chart: Chart, pin: Pinned) -> list[Curve]:
    """A pin's curves, less those equal to a live curve, and less counted points, which would crowd."""
    live = {(curve.series, curve.metric): curve.value for curve in chart.curves}
    return [
        curve
        for curve in pin.chart.curves
        if curve.mode != "markers"
        and not np.array_equal(curve.value, live.get((curve.series, curve.metric), ()))
    ]


def _pin_traces(chart: Chart, pin: Pinned, theme: Theme) -> list[Json]:
    """A pin's curves as pale hairlines with the pin's mark, so that none looks like a live curve."""
    symbol, group = list(PIN_MARKS)[pin.number], f"pin{pin.number}"
    traces = []
    for curve in pinned_curves(chart, pin):
        trace, *bounds = _traces(chart, curve, theme)
        trace["line"] |= {"width": 1.2}
        trace["marker"] |= {"symbol": symbol, "size": 9, "maxdisplayed": 10}
        trace["mode"] = "markers" if curve.mode == "stems" else "lines+markers"
        pinned = {"name": f"{trace['name']}, {as_markup(pin.label)}", "legendgroup": group, "opacity": 0.65}
        traces += [own | pinned | {"meta": own["meta"] | {"pin": pin.number}} for own in (trace, *bounds)]
    return traces


def hidden_traces(curves: Sequence[Curve], chart: Chart, theme: Theme) -> list[Json]:
    """A trace that is not drawn for each series, so that its name stays and can bring it back."""
    first = {curve.series: curve for curve in reversed(curves)}
    unseen = {"visible": "legendonly", "showlegend": True}
    return [_traces(chart, curve, theme)[0] | unseen for curve in reversed(first.values())]


def _stack_error_free_marks(chart: Chart, traces: Sequence[Json], x: np.ndarray) -> Json:
    """Stack the ▽ marks in lanes at the foot of the chart. Returns the hidden y axis that they lie on."""
    marks = [trace for trace in traces if trace.get("yaxis") == "y2"]
    if not marks:
        return {}
    scaled = np.log if chart.x.log else np.asarray
    lanes = mark_lanes([scaled(trace["x"]) for trace in marks], np.ptp(scaled(x)) / 40)
    for trace, own in zip(marks, lanes, strict=True):
        trace["y"] = own
    return {"yaxis2": {"overlaying": "y", "range": [-0.8, _LANES], "fixedrange": True, "visible": False}}


def curves_and_span(chart: Chart, pins: Sequence[Pinned]) -> tuple[list[Curve], tuple[float, float] | None]:
    """The live and the pinned curves, and the range of y that they share with their peers."""
    curves = [*chart.curves, *(curve for pin in pins for curve in pinned_curves(chart, pin))]
    peers = (curve for own in (chart, *(pin.chart for pin in pins)) for curve in own.peers)
    return curves, y_span(chart, [*curves, *peers])


def _has_ends(chart: Chart) -> bool:
    """Whether every series has a line, at whose end its name can stand in place of a legend."""
    lines = {curve.series for curve in chart.curves if curve.mode not in ("markers", "stems")}
    return lines == {curve.series for curve in chart.curves}


def line_figure(chart: Chart, theme: Theme, pins: Sequence[Pinned]) -> Json:
    curves, span = curves_and_span(chart, pins)
    traces, named = [], set()
    for curve in chart.curves:
        trace, *bounds = _traces(chart, curve, theme)
        traces += [trace | {"showlegend": curve.series not in named}, *bounds]
        named.add(curve.series)
    for trace in traces:  # A stable id lets Plotly recognise a curve as others come and go.
        trace["uid"] = _uid(*trace["meta"].values())
    bands = [band for curve in chart.curves for band in _band(chart, curve, theme)]
    # A name at a curve's end has an arrow if the curve is below the axis, and needs no note.
    layout = layout_of(chart, theme, span) | annotations_of(chart, theme, None if _has_ends(chart) else span)
    if has_bands_on_demand(chart):
        bands = [band | {"opacity": 0} for band in bands]
        layout["meta"] = {"bands": {band["legendgroup"]: band["uid"] for band in bands}}
    if _has_ends(chart):
        layout["meta"] = layout.get("meta", {}) | {"hasEnds": True}
    pinned = [trace for pin in pins for trace in _pin_traces(chart, pin, theme)]
    x = np.concatenate([places(chart.x, curve.x) for curve in curves] + [[]])
    layout |= _stack_error_free_marks(chart, [*traces, *pinned], x)
    anchor = span_anchor((x.min(), x.max()), span) if chart.y.log and len(x) else []
    return {"data": [*bands, *pinned, *traces, *anchor, *best_marks(chart)], "layout": layout}
