"""What a page sends to the live loop, and what its changes do to the state."""

from dataclasses import replace
from typing import Literal

from pydantic import BaseModel, Field, FiniteFloat

from ...output.files.links import Presenting
from ..components.controls import text_at
from ..wording import as_typed
from .state import State


class Change(BaseModel):
    action: Literal[
        "set",
        "slide",
        "reset",
        "reset_all",
        "pin",
        "unpin",
        "end_lesson",
        "present",
        "end_presenting",
        "display",
        "undisplay",
    ]
    name: str = ""
    values: dict[str, str | list[str]] = {}
    position: FiniteFloat = 0
    kind: Literal["hide", "band", "open", "zoom"] = "hide"
    """The list of the state's ``Display`` that "display" adds ``name`` to, and "undisplay" takes it from."""


class Poll(BaseModel):
    viewer: str = Field(min_length=1, max_length=64)
    page: str
    query: str = Field(max_length=16_000)
    changes: list[Change] = Field([], max_length=16)
    theme: Literal["light", "dark"] = "light"
    running: bool = True
    retry: bool = False
    patient: bool = False
    """The viewer would rather keep the old curves than see some of the new ones without the others."""
    redraw: bool = True
    """If false, the reply carries curves only once they are final."""
    folds: list[str] = []
    ahead: str = Field("", max_length=16_000)
    """In a talk, the link of the next slide that has a view."""
    have: dict[str, str] = {}
    """The stamp of each part of an earlier reply that the page still shows."""


def changed(state: State, change: Change) -> State:
    match change.action:
        case "set":
            return state.with_values({name: as_typed(name, text) for name, text in change.values.items()})
        case "slide":
            return state.with_values({change.name: text_at(change.name, change.position)})
        case "reset":
            return state.with_default(change.name)
        case "reset_all":
            return state.reset()
        case "pin":
            return state.pinned()
        case "unpin":
            return state.unpinned(change.name)
        case "display":
            return replace(state, display=state.display.including(change.kind, change.name))
        case "undisplay":
            return replace(state, display=state.display.without(change.kind, change.name))
        case "end_lesson":
            return replace(state, lesson="")
        case "present":
            controls = change.values.get("controls")
            listed = tuple(controls) if isinstance(controls, list) else None
            return state.presented(Presenting(str(change.values.get("chart", "")), listed))
        case "end_presenting":
            return replace(state, presenting=None)
