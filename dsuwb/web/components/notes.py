"""The pages' own text. Its formulas become MathML, which browsers typeset by themselves.

Dash's MathJax would do too, but it freezes the page for a second or two just as the first curves arrive.
"""

import re
from collections.abc import Callable
from functools import cache
from html import escape
from typing import Any

from dash import html
from latex2mathml.converter import convert

from .elements import SUBSCRIPT, attributes


def _words(text: str) -> str:
    bold = re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", escape(text), flags=re.DOTALL)
    return SUBSCRIPT.sub(r"<sub>\1</sub>", bold)


@cache
def _markup(text: str) -> str:
    pieces = text.split("$")
    return "".join(convert(piece) if index % 2 else _words(piece) for index, piece in enumerate(pieces))


def prose(text: str, kind: str = "", tag: Callable[..., Any] = html.P) -> Any:
    """Text with $LaTeX$ and **bold** in it. The browser also marks the glossary's terms.

    The browser inserts the result as HTML, so formulas must come from the pages and never from a user.
    """
    return tag(className=kind, **attributes(data_markup=_markup(text)))


def typeset(note: str) -> html.P:
    return prose(note, "note")


def paragraphs(text: str) -> list[html.P]:
    return [prose(part) for part in text.split("\n\n")]
