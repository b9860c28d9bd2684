"""Heat maps."""

import html

import numpy as np

from ...planning.reporting.report import LOWEST_RATE, Chart, Curve, fixed, scientific
from .frame import Json, as_markup, best_marks, layout_of, numbers, places
from .theme import Theme

_NARROWEST_SCALE_DB = 3
"""A narrower colour scale would give strong colours to differences that are only noise."""
_SMALL_STAR = 10
"""In pixels, for a row of stars, which would overlap at the usual size."""


def _hover(curve: Curve, y: float, is_rate: bool) -> list[str]:
    def text(value: float) -> str:
        if value == 0 and np.any(curve.resolution):
            return "no errors"
        return html.escape(scientific(value)) if is_rate and value < LOWEST_RATE else f"{value:.4g}"

    return [f"{row.x:.6g}, {y:.6g}<br>{text(row.value)}" for row in curve.rows()]


def heat_grid(chart: Chart) -> tuple[np.ndarray, np.ndarray]:
    """The columns' x, and a row of values for each curve, NaN where there is none yet."""
    assert chart.heat is not None
    scale = chart.heat.scale
    x = np.array(chart.x.ticks) if chart.x.evenly else chart.curves[0].x
    values = np.full((len(chart.curves), len(x)), np.nan)
    for row, curve in enumerate(chart.curves):
        values[row, np.searchsorted(x, curve.x)] = curve.value_or_resolution if scale.log else curve.value
    if np.isfinite(values).any():  # A gap would look bright, so an SINR of −∞ gets the worst colour.
        values[np.isneginf(values)] = values[np.isfinite(values)].min()
    return x, np.maximum(values, scale.floor) if scale.log and scale.floor is not None else values


def colour_span(chart: Chart, values: np.ndarray) -> tuple[float, float] | None:
    """The values at the ends of the colour scale, or None for the least and the greatest.

    A few very bad cells would leave all good ones a single colour. So an SINR's scale reaches only twice
    as far below the best cell as the median lies, which for evenly spread values is all the way.
    """
    assert chart.heat is not None
    scale, finite = chart.heat.scale, values[np.isfinite(values)]
    if scale.span or chart.heat.low_is_good or not finite.size:
        return scale.span
    best = float(finite.max())
    lowest = best - max(_NARROWEST_SCALE_DB, 2 * (best - float(np.median(finite))))
    return (lowest, best) if finite.min() < lowest else None


def heat_figure(chart: Chart, theme: Theme) -> Json:
    assert chart.heat is not None
    scale, (x, values) = chart.heat.scale, heat_grid(chart)
    hover = np.full(values.shape, "", object)
    if chart.x.evenly:
        for row, (curve, y) in enumerate(zip(chart.curves, chart.heat.y, strict=True)):
            hover[row, np.searchsorted(x, curve.x)] = _hover(curve, y, scale.log)
    colour_bar: Json = {
        "title": {"text": as_markup(scale.title), "side": "right"},
        "thickness": 14,
        "outlinewidth": 0,
    }
    if scale.log:
        values = np.log10(values)
        decades = list(range(-8, 2))
        if np.isfinite(values).any() and np.nanmax(values) - np.nanmin(values) > 1.5:
            colour_bar |= {
                "tickvals": decades,
                "ticktext": [f"10<sup>{decade}</sup>".replace("-", "−") for decade in decades],
            }
        else:
            colour_bar["title"]["text"] = as_markup(f"log₁₀ of {scale.title}")
    trace: Json = {
        "type": "heatmap",
        "x": places(chart.x, x).tolist(),
        "y": places(chart.y, chart.heat.y).tolist(),
        "z": numbers(values),
        "colorscale": "Viridis",
        "reversescale": chart.heat.low_is_good,
        "colorbar": colour_bar,
        "hoverongaps": False,
    }
    if chart.x.evenly:
        trace |= {"text": hover.tolist(), "hovertemplate": "%{text}<extra></extra>", "xgap": 1, "ygap": 1}
    else:
        trace |= {
            "type": "contour",
            "ncontours": 16,
            "line": {"width": 0.5, "color": "#00000055"},
            "hovertemplate": "%{z:.3g}<extra></extra>",
        }
    if span := colour_span(chart, values):
        trace |= {"zmin": span[0], "zmax": span[1]}
    if span and not scale.span:
        ticks = np.linspace(*span, 4).tolist()
        colour_bar |= {"tickvals": ticks, "ticktext": [f"≤ {fixed(ticks[0])}", *map(fixed, ticks[1:])]}
    marks = best_marks(chart)
    if chart.x.evenly and len(chart.best) > 1:
        marks[0]["marker"]["size"] = _SMALL_STAR
    layout = layout_of(chart, theme)
    layout["xaxis"]["showgrid"] = layout["yaxis"]["showgrid"] = False
    return {"data": [trace, *marks], "layout": layout}
