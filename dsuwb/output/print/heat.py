"""Heat maps."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm, Normalize

from ...planning.reporting.report import Chart
from ..screen.frame import places
from ..screen.heat import colour_span, heat_grid
from .lettering import wrapped
from .lines import draw_best
from .options import FigureOptions
from .pens import INK, Key, Legend, Pen, sample_of
from .scales import set_log_ticks

_CONTOURS = 16


def _mark_cells(axes: Axes, chart: Chart, rows: np.ndarray, unit: float) -> list[Key]:
    """Mark the cells without errors, whose colour is only a limit, and those that rest on a few runs."""
    keys = []
    look: Pen = {"linestyle": "none", "color": INK, "markerfacecolor": "white", "markeredgewidth": 0.5 * unit}
    for marker, size, chosen, text in (
        ("v", 4.6, [curve.is_error_free for curve in chart.curves], "No errors counted"),
        ("o", 2.6, [curve.rests_on_few_runs for curve in chart.curves], "The mean rests on a few bad runs"),
    ):
        cells = [
            (x, y)
            for curve, own, y in zip(chart.curves, chosen, rows, strict=True)
            for x in places(chart.x, curve.x[own])
        ]
        if cells:
            pen: Pen = look | {"marker": marker, "markersize": size * unit}
            axes.plot(*zip(*cells, strict=True), **pen)
            keys.append(Key(sample_of(pen), text))
    return keys


def draw_heat(axes: Axes, chart: Chart, options: FigureOptions, height: float) -> Legend:
    """Draw a heat map. Viridis grows steadily lighter, so even the coloured map prints well in grey."""
    assert chart.heat is not None
    scale, (x, values) = chart.heat.scale, heat_grid(chart)
    rows, unit = places(chart.y, chart.heat.y), options.type_size / 8
    colours = ListedColormap(colormaps["gray"](np.linspace(0.1, 0.95, 256)))
    palette = colours if options.greyscale else colormaps["viridis"]
    palette = palette.reversed() if chart.heat.low_is_good else palette
    span = colour_span(chart, values)
    norm = (LogNorm if scale.log else Normalize)(*span or ())
    norm.autoscale_None(np.ma.masked_invalid(values))
    extend = "min" if span and not scale.span else "neither"
    bar = axes.figure.colorbar(ScalarMappable(norm, palette), ax=axes, pad=0.02, aspect=22, extend=extend)
    if chart.x.evenly:
        grid = np.full((len(chart.y.ticks), len(x)), np.nan)
        grid[rows] = values
        edges = (np.arange(count + 1) - 0.5 for count in grid.shape[::-1])
        axes.pcolormesh(*edges, grid, cmap=palette, norm=norm, edgecolors="white", linewidth=0.3 * unit)
    else:
        levels = norm.inverse(np.linspace(0, 1, _CONTOURS + 1))
        shown = np.clip(values, levels[0], levels[-1])
        axes.contourf(x, rows, shown, levels, cmap=palette, norm=norm, extend="both")
        axes.contour(
            x, rows, shown, levels[1:-1], colors=INK, linewidths=0.2 * unit, linestyles="solid", alpha=0.5
        )
    bar.set_label(wrapped(scale.title, height))
    if scale.log:
        set_log_ticks(bar.ax.yaxis, height / options.type_size)
    axes.grid(False)
    return Legend([], [*_mark_cells(axes, chart, rows, unit), *draw_best(axes, chart, unit)])
