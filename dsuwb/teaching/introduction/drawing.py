"""A small figure as plain data, which assets/modules/teaching/drawing.mjs draws."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...planning.plan import Design, Experiment, Plan
from ...planning.reporting.report import Report, fixed
from ...simulation.task import Tallies, Task

MarkKind = Literal["line", "dashed", "stems", "bars", "dots", "rings", "shade"]


@dataclass(frozen=True)
class Scale:
    title: str
    span: tuple[float, float]
    ticks: Sequence[float | tuple[float, str]] = ()


@dataclass(frozen=True)
class Mark:
    kind: MarkKind
    """A shade covers the range of its x, at full height."""
    colour: str
    """A receiver's family, or ours, others, plus, minus, wrong, ink or faint."""
    x: np.ndarray | Sequence[float]
    y: np.ndarray | Sequence[float]
    label: str = ""


@dataclass(frozen=True)
class Panel:
    title: str
    x: Scale
    y: Scale
    marks: Sequence[Mark]
    twelfths: int = 12
    """Its share of the figure's width."""
    shape: Literal["strip", "tall", "square"] = "strip"


@dataclass(frozen=True)
class Reading:
    label: str
    value: float
    unit: str = ""
    decimals: int = 0

    @property
    def text(self) -> str:
        return f"{fixed(self.value, self.decimals)}{self.unit}"


@dataclass(frozen=True)
class Frame:
    """The figure at one position of its slider."""

    value: float
    panels: Sequence[Panel]
    readings: Sequence[Reading]


@dataclass(frozen=True)
class Figure:
    control: str
    unit: str
    frames: Callable[[Tallies], list[Frame]]
    tasks: Sequence[Task] = ()
    """What must be simulated first. ``frames`` needs at least one run of each."""
    opens_at: float | None = None
    """The slider's first value, if not its lowest."""
    plays: bool = False
    """Whether the slider is time, and so has a Play button."""

    def plan(self) -> Plan:
        """Its tasks as a plan, so that a class shares one simulation of it."""
        return Experiment("introduction", lambda _: Design(self.tasks, lambda _: Report())).plan({})


def in_decibels(label: str, ratio: float) -> Reading:
    return Reading(label, 10 * np.log10(max(ratio, 1e-9)), " dB", 1)
