"""Heat maps."""

import html

import numpy as np

from ...planning.reporting.report import Chart, Curve
from .frame import Json, best_marks, layout_of, numbers, places
from .theme import Theme


def _hover(curve: Curve, y: float) -> list[str]:
    return [
        f"{row.x:.6g}, {y:.6g}<br>"
        + ("no errors" if row.value == 0 and np.any(curve.resolution) else f"{row.value:.4g}")
        for row in curve.rows()
    ]


def heat_grid(chart: Chart) -> tuple[np.ndarray, np.ndarray]:
    """The columns' x, and a row of values for each curve, NaN where there is none yet."""
    assert chart.heat is not None
    scale = chart.heat.scale
    x = np.array(chart.x.ticks) if chart.x.evenly else chart.curves[0].x
    values = np.full((len(chart.curves), len(x)), np.nan)
    for row, curve in enumerate(chart.curves):
        values[row, np.searchsorted(x, curve.x)] = curve.value_or_resolution if scale.log else curve.value
    return x, np.maximum(values, scale.floor) if scale.log and scale.floor is not None else values


def heat_figure(chart: Chart, theme: Theme) -> Json:
    assert chart.heat is not None
    scale, (x, values) = chart.heat.scale, heat_grid(chart)
    hover = np.full(values.shape, "", object)
    if chart.x.evenly:
        for row, (curve, y) in enumerate(zip(chart.curves, chart.heat.y, strict=True)):
            hover[row, np.searchsorted(x, curve.x)] = _hover(curve, y)
    colour_bar: Json = {
        "title": {"text": html.escape(scale.title), "side": "right"},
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
            colour_bar["title"]["text"] = f"log₁₀ of {scale.title}"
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
    if scale.span:
        trace |= {"zmin": scale.span[0], "zmax": scale.span[1]}
    layout = layout_of(chart, theme)
    layout["xaxis"]["showgrid"] = layout["yaxis"]["showgrid"] = False
    return {"data": [trace, *best_marks(chart)], "layout": layout}
