from dash import html

from dsuwb.planning.catalogue import catalogue
from dsuwb.teaching.lessons import LESSONS
from dsuwb.web.components.lesson_card import lesson_link
from dsuwb.web.page import Page


def _cards() -> html.Div:
    cards = [
        html.A(
            [
                html.Span(str(number), className="number"),
                html.H2(lesson.question),
                html.P(lesson.prediction),
                html.Small(f"You move: {catalogue()[lesson.control].label.lower()}"),
            ],
            href=lesson_link(name),
            className="card",
        )
        for number, (name, lesson) in enumerate(LESSONS.items(), 1)
    ]
    preface = html.A("the introduction", href="introduction", className="onward")
    return html.Div([html.P(["They build on ", preface, "."]), *cards], className="lessons")


PAGE = Page(
    name="lessons",
    position=9,
    menu="Lessons",
    title="Lessons",
    lead="Predict, move one control, and see. A few minutes each.",
    body=_cards,
)
