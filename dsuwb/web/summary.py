"""The parts of a reply that follow from the state alone."""

from dataclasses import asdict

from dash import html

from ..figures.frame import Json
from ..figures.lines import PIN_MARKS
from ..formats.recipes import command_line, python_lines
from ..lessons import LESSONS
from ..planning.plan import Plan
from ..settings import Value
from ..settings.channel_file import CHANNEL_FILE_SETTINGS
from . import panel, view
from .page import Page
from .state import State, pin_key


def layout_of(page: Page, state: State) -> Json:
    """The children of the shell's slots."""
    settings = state.plan().settings if page.experiment else None
    return {
        "heading": [html.H1(page.title), html.P(page.lead)],
        "controls": panel.side_panel(page, settings) if settings else [],
        "strip": panel.controls_of(page.strip, settings) if settings else [],
        "body": page.body() if page.body else [],
    }


def _more_runs(plan: Plan) -> Value:
    return min(2 * plan.settings.peek("runs"), 10_000) if plan.settings.affects("runs") else None


def summary_of(state: State) -> Json:
    """All that follows from the state alone, other than its controls."""
    plan = state.plan()
    pins = [
        {
            "key": pin_key(pin),
            "mark": mark,
            "label": view.differences(state.pin_plan(pin), plan) or "the present settings",
        }
        for pin, mark in zip(state.pins, PIN_MARKS.values(), strict=False)
    ]
    measured = {setting.name: plan.settings.peek(setting.name) for setting in CHANNEL_FILE_SETTINGS}
    return {
        "pins": pins,
        "live": view.differences(plan, state.pin_plan(state.pins[-1])) if state.pins else "",
        "lesson": asdict(LESSONS[state.lesson]) if state.lesson else None,
        "changed": list(state.choices),
        "command": command_line(plan),
        "python": python_lines(plan),
        "moreRuns": _more_runs(plan),
        "measured": measured if plan.settings.affects("channel_file") else None,
    }
