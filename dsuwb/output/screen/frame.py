"""What every figure has: its layout, its axes and the mark on a best point."""

import html
import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from ...planning.reporting.axes import Axis
from ...planning.reporting.report import Chart
from .theme import Theme

Json = dict[str, Any]

_FONT = 'Inter, "Segoe UI", system-ui, "Liberation Sans", sans-serif'


def as_markup(text: str) -> str:
    """Text that Plotly shows as it is, but for subscripts such as R_y. Plotly would not decode ``&quot;``."""
    return re.sub(r"\b(\w)_(\w)\b", r"\1<sub>\2</sub>", html.escape(text, quote=False))


def numbers(values: np.ndarray) -> list[Any]:
    """A list for JSON. Values that are not finite become None, which Plotly draws as a gap."""
    finite = np.isfinite(values)
    return values.tolist() if finite.all() else np.where(finite, values, np.array(None)).tolist()


def places(axis: Axis, values: Iterable[float] | np.ndarray) -> np.ndarray:
    """Where values lie on an axis."""
    return np.searchsorted(axis.ticks, values) if axis.evenly else np.asarray(values)  # type: ignore[arg-type]


def _axis(axis: Axis, theme: Theme, span: tuple[float, float] | None) -> Json:
    drawn: Json = {
        "title": {"text": as_markup(axis.title), "font": {"size": 14}, "standoff": 6},
        "tickfont": {"size": 13},
        "type": "log" if axis.log else "linear",
        "gridcolor": theme.grid,
        "linecolor": theme.colours["faint"],
        "showline": True,
        "zeroline": False,
        "automargin": True,
        "exponentformat": "power" if axis.log else "none",
        "minexponent": 0,
        "minorloglabels": "complete",
    }
    if axis.log and (span is None or span[1] > 60 * span[0]):
        drawn["dtick"] = 2 if span and span[1] > 1e10 * span[0] else 1
    elif axis.log and span and span[1] > 5 * span[0]:
        drawn["dtick"] = "D2"
    if axis.from_zero:
        drawn["rangemode"] = "tozero"
    if axis.ticks:
        drawn |= {
            "tickvals": places(axis, axis.ticks).tolist(),
            "ticktext": [f"{tick:.10g}".replace("-", "−") for tick in axis.ticks],
        }
    if span:
        # Limits on the automatic range, since a new "range" would undo the viewer's zoom.
        drawn["autorangeoptions"] = {"include": list(span), "clipmin": span[0], "clipmax": span[1]}
    return drawn


def span_anchor(x: tuple[float, float] | None, y: tuple[float, float] | None) -> list[Json]:
    """Two unseen points that stretch the automatic range: on a log axis, Plotly ignores "include"."""
    unseen = {"type": "scatter", "mode": "markers", "opacity": 0, "hoverinfo": "skip", "showlegend": False}
    return [unseen | {"x": list(x), "y": list(y)}] if x and y else []


def layout_of(chart: Chart, theme: Theme, y_span: tuple[float, float] | None = None) -> Json:
    return {
        "font": {"family": _FONT, "size": 12.5, "color": theme.ink},
        "paper_bgcolor": theme.paper,
        "plot_bgcolor": theme.paper,
        "margin": {"l": 48, "r": 18, "t": 12, "b": 46},
        "xaxis": _axis(chart.x, theme, chart.x.span),
        "yaxis": _axis(chart.y, theme, y_span),
        "legend": {
            "orientation": "h",
            "x": 0,
            "xref": "container",
            "y": 0,
            "yref": "container",
            "yanchor": "bottom",
            "tracegroupgap": 0,
            "itemwidth": 32,
        },
        "hovermode": "closest",
        "modebar": {"bgcolor": theme.paper, "color": theme.colours["faint"], "activecolor": theme.ink},
        "uirevision": f"{chart.x.title} {chart.y.title}",
    }


def best_marks(chart: Chart) -> list[Json]:
    if not chart.best:
        return []
    x, y = zip(*chart.best, strict=True)
    marker = {"symbol": "star", "size": 17, "color": "#ffffff", "line": {"color": "#22282f", "width": 1.5}}
    trace = {
        "type": "scatter",
        "mode": "markers",
        "name": "Best",
        "marker": marker,
        "showlegend": False,
        "hoverinfo": "skip",
    }
    return [trace | {"x": numbers(places(chart.x, x)), "y": numbers(places(chart.y, y))}]
