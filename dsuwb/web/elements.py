"""Small helpers for building components."""

import re
from typing import Any

from dash import html

SUBSCRIPT = re.compile(r"(?:(?<=\b[A-Za-z])|(?<=[μλ]))_([A-Za-z]+)")


def attributes(**values: str) -> dict[str, Any]:
    """Attributes whose names have hyphens: ``data_page`` becomes ``data-page``."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def with_subscripts(text: str) -> list[Any]:
    """The paper's symbols are spelt as c_max."""
    pieces = SUBSCRIPT.split(text)
    return [html.Sub(piece) if index % 2 else piece for index, piece in enumerate(pieces) if piece]
