"""A control for each kind of setting, and the properties that make it show a value."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import html

from ...core.settings import Choice, NameList, Number, Setting, SettingError
from ...planning.catalogue import SHARED, Settings, catalogue, covered_by, owner_label
from ...planning.recording_options import FILE_SETTINGS
from ...planning.reporting.curves import style_of
from ...receivers import REGISTRY
from ...teaching.glossary import term_for_setting
from ..encoding import kept
from .elements import attributes, with_subscripts
from .groups import MORE_OF_THE_LINK, group_of

Props = dict[str, dict[str, Any]]
"""For each role within a control, the properties of that component."""

_BOX = {"size": "xs", "debounce": True, "className": "box", "autoComplete": "off", "spellCheck": False}
_SLIDER = {"size": "sm", "thumbSize": 15, "updatemode": "drag"}
_SEGMENTS: dict[str, Any] = {"size": "xs", "transitionDuration": 0, "withItemsBorders": False}
_SELECT = {
    "size": "xs",
    "allowDeselect": False,
    "placeholder": "Differs by receiver",
    "maxDropdownHeight": 360,
}
_LONG_MENU = 12
"""A menu with more options than fit without scrolling can be searched."""
PRESET_LINES = {
    "paper": "The printed values, and the plainest choice for the rest.",
    "best_reading": "The printed values, and the best choice for the rest.",
    "tuned": "Every value tuned, the printed ones too.",
}
_SET_ELSEWHERE = {"ber_view", *(setting.name for setting in FILE_SETTINGS)}


def has_control(name: str) -> bool:
    """Whether a setting has a control, rather than being set in a file's dialog or on a chart."""
    return name in catalogue() and name not in _SET_ELSEWHERE and not name.startswith("channel_file")


def _slides_by_value(setting: Number) -> bool:
    """Whether the slider's position is the value itself, rather than the index of a stop."""
    return setting.scale == "linear" and not setting.optional


def _stop_texts(setting: Number) -> list[str]:
    texts = [setting.text(stop) for stop in setting.stops]
    return [*texts, "none"] if setting.optional else texts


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
        """Where receivers differ, a shared slider marks each one's value, and its box is empty."""
        setting, settings = self._setting, self.settings
        names = [name for name in covered_by(self.name) if name in settings.used]
        if not names:
            return {"control": {"className": "control idle"}}
        values = [settings.peek(name) for name in names]
        changed = any(value != settings.default(name) for name, value in zip(names, values, strict=True))
        mixed = len(set(values)) > 1
        classes = ["control", *(["changed"] if changed else []), *(["mixed"] if mixed else [])]
        props: Props = {"control": {"className": " ".join(classes)}}
        if self.name == "preset":
            return props | {"select": {"value": values[0]}, "line": {"children": PRESET_LINES[values[0]]}}
        if isinstance(setting, NameList):
            return props | {"chips": {"value": list(values[0])}}
        if _is_switch(setting):
            return props | {"switch": {"checked": values[0] == "yes"}}
        if isinstance(setting, Choice):
            return props | {"select": {"value": None if mixed else values[0]}}
        if isinstance(setting, Number):
            props["slider"] = {"value": _position(setting, values[-1])}
        if isinstance(setting, Number) and self.name in SHARED:
            own = tuple(zip(names, values, strict=True)) if mixed else ()
            props["marks"] = {"children": kept(("marks", own), lambda: _marks(setting, own))}
        return props | {"box": {"value": "" if mixed else setting.text(values[0])}}

    @property
    def _usual(self) -> tuple[str, ...]:
        """The chips that stay in sight when they are off."""
        return self.settings.default(self.name) if isinstance(self._setting, NameList) else ()

    def component(self, label: str = "") -> Any:
        key = "control", self.name, label, repr(self.props()), self._usual
        return kept(key, lambda: self._component(label))

    def _component(self, label: str) -> html.Div:
        setting, props = replace(self._setting, label=label or self._setting.label), self.props()
        accessible_name = (
            owner_label(self.name) + setting.title + (", all receivers" if self.name in SHARED else "")
        )

        def part(role: str) -> dict[str, Any]:
            return {"id": {"role": role, "name": self.name}, **props.get(role, {})}

        symbol = [html.Span(with_subscripts(setting.symbol), className="symbol")] if setting.symbol else []
        name = html.Span(_explained(setting, [*symbol, setting.label]), className="name")
        resets = attributes(data_reset=self.name, aria_label=f"Reset {accessible_name}")
        beside, below = _inputs(setting, accessible_name, part, self._usual)
        head = html.Div(
            [name, html.Button("↺", className="reset", title="Reset", **resets), *beside], className="head"
        )
        help_line = html.Div(with_subscripts(setting.help), className="help")
        if self.name == "preset":
            help_line = html.Div(className="line", **part("line"))
        return html.Div([head, *below, help_line], **part("control"), **attributes(data_control=self.name))


def _key(series: str) -> dict[str, Any]:
    """The properties from which the style sheet draws a sample of a receiver's line."""
    style = style_of(series)
    stroke = "dashed" if style.colour == "bound" else "dotted" if style.line_style == "dotted" else "solid"
    return {"--colour": f"var(--series-{style.colour})", "--stroke": stroke}


def _marks(setting: Number, values: tuple[tuple[str, float], ...]) -> list[html.Span]:
    """For each receiver, a dot on the track, and beneath the track its line and its value."""
    track, marks = _track(setting), []
    for name, value in sorted(values, key=lambda item: item[1]):
        share = (_position(setting, value) - track["min"]) / (track["max"] - track["min"])
        text, said = setting.text(value), f"{owner_label(name)}{setting.text(value)}"
        style = _key(name.partition(".")[0]) | {"--at": f"{share:.3f}"}
        marks.append(html.Span(text, style=style, title=said, role="img", **attributes(aria_label=said)))
    return marks


def _explained(setting: Setting, words: list[Any]) -> html.Span:
    """A control's name. Its tip, or else its title, also gives the name that links and commands use."""
    term = term_for_setting(setting.name)
    if term is None:
        return html.Span(words, title=setting.name)
    marks = attributes(data_term=term.name, data_setting=setting.name, data_help=setting.help)
    return html.Span(words, className="term", tabIndex=0, **marks)


def _inputs(
    setting: Setting, accessible_name: str, part: Callable[[str], dict[str, Any]], usual: tuple[str, ...]
) -> tuple[list[Any], list[Any]]:
    """The components beside a control's name, and those below it."""
    labelled = attributes(aria_label=accessible_name)
    if isinstance(setting, NameList):
        chips = dmc.ChipGroup(
            [_chip(name, label, name in usual) for name, label in setting.labels().items()],
            multiple=True,
            **part("chips"),
        )
        more = html.Button("More…", className="more", **attributes(data_action="more-chips"))
        return [], [html.Div([chips, more], className="chips", role="group", **labelled)]
    if _is_switch(setting):
        return [dmc.Switch(size="sm", **part("switch"), **labelled)], []
    if isinstance(setting, Choice) and setting.name == "preset":
        options = [
            {"value": name, "label": html.Span(label, title=PRESET_LINES[name])}
            for name, label in setting.labels().items()
        ]
        return [], [dmc.SegmentedControl(data=options, **_SEGMENTS, **part("select"), **labelled)]
    if isinstance(setting, Choice):
        return [], [dmc.Select(**_menu(setting), **part("select"), **labelled)]
    unit = {"rightSection": setting.unit, "rightSectionPointerEvents": "none"} if setting.unit else {}
    placeholder = "varies" if setting.name in SHARED else None
    box = dmc.TextInput(**_BOX, **unit, placeholder=placeholder, **part("box"), **labelled)
    if not isinstance(setting, Number):
        return [], [box]
    slider = dmc.Slider(**_SLIDER, thumbLabel=accessible_name, **_track(setting), **part("slider"))
    return [box], [
        slider,
        *([html.Div(className="marks", **part("marks"))] if setting.name in SHARED else []),
    ]


def _grouped(options: list[dict[str, str]]) -> list[Any]:
    """A menu's options that name settings go under the headings of their folds. Others come first."""
    groups: dict[str, list[dict[str, str]]] = {"": []}
    for option in options:
        title = group_of(option["value"]) if option["value"] in catalogue() else ""
        groups.setdefault("Link" if title == MORE_OF_THE_LINK else title, []).append(option)
    return [*groups.pop(""), *({"group": title, "items": items} for title, items in groups.items())]


def _menu(setting: Choice) -> dict[str, Any]:
    options = [{"value": name, "label": label} for name, label in setting.labels().items()]
    if len(options) <= _LONG_MENU:
        return {"data": options, **_SELECT}
    wide = {"width": 320, "position": "bottom-start"}
    return {"data": _grouped(options), "searchable": True, "comboboxProps": wide, **_SELECT}


def _chip(name: str, label: str, is_usual: bool) -> html.Span:
    """A receiver's chip shows its line, as a legend would. An unusual one waits behind “More…”."""
    series = REGISTRY.get(name)
    colour = f"var(--series-{style_of(name).colour})" if series else "var(--accent)"
    mark = "∗" if series and not series.from_paper else ""
    chip = dmc.Chip([*with_subscripts(label), mark], value=name, size="xs", variant="outline", color=colour)
    return html.Span(
        chip,
        className="chip" if is_usual else "chip rare",
        style=_key(name) if series else None,
        **attributes(data_term=label, **({"data_series": name} if series else {})),
    )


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
