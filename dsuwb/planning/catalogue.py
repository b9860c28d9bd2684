"""Every setting by its full name, and the values that a user's choices come to."""

import copy
import difflib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from ..core.settings import Number, Setting, SettingError, Value, Values, quoted
from ..importers.channels.settings import CHANNEL_FILE_SETTINGS
from ..link.settings import BEYOND_THE_PAPER, RUN_SETTINGS, THE_PAPERS_LINK
from ..receivers import REGISTRY
from ..receivers.declaration import Series
from ..receivers.estimators.settings import ESTIMATOR_SETTINGS
from .options import experiment_settings
from .presets import PRESETS
from .recording_options import recording_settings

LINK_SETTINGS = (*THE_PAPERS_LINK, *CHANNEL_FILE_SETTINGS, *BEYOND_THE_PAPER, *RUN_SETTINGS)

SHARED = ("rank", "step", "v", "forgetting", "delta", "start", "leakage_step", "training")
"""Bare names, which set their namesake in every receiver that has one."""

MIN_COUNTED_SYMBOLS = 10

_AS_BEFORE_THE_EVENT = ("change.sir_db", "change.near_far_db")
_DEPENDENT = (*_AS_BEFORE_THE_EVENT, "change.at", "settle_symbols")
"""Their defaults follow other settings, and so may differ between the points of a sweep."""

_FOR_A_CHANNEL_FILE = {"estimator.start": "strongest_path", "estimator.phase": "strongest_chip"}
"""A measured response rises slowly, so its first tap is nearly empty: no place to start, nor a reference."""

Overrides = dict[str, Value]
"""What a user has chosen, parsed. All else follows from the preset and the experiment."""


def _sweepable() -> dict[str, str]:
    fixed = (
        "runs",
        "channel_file_spacing_ns",
        "target_ber",
        "outage_ber",
        "tolerance",
        "draw",
        "user",
        "appendix.v",
    )
    return {
        name: f"{owner_label(name)}{setting.title}"
        for name, setting in catalogue().items()
        if isinstance(setting, Number) and name not in fixed and not name.startswith("recording.")
    }


def _all_settings() -> dict[str, Setting]:
    own = [(series.name, setting) for series in REGISTRY.values() for setting in series.settings]
    shared = [
        replace(next(setting for _, setting in own if setting.name == name), default=None) for name in SHARED
    ]
    qualified = [replace(setting, name=f"{owner}.{setting.name}") for owner, setting in own]
    general = (*LINK_SETTINGS, *ESTIMATOR_SETTINGS, *experiment_settings(_sweepable), *recording_settings())
    return {setting.name: setting for setting in (*general, *shared, *qualified)}


class _Registered(NamedTuple):
    series: tuple[Series, ...]
    state: tuple[tuple[str, str], ...]
    catalogue: dict[str, Setting]
    covered_by: dict[str, list[str]]


_latest = _Registered((), (), {}, {})


def _registered() -> _Registered:
    """Built again only when a receiver is added: a poll asks hundreds of times."""
    global _latest
    if (series := tuple(REGISTRY.values())) != _latest.series:
        state, settings = tuple((one.name, one.version) for one in series), _all_settings()
        covered = {name: [full for full in settings if bare_name(full) == name] for name in SHARED}
        _latest = _Registered(series, state, settings, covered)
    return _latest


def registry_state() -> tuple[tuple[str, str], ...]:
    return _registered().state


def catalogue() -> dict[str, Setting]:
    return _registered().catalogue


def owner_label(name: str) -> str:
    """``"JIO-RLS: "`` for one of that receiver's settings, and nothing for a general one."""
    owner, dot, _ = name.partition(".")
    return f"{REGISTRY[owner].label}: " if dot and owner in REGISTRY else ""


def bare_name(name: str) -> str | None:
    owner, _, short = name.partition(".")
    return short if owner in REGISTRY and short in SHARED else None


def covered_by(name: str) -> list[str]:
    """The settings that setting ``name`` sets."""
    return list(_registered().covered_by[name]) if name in SHARED else [name]


def setting_named(name: str) -> Setting:
    if name not in catalogue():
        near = difflib.get_close_matches(name[:60].lower(), catalogue(), n=3)
        advice = f"Did you mean {' or '.join(near)}?" if near else "`dsuwb settings` lists them."
        raise SettingError(f"There is no setting {quoted(name)}. {advice}")
    return catalogue()[name]


def parsed(raw: Mapping[str, object]) -> Overrides:
    return {name: setting_named(str(name)).parse(value) for name, value in raw.items()}


def as_text(values: Values) -> dict[str, str]:
    return {name: catalogue()[name].text(value) for name, value in values.items()}


def layered(earlier: Values, later: Values) -> Overrides:
    """A later bare name also replaces what was set earlier for single receivers."""
    return {name: value for name, value in earlier.items() if bare_name(name) not in later} | dict(later)


def default_settling(symbols: int) -> int:
    """The usual settling time, or half of a run that is too short for it."""
    usual = catalogue()["settle_symbols"].default
    assert isinstance(usual, int)
    return usual if symbols >= usual + MIN_COUNTED_SYMBOLS else symbols // 2


class Settings:
    """The value of every setting. It notes which are read, for those are the ones that affect a result."""

    def __init__(self, overrides: Values, scenario: Values | None = None) -> None:
        self.overrides, self._scenario = dict(overrides), scenario or {}
        self._catalogue = catalogue()
        self._varied: frozenset[str] = frozenset()
        self.used: set[str] = {"preset"}
        self._inherited: Overrides = {}
        self._dependent_values: dict[str, set[Value]] = {}
        self.place: tuple[int, ...] = ()
        """At a point of a sweep, its turn along each axis."""

    def __getitem__(self, name: str) -> Any:
        if not self._varied or (name not in self._varied and bare_name(name) not in self._varied):
            self.used.add(name)
            if name in _DEPENDENT:
                self._dependent_values.setdefault(name, set()).add(self.peek(name))
        return self.peek(name)

    def peek(self, name: str) -> Any:
        """The value, without noting the name."""
        return self.overrides[name] if name in self.overrides else self.inherited(name)

    def inherited(self, name: str) -> Any:
        """The value that a setting has when it is not set by its own name."""
        if name not in self._inherited:
            if (bare := bare_name(name)) in self.overrides:
                self._inherited[name] = self._catalogue[name].parse(self.overrides[bare])
            else:
                self._inherited[name] = self.default(name)
        return self._inherited[name]

    def default(self, name: str) -> Any:
        preset = PRESETS[self.overrides.get("preset", "paper")]
        value = self._scenario.get(name, preset.get(name, self._catalogue[name].default))
        if callable(value):
            return value(self)
        if name in _AS_BEFORE_THE_EVENT and name not in self._scenario:
            return self.peek(name.removeprefix("change."))  # What is not set stays as it was.
        if name == "change.at" and value is not None and self.peek("symbols") < 2 * value:
            return self.peek("symbols") // 2
        if name in _FOR_A_CHANNEL_FILE and self.peek("channel_file") is not None:
            return _FOR_A_CHANNEL_FILE[name]
        if name == "receivers":
            return (*value, *(name for name, series in REGISTRY.items() if series.family == "custom"))
        if name == "settle_symbols" and name not in self._scenario:
            return default_settling(self.peek("symbols"))
        return value

    def _apart_from(self, names: Iterable[str], overrides: Values) -> "Settings":
        """What is read there is noted here too, but for these names."""
        other = copy.copy(self)
        other.overrides, other._varied, other._inherited = dict(overrides), self._varied.union(names), {}
        return other

    def varied(self, changes: Mapping[str, object], turn: int | None = None) -> "Settings":
        """The settings at one point of a sweep. What it fixes no longer depends on the user's choice."""
        point = self._apart_from(changes, layered(self.overrides, parsed(changes)))
        point.place += () if turn is None else (turn,)
        return point

    def without(self, *names: str) -> "Settings":
        """The same, with these at their defaults whatever the user has chosen."""
        return self._apart_from(
            names, {name: value for name, value in self.overrides.items() if name not in names}
        )

    def in_use(self) -> Overrides:
        """The value of each setting that has been read, in the catalogue's order.

        A default that differs between the points of a sweep is left out, since to state it would fix it.
        """
        read = (name for name in self._catalogue if name in self.used)
        values = {name: self._dependent_values.get(name) or {self.peek(name)} for name in read}
        return {name: next(iter(own)) for name, own in values.items() if len(own) == 1}

    def non_default(self) -> Overrides:
        """The fewest overrides that say the same."""

        def matters(name: str, value: Value) -> bool:
            if name in SHARED:
                return any(self.default(full) != value for full in covered_by(name))
            if name in _AS_BEFORE_THE_EVENT and name not in self._scenario:
                return True  # Unset, it would follow its namesake along a sweep.
            try:
                return bool(self.inherited(name) != value)
            except SettingError:  # A user's own receiver does not take the bare value.
                return True

        chosen = self.overrides
        return {
            name: chosen[name] for name in self._catalogue if name in chosen and matters(name, chosen[name])
        }

    def affects(self, name: str) -> bool:
        return not self.used.isdisjoint(covered_by(name))
