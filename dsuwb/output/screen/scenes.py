"""Which pinned charts lie behind which live ones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...planning.reporting.report import Chart, Report
from .lines import Pinned


@dataclass(frozen=True)
class Scene:
    """All that one figure shows."""

    chart: Chart
    pins: Sequence[Pinned] = ()
    live: str = ""
    """The settings that tell the live curves from the pinned ones."""
    of_pin: int | None = None
    """The pin's number, if the chart itself is a pin's."""


def _can_overlay(chart: Chart, pinned: Chart) -> bool:
    same_x = chart.x == pinned.x if chart.x.evenly else chart.x.title == pinned.x.title
    return not chart.heat and not pinned.heat and same_x and chart.y.title == pinned.y.title


def scenes_of(report: Report, pins: Sequence[tuple[int, str, Report]], live: str = "") -> list[Scene]:
    """Pinned curves lie behind the live ones. A chart that cannot, such as a heat map, stands apart."""
    behind: dict[str, list[Pinned]] = {chart.name: [] for chart in report.charts}
    charts, beside = {chart.name: chart for chart in report.charts}, []
    for number, label, pinned in pins:
        for chart in pinned.charts:
            if chart.of_runs:
                continue
            if chart.name in charts and _can_overlay(charts[chart.name], chart):
                behind[chart.name].append(Pinned(number, label, chart))
            else:
                name, title = f"{chart.name}-pin{number}", f"{chart.title} (pinned: {label})"
                beside.append(Scene(replace(chart, name=name, title=title), of_pin=number))
    return [*(Scene(chart, behind[chart.name], live) for chart in report.charts), *beside]
