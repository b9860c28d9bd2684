"""Whole jobs with an empty cache: threads, overhead and growth."""

import itertools
import json
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any
from unittest.mock import patch

import psutil

import dsuwb
from dsuwb.receivers import REGISTRY, Receiver
from tests.support.servers import Server

from .measure import Figure, empty_cache, side_by_side, sized

# A new seed for each job, so that none reuses the channels that an earlier one drew.
_seeds = itertools.count(100)


def job(workers: int = 2, **settings: object) -> Callable[[], None]:
    def run() -> None:
        with empty_cache(DSUWB_WORKERS=str(workers)):
            dsuwb.run("convergence", settings, seed=next(_seeds))

    return run


def share_outside_the_receivers(runs: int) -> float:
    inside: list[float] = []

    def timed(receiver: Receiver) -> Receiver:
        def run(*arguments: Any) -> Any:
            start = time.thread_time()
            trace = receiver.run(*arguments)
            inside.append(time.thread_time() - start)
            return trace

        return replace(receiver, run=run)

    with patch.dict(
        REGISTRY, {name: timed(series) for name, series in REGISTRY.items() if isinstance(series, Receiver)}
    ):
        start = time.process_time()
        job(runs=runs)()
        return 1 - sum(inside) / (time.process_time() - start)


def peak_megabytes(query: str) -> float:
    """The server's peak memory in MB."""
    with empty_cache(), Server() as server:
        process, peak = psutil.Process(server.process.pid), 0
        poll: dict[str, Any] = {"viewer": "benchmark", "page": "convergence", "query": query}
        while True:
            status = json.loads(server.fetch("api/live", poll))["progress"]["status"]
            for _ in range(8):
                peak = max(peak, process.memory_info().rss)
                time.sleep(0.05)
            if status != "running":
                return peak / 1e6


def figures() -> Iterator[Figure]:
    job(runs=1)()
    runs, rounds = sized(60, 10), sized(3, 1)
    one, two = side_by_side(job(workers=1, runs=runs), job(runs=runs), rounds=rounds)
    yield Figure("Two threads against one", f"{one / two:.2f} times", "1.7 times", one >= 1.7 * two)
    share = share_outside_the_receivers(runs)
    yield Figure("Share of the default job outside the receivers", f"{share:.0%}", "under 25%", share < 0.25)
    runs = sized(10, 1)
    base, longer, more = side_by_side(
        job(runs=runs), job(runs=runs, symbols=15_000), job(runs=10 * runs), rounds=1
    )
    for name, grown in (("symbols", longer), ("runs", more)):
        yield Figure(
            f"Ten times the {name}",
            f"{grown / base:.1f} times the time",
            "at most 11 times",
            grown <= 11 * base,
        )
    few, many = (peak_megabytes(f"symbols=100&runs={count * runs}") for count in (10, 100))
    yield Figure(
        f"Server's peak memory at {10 * runs:,} and {100 * runs:,} short runs",
        f"{few:.0f} and {many:.0f} MB",
        "under 600 MB",
        many < 600,
    )
    largest = peak_megabytes(f"runs={sized(3, 1)}&symbols={sized(20_000, 1000)}&delay_spread_ns=50&users=32")
    yield Figure(
        "The same at 20,000 symbols, 50 ns and 32 users", f"{largest:.0f} MB", "under 600 MB", largest < 600
    )
