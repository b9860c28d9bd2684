"""Many viewers at once on a server with two threads for the simulation."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil

from tests.support.servers import Server

from .measure import Figure, empty_cache, sized
from .release import Tree, against_release, both_trees
from .viewers import Visit, load_kernels, together

_FORTY_POINTS = "points=" + ",".join(f"{0.5 + step / 20:g}" for step in range(40))
# Long, wide runs, and nearly as many as the cap on a job's work lets through.
LARGEST_SWEEP = (
    "symbols=20000&delay_spread_ns=50&users=32&runs=10&receivers=full_rls,mswf_rls,jio_nsg,jio_rls,wl_dd&"
    + _FORTY_POINTS
)
SLOW_SWEEP = "symbols=6000&seed=1000&points=" + ",".join(str(step / 2) for step in range(40))


def all_different(count: int) -> list[Visit]:
    queries = (
        f"seed={number + 1}&users={4 + number % 7}&snr_db={10 + number % 13}" for number in range(count)
    )
    return [Visit("convergence", query) for query in queries]


def crowd(tree: Tree, count: int) -> list[Visit]:
    with empty_cache(), tree.server() as server:
        load_kernels(server)
        return together(server, all_different(count), 90, until_curves=True)


def _last(visits: list[Visit]) -> float:
    return max(visit.first_curves for visit in visits)


def _failures(visits: list[Visit]) -> str:
    polls = sum(len(visit.waits) for visit in visits)
    return f"{sum(visit.failures for visit in visits)} of {polls} polls failed"


def _poll_figure(scene: str, visits: list[Visit]) -> Figure:
    slow = float(np.percentile([wait for visit in visits for wait in visit.waits], 95))
    return Figure(
        f"{len(visits)} viewers, {scene}: 95th percentile of polls",
        f"{1000 * slow:.0f} ms; {_failures(visits)}",
        "under 300 ms; none fail",
        slow < 0.3 and not any(visit.failures for visit in visits),
    )


def _seconds_until_idle(server: Server) -> float:
    process, start = psutil.Process(server.process.pid), time.perf_counter()
    while process.cpu_percent(0.25) > 10 and time.perf_counter() < start + 60:
        pass
    return time.perf_counter() - start


def _crowds() -> Iterator[Figure]:
    viewers = sized(100, 6)
    pairs = [[_last(crowd(tree, viewers)) for tree in both_trees()] for _ in range(sized(3, 1))]
    yield against_release(f"{viewers} viewers with different settings, until the last has curves", pairs, 1)
    hall = crowd(both_trees()[1], sized(300, 12))
    yield Figure(
        f"The same with {len(hall)} viewers",
        f"{_last(hall):.1f} s; {_failures(hall)}",
        "none fail",
        _last(hall) < np.inf and not any(visit.failures for visit in hall),
    )


def _one_class(server: Server) -> Iterator[Figure]:
    count, runs, before = sized(30, 3), sized(200, 10), server.health()["simulated_runs"]
    visits = together(server, [Visit("convergence", f"runs={runs}&seed=500") for _ in range(count)], 60)
    times = (server.health()["simulated_runs"] - before) / (9 * runs)
    yield _poll_figure("same settings", visits)
    yield Figure("The same: times simulated", f"{times:g}", "1", times == 1)

    coarse = Visit("snr", SLOW_SWEEP).make(server, 6).whole_width
    measure = "An SNR sweep of 40 points and 6,000 symbols, to a curve of its whole width"
    yield Figure(measure, f"{coarse:.1f} s", "under 3 s", coarse < 3)

    with ThreadPoolExecutor(1) as pool:
        greedy = pool.submit(Visit("sweep", LARGEST_SWEEP).make, server, sized(15, 5))
        time.sleep(3)
        visits = together(server, all_different(count - 1), sized(12, 2))
        yield _poll_figure("all different, one on the largest sweep", [*visits, greedy.result()])
    slowest = _last(visits)
    yield Figure(
        "The same: last of the others to have curves", f"{slowest:.1f} s", "under 10 s", slowest < 10
    )
    idle = _seconds_until_idle(server)
    yield Figure("All tabs closed, to an idle server", f"{idle:.1f} s", "a few seconds", idle < 6)


def figures() -> Iterator[Figure]:
    yield from _crowds()
    with empty_cache(), Server() as server:
        load_kernels(server)
        yield from _one_class(server)
