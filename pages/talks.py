"""The two pages that list a talk's slides. assets/modules/talks/editor.mjs fills them."""

from functools import partial

from dash import html

from dsuwb.web.components.elements import attributes
from dsuwb.web.page import Page


def _place(talk: str) -> html.Div:
    return html.Div(id=f"talk-{talk}", className="talk", **attributes(data_talk=talk))


PAPER_TALK = Page(
    name="paper-talk",
    position=10,
    menu="The paper in ten minutes",
    title="The paper in ten minutes",
    lead="A talk to give, or to click through.",
    body=partial(_place, "paper"),
)

OWN_TALK = Page(
    name="talk",
    position=14,
    menu="Talk",
    title="Your talk",
    lead="Slides with live charts, to present or to hand out.",
    body=partial(_place, "own"),
)
