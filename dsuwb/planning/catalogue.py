"""Every setting by its full name, and the values that a user's choices come to."""

import copy
import difflib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from ..core.settings import Number, Setting, SettingError, Value, Values, quoted
from ..importers.channels.settings import CHANNEL_FILE_SETTINGS
from ..link.settings import BEYOND_THE_PAPER, RUN_SETTINGS, THE_PAPERS_LINK
from ..receivers import BUILT_IN, REGISTRY
from ..receivers.declaration import Series
from ..receivers.estimators.settings import ESTIMATOR_SETTINGS
from ..receivers.plugins import SET_APART, is_plugin
from .options import experiment_settings
from .presets import PRESETS
from .recording_options import recording_settings

LINK_SETTINGS = (*THE_PAPERS_LINK, *CHANNEL_FILE_SETTINGS, *BEYOND_THE_PAPER, *RUN_SETTINGS)

SHARED = ("rank", "step", "v", "forgetting", "delta", "start", "leakage_step", "training")
"""Bare names, which set their namesake in every receiver that has one."""
_SHARED_WITH_PLUGINS = ("rank", "step", "v", "forgetting", "delta", "start", "training")
"""The bare names that reach a plugin's parameters too. Do not add to them: a plugin that is older than a
bare name may mean something else by that word.
"""
_AXES = ("sweep.x", "sweep.y")
"""The settings whose value is another setting's name."""

MIN_COUNTED_SYMBOLS = 10
"""A run must have this many symbols left after settling, or there would be next to no errors to count."""

_AS_BEFORE_THE_EVENT = ("change.sir_db", "change.near_far_db")
_DEPENDENT = (*_AS_BEFORE_THE_EVENT, "change.at", "settle_symbols")
"""Settings whose defaults follow other settings, and so may differ between the points of a sweep."""

_FOR_A_CHANNEL_FILE = {"estimator.start": "strongest_path", "estimator.phase": "strongest_chip"}
"""Defaults with a measured channel. Its first tap is nearly empty, and so a poor start or phase reference."""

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
        if isinstance(setting, Number)
        and name not in fixed
        and (_owner(name) or not name.startswith("recording."))
    }


def _general_settings() -> tuple[Setting, ...]:
    """The settings that belong to no receiver."""
    return (*LINK_SETTINGS, *ESTIMATOR_SETTINGS, *experiment_settings(_sweepable), *recording_settings())


def _all_settings() -> dict[str, Setting]:
    own = [(series.name, setting) for series in REGISTRY.values() for setting in series.settings]
    built_in = [setting for series in BUILT_IN for setting in series.settings]
    shared = [replace(next(one for one in built_in if one.name == name), default=None) for name in SHARED]
    qualified = [replace(setting, name=f"{owner}.{setting.name}") for owner, setting in own]
    return {setting.name: setting for setting in (*_general_settings(), *shared, *qualified)}


class _Registered(NamedTuple):
    series: tuple[Series, ...]
    state: tuple[tuple[str, str], ...]
    catalogue: dict[str, Setting]
    covered_by: dict[str, list[str]]
    set_apart: dict[str, str]
    """For each general setting whose name a plugin also uses, the name of the plugin's parameter."""


_latest = _Registered((), (), {}, {}, {})


def _registered() -> _Registered:
    """The catalogue is built again only when a receiver is added, since a poll asks hundreds of times."""
    global _latest
    if (series := tuple(REGISTRY.values())) != _latest.series:
        state, settings = tuple((one.name, one.version) for one in series), _all_settings()
        covered = {name: [full for full in settings if bare_name(full) == name] for name in SHARED}
        mark = f".{SET_APART}"
        set_apart = {name.replace(mark, "."): name for name in settings if mark in name}
        _latest = _Registered(series, state, settings, covered, set_apart)
    return _latest


def registry_state() -> tuple[tuple[str, str], ...]:
    return _registered().state


def catalogue() -> dict[str, Setting]:
    return _registered().catalogue


def _owner(name: str) -> Series | None:
    """The receiver whose setting this is. The part before the dot does not tell: a plugin may be `change`."""
    owner, _, short = name.partition(".")
    series = REGISTRY.get(owner)
    return series if series and any(setting.name == short for setting in series.settings) else None


def owner_label(name: str) -> str:
    """``"JIO-RLS: "`` for one of that receiver's settings, and nothing for a general one."""
    return f"{owner.label}: " if (owner := _owner(name)) else ""


def bare_name(name: str) -> str | None:
    """The bare name that also sets this setting, as ``rank`` does ``jio_rls.rank``."""
    short = name.partition(".")[2].removeprefix(SET_APART)
    if short not in SHARED or not (owner := _owner(name)):
        return None
    return short if short in _SHARED_WITH_PLUGINS or not is_plugin(owner.name) else None


def parameter_name(plugin: str, parameter: str) -> str:
    """The name under which a plugin's parameter is kept: set apart if its full name is already ours.

    All our code can therefore read ``change.at`` without a thought for plugins. Only what a user has typed
    or stored needs :func:`as_meant`.
    """
    is_taken = any(setting.name == f"{plugin}.{parameter}" for setting in _general_settings())
    return SET_APART + parameter if is_taken else parameter


def _is_number(value: object) -> bool:
    try:
        float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return False
    return True


def _knows_our_setting(raw: Mapping[str, object], name: str) -> bool:
    """Whether these settings show that their writer meant our setting ``name``, and not a plugin's.

    They do if they give it a value that no parameter takes, or name the parameter as set apart, or set
    another setting of ours with the same beginning.
    """
    set_apart, beginning = _registered().set_apart, name.partition(".")[0] + "."
    siblings = (other for other in map(str, raw) if other.startswith(beginning) and other not in set_apart)
    return not _is_number(raw.get(name, 0)) or any(
        other in set_apart.values() or (not _owner(other) and raw[other] is not None) for other in siblings
    )


def as_meant(raw: Mapping[str, object]) -> dict[str, object]:
    """A user's settings under the catalogue's names. A name that both have is the plugin's, if in doubt."""
    set_apart = _registered().set_apart
    names = {ours: theirs for ours, theirs in set_apart.items() if not _knows_our_setting(raw, ours)}
    return {
        names.get(name, name): names.get(str(value), value) if name in _AXES else value
        for name, value in raw.items()
    }


def covered_by(name: str) -> list[str]:
    """The settings that ``name`` sets: several for a bare name, and otherwise itself."""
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
        """For a point of a sweep, its place along each axis in the order in which the points are computed."""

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
        if (owner := _owner(name)) and is_plugin(owner.name):  # A preset means the built-in of that name.
            return self._catalogue[name].default
        preset = PRESETS[self.overrides.get("preset", "paper")]
        value = self._scenario.get(name, preset.get(name, self._catalogue[name].default))
        if callable(value):
            return value(self)
        if name in _AS_BEFORE_THE_EVENT and name not in self._scenario:
            return self.peek(name.removeprefix("change."))  # What is not set stays as it was.
        if name == "change.at" and value is not None and self.peek("symbols") < 2 * value:
            return self.peek("symbols") // 2
        if name in _FOR_A_CHANNEL_FILE and self.peek("channel_file") is not None:
            # The first tap's phase is no reference for an estimate that starts elsewhere.
            wants_first_tap = (
                name == "estimator.start" and self.overrides.get("estimator.phase") == "first_tap"
            )
            return "first_tap" if wants_first_tap else _FOR_A_CHANNEL_FILE[name]
        if name == "receivers":
            return tuple(dict.fromkeys((*value, *filter(is_plugin, REGISTRY))))
        if name == "settle_symbols" and name not in self._scenario:
            return default_settling(self.peek("symbols"))
        return value

    def _apart_from(self, names: Iterable[str], overrides: Values) -> "Settings":
        """A copy with other overrides. What is read from it counts as used here too, except ``names``."""
        other = copy.copy(self)
        other.overrides, other._varied, other._inherited = dict(overrides), self._varied.union(names), {}
        return other

    def varied(self, changes: Mapping[str, object], turn: int | None = None) -> "Settings":
        """The settings at one point of a sweep. Reading a setting in ``changes`` does not count as a use."""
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
        return self._beyond_doubt({name: next(iter(own)) for name, own in values.items() if len(own) == 1})

    def _beyond_doubt(self, values: Overrides) -> Overrides:
        """Add a plugin's parameter wherever :func:`as_meant` would take our setting for it."""
        for ours, theirs in _registered().set_apart.items():
            if ours in (*values, *map(values.get, _AXES)) and not _knows_our_setting(values, ours):
                values[theirs] = self.peek(theirs)
        return values

    def in_plugin_names(self, values: Values) -> Overrides:
        """The values with each parameter under the name that its plugin gave it, where that loses nothing."""
        spelt = dict(values)
        for ours, theirs in _registered().set_apart.items():
            if theirs in spelt and self.peek(ours) == self.default(ours):
                renamed = {name: value for name, value in spelt.items() if name != theirs} | {
                    ours: spelt[theirs]
                }
                if not _knows_our_setting(renamed, ours) and ours not in map(spelt.get, _AXES):
                    spelt = renamed
        return spelt

    def non_default(self) -> Overrides:
        """The fewest overrides that give the same values."""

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
        return self._beyond_doubt(
            {name: chosen[name] for name in self._catalogue if name in chosen and matters(name, chosen[name])}
        )

    def affects(self, name: str) -> bool:
        return not self.used.isdisjoint(covered_by(name))
