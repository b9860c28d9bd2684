"""From settings to the scenarios, cases and tasks that they ask for."""

from collections import deque
from collections.abc import Sequence

from ..core.settings import SettingError
from ..importers.channels.store import chosen_channel
from ..link.channel import has_tilt
from ..link.gold import gold_family
from ..link.scenario import Change, Scenario
from ..link.settings import BEYOND_THE_PAPER, MAX_USERS
from ..receivers import REGISTRY, Bound, Receiver
from ..receivers.estimators.settings import ESTIMATOR_SETTINGS
from ..simulation.case import Case
from ..simulation.probe import Probe
from ..simulation.probes.curves import OverTime, Settled
from ..simulation.receiver_setup import Pairs
from ..simulation.task import Task
from .catalogue import MIN_COUNTED_SYMBOLS, Settings


def coarse_to_fine(points: int) -> list[int]:
    """Each point's turn: the two ends, then the middle, then the middles of the halves, and so on."""
    order, gaps = list(dict.fromkeys((0, points - 1))), deque([(0, points - 1)])
    while gaps:
        left, right = gaps.popleft()
        if right - left > 1:
            order.append(middle := (left + right) // 2)
            gaps += [(left, middle), (middle, right)]
    return [order.index(point) for point in range(points)]


MAX_RUN_SAMPLES = 3_400_000
"""The limit on symbols times M. It bounds a thread's memory, and allows 20,000 symbols at 50 ns."""


def on_the_papers_link(settings: Settings) -> Settings:
    """The settings without timing, motion or an event, for experiments that have no use for those."""
    return settings.without(*(setting.name for setting in BEYOND_THE_PAPER))


def _change_of(settings: Settings) -> Change | None:
    at = settings["change.at"]
    if at is None:
        return None
    symbols, users, joining = settings["symbols"], settings["users"], settings["change.users"]
    if at >= symbols:
        raise SettingError(
            f"change.at takes a whole number from 1 to {symbols - 1} with {symbols} symbols, "
            f"or none, not {at}.",
            "change.at",
        )
    if not 1 <= users + joining <= MAX_USERS:
        raise SettingError(
            f"change.users takes a whole number from {1 - users} to {MAX_USERS - users} with users={users}, "
            f"not {joining}. It counts those who join, and ours cannot leave.",
            "change.users",
        )
    near_far_db = settings["change.near_far_db"] if joining > 0 else 0.0
    return Change(at, joining, near_far_db, settings["change.sir_db"], settings["change.channel"] == "yes")


def _check(scenario: Scenario) -> None:
    if scenario.symbols * scenario.window > MAX_RUN_SAMPLES:
        raise SettingError(
            f"symbols takes at most {MAX_RUN_SAMPLES // scenario.window} when M = {scenario.window}, "
            f"not {scenario.symbols}. Reduce symbols, delay_spread_ns or spreading_gain.",
            "symbols",
        )
    if scenario.codes == "gold" and scenario.most_users > (size := len(gold_family(scenario.spreading_gain))):
        raise SettingError(
            f"codes=gold has {size} codes at spreading_gain={scenario.spreading_gain}, too few for "
            f"{scenario.most_users} users. Reduce the users, or set spreading_gain to 63 or more.",
            "codes",
        )
    if scenario.change and scenario.change.channel:
        own = scenario.measured
        if len(own.taps) == 1 if own else scenario.channel == "awgn":
            only = "channel_file holds a single response" if own else "channel=awgn is always the same"
            raise SettingError(
                f"change.channel needs a second channel to draw, but {only}.", "change.channel"
            )


def scenario_of(settings: Settings) -> Scenario:
    measured = None if settings["channel_file"] is None else chosen_channel(settings.__getitem__).responses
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
        "codes",
        "carrier_offset",
        "doppler",
        "sync",
    )
    scenario = Scenario(
        **{name: settings[name] for name in plain},
        channel=settings["channel"] if needs_model else "awgn",
        measured=measured,
        tilt=not needs_model or not has_tilt(settings["channel"]) or settings["tilt"] == "yes",
        asynchronous=settings["asynchronous"] == "yes",
        change=_change_of(settings),
    )
    _check(scenario)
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
        if values["signature"] == "known" and settings["sync"] == "blind":
            raise SettingError(
                "signature=known lends the true signature, and sync=blind lends nothing. "
                "Set signature=blind or sync=borrowed.",
                "signature",
            )
        if values["signature"] == "blind":
            unused = ("estimator.phase", "estimator.start") if settings["sync"] == "blind" else ()
            values |= {name: settings[name] for name in values if name not in unused}
    is_scaled = settings["sync"] != "blind" and (receiver.estimator is not None or receiver.trained)
    values["amplitude"] = settings["amplitude"] if is_scaled else "lent"
    if receiver.trained:
        values["training"] = settings[f"{receiver.name}.training"]
    return tuple(values.items())


def case_of(settings: Settings, name: str, probe: Probe) -> Case:
    series, scenario = REGISTRY[name], scenario_of(settings)
    if isinstance(series, Bound):
        return Case(scenario.alone() if series.alone else scenario, probe, series=name)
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
    return Task(case_of(settings, name, probe), range(settings["runs"]), tolerance, place=settings.place)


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
    settings: Settings, name: str, points: Sequence[float], listed_in: str = "points"
) -> list[Settings]:
    """The settings at each point of a sweep of ``name``."""
    try:
        turns = zip(points, coarse_to_fine(len(points)), strict=True)
        return [settings.varied({name: point}, turn) for point, turn in turns]
    except SettingError as error:
        raise SettingError(f"{listed_in}: {error}", listed_in) from None


def settling_time(settings: Settings) -> int:
    """``settle_symbols``, or half the run if that would leave too little to count, as a link's value may."""
    settle, symbols = settings["settle_symbols"], settings["symbols"]
    return settle if settle <= symbols - MIN_COUNTED_SYMBOLS else symbols // 2


def over_time_task(settings: Settings, name: str) -> Task:
    """Every metric against the symbols received, with each run's error rates kept."""
    task = task_of(settings, name, OverTime(settling_time(settings)))
    return task.keeping("ber", "ber_predicted", "ber_settled")
