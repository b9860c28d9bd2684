"""An HTTP client that polls a server of ours on loopback as the page does."""

import http.client
import json
import math
import threading
import time
from dataclasses import dataclass, field
from typing import Any

from tests.support.servers import Server

# As in assets/modules/loop.mjs.
_PATIENCE_SECONDS = 1.5
_LONGEST_PAUSE_SECONDS = 2.5
_TIMEOUT_SECONDS = 15


@dataclass
class Visit:
    page: str
    query: str
    waits: list[float] = field(default_factory=list)
    failures: int = 0
    first_curves: float = math.inf
    """Seconds until every receiver had a curve."""
    whole_width: float = math.inf
    """Seconds until a curve of the first chart ran from the first of the ``points`` to the last."""

    def _spans_the_points(self, reply: dict[str, Any]) -> bool:
        _, listed, points = self.query.partition("points=")
        charts = reply["parts"].get("results", {}).get("content", {}).get("charts", {})
        if not (listed and charts):
            return False
        ends = [float(point) for point in points.split(",")]
        traces = [trace["x"] for trace in next(iter(charts.values()))["figure"]["data"] if "meta" in trace]
        return any(len(x) > 2 and (x[0], x[-1]) == (ends[0], ends[-1]) for x in traces)

    def make(self, server: Server, limit: float, leave: threading.Event | None = None) -> "Visit":
        """Polls until the job is done or the time is up, and then just stops, like a closed tab."""
        connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=_TIMEOUT_SECONDS)
        poll: dict[str, Any] = {"viewer": str(id(self)), "page": self.page, "query": self.query, "have": {}}
        leave, start, drawn = leave or threading.Event(), time.perf_counter(), -math.inf
        while (age := time.perf_counter() - start) < limit:
            poll["patient"] = age < _PATIENCE_SECONDS
            poll["redraw"] = age > drawn + min(age / 2, _LONGEST_PAUSE_SECONDS)
            try:
                connection.request(
                    "POST", "/api/live", json.dumps(poll), {"Content-Type": "application/json"}
                )
                content, now = connection.getresponse().read(), time.perf_counter() - start
                reply = json.loads(content)
                progress = reply["progress"]
            except (OSError, http.client.HTTPException, ValueError, KeyError):
                self.failures += 1
                break
            self.waits.append(now - age)
            self.failures += bool(progress["error"] or reply["notices"])
            poll["have"] |= {part: own["stamp"] for part, own in reply["parts"].items()}
            if reply["fresh"] and "results" in reply["parts"]:
                drawn = now
                self.first_curves = min(self.first_curves, now if progress["runs"] else math.inf)
                self.whole_width = min(self.whole_width, now if self._spans_the_points(reply) else math.inf)
            if progress["status"] != "running" or leave.wait(reply["next"] / 1000):
                break
        connection.close()
        return self


def together(server: Server, visits: list[Visit], limit: float, until_curves: bool = False) -> list[Visit]:
    """Make all the visits at once. With ``until_curves``, they end as soon as every one has curves."""
    leave = threading.Event()
    threads = [threading.Thread(target=visit.make, args=(server, limit, leave)) for visit in visits]
    for thread in threads:
        thread.start()
    while any(thread.is_alive() for thread in threads):
        if until_curves and all(visit.first_curves < math.inf for visit in visits):
            leave.set()
        time.sleep(0.1)
    return visits


def load_kernels(server: Server) -> None:
    Visit("convergence", "runs=2&seed=999").make(server, 120)
