"""Replies as JSON."""

import json
import threading
from collections.abc import Callable, Hashable
from typing import Any

from cachetools import LRUCache
from pydantic_core import PydanticSerializationError, to_json

from ..planning.catalogue import registry_state

_KEPT: LRUCache[Hashable, Any] = LRUCache(1024)
_KEPT_LOCK = threading.RLock()


def _of_component(component: Any) -> Any:
    return component.to_plotly_json()


def encoded(reply: object) -> bytes:
    """Pydantic writes floats ten times as fast as the standard library."""
    try:
        return to_json(reply, fallback=_of_component, inf_nan_mode="null")
    except PydanticSerializationError:  # A user's text with half a surrogate pair has no UTF-8.
        return json.dumps(reply, default=_of_component).encode()


def kept(key: Hashable, build: Callable[[], object]) -> Any:
    """A Dash component as lists and dicts, built once for each key. Callers share it and must not change it.

    A class opens much the same page, and components are slow both to build and to encode.
    """
    key = key, registry_state()
    with _KEPT_LOCK:
        if key not in _KEPT:
            _KEPT[key] = json.loads(encoded(build()))
        return _KEPT[key]
