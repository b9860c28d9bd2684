"""From settings to the scenarios, cases and tasks that they ask for."""

from collections.abc import Iterable
from dataclasses import replace

from ..configuration.catalogue import MIN_COUNTED_SYMBOLS, Settings
from ..link.measured.store import load_channel
from ..link.scenario import Scenario
from ..receivers import REGISTRY, Bound, Receiver
from ..receivers.estimator_settings import ESTIMATOR_SETTINGS
from ..settings import SettingError
from ..simulation.case import Case
from ..simulation.probe import Probe
from ..simulation.probes import Settled
from ..simulation.receiver_setup import Pairs
from ..simulation.task import Task

MAX_RUN_SAMPLES = 3_400_000
"""Symbols times M. It bounds a thread's memory, and allows 20,000 symbols at 50 ns."""


def scenario_of(settings: Settings) -> Scenario:
    measured = None
    if (file := settings["channel_file"]) is not None:
        measured = load_channel(
            file, settings["channel_file_columns"], settings["channel_file_spacing_ns"]
        ).responses
    needs_model = measured is None or len(measured.taps) == 1
    plain = (
        "users",
        "snr_db",
        "sir_db",
        "near_far_db",
        "delay_spread_ns",
        "spreading_gain",
        "symbols",
        "seed",
        "power_control",
    )
    scenario = Scenario(
        **{name: settings[name] for name in plain},
        channel=settings["channel"] if needs_model else "awgn",
        measured=measured,
        tilt=not needs_model or settings["channel"] == "awgn" or settings["tilt"] == "yes",
    )
    if scenario.symbols * scenario.window > MAX_RUN_SAMPLES:
        raise SettingError(
            f"symbols takes at most {MAX_RUN_SAMPLES // scenario.window} when M = {scenario.window}, "
            f"not {scenario.symbols}. Reduce symbols, delay_spread_ns or spreading_gain.",
            "symbols",
        )
    return scenario


def own_settings(settings: Settings, name: str, window: int) -> dict:
    """A receiver's settings under their short names, checked against the window M."""
    own = {setting.name: settings[f"{name}.{setting.name}"] for setting in REGISTRY[name].settings}
    for short in ("rank", "rank_max"):
        if own.get(short, 0) > window:
            full = f"{name}.{short}"
            raise SettingError(f"{full} takes a whole number from 1 to M = {window}, not {own[short]}.", full)
    if own.get("rank_min", 0) > own.get("rank_max", float("inf")):
        full = f"{name}.rank_min"
        raise SettingError(
            f"{full} takes a whole number from 1 to rank_max = {own['rank_max']}, not {own['rank_min']}.",
            full,
        )
    return own


def estimation_of(settings: Settings, receiver: Receiver) -> Pairs:
    """Settings that cannot affect the receiver stay at their defaults, and so out of its cache key."""
    values = {setting.name: setting.default for setting in ESTIMATOR_SETTINGS}
    if receiver.estimator is not None:
        values["signature"] = settings["signature"]
        if values["signature"] == "blind":
            values = {name: settings[name] for name in values}
    return tuple(values.items())


def case_of(settings: Settings, name: str, probe: Probe) -> Case:
    series, scenario = REGISTRY[name], scenario_of(settings)
    if isinstance(series, Bound):
        alone = replace(scenario, users=1, sir_db=None, near_far_db=0.0)
        return Case(alone if series.alone else scenario, probe, series=name)
    assert isinstance(series, Receiver)
    own = own_settings(settings, name, scenario.window)
    return Case(
        scenario,
        probe,
        series=name,
        settings=tuple(own.items()),
        estimation=estimation_of(settings, series),
        version=series.version,
    )


def task_of(settings: Settings, name: str, probe: Probe, tolerance: float = 0) -> Task:
    return Task(case_of(settings, name, probe), range(settings["runs"]), tolerance)


def settled_probe(settings: Settings) -> Settled:
    settle, most = settings["settle_symbols"], settings["symbols"] - MIN_COUNTED_SYMBOLS
    if settle > most:
        raise SettingError(
            f"settle_symbols takes a whole number from 0 to {most} "
            f"with {settings['symbols']} symbols, not {settle}.",
            "settle_symbols",
        )
    return Settled(settle, settings["code"])


def swept(
    settings: Settings, name: str, points: Iterable[float], listed_in: str = "points"
) -> list[Settings]:
    """The settings at each point of a sweep of ``name``."""
    try:
        return [settings.varied({name: point}) for point in points]
    except SettingError as error:
        raise SettingError(f"{listed_in}: {error}", listed_in) from None
