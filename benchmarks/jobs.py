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
from tests.servers import Server

from .measure import Figure, empty_cache, side_by_side

# A new seed for each job, or it would find its channels already drawn.
_seeds = itertools.count(100)


def job(workers: int = 2, **settings: object) -> Callable[[], None]:
    def run() -> None:
        with empty_cache(DSUWB_WORKERS=str(workers)):
            dsuwb.run("convergence", settings, seed=next(_seeds))

    return run


def share_outside_the_receivers() -> float:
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
        job()()
        return 1 - sum(inside) / (time.process_time() - start)


def peak_megabytes(query: str) -> float:
    """Of the master and the worker together, with pages that they share counted once."""
    with empty_cache(), Server() as server:
        master, peak = psutil.Process(server.process.pid), 0
        poll: dict[str, Any] = {"viewer": "benchmark", "page": "convergence", "query": query}
        while True:
            status = json.loads(server.fetch("api/live", poll))["progress"]["status"]
            for _ in range(8):
                peak = max(
                    peak,
                    master.memory_full_info().uss
                    + sum(child.memory_info().rss for child in master.children()),
                )
                time.sleep(0.05)
            if status != "running":
                return peak / 1e6


def figures() -> Iterator[Figure]:
    job(runs=1)()
    one, two = side_by_side(job(workers=1), job(), rounds=3)
    yield Figure(
        "Default convergence job, 200 runs, two threads", f"{two:.1f} s", "under 12 s; aim 6", two < 12
    )
    yield Figure("Two threads against one", f"{one / two:.2f} times", "1.7 times", one >= 1.7 * two)
    share = share_outside_the_receivers()
    yield Figure("Share of that job outside the receivers", f"{share:.0%}", "under 25%", share < 0.25)
    base, longer, more = side_by_side(job(runs=20), job(runs=20, symbols=15_000), job(), rounds=3)
    for name, grown in (("symbols", longer), ("runs", more)):
        yield Figure(
            f"Ten times the {name}",
            f"{grown / base:.1f} times the time",
            "at most 11 times",
            grown <= 11 * base,
        )
    few, many, largest = map(
        peak_megabytes, ("runs=200", "runs=2000", "runs=4&symbols=20000&delay_spread_ns=50&users=32")
    )
    yield Figure(
        "Server's peak memory at 200 and 2000 runs",
        f"{few:.0f} and {many:.0f} MB",
        "flat, under 600 MB",
        many < min(600, 1.1 * few),
    )
    yield Figure(
        "The same at 20,000 symbols, 50 ns and 32 users", f"{largest:.0f} MB", "under 600 MB", largest < 600
    )
