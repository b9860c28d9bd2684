"""The whole figure: exactly as wide as asked, and as tall as the plot and its whole legend need."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from ...core.settings import SettingError
from ...planning.reporting.report import Chart
from ..screen.scenes import Scene
from .heat import draw_heat
from .legend import add_legend
from .lettering import wrapped
from .lines import draw_lines
from .options import FigureOptions
from .pens import Legend
from .runs import ROW_EMS, draw_runs
from .scales import set_scales, set_ticks

_ONE_AT_A_TIME = threading.Lock()
"""matplotlib's settings, fonts and formula parser are shared by all threads."""

_LAYOUT_DPI = 288
_PRINT_DPI = 600
_MOST_PIXELS = 4300
_MARGIN_EMS = 0.3
_UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


def _style(options: FigureOptions) -> dict[str, Any]:
    """The first font of each list comes with matplotlib. The others are for whatever opens an SVG file."""
    unit = options.type_size / 8
    style = {
        "font.family": ["sans-serif" if options.is_slide else "serif", "DejaVu Sans"],
        "font.serif": ["STIXGeneral", "Times New Roman", "Times", "Liberation Serif"],
        "font.sans-serif": ["DejaVu Sans", "Arial", "Helvetica"],
        "mathtext.fontset": "dejavusans" if options.is_slide else "stix",
        "font.size": options.type_size,
        "text.hinting": "no_hinting",
        "axes.titlesize": "medium",
        "axes.titlepad": 5 * unit,
        "axes.labelpad": 3 * unit,
        "axes.linewidth": 0.5 * unit,
        "axes.grid": True,
        "axes.axisbelow": True,
        "grid.color": "#dcdcdc",
        "grid.linewidth": 0.35 * unit,
        "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
        "svg.fonttype": "none",
        "svg.hashsalt": "dsuwb",
    }
    ticks = {"major.size": 2.5, "minor.size": 1.3, "major.width": 0.5, "minor.width": 0.35, "major.pad": 2.5}
    return style | {f"{axis}tick.{name}": value * unit for axis in "xy" for name, value in ticks.items()}


def _plot_height(chart: Chart, options: FigureOptions) -> float:
    """The plot's height in points, with the labels of its axes."""
    size, width = options.type_size, options.points
    if chart.of_runs:
        return max(ROW_EMS * len(chart.curves) + 4, 13) * size
    shape = 0.42 if options.is_slide else min(0.78, max(0.5, 195 / width))
    return max(shape * width, 16 * size)


def _draw_chart(axes: Axes, scene: Scene, options: FigureOptions, height: float) -> Legend:
    chart, size = scene.chart, options.type_size
    set_scales(axes, chart.x, chart.y)
    across, up = options.points - (13 if chart.of_runs else 9 if chart.heat else 5) * size, height - 4 * size
    if chart.of_runs:
        legend = draw_runs(axes, chart, options)
    else:
        legend = draw_heat(axes, chart, options, up) if chart.heat else draw_lines(axes, scene, options)
        set_ticks(axes.yaxis, chart.y, up, size)
    set_ticks(axes.xaxis, chart.x, across, size)
    axes.set_xlabel(wrapped(chart.x.title, across))
    axes.set_ylabel(wrapped(chart.y.title, up))
    if options.title:
        axes.set_title(wrapped(chart.title, across))
    return legend


def _laid_out(scene: Scene, options: FigureOptions) -> Figure:
    size, width, plot = options.type_size, options.points, _plot_height(scene.chart, options)
    figure = Figure((width / 72, plot / 72), _LAYOUT_DPI, facecolor="white", layout="constrained")
    FigureCanvasAgg(figure)
    axes = figure.add_subplot()
    legends = add_legend(figure, _draw_chart(axes, scene, options, plot), options)
    heights = [legend.get_window_extent().height * 72 / _LAYOUT_DPI + 0.45 * size for legend in legends]
    below = sum(heights)
    above = 1.5 * size * len(axes.get_title().split("\n")) if options.title else 0
    height = plot + below + above
    figure.set_figheight(height / 72)
    for index, legend in enumerate(legends):
        widest = max(own.get_window_extent().width for own in legends) * 72 / _LAYOUT_DPI
        top = sum(heights[index:]) - 0.2 * size
        legend.set_bbox_to_anchor(((1 - widest / width) / 2, top / height))
    margin = _MARGIN_EMS * size / 72
    engine = ConstrainedLayoutEngine(
        h_pad=margin, w_pad=margin, rect=(0, below / height, 1, 1 - below / height)
    )
    engine.execute(figure)  # Once, so that the preview and every kind of file have the same layout.
    figure.set_layout_engine("none")
    return figure


@contextmanager
def drawn(scene: Scene, options: FigureOptions) -> Iterator[Figure]:
    """The finished figure. Within the block, any style that the caller gave matplotlib is set aside."""
    if not scene.chart.curves:
        raise SettingError("This chart has no curves to draw.")
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", _style(options)]):
        yield _laid_out(scene, options)


def file_of(scene: Scene, options: FigureOptions, kind: str, pixels: int | None) -> bytes:
    file, inches = io.BytesIO(), options.points / 72
    with drawn(scene, options) as figure:
        dpi = pixels / inches if pixels else min(_PRINT_DPI, _MOST_PIXELS // inches)
        figure.savefig(file, format=kind, dpi=dpi, metadata={"Title": scene.chart.title, **_UNDATED[kind]})
    return file.getvalue()
