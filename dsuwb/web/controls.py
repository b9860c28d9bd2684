"""A control for each kind of setting, and the properties that make it show a value."""

import re
from dataclasses import dataclass, replace
from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import html

from ..experiments.catalogue import SHARED, Settings, catalogue, covered_by, owner_label
from ..experiments.curves import look_of
from ..receivers import REGISTRY
from ..settings import Choice, NameList, Number, Setting, SettingError

Props = dict[str, dict[str, Any]]
"""For each role within a control, the properties of that component."""


def _part(role: str, name: str) -> dict[str, str]:
    return {"role": role, "name": name}


def with_subscripts(text: str) -> list[Any]:
    """The paper's symbols are spelt as c_max."""
    pieces = re.split(r"(?:(?<=\b[A-Za-z])|(?<=[μλ]))_([A-Za-z]+)", text)
    return [html.Sub(piece) if index % 2 else piece for index, piece in enumerate(pieces) if piece]


def _slides_by_value(setting: Number) -> bool:
    """Other sliders count their stops."""
    return setting.scale == "linear" and not setting.optional


def _stop_texts(setting: Number) -> list[str]:
    return [setting.text(stop) for stop in setting.stops] + ["none"] * setting.optional


def text_at(name: str, position: float) -> str:
    """The value for which a slider's position stands."""
    setting = catalogue().get(name)
    if not isinstance(setting, Number):
        raise SettingError("Only numbers have sliders.")
    if _slides_by_value(setting):
        return f"{position:.10g}"
    texts = _stop_texts(setting)
    return texts[min(max(round(position), 0), len(texts) - 1)]


def _position(setting: Number, value: float | None) -> float:
    if value is None:
        return len(setting.stops)
    if _slides_by_value(setting):
        return min(max(value, setting.stops[0]), setting.stops[-1])
    return int(np.abs(np.array(setting.stops) - value).argmin())


def _is_switch(setting: Setting) -> bool:
    return isinstance(setting, Choice) and list(setting.labels()) == ["no", "yes"]


@dataclass(frozen=True)
class Control:
    name: str
    settings: Settings

    @property
    def _setting(self) -> Setting:
        return catalogue()[self.name]

    def props(self) -> Props:
        """A shared control whose receivers differ shows their range, with its thumb at the last one's value."""
        setting, settings = self._setting, self.settings
        names = [name for name in covered_by(self.name) if name in settings.used]
        if not names:
            return {"control": {"className": "control idle"}}
        values = [settings.peek(name) for name in names]
        changed = any(value != settings.default(name) for name, value in zip(names, values, strict=True))
        props: Props = {"control": {"className": "control changed" if changed else "control"}}
        mixed = len(set(values)) > 1
        if isinstance(setting, NameList):
            return props | {"chips": {"value": list(values[0])}}
        if _is_switch(setting):
            return props | {"switch": {"checked": values[0] == "yes"}}
        if isinstance(setting, Choice):
            return props | {"select": {"value": None if mixed else values[0]}}
        text = (
            f"{setting.text(min(values))}–{setting.text(max(values))}" if mixed else setting.text(values[0])
        )
        if isinstance(setting, Number):
            props["slider"] = {"value": _position(setting, values[-1])}
        return props | {"box": {"value": text}}

    def component(self, label: str = "") -> html.Div:
        setting, props = replace(self._setting, label=label or self._setting.label), self.props()
        spoken = owner_label(self.name) + setting.title + (", all receivers" if self.name in SHARED else "")

        def part(role: str) -> dict[str, Any]:
            return {"id": _part(role, self.name), **props.get(role, {})}

        labelled: dict[str, Any] = {"aria-label": spoken}
        symbol = [html.Span(with_subscripts(setting.symbol), className="symbol")] if setting.symbol else []
        reset: dict[str, Any] = {"data-reset": self.name, "aria-label": f"Reset {spoken}"}
        head = [
            html.Span([*symbol, setting.label], className="name", title=self.name),
            html.Button("↺", className="reset", title="Reset", **reset),
        ]
        below: list[Any] = []
        if isinstance(setting, NameList):
            chips = [_chip(name, label) for name, label in setting.labels().items()]
            below = [
                html.Div(
                    dmc.ChipGroup(chips, multiple=True, **part("chips")),
                    className="chips",
                    role="group",
                    **labelled,
                )
            ]
        elif _is_switch(setting):
            head.append(dmc.Switch(size="sm", **part("switch"), **labelled))
        elif isinstance(setting, Choice):
            options = [{"value": name, "label": label} for name, label in setting.labels().items()]
            menu = {"width": 300, "position": "bottom-start"} if len(options) > 8 else {}
            below = [
                dmc.Select(
                    data=options,
                    size="xs",
                    allowDeselect=False,
                    searchable=len(options) > 12,
                    placeholder="Differs by receiver",
                    comboboxProps=menu,
                    maxDropdownHeight=360,
                    **part("select"),
                    **labelled,
                )
            ]
        else:
            unit = {"rightSection": setting.unit, "rightSectionPointerEvents": "none"} if setting.unit else {}
            box = dmc.TextInput(
                size="xs",
                debounce=True,
                className="box",
                autoComplete="off",
                spellCheck=False,
                **unit,
                **part("box"),
                **labelled,
            )
            if isinstance(setting, Number):
                head.append(box)
                below = [
                    dmc.Slider(
                        size="sm",
                        thumbSize=15,
                        updatemode="drag",
                        thumbLabel=spoken,
                        **_track(setting),
                        **part("slider"),
                    )
                ]
            else:
                below = [box]
        children = [
            html.Div(head, className="head"),
            *below,
            html.Div(with_subscripts(setting.help), className="help"),
        ]
        return html.Div(children, **part("control"), **{"data-control": self.name})  # type: ignore[arg-type]


def _chip(name: str, label: str) -> dmc.Chip:
    colour = f"var(--series-{look_of(name).colour})" if name in REGISTRY else "var(--accent)"
    own = (
        [html.Span("∗", title="Not from the paper")]
        if name in REGISTRY and not REGISTRY[name].from_paper
        else []
    )
    return dmc.Chip([*with_subscripts(label), *own], value=name, size="xs", variant="outline", color=colour)


def _track(setting: Number) -> dict[str, Any]:
    if _slides_by_value(setting):
        return {"min": setting.stops[0], "max": setting.stops[-1], "step": setting.step}
    texts = _stop_texts(setting)
    return {
        "min": 0,
        "max": len(texts) - 1,
        "step": 1,
        "label": {"function": "stopText", "options": {"texts": texts}},
    }
