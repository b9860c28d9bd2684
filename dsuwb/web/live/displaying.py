"""Charts as the viewer has chosen to see them: pins behind, curves hidden, bands kept, and zoomed."""

from dataclasses import replace

from ...output.files.display import Display
from ...output.files.links import relative_link
from ...output.screen import figure_of
from ...output.screen.frame import Json
from ...output.screen.lines import hidden_traces
from ...output.screen.scenes import Scene, scenes_of
from ...output.screen.theme import Theme
from ...planning.differences import differences
from ...planning.plan import Plan
from ...planning.reporting.report import Chart, Report
from ..components.focus import Focus
from ..page import Page
from .pin_differences import Pins


def shown_scenes(
    page: Page, focus: Focus, display: Display, plans: list[Plan], reports: list[Report]
) -> tuple[list[Scene], Pins]:
    """The live plan and report come first. Also returns the pins that differ from them, with their labels."""
    labels = [differences(plan, plans[0]) for plan in plans[1:]]
    pins = [
        (number, label, focus.shown_of(own, page))
        for number, (label, own) in enumerate(zip(labels, reports[1:], strict=True))
        if label
    ]
    shown = focus.shown_of(reports[0], page)
    scenes = scenes_of(shown, pins)[: len(shown.charts) if focus.mode else None]
    return [own for own in scenes if own.of_pin is None or not display.hides_pin(own.of_pin)], pins


def _without_hidden(chart: Chart, display: Display) -> Chart:
    if chart.heat:  # A heat map needs all its rows.
        return chart
    return replace(chart, curves=[curve for curve in chart.curves if not display.hides(curve.series)])


def displayed_figure(scene: Scene, theme: Theme, display: Display, has_legend: bool) -> Json:
    """Hidden curves are left out before the axes are ranged, as they are in a figure for print."""
    chart = scene.chart
    pins = [pin for pin in scene.pins if not display.hides_pin(pin.number)]
    figure = figure_of(
        _without_hidden(chart, display),
        theme,
        [replace(pin, chart=_without_hidden(pin.chart, display)) for pin in pins],
    )
    if not (chart.heat or chart.of_runs):
        figure["data"] += hidden_traces(
            [one for one in chart.curves if display.hides(one.series)], chart, theme
        )
    layout = figure["layout"]
    every_series = {
        curve.series for own in (chart, *(pin.chart for pin in scene.pins)) for curve in own.curves
    }
    hidden_pins = {pin.number for pin in scene.pins} - {pin.number for pin in pins}
    layout["meta"] = layout.get("meta", {}) | {
        "opens": {curve.series: relative_link(*curve.opens) for curve in chart.curves if curve.opens},
        "hidden": [*filter(display.hides, sorted(every_series)), *(f"pin{own}" for own in hidden_pins)],
        "keptBands": display.band,
    }
    if has_legend:
        layout["meta"]["hasEnds"] = False
    kept_bands = {uid for series, uid in layout["meta"].get("bands", {}).items() if series in display.band}
    for trace in figure["data"]:
        if trace.get("uid") in kept_bands:
            trace["opacity"] = 1
    if zoom := display.zoom_of(chart.name):
        layout["xaxis"] |= {"range": zoom[:2], "autorange": False}
        layout["yaxis"] |= {"range": zoom[2:], "autorange": False}
    return figure
