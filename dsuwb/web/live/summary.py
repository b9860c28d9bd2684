"""The parts of a reply that follow from the state alone."""

import json
from collections.abc import Iterable
from typing import Any

from dash import html

from ...core.settings import Value
from ...experiments.paper.figures import PAPER_FIGURES
from ...importers.channels.settings import CHANNEL_FILE_SETTINGS
from ...output.files.links import Presenting
from ...output.files.recipes import command_line, python_lines
from ...output.screen.frame import Json
from ...output.screen.lines import PIN_MARKS
from ...planning.catalogue import as_text
from ...planning.differences import differences
from ...planning.plan import Plan
from ...planning.reporting.report import Remark
from ..components import panel
from ..components.elements import attributes
from ..components.focus import Focus, offered_controls, with_presentation_settled
from ..components.lesson_card import has_moved, lesson_card, lesson_elsewhere, link_to_lessons_start
from ..components.notes import prose
from ..page import Page
from .state import State, pin_key


def _figures_shown(page: Page) -> list[Any]:
    """A link to the paper's figures that this page draws."""
    numbers = [str(figure.number) for figure in PAPER_FIGURES if figure.experiment is page.experiment]
    if not numbers:
        return []
    named = f"Fig. {numbers[0]}" if len(numbers) == 1 else f"Figs. {' and '.join(numbers)}"
    return [html.A(f"The paper's {named}", href="paper", className="figure-link")]


def layout_of(page: Page, state: State, focus: Focus) -> Json:
    """The children of the shell's slots."""
    body = [*lesson_elsewhere(state), *([page.body()] if page.body else [])]
    heading = [html.H1(page.title), *([] if focus.mode else _figures_shown(page)), prose(page.lead)]
    slots = {"heading": heading, "controls": [], "strip": [], "body": body}
    if page.experiment is None:
        return slots
    settings = state.for_controls()
    side = lesson_card(focus.lesson, settings) if focus.mode == "lesson" else panel.side_panel(page, settings)
    return slots | {"controls": side, "strip": panel.controls_of(page.strip, settings)}


def _notice(remark: Remark) -> html.Div:
    adopts = attributes(data_adopt=json.dumps(as_text(remark.remedy)))
    remedy = [html.Button(remark.remedy_label, className="button", **adopts)] if remark.remedy else []
    kind = "notice remark" if remark.is_warning else "notice remark plain"
    return html.Div([html.Span(remark.text), *remedy], className=kind)


def notices_of(remarks: Iterable[Remark]) -> list[html.Div]:
    return [_notice(remark) for remark in remarks]


def _more_runs(plan: Plan) -> Value:
    return min(2 * plan.settings.peek("runs"), 10_000) if plan.settings.affects("runs") else None


def summary_of(page: Page, state: State) -> Json:
    """All that follows from the state alone, other than its controls."""
    plan = state.plan()
    pins = [
        {
            "key": pin_key(pin),
            "mark": mark,
            "name": f"pin{number}",
            "isHidden": state.display.hides(f"pin{number}"),
            "label": differences(state.pin_plan(pin), plan) or "the present settings",
        }
        for number, (pin, mark) in enumerate(zip(state.shown_pins, PIN_MARKS.values(), strict=False), 1)
    ]
    measured = {setting.name: plan.settings.peek(setting.name) for setting in CHANNEL_FILE_SETTINGS}
    return {
        "pins": pins,
        "live": differences(plan, state.pin_plan(state.pins[-1])) if state.shown_pins else "",
        "lessonMoved": has_moved(state),
        "offeredControls": offered_controls(page, state) if state.presenting else [],
        "lessonStart": link_to_lessons_start(state) if state.own_lesson else "",
        "asSlide": with_presentation_settled(page, state.presented(state.presenting or Presenting())).link,
        "changed": state.changed,
        "command": command_line(plan),
        "python": python_lines(plan),
        "moreRuns": _more_runs(plan),
        "measured": measured if plan.settings.affects("channel_file") else None,
    }
