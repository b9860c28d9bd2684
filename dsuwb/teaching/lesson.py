"""How a lesson is declared: a scene, a prediction, one control to move, and what comes of it."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Lesson:
    """``scene``, ``seen`` and ``why`` may hold $LaTeX$ and **bold**."""

    question: str
    page: str = "convergence"
    settings: Mapping[str, object]
    charts: tuple[str, ...] = ("sinr",)
    omits: tuple[str, ...] = ()
    """Series to hide, which the page always draws but the lesson does not speak of."""
    scene: str
    prediction: str
    choices: tuple[str, ...]
    answer: int
    """The index of the right choice."""
    control: str
    target: str
    """The control's value that the prediction is about."""
    move: str
    """The move to ``target``, in words."""
    along: tuple[str, ...] = ()
    """Settings that take the control's value too."""
    seen: str
    why: str
