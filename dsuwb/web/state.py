"""What a viewer has chosen. The address is its only store, so the server keeps no sessions."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from ..configuration.catalogue import (
    Overrides,
    as_text,
    bare_name,
    covered_by,
    layered,
    registry_state,
    setting_named,
)
from ..configuration.presets import PRESETS
from ..experiments import EXPERIMENTS
from ..figures.lines import PIN_MARKS
from ..formats import check_format
from ..formats.links import HOME, read_query, write_query
from ..lessons import LESSONS
from ..link.measured.store import is_upload
from ..planning.plan import Plan
from ..settings import SettingError, Value, Values

MAX_PINS = len(PIN_MARKS)
_MAX_NOTICES = 6
_LISTED_BY = {"sweep.x": "points", "sweep.y": "sweep.y_points"}


_OPENING_VIEW = {"ber_view": "90"}


def _without_view(overrides: Values) -> Overrides:
    return {name: value for name, value in overrides.items() if name not in _OPENING_VIEW}


def web_value(name: str, raw: object) -> Value:
    """Every value from the web passes here, which is why none can name a path on the server."""
    value = setting_named(name).parse(raw)
    if name == "channel_file" and value is not None and not is_upload(value):
        raise SettingError("channel_file takes only an uploaded file here. Use “Upload a channel”.", name)
    return value


@lru_cache(maxsize=256)
def _plan(experiment: str, overrides: tuple[tuple[str, Value], ...], _registry: object) -> Plan:
    return EXPERIMENTS[experiment].plan(dict(overrides))


@dataclass(frozen=True)
class State:
    page: str
    max_minutes: int
    overrides: Overrides
    pins: tuple[Overrides, ...] = ()
    lesson: str = ""

    @property
    def query(self) -> str:
        return write_query(self.overrides, self.pins, self.lesson)

    @property
    def view(self) -> Overrides:
        """How results are shown. That is no part of a pin, and outlasts a reset."""
        return {name: value for name, value in self.overrides.items() if name in _OPENING_VIEW}

    @property
    def choices(self) -> Overrides:
        return _without_view(self.overrides)

    def _shortest(self, overrides: Values) -> Overrides:
        if self.page not in EXPERIMENTS:  # Such a page only hands the settings on.
            return dict(overrides)
        return EXPERIMENTS[self.page].settings(overrides).non_default()

    def plan(self, overrides: Values | None = None) -> Plan:
        chosen = self._shortest(self.overrides if overrides is None else overrides)
        plan = _plan(self.page if self.page in EXPERIMENTS else HOME, tuple(chosen.items()), registry_state())
        # Whatever the cap, a page opens on its own defaults and lets them be varied a little.
        if (
            plan.seconds > 60 * self.max_minutes
            and plan.seconds > 1.5 * _plan(plan.experiment.name, (), registry_state()).seconds
        ):
            raise SettingError(
                f"This job would take about {plan.seconds / 60:,.0f} minutes of one core; the server allows "
                f"{self.max_minutes}. Reduce runs, symbols, delay_spread_ns, points or receivers; "
                "the command line has no such limit.",
                "runs",
            )
        return plan

    def pin_plan(self, pin: Values) -> Plan:
        return self.plan({**pin, **self.view})

    def _refusal(self, overrides: Values) -> SettingError | None:
        try:
            if self.page in EXPERIMENTS:
                self.plan(overrides)
        except SettingError as error:
            return error
        return None

    def _mended(self, raw: Mapping[str, object], notices: list[str]) -> Overrides:
        """As much of these settings as can be used, with a notice for each that cannot."""
        overrides: Overrides = {}
        for name, text in raw.items():
            try:
                overrides[name] = web_value(name, text)
            except SettingError as error:
                notices.append(f"{error} It was left out.")
        while overrides and (refusal := self._refusal(overrides)):
            blamed = refusal.setting or ""
            owner = "channel_file" if blamed.startswith("channel_file") else bare_name(blamed)
            # If the setting at fault is a default, what made it wrong is most likely one of the sizes.
            suspects = (
                blamed,
                owner,
                "symbols",
                "spreading_gain",
                "delay_spread_ns",
                "points",
                *reversed(overrides),
            )
            dropped = next(name for name in suspects if name in overrides)
            notices.append(f"{refusal} So {dropped} is back at its default.")
            del overrides[dropped]
        return self._shortest(overrides)

    def loaded(
        self, raw: Mapping[str, object], pins: Iterable[Mapping[str, object]] = ()
    ) -> tuple["State", list[str]]:
        notices: list[str] = []
        overrides, pins = self._mended(raw, notices), list(pins)
        if len(pins) > MAX_PINS:
            notices.append(f"A link carries at most {MAX_PINS} pins; the later ones were left out.")
        mended_pins = tuple(_without_view(self._mended(pin, notices)) for pin in pins[:MAX_PINS])
        notices = list(dict.fromkeys(notices))
        if len(notices) > _MAX_NOTICES:
            notices[_MAX_NOTICES:] = [f"{len(notices) - _MAX_NOTICES} more settings were left out."]
        return replace(self, overrides=overrides, pins=mended_pins), notices

    def opened(self, query_text: str) -> tuple["State", list[str]]:
        query = read_query(query_text)
        # A stored link states its format, and keeps the view that it was stored with.
        opening = {} if query.is_stored else _OPENING_VIEW
        state, notices = self.loaded(opening | query.settings, query.pins)
        try:
            check_format(query.format, "The link")
        except SettingError as error:
            notices.insert(0, str(error))
        if query.lesson and query.lesson not in LESSONS:
            notices.append("The link names a lesson that does not exist.")
        return replace(state, lesson=query.lesson if query.lesson in LESSONS else ""), notices

    def _with(self, overrides: Values) -> "State":
        self.plan(overrides)
        return replace(self, overrides=self._shortest(overrides))

    def with_values(self, raw: Mapping[str, object]) -> "State":
        """All of them, or a SettingError and none."""
        values = {name: web_value(name, text) for name, text in raw.items()}
        stale = {listed for name, listed in _LISTED_BY.items() if name in values}
        if "preset" in values:  # Choosing a preset means wanting its values.
            stale |= {
                name
                for preset in PRESETS.values()
                for full in preset
                for name in (full, bare_name(full) or full)
            }
        return self._with(
            layered({name: value for name, value in self.overrides.items() if name not in stale}, values)
        )

    def with_default(self, name: str) -> "State":
        setting_named(name)
        gone = {name, *covered_by(name), _LISTED_BY.get(name)}
        kept = {other: value for other, value in self.overrides.items() if other not in gone}
        if bare_name(name) in kept:
            kept[name] = self.plan().settings.default(name)
        return self._with(kept)

    def pinned(self) -> "State":
        if self.choices in self.pins:
            raise SettingError("These settings are pinned already. Move a slider to compare.")
        if len(self.pins) == MAX_PINS:
            raise SettingError(f"There are {MAX_PINS} pins already. Remove one first.")
        return replace(self, pins=(*self.pins, self.choices))

    def unpinned(self, text: str) -> "State":
        """By content, not by place, so that a repeated request removes no second pin."""
        return replace(self, pins=tuple(pin for pin in self.pins if pin_key(pin) != text))


def pin_key(pin: Values) -> str:
    return " ".join(f"{name}={text}" for name, text in as_text(pin).items())
