"""The cost model against measured processor time, over the corners of all settings.

``python -m benchmarks.costs`` lists every corner, for calibrating the model.
"""

import random
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from dsuwb.core.abandonment import Abandonment
from dsuwb.core.settings import Choice, Number, Setting, SettingError
from dsuwb.jobs.executors import limit_blas
from dsuwb.jobs.warm_up import warm_up
from dsuwb.planning.cases import case_of, settled_probe
from dsuwb.planning.catalogue import LINK_SETTINGS, Settings, catalogue, owner_label, parsed
from dsuwb.receivers import REGISTRY
from dsuwb.receivers.estimators.settings import ESTIMATOR_SETTINGS
from dsuwb.simulation.batch import Batch, simulate
from dsuwb.simulation.case import shares_of_a_run
from dsuwb.simulation.probes.curves import OverTime

from .measure import Figure, sized

Corner = dict[str, Any]

_SHORT: Corner = {"symbols": 300}
_LINK = [
    setting
    for setting in (*LINK_SETTINGS, *ESTIMATOR_SETTINGS)
    if not setting.name.startswith("channel_file") and setting.name not in ("runs", "seed", "symbols")
]
_WIDEST: Corner = {"spreading_gain": 128, "delay_spread_ns": 60, "symbols": 11_800}
_LOUD: Corner = {"users": 64, "spreading_gain": 8, "delay_spread_ns": 50, "snr_db": 60}
_LONGEST_RUNS: list[Corner] = [
    _WIDEST | {"receivers": "mswf_rls", "rank": 64},
    _WIDEST | {"receivers": "jio_rls", "rank": 64, "estimator.power": catalogue()["estimator.power"].high},  # type: ignore[attr-defined]
    _WIDEST | {"series": "batch_ccm"},
    _WIDEST | {"receivers": "wl_dd", "wl_dd.growth": catalogue()["wl_dd.growth"].low},  # type: ignore[attr-defined]
    _WIDEST | {"receivers": "rake", "sync": "blind"},
    _WIDEST | {"receivers": "decorrelator", "users": 64, "doppler": 0.01},
    {"receivers": "rake", "users": 2, "snr_db": 60, "sir_db": -60},
]


class Timing(NamedTuple):
    corner: Corner
    measured: float
    modelled: float


def _ends(setting: Setting) -> list[object]:
    if isinstance(setting, Number):
        return [setting.low, setting.high]
    return (
        [name for name in setting.labels() if name != setting.default] if isinstance(setting, Choice) else []
    )


def corners() -> Iterator[Corner]:
    """Each setting at its ends alone, and then seeded draws of several at once."""
    yield _LOUD | {"symbols": 100, "receivers": "rake"}
    yield from ({"symbols": symbols, "receivers": "rake,jio_rls,mmse"} for symbols in (20, 50_000))
    for name, harder in (("sync", "blind"), ("doppler", 0.001), ("users", 32)):
        yield {name: harder, "symbols": 10_000, "receivers": "full_rls,wl_dd,mmse"}
    for setting in _LINK:
        event = {"change.at": 100} if setting.name.startswith("change.") else {}
        yield from (_SHORT | event | {setting.name: end} for end in _ends(setting))
    for name, setting in catalogue().items():
        if owner_label(name):
            ends = [min(end, 59) if "rank" in name else end for end in _ends(setting)]  # type: ignore[call-overload]
            yield from ({"receivers": name.partition(".")[0], name: end} for end in ends)
    draws = random.Random(1)
    for _ in range(120):
        chosen = {setting.name: draws.choice(_ends(setting)) for setting in draws.sample(_LINK, 6)}
        yield (
            _SHORT | chosen | {"series": draws.choice(list(REGISTRY)), "change.at": draws.choice([None, 100])}
        )


def batch_at(corner: Corner, number: int = 0, settled: bool = False) -> Batch:
    """One run at a corner. Its key ``series`` can name a receiver that ``receivers`` does not offer."""
    settings = Settings(parsed({name: value for name, value in corner.items() if name != "series"}))
    names = [corner["series"]] if "series" in corner else settings["receivers"]
    probe = settled_probe(settings) if settled else OverTime()
    cases = sorted(
        (case_of(settings, name, probe) for name in names),
        key=lambda case: case.shared_estimator,
    )
    return Batch(tuple(cases), range(number, number + 1))


def timing_of(corner: Corner, number: int) -> Timing:
    """Time one run. A new ``number`` avoids cached channels, and odd numbers are scored as in a sweep."""
    batch, start = batch_at(corner, number, settled=number % 2 == 1), time.thread_time()
    simulate(batch)
    return Timing(corner, time.thread_time() - start, sum(shares_of_a_run(batch.cases)))


def timings() -> Iterator[Timing]:
    for number, corner in list(enumerate(corners()))[:: sized(1, 25)]:
        with suppress(SettingError):  # Some extreme values cannot be combined.
            yield timing_of(corner, number)


def seconds_to_stop(corner: Corner, after: float) -> float:
    abandonment = Abandonment()
    worker = threading.Thread(target=simulate, args=(batch_at(corner), abandonment))
    worker.start()
    worker.join(after)
    abandonment.set()
    start = time.perf_counter()
    worker.join()
    return time.perf_counter() - start


def figures() -> Iterator[Figure]:
    with limit_blas():
        usual = min(own.measured / own.modelled for own in (timing_of({}, 1000 + 2 * n) for n in range(5)))
        ratios = sorted(own.measured / own.modelled / usual for own in timings())
        slowest = max(
            seconds_to_stop(corner, 1.5) for corner in _LONGEST_RUNS[: sized(len(_LONGEST_RUNS), 1)]
        )
    yield Figure(
        f"Measured over modelled cost at {len(ratios)} corners, with the default job as 1",
        f"{ratios[0]:.2f} to {ratios[-1]:.1f}; nine in ten from "
        f"{ratios[len(ratios) // 20]:.2f} to {ratios[-1 - len(ratios) // 20]:.1f}",
        "at most 5",
        ratios[-1] <= 5,
    )
    yield Figure(
        "The longest runs, abandoned, to a free thread", f"{slowest:.1f} s", "under 2 s", slowest < 2
    )


if __name__ == "__main__":
    warm_up()
    with limit_blas():
        for corner, measured, modelled in timings():
            print(f"{measured / modelled:6.2f} {1000 * measured:8.1f} ms  {corner}", flush=True)
