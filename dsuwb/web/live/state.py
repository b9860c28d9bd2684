"""What a viewer has chosen. The address is its only store, so the server keeps no sessions."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from ...core.settings import Number, SettingError, Value, Values, quoted
from ...experiments import EXPERIMENTS
from ...experiments.opening import opening_settings
from ...importers.uploads import is_upload
from ...output.files import check_format
from ...output.files.display import Display, zoom_limits
from ...output.files.links import (
    HOME,
    NO_CHOICES,
    Presenting,
    page_link,
    read_query,
    write_opening_query,
    write_query,
)
from ...output.files.sources import carried
from ...output.screen.lines import PIN_MARKS
from ...planning.catalogue import (
    Overrides,
    Settings,
    as_meant,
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
_POINTS_OF_AXIS = {"sweep.x": "points", "sweep.y": "sweep.y_points", "tracking.x": "points"}
"""For each setting that chooses an axis, the setting that lists its points. A new axis drops those."""
_PAGES_WITHOUT_PINS = ("inside", "paper", "claims", "recording", "tune")
_UPLOAD_BUTTONS = {
    "channel_file": "Upload a channel",
    "recording.file": "Open a recording",
    "recording.data": "Open a recording",
}
"""For each setting that names a file, the button that uploads one."""

_PLANS = PlanCache()
_OPENING_VIEW = {"ber_view": "90"}
_CHOOSE_AN_AXIS = {*_POINTS_OF_AXIS, "sweep.metric", "ber_view"}


def _without_view(overrides: Values) -> Overrides:
    return {name: value for name, value in overrides.items() if name not in _OPENING_VIEW}


def _worth_keeping(overrides: Values) -> Overrides:
    """The overrides that differ from the default of at least one page.

    Pages have different defaults, and a choice must survive a visit to a page where it is the default.
    """
    return {name: overrides[name] for name in _differing(tuple(overrides.items()), registry_state())}


@lru_cache(maxsize=2048)
def _differing(chosen: tuple[tuple[str, Value], ...], _registry: object) -> list[str]:
    """Cached, since every poll asks twice. ``_registry`` renews the cache when a receiver is added."""
    pages = (EXPERIMENTS[HOME], *(experiment for experiment in EXPERIMENTS.values() if experiment.scenario))
    kept = {name for one in pages for name in one.settings(dict(chosen)).non_default()}
    return [name for name in catalogue() if name in kept]


def web_value(name: str, raw: object) -> Value:
    """Parse a value from the web. Every one passes here, so that none can name a path on the server."""
    value = setting_named(name).parse(raw)
    if name in _UPLOAD_BUTTONS and value is not None and not is_upload(value):
        raise SettingError(f"{name} takes only an uploaded file here. Use “{_UPLOAD_BUTTONS[name]}”.", name)
    return value


def unknown_controls(wanted: Presenting) -> list[str]:
    unknown = [name for name in wanted.controls or () if not has_control(name)]
    return [f"There is no control {quoted(name)} to present." for name in unknown[:_MAX_NOTICES]]


@dataclass(frozen=True)
class State:
    page: str
    max_minutes: int
    overrides: Overrides
    pins: tuple[Overrides, ...] = ()
    lesson: str = ""
    presenting: Presenting | None = None
    display: Display = NO_CHOICES
    from_opening: bool = False
    """Whether the viewer began at the opening view. The overrides then include that view's settings."""

    @property
    def query(self) -> str:
        return write_query(
            self.overrides, self.pins, self.lesson, self.presenting, self.display, self.from_opening
        )

    @property
    def link(self) -> str:
        return page_link(self.page, self.query)

    @property
    def carried_query(self) -> str:
        """What follows the viewer to another page. A lesson's settings are not the viewer's own."""
        if self.own_lesson:
            return write_opening_query({"ber_view": "mean"} | self.view)
        display = Display(self.display.hide, self.display.band)
        distinct = {pin_key(own): own for own in (carried(self._changes(pin)) for pin in self.pins)}
        changes, pins = carried(self._changes(self.overrides)), list(distinct.values())
        if self.from_opening:
            return write_opening_query({"ber_view": "mean"} | changes, pins, display)
        return write_query(changes, pins, display=display)

    @property
    def _opening(self) -> Overrides:
        return opening_settings(self.page) if self.from_opening else {}

    def _changes(self, overrides: Values) -> Overrides:
        """How these settings differ from where the viewer began. That may be by a default."""
        opening = self._opening
        spelt_out = {name: EXPERIMENTS[self.page].settings(overrides).peek(name) for name in opening}
        chosen = spelt_out | dict(overrides)
        return {
            name: value for name, value in chosen.items() if name not in opening or value != opening[name]
        }

    @property
    def changed(self) -> list[str]:
        """The settings that Reset all would undo."""
        return list(self._changes(self.choices))

    def for_controls(self) -> Settings:
        """The plan's settings, with the opening view's as the defaults from which a control is changed."""
        planned, opening = self.plan().settings, self._opening
        if not opening:
            return planned
        overrides = {name: planned.peek(name) for name in opening} | planned.overrides
        settings = Settings(overrides, {**EXPERIMENTS[self.page].scenario, **opening})
        settings.used = planned.used
        return settings

    @property
    def own_lesson(self) -> str:
        """The lesson, unless the link names one that belongs to another page."""
        return self.lesson if self.lesson and LESSONS[self.lesson].page == self.page else ""

    @property
    def _shows_pins(self) -> bool:
        return self.page in EXPERIMENTS and self.page not in _PAGES_WITHOUT_PINS

    @property
    def shown_pins(self) -> tuple[Overrides, ...]:
        """No pins on a page that cannot show them, though its links still carry them to other pages."""
        return self.pins if self._shows_pins else ()

    @property
    def view(self) -> Overrides:
        """The settings that choose how results are shown. Pins leave them out, and a reset keeps them."""
        return {name: value for name, value in self.overrides.items() if name in _OPENING_VIEW}

    @property
    def choices(self) -> Overrides:
        return _without_view(self.overrides)

    def _non_default(self, overrides: Values) -> Overrides:
        if self.page not in EXPERIMENTS:  # A page of text passes all settings on to the next page.
            return dict(overrides)
        return EXPERIMENTS[self.page].settings(overrides).non_default()

    def plan(self, overrides: Values | None = None) -> Plan:
        chosen = self._non_default(self.overrides if overrides is None else overrides)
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

    def plans(self) -> list[Plan]:
        """The live plan, and then the pins'. A page of text has none."""
        return [self.plan(), *map(self.pin_plan, self.shown_pins)] if self.page in EXPERIMENTS else []

    def _refusal(self, overrides: Values) -> SettingError | None:
        try:
            if self.page in EXPERIMENTS:
                self.plan(overrides)
        except SettingError as error:
            return error
        return None

    def _usable(self, raw: Mapping[str, object], notices: list[str]) -> Overrides:
        """As much of these settings as can be used, with a notice for each that cannot."""
        overrides: Overrides = {}
        for name, text in as_meant(raw).items():
            try:
                overrides[name] = web_value(name, text)
            except SettingError as error:
                notices.append(f"{error} It was left out.")
        while overrides and (refusal := self._refusal(overrides)):
            blamed = refusal.setting or ""
            owner = "channel_file" if blamed.startswith("channel_file") else bare_name(blamed)
            owner = "recording.file" if blamed.startswith("recording.") else owner
            # Drop the setting that was blamed. If the viewer did not set it, a size is the likeliest cause.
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
        return self._kept(overrides)

    def _kept(self, overrides: Values) -> Overrides:
        """Even the default preset is a choice, if the next page would open on another."""
        is_passed_on = self.from_opening and "preset" in overrides and not self._opening
        return ({"preset": overrides["preset"]} if is_passed_on else {}) | _worth_keeping(overrides)

    def loaded(
        self, raw: Mapping[str, object], pins: Iterable[Mapping[str, object]] = ()
    ) -> tuple["State", list[str]]:
        notices: list[str] = []
        overrides, pins = self._usable(raw, notices), list(pins)
        if len(pins) > MAX_PINS:
            notices.append(f"A link carries at most {MAX_PINS} pins; the later ones were left out.")
        checker = self if self._shows_pins else replace(self, page="")
        usable_pins = tuple(_without_view(checker._usable(pin, notices)) for pin in pins[:MAX_PINS])
        notices = list(dict.fromkeys(map(in_page_words, notices)))
        if len(notices) > _MAX_NOTICES:
            notices[_MAX_NOTICES:] = [f"{len(notices) - _MAX_NOTICES} more settings were left out."]
        return replace(self, overrides=overrides, pins=usable_pins), notices

    def opened(self, query_text: str) -> tuple["State", list[str]]:
        query = read_query(query_text)
        lesson = LESSONS.get(query.lesson)
        is_bare = not (query.is_stored or query.settings or query.pins or query.lesson)
        state = replace(self, from_opening=is_bare or query.opening == "yes")
        # A link that the app wrote states its format, and opens exactly as stored. A hand-typed link shows
        # the rates of 90% of runs and, if it names a lesson, that lesson's settings with the start pinned.
        opening = state._opening if is_bare or query.asks_for_opening_view else {}
        implied = (
            {} if query.is_stored else {**_OPENING_VIEW, **opening, **(lesson.settings if lesson else {})}
        )
        start = [implied | query.settings] if lesson and not query.is_stored else []
        state, notices = state.loaded(
            implied | query.settings, [opening | pin for pin in query.pins] or start
        )
        try:
            check_format(query.format, "The link")
        except SettingError as error:
            notices.insert(0, str(error))
        if query.lesson and not lesson:
            notices.append("The link names a lesson that does not exist.")
        display = replace(query.display, zoom=tuple(filter(zoom_limits, query.display.zoom)))
        state = replace(state, lesson=query.lesson if lesson else "", display=display)
        state = replace(state, overrides=state._kept(state._following(state.overrides) | state.overrides))
        notices += query.faults_of_view
        if query.present == "yes":
            notices += unknown_controls(query.presenting)
            state = state.presented(query.presenting)
        return state, notices

    def presented(self, wanted: Presenting) -> "State":
        controls = wanted.controls and tuple(filter(has_control, dict.fromkeys(wanted.controls)))
        return replace(self, presenting=replace(wanted, controls=controls))

    def _with(self, overrides: Values, just_set: Iterable[str] = ()) -> "State":
        """Take these overrides, less any just set to the default of both this page and the first."""
        self.plan(overrides)
        changed = {*self._non_default(overrides), *EXPERIMENTS[HOME].settings(overrides).non_default()}
        undone = set(just_set) - changed
        kept = {name: value for name, value in overrides.items() if name not in undone}
        return replace(self, overrides=self._kept(kept))

    def _following(self, values: Values) -> Overrides:
        """The settings that a lesson moves along with its control, as far as their ranges go."""
        lesson = LESSONS.get(self.own_lesson)
        if lesson is None or lesson.control not in values:
            return {}
        followers = (setting for name in lesson.along if isinstance(setting := catalogue()[name], Number))
        return {one.name: float(min(max(values[lesson.control], one.low), one.high)) for one in followers}

    def with_values(self, raw: Mapping[str, object]) -> "State":
        """The state with all these values set. If any is refused, raises SettingError and sets none."""
        values = {name: web_value(name, text) for name, text in raw.items()}
        values |= self._following(values)
        stale = {listed for name, listed in _POINTS_OF_AXIS.items() if name in values}
        if "preset" in values:  # Earlier choices would hide the preset's values.
            stale |= {
                name
                for preset in PRESETS.values()
                for full in preset
                for name in (full, bare_name(full) or full)
            }
        state = self if _CHOOSE_AN_AXIS.isdisjoint(values) else self._unzoomed()
        return state._with(
            layered({name: value for name, value in self.overrides.items() if name not in stale}, values),
            just_set=values,
        )

    def _unzoomed(self) -> "State":
        return replace(self, display=replace(self.display, zoom=()))

    def reset(self) -> "State":
        """Back at the opening view. The pins stay."""
        state = replace(self._unzoomed(), from_opening=True)
        return replace(state, overrides=state._usable(state._opening | self.view, []))

    def with_default(self, name: str) -> "State":
        """In a lesson, its control goes back to where the lesson began."""
        setting_named(name)
        if (lesson := LESSONS.get(self.own_lesson)) and name == lesson.control and name in lesson.settings:
            return self.with_values({name: lesson.settings[name]})
        gone = {name, *covered_by(name), _POINTS_OF_AXIS.get(name)}
        kept = {other: value for other, value in self.overrides.items() if other not in gone}
        if bare_name(name) in kept:
            kept[name] = self.plan().settings.default(name)
        if name in self._opening:
            kept[name] = self._opening[name]
        return (self._unzoomed() if name in _CHOOSE_AN_AXIS else self)._with(kept)

    def pinned(self) -> "State":
        if self._non_default(self.choices) in map(self._non_default, self.pins):
            raise SettingError("These settings are pinned already. Move a slider to compare.")
        if len(self.pins) == MAX_PINS:
            raise SettingError(f"There are {MAX_PINS} pins already. Remove one first.")
        return replace(self, pins=(*self.pins, self.choices))

    def unpinned(self, text: str) -> "State":
        """Remove the pin with this ``pin_key``. By index, a repeated request would remove a second pin."""
        keys = [pin_key(pin) for pin in self.pins]
        display = self.display.after_unpinning(keys.index(text) + 1) if text in keys else self.display
        return replace(self, pins=tuple(pin for pin in self.pins if pin_key(pin) != text), display=display)


def pin_key(pin: Values) -> str:
    return " ".join(f"{name}={text}" for name, text in as_text(pin).items())
