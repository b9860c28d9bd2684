"""Every run's error rate as a dot, in a row for each receiver."""

import math

import numpy as np

from ...planning.reporting.report import Chart, Curve
from .frame import Json, as_markup, layout_of, span_anchor
from .theme import Theme, faded

_WORST_SHOWN = 200
_OTHERS_SHOWN = 200
_GOLDEN_FRACTION = 0.618034
"""Its multiples, modulo 1, spread evenly however many are taken."""


def shown_runs(curve: Curve) -> np.ndarray:
    """The indices of the runs with errors to draw: all the worst, and an even sample of the rest."""
    order = np.argsort(-curve.value, kind="stable")[: np.count_nonzero(curve.value)]
    rest = order[_WORST_SHOWN:]
    return np.append(order[:_WORST_SHOWN], rest[:: len(rest) // _OTHERS_SHOWN + 1])


def row_offsets(numbers: np.ndarray) -> np.ndarray:
    """Spreads dots over their row's height, each run always to the same place."""
    return 0.6 * (numbers * _GOLDEN_FRACTION % 1 - 0.5)


def row_label(curve: Curve) -> tuple[str, str]:
    return curve.style.label, f"{np.count_nonzero(curve.value == 0):,} without errors"


def _dots(curve: Curve, row: int, theme: Theme) -> Json:
    shown = shown_runs(curve)
    return {
        "type": "scatter",
        "mode": "markers",
        "name": as_markup(curve.style.label),
        "meta": {"series": curve.series, "metric": curve.metric},
        "x": curve.value[shown].tolist(),
        "y": (row + row_offsets(curve.x[shown])).round(2).tolist(),
        "customdata": curve.x[shown].tolist(),
        "marker": {"color": theme.colour(curve.style), "size": 8, "opacity": 0.7},
        "hovertemplate": "Run %{customdata}: %{x:.2~e}<extra>%{fullData.name}</extra>",
    }


def runs_figure(chart: Chart, theme: Theme) -> Json:
    layout, rows = layout_of(chart, theme), range(len(chart.curves))
    labels = (row_label(curve) for curve in chart.curves)
    layout["showlegend"] = False
    layout["margin"]["t"] = 24
    layout["yaxis"] |= {
        "tickvals": list(rows),
        "ticktext": [
            f'{as_markup(name)}<br><span style="font-size:10.5px;opacity:0.8">{clean}</span>'
            for name, clean in labels
        ],
        "tickfont": {"size": 13},
        "range": [len(rows) - 0.5, -0.5],
        "fixedrange": True,
        "showgrid": False,
        "ticklabelstandoff": 6,
    }
    stripe = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "layer": "below", "line": {"width": 0}}
    shade = faded(theme.colours["faint"], 0.12)
    layout["shapes"] = [stripe | {"y0": row - 0.5, "y1": row + 0.5, "fillcolor": shade} for row in rows[::2]]
    if chart.level is not None:
        edge = {"color": theme.colours["bound"], "width": 1.2, "dash": "dash"}
        at = {"x0": chart.level, "x1": chart.level, "y0": 0, "y1": 1}
        layout["shapes"] += [{"type": "line", "yref": "paper", "line": edge, **at}]
        above = {"yref": "paper", "y": 1, "xanchor": "left", "yanchor": "bottom", "showarrow": False}
        layout["annotations"] = [{"x": math.log10(chart.level), "text": "outage →", **above}]
    dots = [_dots(curve, row, theme) for row, curve in enumerate(chart.curves)]
    return {"data": [*span_anchor(chart.x.span, (0, 0)), *dots], "layout": layout}
