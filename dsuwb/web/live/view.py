"""A report, and the reports of its pins, as the browser draws them."""

import base64
import json
from functools import partial
from typing import Any

import numpy as np
from dash import html

from ...core.settings import Choice
from ...output.files.links import relative_link
from ...output.screen.frame import Json
from ...output.screen.theme import Theme
from ...planning.catalogue import as_text, catalogue
from ...planning.reporting.report import Chart, Entry, Report, Table
from ..components.elements import attributes, with_subscripts
from ..components.notes import typeset
from ..encoding import kept
from ..page import Page, kind_of
from .pin_differences import PIN_CAPTION, Pins, differences_to_pins

GRAPH_CONFIG: Any = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtons": [["zoom2d", "pan2d", "autoScale2d"]],
    "doubleClick": "autosize",
    "showTips": False,
}
_CONFIG = json.dumps(GRAPH_CONFIG | {"displayModeBar": False})
_SAVED_AS = {
    "csv": "Data as CSV",
    "json": "Data as JSON",
    "mat": "Data as MATLAB .mat",
}


def _ber_switch(chosen: str) -> html.Div:
    setting = catalogue()["ber_view"]
    assert isinstance(setting, Choice)
    buttons = [
        html.Button(
            label,
            **attributes(
                data_adopt=json.dumps({setting.name: name}), aria_pressed=str(name == chosen).lower()
            ),
        )
        for name, label in setting.labels().items()
    ]
    return html.Div(buttons, className="segments", role="group", **attributes(aria_label=setting.label))


def ber_switch(chart: Chart) -> list[Any]:
    """The switch between the mean BER and that of 90% of runs. Empty unless the chart shows a BER."""
    return [kept(("switch", chart.ber_view), lambda: _ber_switch(chart.ber_view))] if chart.ber_view else []


def _card_head(chart: Chart) -> html.Header:
    buttons = [html.Button("Figure as PDF, SVG or PNG…", **attributes(data_action="export-figure"))]
    buttons += [html.Button(label, **attributes(data_save=kind)) for kind, label in _SAVED_AS.items()]
    title = html.H2(with_subscripts(chart.title), id={"role": "title", "name": chart.name})
    switch = html.Div(ber_switch(chart), id={"role": "tools", "name": chart.name}, className="tools")
    return html.Header(
        [title, switch, html.Details([html.Summary("Save"), html.Div(buttons)], className="menu")]
    )


def verdict_parts(chart: Chart) -> list[Any]:
    """What stands beside a chart that tries a claim."""
    if (verdict := chart.verdict) is None:
        return []
    return [
        html.P([html.Small("The paper says"), *with_subscripts(verdict.claim)], className="claim"),
        html.P(verdict.text, className=f"stamp tone {verdict.emphasis}"),
        html.P(with_subscripts(verdict.reason)),
        *([html.P(verdict.elsewhere, className="note")] if verdict.elsewhere else []),
        html.A("Try it live\u00a0→", href=relative_link(*verdict.opens)),
    ]


def _chart_card(page: Page, chart: Chart, note: str) -> html.Section:
    """The card's graph is an empty box, in which charts/figures.mjs draws."""
    parts = [
        kept(("head", chart.name, chart.title, chart.ber_view), partial(_card_head, chart)),
        html.Div(
            id={"role": "graph", "name": chart.name}, className="graph", **attributes(data_config=_CONFIG)
        ),
    ]
    if note:
        parts.append(html.Details([html.Summary("How to read it"), typeset(note)], className="reading"))
    if chart.verdict:
        parts.append(
            html.Div(verdict_parts(chart), id={"role": "verdict", "name": chart.name}, className="verdict")
        )
    is_later = kind_of(chart.name) in (*page.after_tables, *page.folded_charts)
    return html.Section(
        parts, className="card chart later" if is_later else "card chart", **attributes(data_chart=chart.name)
    )


def chart_cards(page: Page, charts: list[Chart], folds: dict[str, bool]) -> list[Any]:
    """``folds`` says of each of the page's folded kinds of chart whether it is open."""
    cards: list[Any] = [
        _chart_card(page, chart, page.note(chart.name))
        for chart in charts
        if kind_of(chart.name) not in folds
    ]
    for kind, is_open in folds.items():
        marks = attributes(data_unfold=kind, aria_expanded=str(is_open).lower())
        cards.append(html.Button(page.folded_charts[kind], className="card later unfold", **marks))
        cards += [_chart_card(page, own, page.note(own.name)) for own in charts if kind_of(own.name) == kind]
    return cards


def _cell(cell: Entry | str, theme: Theme) -> Json:
    if isinstance(cell, str):
        return {"text": cell}
    extras = {
        "detail": cell.detail,
        "tone": cell.emphasis,
        "formula": cell.formula,
        "line": cell.style and theme.line(cell.style),
        "href": cell.opens and relative_link(*cell.opens),
        "adopts": cell.adopts and as_text(cell.adopts),
    }
    return {"text": cell.text} | {name: value for name, value in extras.items() if value}


def table_json(table: Table, theme: Theme, pins: Pins = ()) -> Json:
    rows = [[_cell(cell, theme) for cell in row] for row in table.rows]
    against_pins = differences_to_pins(table, pins)
    for (row, column), own in against_pins.items():
        rows[row][column]["pins"] = own
    return {
        "name": table.name,
        "title": table.title,
        "columns": table.columns,
        "rows": rows,
        "folded": table.is_folded,
        "caption": f"{PIN_CAPTION} {table.caption}" if against_pins else table.caption,
    }


def history_json(report: Report) -> Json:
    """The film's arrays as float32 in base64: plenty for drawing, and a quarter the size of decimal text."""
    with np.errstate(all="ignore"):
        return {
            name: {"shape": array.shape, "data": base64.b64encode(array.astype("<f4").tobytes()).decode()}
            for name, array in report.arrays.items()
        }
