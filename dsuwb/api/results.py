"""An experiment's result, fresh or loaded from an export."""

import os
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.settings import SettingError
from ..output.files.documents import Document, read_document, result_bytes
from ..output.print import FIGURE_TYPES, FigureOptions, figure_bytes
from ..output.print.comparison import Comparison, PlanResult
from ..output.print.options import file_kind
from ..output.screen import figure_of
from ..output.screen.theme import THEMES
from ..planning.plan import Plan
from ..planning.reporting.axes import METRIC_AXES, Axis
from ..planning.reporting.report import Chart, Curve, CurveStyle, Report, Row
from .display import chart_html, heading_html, table_html

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Result:
    """What an experiment found. :func:`run` and :func:`load_result` make it.

    A notebook displays its finding, its first chart and its table.

    >>> import dsuwb
    >>> result = dsuwb.run("convergence", receivers=["jio_rls", "mmse"], runs=2, symbols=100)
    >>> result.experiment, result.settings["users"], result.figure_names
    ('convergence', 7, ['ber', 'sinr', 'runs'])
    >>> sorted({row.series for row in result.rows})
    ['jio_rls', 'mmse']
    """

    def __init__(
        self,
        document: Document,
        report: Report,
        plan: Plan | None = None,
        pins: Callable[[], Sequence[PlanResult]] = tuple,
        pins_by_default: bool = True,
    ) -> None:
        self._document, self._live = document, PlanResult(document, report, plan)
        self._find_pins, self._pins_by_default = pins, pins_by_default

    @cached_property
    def _pins(self) -> Sequence[PlanResult]:
        return self._find_pins()

    def _compared(self, with_pins: bool) -> Comparison:
        return Comparison(self._live, self._pins if with_pins else ())

    @property
    def experiment(self) -> str:
        """Its name, such as "convergence"."""
        return self._document.experiment

    @property
    def settings(self) -> dict[str, Any]:
        """Every setting that affected the result. Pass it to :func:`run` to get the same again."""
        stored, plan = self._document.settings, self._live.plan
        if plan:
            stored = plan.settings.in_plugin_names(stored)
        return {name: list(value) if isinstance(value, tuple) else value for name, value in stored.items()}

    @property
    def finding(self) -> str:
        """What the result comes to, in one sentence. It is empty where there is none, as in a loaded file."""
        return self._live.report.finding

    @property
    def best(self) -> dict[str, Any]:
        """The settings that ``tune`` found, by their full names. It is empty for other experiments."""
        return dict(self._document.best or {})

    @property
    def rows(self) -> list[Row]:
        """The result table. ``pandas.DataFrame(result.rows)`` takes it as it is."""
        return list(self._document.rows)

    @property
    def pins(self) -> list["Result"]:
        """The results of the pins in the link or the file. :func:`run` simulates them at their first use."""
        return [Result(*pin) for pin in self._pins]

    @property
    def figure_names(self) -> list[str]:
        """The names of its charts, as on the page."""
        return [chart.name for chart in self._live.report.charts]

    def figure(self, name: str | None = None) -> "Figure":
        """One of the page's figures, for a notebook; the first if no name is given.

        >>> import dsuwb
        >>> dsuwb.run("complexity").figure().layout.yaxis.type
        'log'
        """
        from plotly.graph_objects import Figure

        scene = self._compared(self._pins_by_default).scene(name)
        return Figure(figure_of(scene.chart, THEMES["light"], scene.pins)).update_layout(
            title=scene.chart.title, margin_t=48, height=520, template="none"
        )

    def caption(self, chart: str | None = None, *, hide: Iterable[str] = (), pins: bool = True) -> str:
        """A caption for the figure that :meth:`save` draws, which states the scenario.

        >>> import dsuwb
        >>> dsuwb.run("complexity", spreading_gain=16).caption().split(". ")[:2]
        ['Multiplications against delay spread', 'Scenario: N_c = 16']
        """
        compared = self._compared(pins)
        return compared.caption(compared.scene(chart, hide))

    def save(
        self,
        path: str | os.PathLike[str],
        chart: str | None = None,
        *,
        width: str | float | None = None,
        type_size: float | None = None,
        greyscale: bool = False,
        title: bool | None = None,
        hide: Iterable[str] = (),
        pins: bool | None = None,
    ) -> None:
        """Write the table as .csv, .json or .mat, or one chart as a .pdf, .svg or .png figure.

        ``chart`` is one of :attr:`figure_names`. ``width`` is "column" (the default), "double", "slide" or
        millimetres, and ``type_size`` is in points at that width. ``hide`` names series, or "pin1" and so
        on. ``pins`` says whether pins are included. By default they are, except a link's pins in a table.

        >>> import dsuwb, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "cost.pdf")
        ...     dsuwb.run("complexity").save(path, width="double", type_size=9)
        ...     path.read_bytes()[:4]
        b'%PDF'
        """
        if (kind := file_kind(Path(path))) in FIGURE_TYPES:
            options = FigureOptions.of(width, type_size, greyscale, title)
            content = figure_bytes(self._compared(pins is not False).scene(chart, hide), options, kind)
        elif chart or width or type_size or greyscale or title or hide:
            raise SettingError(f"A .{kind} file holds the whole table, and takes no options of a figure.")
        else:
            compared = self._compared(self._pins_by_default if pins is None else pins)
            content = result_bytes(compared.document(), kind)
        Path(path).write_bytes(content)

    def __repr__(self) -> str:
        summary = f"{self.experiment}: {len(self._document.rows)} rows, figures {self.figure_names}"
        return f"<Result {summary}. {self.finding}>" if self.finding else f"<Result {summary}>"

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        """The chart is a picture, so that it shows in any viewer of notebooks, with no script to load."""
        parts = [heading_html(self.experiment, self.finding)]
        if self.figure_names:  # Without pins, since displaying a result must not start a simulation.
            parts.append(chart_html(self._compared(False).scene()))
        parts.append(table_html(self._live.report, self._document.rows))
        return {"text/html": "".join(parts)}


def _plainly_drawn(document: Document) -> PlanResult:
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
    return PlanResult(document, Report(charts))


def load_result(path: str | os.PathLike[str]) -> Result:
    """Open an exported result, with its pins, without simulating. It has one plain figure for each metric.

    >>> import dsuwb, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     dsuwb.run("complexity", points=[10, 20]).save(path := pathlib.Path(folder, "cost.json"))
    ...     loaded = load_result(path)
    >>> loaded.experiment, loaded.settings["points"], loaded.figure_names[0]
    ('complexity', [10.0, 20.0], 'multiplications')
    """
    document = read_document(Path(path))
    pins = [_plainly_drawn(pin) for pin in document.pins]
    return Result(*_plainly_drawn(document), pins=pins.copy)
