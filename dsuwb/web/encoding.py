"""Replies as JSON."""

import json
from typing import Any

from pydantic_core import PydanticSerializationError, to_json


def _of_component(component: Any) -> Any:
    return component.to_plotly_json()


def encoded(reply: object) -> bytes:
    """Pydantic writes floats ten times as fast as the standard library."""
    try:
        return to_json(reply, fallback=_of_component, inf_nan_mode="null")
    except PydanticSerializationError:  # A user's text with half a surrogate pair has no UTF-8.
        return json.dumps(reply, default=_of_component).encode()


def plain(component: object) -> Any:
    """A Dash component as lists and dicts, which are far quicker to send again."""
    return json.loads(encoded(component))
