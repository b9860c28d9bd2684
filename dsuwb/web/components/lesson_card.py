"""A lesson as it stands beside its chart, and the link that opens it."""

import json
from dataclasses import replace
from typing import Any

from dash import html

from ...core.settings import Choice, SettingError
from ...output.files.links import NO_CHOICES, relative_link
from ...planning.catalogue import Settings, catalogue, covered_by, parsed
from ...teaching.lesson import Lesson
from ...teaching.lessons import LESSONS
from ..live.state import State
from .controls import PRESET_LINES, Control
from .elements import attributes, button
from .notes import paragraphs, prose


def lesson_link(name: str) -> str:
    """The link to a lesson, with its starting point pinned for comparison."""
    lesson = LESSONS[name]
    settings = parsed(lesson.settings)
    return relative_link(lesson.page, {"ber_view": "90", **settings}, name, [settings])


def link_to_lessons_start(state: State) -> str:
    """The viewer's lesson before its move, which would give the prediction away."""
    try:
        start = state.with_default(LESSONS[state.own_lesson].control)
    except SettingError:  # The viewer's other settings may rule the start out.
        return lesson_link(state.own_lesson)
    return replace(start, presenting=None, display=NO_CHOICES).link


def lesson_number(name: str) -> int:
    return list(LESSONS).index(name) + 1


def has_moved(state: State) -> bool:
    """Whether the lesson's control stands at the value that its prediction is about."""
    if not state.own_lesson:
        return False
    lesson, settings = LESSONS[state.own_lesson], state.plan().settings
    target = catalogue()[lesson.control].parse(lesson.target)
    return all(settings.peek(name) == target for name in covered_by(lesson.control) if name in settings.used)


def lesson_elsewhere(state: State) -> list[html.P]:
    """A notice that leads to the link's lesson, if that lesson belongs to another page."""
    if state.lesson == state.own_lesson:
        return []
    link = html.A(LESSONS[state.lesson].question, href=lesson_link(state.lesson))
    return [html.P(html.Span(["This link also names a lesson: ", link]), className="notice plain")]


def _stage(title: str, kind: str, *content: Any) -> html.Div:
    return html.Div([html.H2(title), *content], className=f"stage {kind}")


def _prediction(lesson: Lesson) -> html.Div:
    choices = [
        html.Button(
            text,
            **attributes(data_choice="right" if place == lesson.answer else "wrong", aria_pressed="false"),
        )
        for place, text in enumerate(lesson.choices)
    ]
    group = html.Div(choices, className="choices", role="group", **attributes(aria_label=lesson.prediction))
    return _stage("Predict", "predict", html.P(lesson.prediction), group)


def _onward(name: str) -> html.Footer:
    later = list(LESSONS)[lesson_number(name) :]
    label, link = ("Next →", lesson_link(later[0])) if later else ("Next: the paper →", "paper")
    leave = button("Explore freely", "end-lesson", "The whole page, with these settings")
    return html.Footer([leave, html.A(label, href=link, className="button next")])


def lesson_card(name: str, settings: Settings) -> html.Section:
    """teaching/lesson.mjs takes the prediction, and uncovers the answer once the move is made."""
    lesson = LESSONS[name]
    adopts = attributes(data_adopt=json.dumps({lesson.control: lesson.target}))
    move = html.P([f"{lesson.move}. ", html.Button("Do it for me", className="link", **adopts)])
    attempt = _stage("Try it", "attempt", move, Control(lesson.control, settings).component())
    outcome = _stage("What happened", "outcome", prose(lesson.seen, "seen"), *paragraphs(lesson.why))
    verdict = html.P(id="verdict", role="status")
    preset, presets = settings.peek("preset"), catalogue()["preset"]
    assert isinstance(presets, Choice)
    in_use = html.P(f"Preset: {presets.labels()[preset]}. {PRESET_LINES[preset]}", className="note")
    return html.Section(
        [
            html.Div([prose(lesson.scene), in_use]),
            _prediction(lesson),
            attempt,
            verdict,
            outcome,
            _onward(name),
        ],
        id="lesson",
        key=name,
    )
