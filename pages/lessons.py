from dash import html

from dsuwb.configuration.catalogue import parsed
from dsuwb.formats.links import relative_link
from dsuwb.lessons import LESSONS
from dsuwb.web.page import Page


def _cards() -> html.Div:
    cards = [
        html.Section(
            [
                html.H2([html.Span(str(number), className="number"), lesson.question]),
                html.P([html.B("Move "), lesson.move]),
                html.P([html.B("Look for "), lesson.look]),
                html.A(
                    "Load this lesson",
                    href=relative_link(lesson.page, parsed(lesson.settings), name),
                    className="button primary",
                ),
            ],
            className="card lesson",
        )
        for number, (name, lesson) in enumerate(LESSONS.items(), 1)
    ]
    return html.Div(cards, className="lessons")


PAGE = Page(
    name="lessons",
    position=10,
    menu="Lessons",
    title="Lessons",
    lead="Short experiments, a few minutes each. A lesson stays on screen while you try it.",
    body=_cards,
)
