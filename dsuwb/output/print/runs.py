"""Every run's error rate as a dot, in a row for each receiver."""

from matplotlib.axes import Axes

from ...planning.reporting.report import Chart, scientific
from ..screen.runs import row_offsets, shown_runs
from .lettering import wrapped
from .options import FigureOptions
from .pens import INK, SHADE, Key, Legend, Pen, Pens, sample_of

ROW_EMS = 2.2


def draw_runs(axes: Axes, chart: Chart, options: FigureOptions) -> Legend:
    pens = Pens.for_curves(chart.curves, options)
    dot: Pen = {"marker": "o", "markersize": 2.8 * pens.unit, "markeredgewidth": 0, "linestyle": "none"}
    is_thinned = False
    for row, curve in enumerate(chart.curves):
        shown = shown_runs(curve)
        is_thinned |= len(shown) < (curve.value > 0).sum()
        heights = row + row_offsets(curve.x[shown])
        axes.plot(curve.value[shown], heights, color=pens.colour(curve.style), alpha=0.7, **dot)
        if row % 2 == 0:
            axes.axhspan(row - 0.5, row + 0.5, color=SHADE, linewidth=0, zorder=0)
    rows = range(len(chart.curves))
    axes.set_yticks(rows, [wrapped(curve.style.label, 0.4 * options.points) for curve in chart.curves])
    clean = axes.secondary_yaxis("right")
    clean.set_ticks(rows, [f"{(curve.value == 0).sum():,}" for curve in chart.curves])
    clean.set_ylabel("Runs without errors")
    clean.tick_params(length=0)
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.set_xlim(*chart.x.span or (None, None))
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")
    meaning = "One run with errors"
    if is_thinned:
        meaning += "; the worst are all shown, the others sampled"
    notes = [Key(sample_of(dot | {"color": INK}), meaning)]
    if chart.level is not None:
        edge: Pen = {"color": INK, "linewidth": 0.7 * pens.unit, "linestyle": (0, (4, 2))}
        axes.axvline(chart.level, **edge)
        notes.append(Key(sample_of(edge), f"Outage above {scientific(chart.level)}"))
    return Legend([], notes)
