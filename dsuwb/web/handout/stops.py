"""The positions of a published slide's slider."""

import math
from contextlib import suppress
from dataclasses import dataclass

from ...core.settings import Choice, NameList, Number, Setting, SettingError, Value
from ...planning.catalogue import catalogue, covered_by, owner_label
from ...teaching.lessons import LESSONS
from ..live.slides import SlideView
from ..live.state import State

MOST_STOPS = 7
"""Enough to show a trend. Each costs a whole simulation."""
_LONGEST_STRIDE = 3
"""In steps of the live slider. Far stops would stretch the axis that all share."""


@dataclass(frozen=True)
class Stop:
    text: str
    state: State


@dataclass(frozen=True)
class Slider:
    label: str
    stops: list[Stop]
    start: int
    """The index of the slide's own setting."""


def _spread(values: list[Value], own: Value) -> list[Value]:
    """Evenly spaced values, with ``own`` as near their middle as the range allows."""
    stride = min(max(len(values) // MOST_STOPS, 1), _LONGEST_STRIDE)
    spaced = values[values.index(own) % stride :: stride]
    first = max(0, min(spaced.index(own) - MOST_STOPS // 2, len(spaced) - MOST_STOPS))
    return spaced[first : first + MOST_STOPS]


def _numbers(setting: Number, own: Value, also: list[Value]) -> list[Value]:
    def order(value: Value) -> float:
        return value if isinstance(value, int | float) else math.inf

    others = [stop for stop in setting.stops if stop != own]
    if own is not None and others and own not in setting.stops:  # It takes the place of the nearest stop.
        others.remove(min(others, key=lambda stop: abs(stop - order(own))))
    values = _spread(sorted({*others, own, *([None] if setting.optional else [])}, key=order), own)
    return sorted({*values, *also}, key=order)


def _text(setting: Setting, value: Value) -> str:
    if isinstance(setting, Choice):
        return setting.labels()[str(value)]
    return f"{setting.text(value)} {'' if value is None else setting.unit}".strip().replace("-", "−")


def _slider(name: str, state: State) -> Slider | None:
    setting, settings = catalogue()[name], state.plan().settings
    held = [settings.peek(full) for full in covered_by(name) if full in settings.used]
    if not held or isinstance(setting, NameList) or not isinstance(setting, Number | Choice):
        return None
    if isinstance(setting, Number):
        lesson = LESSONS.get(state.own_lesson)
        target = [setting.parse(lesson.target)] if lesson and lesson.control == name else []
        values = _numbers(setting, held[-1], target)
    else:
        values = _spread(list(setting.labels()), held[-1])
    differs = len(set(held)) > 1
    stops = [Stop("each receiver's own", state)] if differs else []
    for value in values:
        with suppress(SettingError):  # The other settings may rule a value out.
            is_own = not differs and value == held[0]
            stops.append(Stop(_text(setting, value), state if is_own else state.with_values({name: value})))
    start = next(index for index, stop in enumerate(stops) if stop.state is state)
    return Slider(owner_label(name) + f"{setting.label} {setting.symbol}".strip(), stops, start)


def slider_of(view: SlideView) -> Slider:
    """Of the slide's first control that has positions. Without one, the slider has a single stop."""
    sliders = (_slider(name, view.state) for name in view.focus.controls)
    return next(filter(None, sliders), Slider("", [Stop("", view.state)], 0))
