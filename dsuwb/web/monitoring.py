"""What a server's keeper can watch: the health check, the metrics for Prometheus, and the access log."""

import time
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from flask import Blueprint, Response, request
from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, InfoMetricFamily, Metric
from prometheus_client.exposition import choose_encoder

from ..core.environment import Environment
from ..core.logs import ACCESS_LOG
from ..core.version import __version__
from ..jobs.scheduler import Scheduler
from .access import HEALTH_PATH
from .health import Health

if TYPE_CHECKING:
    from _typeshed.wsgi import StartResponse, WSGIApplication, WSGIEnvironment

_ROUTE = "dsuwb.route"
"""The key under which a request's environment notes its route."""
_SECONDS_BUCKETS = (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30)


def _printable(text: str) -> str:
    """A client's text as one word, so that it cannot forge a line of the log."""
    return quote(text, safe="/@:", encoding="latin-1", errors="replace")


class Monitor:
    def __init__(self, scheduler: Scheduler, environment: Environment) -> None:
        self._scheduler, self._health = scheduler, Health(scheduler, environment)
        self._registry = registry = CollectorRegistry()
        self._requests = Counter("dsuwb_requests", "Requests.", ["route", "status"], registry=registry)
        self._seconds = Histogram(
            "dsuwb_request_seconds", "Time to answer.", ["route"], buckets=_SECONDS_BUCKETS, registry=registry
        )
        ProcessCollector(registry=registry)
        registry.register(self)

    def collect(self) -> Iterator[Metric]:
        """The metrics that are read when Prometheus asks."""
        scheduler, demand = self._scheduler, self._scheduler.demand
        yield InfoMetricFamily("dsuwb", "The release.", {"version": __version__})
        yield GaugeMetricFamily("dsuwb_viewers", "Pages that have polled lately.", demand.viewers)
        yield GaugeMetricFamily(
            "dsuwb_viewers_waiting", "Pages with unfinished jobs.", demand.viewers_waiting
        )
        yield GaugeMetricFamily("dsuwb_running_jobs", "Jobs that a page waits for.", scheduler.running_jobs)
        yield GaugeMetricFamily("dsuwb_running_batches", "Batches under way.", scheduler.running_batches)
        yield CounterMetricFamily(
            "dsuwb_simulated_runs", "Runs, for each receiver.", scheduler.simulated_runs
        )
        yield CounterMetricFamily("dsuwb_failed_batches", "Batches with an error.", scheduler.failed_batches)
        problems = GaugeMetricFamily("dsuwb_problem", "1 while /healthz lists the part.", labels=["part"])
        for part, problem in self._health.problems().items():
            problems.add_metric([part], bool(problem))
        yield problems

    def routes(self) -> Blueprint:
        routes, scheduler = Blueprint("monitoring", __name__), self._scheduler

        @routes.get(HEALTH_PATH)
        def health() -> tuple[dict[str, Any], int]:
            """The status says only whether a restart would help, since a container's manager acts on it."""
            status, code = ("ok", 200) if scheduler.is_alive else ("stopped", 503)
            return {
                "status": status,
                "problems": {part: text for part, text in self._health.problems().items() if text},
                "running_jobs": scheduler.running_jobs,
                "simulated_runs": scheduler.simulated_runs,
            }, code

        @routes.get("/metrics")
        def metrics() -> Response:
            encode, content_type = choose_encoder(request.headers.get("Accept", ""))
            return Response(encode(self._registry), content_type=content_type)

        @routes.before_app_request
        def note_route() -> None:
            """The route's pattern, and never the path: a client could make up any number of those."""
            if request.url_rule and request.url_rule.rule.startswith("/api/"):
                request.environ[_ROUTE] = request.url_rule.rule

        return routes

    def watching(self, app: "WSGIApplication") -> "WSGIApplication":
        """Count, time and log every request to the app, those refused for their password too."""

        def watched(environ: "WSGIEnvironment", start_response: "StartResponse") -> Iterable[bytes]:
            started, path = time.perf_counter(), environ.get("PATH_INFO", "/")

            def start(status: str, headers: list[tuple[str, str]], error: Any = None, /) -> Any:
                seconds, code = time.perf_counter() - started, status.partition(" ")[0]
                route = environ.get(_ROUTE, "other")
                self._requests.labels(route, code).inc()
                self._seconds.labels(route).observe(seconds)
                asked = map(_printable, (environ.get("REMOTE_ADDR") or "-", environ["REQUEST_METHOD"], path))
                ACCESS_LOG.info("%s %s %s %s %.0f ms", *asked, code, 1000 * seconds)
                return start_response(status, headers, error)

            return app(environ, start)

        return watched
