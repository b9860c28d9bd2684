"""The notes under the charts. Their formulas become MathML, which browsers typeset by themselves.

Dash's MathJax would do too, but it freezes the page for a second or two just as the first curves arrive.
"""

from functools import cache
from html import escape

from dash import html
from latex2mathml.converter import convert

from .elements import attributes


@cache
def _markup(note: str) -> str:
    pieces = note.split("$")
    return "".join(convert(piece) if index % 2 else escape(piece) for index, piece in enumerate(pieces))


def typeset(note: str) -> html.P:
    """The browser takes the result as HTML, so this is for the pages' own text alone."""
    return html.P(className="note", **attributes(data_markup=_markup(note)))
