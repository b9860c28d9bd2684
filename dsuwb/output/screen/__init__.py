"""Charts as Plotly figures. They are plain dicts, which are built some 200 times faster than objects."""

from collections.abc import Sequence
from typing import Any

from ...planning.reporting.report import Chart
from .heat import heat_figure
from .lines import Pinned, line_figure
from .runs import runs_figure
from .theme import Theme

__all__ = ["Pinned", "figure_of"]


def figure_of(chart: Chart, theme: Theme, pins: Sequence[Pinned] = ()) -> dict[str, Any]:
    if chart.of_runs:
        return runs_figure(chart, theme)
    return heat_figure(chart, theme) if chart.heat else line_figure(chart, theme, pins)
