"""An experiment's result, fresh or loaded from an export."""

import os
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..figures import figure_of
from ..figures.theme import THEMES
from ..formats.documents import Document, read_document, result_bytes, result_kind
from ..reporting.axes import METRIC_AXES, Axis
from ..reporting.report import Chart, Curve, CurveStyle, Report, Row

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Result:
    """What an experiment found. :func:`run` and :func:`load_result` make it."""

    def __init__(self, document: Document, report: Report) -> None:
        self._document, self._charts = document, {chart.name: chart for chart in report.charts}

    @property
    def experiment(self) -> str:
        return self._document.experiment

    @property
    def settings(self) -> dict[str, Any]:
        """Every setting that affected the result. Pass it to :func:`run` to get the same again."""
        stored = self._document.settings
        return {name: list(value) if isinstance(value, tuple) else value for name, value in stored.items()}

    @property
    def rows(self) -> list[Row]:
        """The result table. ``pandas.DataFrame(result.rows)`` takes it as it is."""
        return list(self._document.rows)

    @property
    def figure_names(self) -> list[str]:
        return list(self._charts)

    def figure(self, name: str | None = None) -> "Figure":
        """One of the page's figures; the first if no name is given."""
        from plotly.graph_objects import Figure

        chart = self._charts.get(name) if name else next(iter(self._charts.values()), None)
        if chart is None:
            raise ValueError(f"This result's figures are {self.figure_names}; there is none for {name!r}.")
        return Figure(figure_of(chart, THEMES["light"])).update_layout(
            title=chart.title, margin_t=48, height=520, template="none"
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .csv, .json or .mat file."""
        Path(path).write_bytes(result_bytes(self._document, result_kind(Path(path))))

    def __repr__(self) -> str:
        return f"<Result {self.experiment}: {len(self._document.rows)} rows, figures {self.figure_names}>"


def load_result(path: str | os.PathLike[str]) -> Result:
    """Open an exported result without simulating. It has one plain figure for each metric."""
    document = read_document(Path(path))
    curves: dict[str, list[Curve]] = {}
    for (series, metric), rows in groupby(document.rows, key=lambda row: row[:2]):
        x, value, low, high, runs = np.array([row[2:] for row in rows]).T
        siblings = curves.setdefault(metric, [])
        siblings.append(
            Curve(series, metric, CurveStyle(series, len(siblings)), x, value, low, high, runs.astype(int))
        )
    charts = [
        Chart(metric, metric, Axis("x"), METRIC_AXES.get(metric, Axis(metric)), own)
        for metric, own in curves.items()
    ]
    return Result(document, Report(charts))
