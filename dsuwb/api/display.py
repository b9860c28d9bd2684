"""A result's parts as HTML, for a notebook."""

import base64
from collections.abc import Iterable, Sequence
from html import escape

from ..output.print import FigureOptions, figure_bytes
from ..output.screen.scenes import Scene
from ..planning.reporting.report import Entry, Report, Row, Table

_MOST_ROWS = 10
"""How much of the result table is shown where there is no summary. The whole may have thousands of rows."""
_CHART_WIDTH = 720
"""In CSS pixels. The picture has twice as many, for screens of double density."""


def _cell(cell: Entry | str) -> str:
    if isinstance(cell, str):
        return escape(cell)
    return escape(cell.text) + (f" <small>{escape(cell.detail)}</small>" if cell.detail else "")


def _line(tag: str, cells: Iterable[Entry | str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{_cell(cell)}</{tag}>" for cell in cells) + "</tr>"


def _first_rows(rows: Sequence[Row]) -> Table:
    shown = [
        [row.series, row.metric, *(f"{number:.4g}" for number in row[2:-1]), str(row.runs)]
        for row in rows[:_MOST_ROWS]
    ]
    return Table("rows", f"The first {len(shown)} of {len(rows):,} rows", Row._fields, shown)


def heading_html(experiment: str, finding: str) -> str:
    return f"<p><b>{escape(experiment)}</b>" + (f": {escape(finding)}" if finding else "") + "</p>"


def chart_html(scene: Scene) -> str:
    picture = figure_bytes(scene, FigureOptions.of("double", 9, False, True), "png", 2 * _CHART_WIDTH)
    source = f"data:image/png;base64,{base64.b64encode(picture).decode()}"
    return f'<img src="{source}" width="{_CHART_WIDTH}" alt="{escape(scene.chart.title)}">'


def table_html(report: Report, rows: Sequence[Row]) -> str:
    """The page's first table, without its columns of buttons; or else the first rows of the result."""
    table = report.tables[0] if report.tables else _first_rows(rows)
    kept = [index for index, heading in enumerate(table.columns) if heading]
    head = _line("th", (table.columns[index] for index in kept))
    body = "".join(_line("td", (row[index] for index in kept)) for row in table.rows)
    caption = f"<p><small>{escape(table.caption)}</small></p>" if table.caption else ""
    return f"<p>{escape(table.title)}</p><table><thead>{head}</thead><tbody>{body}</tbody></table>{caption}"
