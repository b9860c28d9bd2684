"""Curves with their bands, marks and pins."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis as DrawnAxis
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import offset_copy

from ...planning.reporting.report import Chart, Curve, scientific
from ..screen.annotations import below_the_axis, thin_means
from ..screen.frame import places
from ..screen.lines import band_outline, curves_and_span, has_bands_on_demand, pinned_curves
from ..screen.ranges import error_free_marks, mark_lanes
from ..screen.scenes import Scene
from .options import FigureOptions
from .pens import GUIDE, INK, SHADE, Key, Legend, Pen, Pens, sample_of

_EMS_BETWEEN_MARKERS = 5.5
_MOST_POINTS_ALL_MARKED = 16
_SMALL_SCALE = 0.55
_STAR_LABELS = {"cost": "Minimum", "timing_score": "The start that was chosen"}


def draw_best(axes: Axes, chart: Chart, unit: float) -> list[Key]:
    if not chart.best:
        return []
    x, y = zip(*chart.best, strict=True)
    star: Pen = {"marker": "*", "markersize": 9 * unit, "linestyle": "none", "zorder": 5}
    star |= {"markerfacecolor": "white", "markeredgecolor": INK, "markeredgewidth": 0.6 * unit}
    axes.plot(places(chart.x, x), places(chart.y, y), **star)
    return [Key(sample_of(star), _STAR_LABELS.get(chart.curves[0].metric, "Best point"))]


def _fractions(axis: DrawnAxis, values: np.ndarray) -> np.ndarray:
    """How far along the axis the values lie, from 0 to 1."""
    scale = axis.get_transform().transform
    low, high = scale(axis.get_view_interval())
    return (scale(np.asarray(values, float)) - low) / (high - low)


def _thin_out_markers(axes: Axes, line: Line2D, turn: int, options: FigureOptions) -> None:
    """Keep a few markers along the visible part of a line. ``turn`` staggers them from series to series."""
    x, y = (
        _fractions(axes.xaxis, np.asarray(line.get_xdata())),
        _fractions(axes.yaxis, np.asarray(line.get_ydata())),
    )
    seen = np.flatnonzero((np.abs(x - 0.5) <= 0.5) & (np.abs(y - 0.5) <= 0.5))
    if len(seen) < 2:
        return
    # Height counts for less, or a noisy curve would have all its markers where it is noisiest.
    distance = np.append(0, np.hypot(np.diff(x[seen]), 0.4 * np.diff(y[seen])).cumsum())
    extent = min(1, np.hypot(np.ptp(x[seen]), np.ptp(y[seen])))
    count = math.ceil(extent * options.points / options.type_size / _EMS_BETWEEN_MARKERS)
    wanted = distance[-1] * (np.arange(count) + (turn * 0.382 + 0.5) % 1) / max(count, 1)
    line.set_markevery(seen[np.abs(distance[:, None] - wanted).argmin(axis=0)].tolist())


def _is_dense(curve: Curve) -> bool:
    is_sparse = curve.mode == "dotted_line" and len(curve.x) <= _MOST_POINTS_ALL_MARKED
    return not is_sparse and curve.mode not in ("markers", "stems")


def _draw_curve(axes: Axes, chart: Chart, curve: Curve, pen: Pen) -> Line2D:
    x, y = places(chart.x, curve.x), np.where(curve.is_error_free, np.nan, curve.value)
    y = np.maximum(y, 1e-300) if chart.y.log else y
    if curve.mode == "stems":
        foot = 1e-300 if chart.y.log else 0
        axes.vlines(x, foot, y, colors=[pen["color"]], linewidth=0.4 * pen["linewidth"], zorder=pen["zorder"])
    return axes.plot(x, y, **pen)[0]


def _draw_error_free_marks(
    axes: Axes, chart: Chart, drawn: Sequence[tuple[Curve, Pen]], pens: Pens
) -> list[Key]:
    """Draw the ▽ marks in lanes along the foot of the chart, each beside the marker of its series."""
    clean = [(curve, pen) for curve, pen in drawn if curve.is_error_free.any()]
    if not clean:
        return []
    size = pens.options.type_size
    at = [places(chart.x, curve.x[error_free_marks(curve)]) for curve, _ in clean]
    fractions = [_fractions(axes.xaxis, x) for x in at]
    lanes = mark_lanes(fractions, 3 * size / pens.options.points)
    mark: Pen = {
        "marker": "v",
        "markersize": 4.6 * pens.unit,
        "markerfacecolor": "white",
        "linestyle": "none",
    }
    mark |= {"markeredgewidth": 0.6 * pens.unit, "zorder": 4}
    for (_, pen), *own in zip(clean, at, fractions, lanes, strict=True):
        for x, fraction, lane in zip(*own, strict=True):
            beside = (-0.7 if fraction > 0.94 else 0.7) * size
            for shift, look in ((0, mark | {"color": pen["color"]}), (beside, pen | {"zorder": 4})):
                foot = offset_copy(
                    axes.get_xaxis_transform(),
                    axes.get_figure(root=True),
                    shift,
                    size * (0.6 + 0.75 * lane),
                    "points",
                )
                axes.plot([x], [0], transform=foot, scalex=False, scaley=False, **look)
    return [Key(sample_of(mark | {"color": INK}), "No errors counted, for the marker beside it")]


def _draw_guides(axes: Axes, chart: Chart, unit: float) -> Iterator[Key]:
    if chart.level is not None:
        guide: Pen = {"color": GUIDE, "linewidth": 0.7 * unit, "linestyle": (0, (8, 3)), "zorder": 1.8}
        axes.axhline(chart.level, **guide)
        yield Key(
            sample_of(guide), f"Target, {scientific(chart.level)}" if chart.y.log else f"{chart.level:.3g}"
        )
    if chart.cut and chart.x.span:
        axes.axvspan(chart.cut[0], chart.x.span[1], color=SHADE, linewidth=0, zorder=0)
        yield Key(
            Patch(facecolor=SHADE, edgecolor=GUIDE, linewidth=0.3),
            chart.cut[1].capitalize() or "After the event",
        )


def _draw_bands(axes: Axes, chart: Chart, pens: Pens) -> Iterator[Key]:
    """Draw the bands, except those that the page shows only on demand, which would cover each other."""
    curves = () if has_bands_on_demand(chart) else chart.curves
    bands = [(curve, outline) for curve in curves if (outline := band_outline(chart, curve))]
    opacity = min(0.15, 0.6 / max(len(bands), 1))
    for curve, outline in bands:
        axes.fill(*outline, color=pens.colour(curve.style), alpha=opacity, linewidth=0, zorder=1.6)
    if bands:
        yield Key(Patch(facecolor=INK, alpha=max(opacity, 0.1), linewidth=0), "95% interval")


def _pin_keys(scene: Scene, pens: Pens) -> Iterator[Key]:
    if scene.pins:
        yield Key(sample_of(pens.stroke(INK, "o")), f"Bold: {scene.live or 'the live settings'}")
    for pin in scene.pins:
        moved = {curve.series for curve in pinned_curves(scene.chart, pin)}
        same = dict.fromkeys(curve.style.label for curve in pin.chart.curves if curve.series not in moved)
        named = "all curves" if not moved else "the other curves" if len(same) > 2 else ", ".join(same)
        text = f"Thin: {pin.label}"
        if thin_means(pin.chart):
            text += " †"
        if same:
            text += f" (the same for {named})"
        yield Key(sample_of(pens.stroke(INK, "o", pin.number)), text)


def _sign(character: str, unit: float) -> Pen:
    return {"marker": f"${character}$", "color": INK, "linestyle": "none", "markersize": 6.5 * unit, "mew": 0}


def _warnings(scene: Scene, span: tuple[float, float] | None, unit: float) -> Iterator[Key]:
    if any(thin_means(chart) for chart in (scene.chart, *(pin.chart for pin in scene.pins))):
        yield Key(sample_of(_sign(r"\dag", unit)), "The mean rests on a few bad runs")
    charts = [("", scene.chart), *((f"with {pin.label}: ", pin.chart) for pin in scene.pins)]
    below = [whose + ", ".join(own) for whose, chart in charts if (own := below_the_axis(chart, span))]
    if below:
        yield Key(sample_of(_sign(r"\downarrow", unit)), f"Below the axis: {'; '.join(below)}")


def _set_ranges(axes: Axes, chart: Chart, span: tuple[float, float] | None) -> None:
    axes.margins(x=0.025)
    if chart.x.span and chart.x.span == chart.y.span:  # A complex plane.
        axes.set_aspect("equal")
    axes.set_xlim(*chart.x.span or (0 if chart.x.from_zero and not chart.x.log else None, None))
    axes.set_ylim(*span or (0 if chart.y.from_zero and not chart.y.log else None, None))


def draw_lines(axes: Axes, scene: Scene, options: FigureOptions) -> Legend:
    chart = scene.chart
    curves, span = curves_and_span(chart, scene.pins)
    pens = Pens.for_curves(curves, options)
    if span:  # First, so that values far below the floor never enter the automatic range.
        axes.set_ylim(span)
    lined = {curve.series for curve in chart.curves if curve.mode != "markers"}
    counted = [curve for curve in chart.curves if curve.mode == "markers" and curve.series in lined]
    drawn = [(curve, pens.pen(curve)) for curve in chart.curves]
    drawn += [
        (curve, pens.pen(curve, pin.number)) for pin in scene.pins for curve in pinned_curves(chart, pin)
    ]
    series: dict[str, Key] = {}
    thin, lines = thin_means(chart), []
    for curve, pen in drawn:
        if len(drawn) == 1 and curve.mode in ("line", "steps") and len(curve.x) > 1:
            pen["marker"] = "none"
        is_small = any(curve is own for own in counted) or (
            curve.mode in ("stems", "markers") and len(curve.x) > 12
        )
        small = (
            {"markersize": _SMALL_SCALE * pen["markersize"], "zorder": pen["zorder"] - 0.2}
            if is_small
            else {}
        )
        lines.append(_draw_curve(axes, chart, curve, pen | small))
        label = f"{curve.style.label} †" if curve.style.label in thin else curve.style.label
        series.setdefault(curve.series, Key(sample_of(pen), label))
    notes = [*_pin_keys(scene, pens), *_draw_bands(axes, chart, pens), *_draw_guides(axes, chart, pens.unit)]
    notes += draw_best(axes, chart, pens.unit)
    if counted:
        dot = pens.stroke(INK, "o") | {"linestyle": "none", "markersize": 4.7 * _SMALL_SCALE * pens.unit}
        notes.append(Key(sample_of(dot), "Counted errors; the lines are predicted"))
    _set_ranges(axes, chart, span)
    for (curve, _), line in zip(drawn, lines, strict=True):
        if _is_dense(curve) and len(drawn) > 1:
            _thin_out_markers(axes, line, list(pens.markers).index(curve.series), options)
    notes += _draw_error_free_marks(axes, chart, drawn, pens)
    return Legend(list(series.values()), [*notes, *_warnings(scene, span, pens.unit)])
