"""Small helpers for building components."""

import re
from typing import Any

from dash import html

SUBSCRIPT = re.compile(r"(?:(?<=\b[A-Za-z])|(?<=[μλ]))_([A-Za-z]+)")


def attributes(**values: str) -> dict[str, Any]:
    """Attributes whose names have hyphens: ``data_page`` becomes ``data-page``."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def with_subscripts(text: str) -> list[Any]:
    """Text in which a symbol such as c_max gets a real subscript."""
    pieces = SUBSCRIPT.split(text)
    return [html.Sub(piece) if index % 2 else piece for index, piece in enumerate(pieces) if piece]


def button(label: str, action: str, title: str | None = None, kind: str = "") -> html.Button:
    return html.Button(
        label, id=action, title=title, className=f"button {kind}".strip(), **attributes(data_action=action)
    )


def dialog(name: str, title: str, content: list[Any]) -> html.Dialog:
    head = html.Header(
        [
            html.H2(title),
            html.Button("×", className="close", **attributes(data_action="close", aria_label="Close")),
        ]
    )
    return html.Dialog([head, *content], id=name, **attributes(aria_label=title))


def copyable(title: str, name: str) -> html.Section:
    """A text with a button that copies it. The keyboard can reach the text, to scroll it."""
    copy = html.Button("Copy", className="button", **attributes(data_copy=name))
    return html.Section([html.Header([html.H3(title), copy]), html.Pre(id=name, tabIndex=0)])
