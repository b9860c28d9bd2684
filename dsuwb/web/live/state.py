"""What a viewer has chosen. The address is its only store, so the server keeps no sessions."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from ...core.settings import Number, SettingError, Value, Values, quoted
from ...experiments import EXPERIMENTS
from ...importers.uploads import is_upload
from ...output.files import check_format
from ...output.files.links import HOME, Presenting, read_query, write_query
from ...output.files.sources import carried
from ...output.screen.lines import PIN_MARKS
from ...planning.catalogue import (
    Overrides,
    as_text,
    bare_name,
    catalogue,
    covered_by,
    layered,
    registry_state,
    setting_named,
)
from ...planning.plan import Plan
from ...planning.plan_cache import PlanCache
from ...planning.presets import PRESETS
from ...teaching.lessons import LESSONS
from ..components.controls import has_control
from ..wording import in_page_words

MAX_PINS = len(PIN_MARKS)
_MAX_NOTICES = 6
_LISTED_BY = {"sweep.x": "points", "sweep.y": "sweep.y_points", "tracking.x": "points"}
_WITHOUT_PINS = ("inside", "claims", "recording")
_UPLOAD_BUTTONS = {
    "channel_file": "Upload a channel",
    "recording.file": "Open a recording",
    "recording.data": "Open a recording",
}
"""The settings that name a file."""

_PLANS = PlanCache()
_OPENING_VIEW = {"ber_view": "90"}


def _without_view(overrides: Values) -> Overrides:
    return {name: value for name, value in overrides.items() if name not in _OPENING_VIEW}


def _worth_keeping(overrides: Values) -> Overrides:
    """What differs from the default on any page. A visit to one whose default it is must not erase it."""
    return {name: overrides[name] for name in _differing(tuple(overrides.items()), registry_state())}


@lru_cache(maxsize=2048)
def _differing(chosen: tuple[tuple[str, Value], ...], _registry: object) -> list[str]:
    """Kept, since every poll asks twice."""
    pages = (EXPERIMENTS[HOME], *(experiment for experiment in EXPERIMENTS.values() if experiment.scenario))
    kept = {name for one in pages for name in one.settings(dict(chosen)).non_default()}
    return [name for name in catalogue() if name in kept]


def web_value(name: str, raw: object) -> Value:
    """Every value from the web passes here, which is why none can name a path on the server."""
    value = setting_named(name).parse(raw)
    if name in _UPLOAD_BUTTONS and value is not None and not is_upload(value):
        raise SettingError(f"{name} takes only an uploaded file here. Use “{_UPLOAD_BUTTONS[name]}”.", name)
    return value


@dataclass(frozen=True)
class State:
    page: str
    max_minutes: int
    overrides: Overrides
    pins: tuple[Overrides, ...] = ()
    lesson: str = ""
    presenting: Presenting | None = None

    @property
    def query(self) -> str:
        return write_query(self.overrides, self.pins, self.lesson, self.presenting)

    @property
    def carried_query(self) -> str:
        """What follows the viewer to another page. A lesson's settings are not the viewer's own."""
        if self.own_lesson:
            return write_query(self.view)
        pins = {pin_key(carried(pin)): carried(pin) for pin in self.pins}
        return write_query(carried(self.overrides), list(pins.values()))

    @property
    def own_lesson(self) -> str:
        """The lesson, unless the link names one that belongs to another page."""
        return self.lesson if self.lesson and LESSONS[self.lesson].page == self.page else ""

    @property
    def _shows_pins(self) -> bool:
        return self.page in EXPERIMENTS and self.page not in _WITHOUT_PINS

    @property
    def shown_pins(self) -> tuple[Overrides, ...]:
        """A page that cannot show pins only hands them on."""
        return self.pins if self._shows_pins else ()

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
        plan = _PLANS.plan(EXPERIMENTS.get(self.page, EXPERIMENTS[HOME]), chosen)
        # Whatever the cap, a page opens on its own defaults and lets them be varied a little.
        if (
            plan.seconds > 60 * self.max_minutes
            and plan.seconds > 1.5 * _PLANS.plan(plan.experiment, {}).seconds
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
            owner = "recording.file" if blamed.startswith("recording.") else owner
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
        return _worth_keeping(overrides)

    def loaded(
        self, raw: Mapping[str, object], pins: Iterable[Mapping[str, object]] = ()
    ) -> tuple["State", list[str]]:
        notices: list[str] = []
        overrides, pins = self._mended(raw, notices), list(pins)
        if len(pins) > MAX_PINS:
            notices.append(f"A link carries at most {MAX_PINS} pins; the later ones were left out.")
        judge = self if self._shows_pins else replace(self, page="")
        mended_pins = tuple(_without_view(judge._mended(pin, notices)) for pin in pins[:MAX_PINS])
        notices = list(dict.fromkeys(map(in_page_words, notices)))
        if len(notices) > _MAX_NOTICES:
            notices[_MAX_NOTICES:] = [f"{len(notices) - _MAX_NOTICES} more settings were left out."]
        return replace(self, overrides=overrides, pins=mended_pins), notices

    def opened(self, query_text: str) -> tuple["State", list[str]]:
        query = read_query(query_text)
        # A stored link states its format, and keeps the view that it was stored with. A typed one need only
        # name a lesson to get its settings, with its start pinned.
        lesson = LESSONS.get(query.lesson)
        opening = {} if query.is_stored else {**_OPENING_VIEW, **(lesson.settings if lesson else {})}
        start = [opening | query.settings] if lesson and not query.is_stored else []
        state, notices = self.loaded(opening | query.settings, query.pins or start)
        try:
            check_format(query.format, "The link")
        except SettingError as error:
            notices.insert(0, str(error))
        if query.lesson and not lesson:
            notices.append("The link names a lesson that does not exist.")
        state = replace(state, lesson=query.lesson if lesson else "")
        state = replace(state, overrides=_worth_keeping(state._following(state.overrides) | state.overrides))
        if query.present not in ("yes", "no"):
            notices.append(f"The link's present takes yes or no, not {quoted(query.present)}.")
        if query.present == "yes":
            strangers = [name for name in query.presenting.controls or () if not has_control(name)]
            notices += [
                f"There is no control {quoted(name)} to present." for name in strangers[:_MAX_NOTICES]
            ]
            state = state.presented(query.presenting)
        return state, notices

    def presented(self, wanted: Presenting) -> "State":
        controls = wanted.controls and tuple(filter(has_control, dict.fromkeys(wanted.controls)))
        return replace(self, presenting=replace(wanted, controls=controls))

    def _with(self, overrides: Values, just_set: Iterable[str] = ()) -> "State":
        """A control that is put back at its default, here and on the first page, is no longer a choice."""
        self.plan(overrides)
        changed = {*self._shortest(overrides), *EXPERIMENTS[HOME].settings(overrides).non_default()}
        undone = set(just_set) - changed
        kept = {name: value for name, value in overrides.items() if name not in undone}
        return replace(self, overrides=_worth_keeping(kept))

    def _following(self, values: Values) -> Overrides:
        """The settings that a lesson moves along with its control, as far as their ranges go."""
        lesson = LESSONS.get(self.own_lesson)
        if lesson is None or lesson.control not in values:
            return {}
        followers = (setting for name in lesson.along if isinstance(setting := catalogue()[name], Number))
        return {one.name: float(min(max(values[lesson.control], one.low), one.high)) for one in followers}

    def with_values(self, raw: Mapping[str, object]) -> "State":
        """All of them, or a SettingError and none."""
        values = {name: web_value(name, text) for name, text in raw.items()}
        values |= self._following(values)
        stale = {listed for name, listed in _LISTED_BY.items() if name in values}
        if "preset" in values:  # Choosing a preset means wanting its values.
            stale |= {
                name
                for preset in PRESETS.values()
                for full in preset
                for name in (full, bare_name(full) or full)
            }
        return self._with(
            layered({name: value for name, value in self.overrides.items() if name not in stale}, values),
            just_set=values,
        )

    def with_default(self, name: str) -> "State":
        """In a lesson, its control goes back to where the lesson began."""
        setting_named(name)
        if (lesson := LESSONS.get(self.own_lesson)) and name == lesson.control and name in lesson.settings:
            return self.with_values({name: lesson.settings[name]})
        gone = {name, *covered_by(name), _LISTED_BY.get(name)}
        kept = {other: value for other, value in self.overrides.items() if other not in gone}
        if bare_name(name) in kept:
            kept[name] = self.plan().settings.default(name)
        return self._with(kept)

    def pinned(self) -> "State":
        if self._shortest(self.choices) in map(self._shortest, self.pins):
            raise SettingError("These settings are pinned already. Move a slider to compare.")
        if len(self.pins) == MAX_PINS:
            raise SettingError(f"There are {MAX_PINS} pins already. Remove one first.")
        return replace(self, pins=(*self.pins, self.choices))

    def unpinned(self, text: str) -> "State":
        """By content, not by place, so that a repeated request removes no second pin."""
        return replace(self, pins=tuple(pin for pin in self.pins if pin_key(pin) != text))


def pin_key(pin: Values) -> str:
    return " ".join(f"{name}={text}" for name, text in as_text(pin).items())
