"""A report, and the reports of its pins, as the browser draws them."""

import base64
import json
from dataclasses import replace
from typing import Any

import numpy as np
from dash import dcc, html

from ..configuration.catalogue import SHARED, as_text, catalogue, covered_by, owner_label
from ..figures import Pinned, figure_of
from ..figures.theme import Theme
from ..formats.links import relative_link
from ..planning.plan import Plan
from ..reporting.report import Chart, Entry, Report, Table
from ..settings import Choice, Value
from .elements import attributes, with_subscripts
from .notes import typeset
from .page import Page
from .pin_differences import PIN_CAPTION, Pins, differences_to_pins

Json = dict[str, Any]

GRAPH_CONFIG: Any = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtons": [["zoom2d", "pan2d", "autoScale2d"]],
    "doubleClick": "autosize",
    "showTips": False,
}
_SAVED_AS = {
    "svg": "Figure as SVG",
    "png": "Figure as PNG",
    "csv": "Data as CSV",
    "json": "Data as JSON",
    "mat": "Data as MATLAB .mat",
}


def _spelt(name: str, values: list[Value]) -> str:
    """As ``K = 5``, or with several values as ``D = 3–8``."""
    setting = catalogue()[name]
    text = "–".join(dict.fromkeys(setting.text(value) for value in (values[0], values[-1])))
    unit = f" {setting.unit}" if setting.unit and text != "none" else ""
    return f"{owner_label(name)}{setting.symbol or setting.label} = {text}{unit}"


def differences(plan: Plan, other: Plan) -> str:
    """The settings of ``plan`` that ``other`` does not share, in the paper's symbols."""
    own, preset = plan.settings, plan.settings.peek("preset")
    # A preset's dozens of values go without saying.
    theirs = other.experiment.settings(other.settings.overrides | {"preset": preset})
    differing = {name: [value] for name, value in own.in_use().items() if value != theirs.peek(name)}
    for bare in SHARED:
        used = [name for name in covered_by(bare) if name in own.used]
        if sum(name in differing for name in used) > 1:
            differing = {name: values for name, values in differing.items() if name not in used}
            differing[bare] = sorted(own.peek(name) for name in used)
    named_preset = [f"{preset} preset"] if preset != other.settings.peek("preset") else []
    return ", ".join(named_preset + [_spelt(*item) for item in differing.items()])


def _can_overlay(chart: Chart, pinned: Chart) -> bool:
    same_x = chart.x == pinned.x if chart.x.evenly else chart.x.title == pinned.x.title
    return not chart.heat and not pinned.heat and same_x and chart.y.title == pinned.y.title


def figures(report: Report, pins: Pins, theme: Theme) -> list[tuple[Chart, Json]]:
    """Pinned curves lie behind the live ones. What cannot, such as a heat map, stands beside them."""
    behind: dict[str, list[Pinned]] = {chart.name: [] for chart in report.charts}
    live, beside = {chart.name: chart for chart in report.charts}, []
    for number, label, pinned in pins:
        for chart in pinned.charts:
            if chart.of_runs:
                continue
            if chart.name in live and _can_overlay(live[chart.name], chart):
                behind[chart.name].append(Pinned(number, label, chart))
            else:
                beside.append(
                    replace(chart, name=f"{chart.name}-pin{number}", title=f"{chart.title} (pinned: {label})")
                )
    drawn = [
        (chart, figure_of(chart, theme, behind.get(chart.name, ()))) for chart in (*report.charts, *beside)
    ]
    for chart, figure in drawn:
        if opens := {curve.series: relative_link(*curve.opens) for curve in chart.curves if curve.opens}:
            figure["layout"]["meta"] = {"opens": opens}
    return drawn


def ber_switch(chart: Chart) -> list[html.Div]:
    """The mean, or 90% of runs; nothing for a chart of something else."""
    setting = catalogue()["ber_view"]
    assert isinstance(setting, Choice)
    buttons = [
        html.Button(
            label,
            **attributes(
                data_adopt=json.dumps({setting.name: name}), aria_pressed=str(name == chart.ber_view).lower()
            ),
        )
        for name, label in setting.labels().items()
    ]
    group = html.Div(buttons, className="segments", role="group", **attributes(aria_label=setting.label))
    return [group] if chart.ber_view else []


def chart_cards(page: Page, drawn: list[tuple[Chart, Json]]) -> list[html.Section]:
    cards, noted = [], set()
    for chart, figure in drawn:
        buttons = [html.Button(label, **attributes(data_save=kind)) for kind, label in _SAVED_AS.items()]
        title = html.H2(with_subscripts(chart.title), id={"role": "title", "name": chart.name})
        switch = html.Div(ber_switch(chart), id={"role": "tools", "name": chart.name}, className="tools")
        head = html.Header(
            [title, switch, html.Details([html.Summary("Save"), html.Div(buttons)], className="menu")]
        )
        graph = dcc.Graph(
            id={"role": "graph", "name": chart.name},
            figure=figure,
            config=GRAPH_CONFIG,
            responsive=True,
            className="graph",
        )
        note = page.note(chart.name)
        notes = [typeset(note)] if note and note not in noted else []
        noted.add(note)
        cards.append(
            html.Section([head, graph, *notes], className="card chart", **attributes(data_chart=chart.name))
        )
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
        "caption": f"{PIN_CAPTION} {table.caption}" if against_pins else table.caption,
    }


def history_json(report: Report) -> Json:
    """Single precision is plenty for drawing, and base64 is a quarter the size of decimal text."""
    with np.errstate(all="ignore"):
        return {
            name: {"shape": array.shape, "data": base64.b64encode(array.astype("<f4").tobytes()).decode()}
            for name, array in report.arrays.items()
        }
