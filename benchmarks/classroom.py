"""Thirty viewers at once on a gunicorn server with two threads, each polling as the page does."""

import http.client
import json
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np
import psutil

from tests.servers import Server

from .measure import Figure, empty_cache

VIEWERS = 30
_PATIENCE_SECONDS = 1.5
# Long, wide runs at as many points as the cap on a job's work lets through.
LARGEST_SWEEP = (
    "symbols=20000&delay_spread_ns=50&users=32&runs=14&receivers=full_rls,mswf_rls,jio_nsg,jio_rls,wl_dd&points="
    + ",".join(f"{0.5 + step / 20:g}" for step in range(40))
)


@dataclass
class Visit:
    waits: list[float] = field(default_factory=list)
    failures: int = 0
    first_curves: float = np.inf
    """Seconds until every receiver had a curve."""


def visit(server: Server, name: int, page: str, query: str, limit: float) -> Visit:
    """Polls until the job is done or the time is up, and then leaves without a word, like a closed tab."""
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=30)
    seen, have, start = Visit(), {}, time.perf_counter()  # type: ignore[var-annotated]
    while (asked := time.perf_counter()) < start + limit:
        poll = {
            "viewer": str(name),
            "page": page,
            "query": query,
            "have": have,
            "patient": asked < start + _PATIENCE_SECONDS,
        }
        try:
            connection.request("POST", "/api/live", json.dumps(poll), {"Content-Type": "application/json"})
            content = connection.getresponse().read()
            seen.waits.append(time.perf_counter() - asked)
            reply = json.loads(content)
            progress = reply["progress"]
        except (OSError, http.client.HTTPException, ValueError, KeyError):
            seen.failures += 1
            break
        seen.failures += bool(progress["error"] or reply["notices"])
        have |= {part: own["stamp"] for part, own in reply["parts"].items()}
        if reply["fresh"] and progress["runs"]:
            seen.first_curves = min(seen.first_curves, time.perf_counter() - start)
        if progress["status"] != "running":
            break
        time.sleep(reply["next"] / 1000)
    connection.close()
    return seen


def _poll_figure(scene: str, visits: list[Visit]) -> Figure:
    waits, failures = [wait for seen in visits for wait in seen.waits], sum(seen.failures for seen in visits)
    slow = float(np.percentile(waits, 95))
    result = f"{1000 * slow:.0f} ms; {failures} of {len(waits)} failed"
    return Figure(
        f"30 viewers, {scene}: 95th percentile of polls",
        result,
        "under 300 ms; none fail",
        slow < 0.3 and not failures,
    )


def _seconds_until_idle(server: Server) -> float:
    (worker,), start = psutil.Process(server.process.pid).children(), time.perf_counter()
    while worker.cpu_percent(0.25) > 10 and time.perf_counter() < start + 60:
        pass
    return time.perf_counter() - start


def figures() -> Iterator[Figure]:
    with empty_cache(), Server() as server, ThreadPoolExecutor(VIEWERS) as pool:
        visit(server, 0, "convergence", "runs=2&seed=999", 120)
        before = server.health()["simulated_runs"]
        visits = list(pool.map(lambda name: visit(server, name, "convergence", "", 60), range(VIEWERS)))
        times = (server.health()["simulated_runs"] - before) / (9 * 200)
        yield _poll_figure("same settings", visits)
        yield Figure("30 viewers, same settings: times simulated", f"{times:g}", "1", times == 1)

        greedy = pool.submit(visit, server, 0, "sweep", LARGEST_SWEEP, 33)
        time.sleep(3)
        visits = list(
            pool.map(
                lambda name: visit(server, name, "convergence", f"seed={name + 1}", 30), range(1, VIEWERS)
            )
        )
        yield _poll_figure("all different, one on the largest sweep", [*visits, greedy.result()])
        slowest = max(seen.first_curves for seen in visits)
        yield Figure(
            "The same: last of the 29 others to have all its curves",
            f"{slowest:.1f} s",
            "under 10 s",
            slowest < 10,
        )
        idle = _seconds_until_idle(server)
        yield Figure("All tabs closed, to an idle server", f"{idle:.1f} s", "a few seconds", idle < 10)
