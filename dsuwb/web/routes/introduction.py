"""The introduction's figures. A reply holds every position of a slider, so dragging asks for nothing."""

from flask import Blueprint, abort, request

from ...jobs.scheduler import Scheduler
from ...jobs.setup import awaited
from ...output.screen.frame import Json
from ...teaching.introduction import FIGURES
from ..live.frames import figure_json
from ..live.state import web_value


def introduction_routes(scheduler: Scheduler) -> Blueprint:
    routes = Blueprint("introduction", __name__)

    @routes.get("/api/introduction/<name>")
    def figure(name: str) -> Json:
        if name not in FIGURES:
            abort(404, "The introduction has no such figure.")
        seed = web_value("seed", request.args.get("seed", "1"))
        snapshot = awaited(scheduler, f"introduction {name} {seed}", FIGURES[name](seed).plan())  # type: ignore[arg-type]
        is_ready = all(tally.runs for tally in snapshot.tallies.values())
        return {
            "figure": figure_json(name, seed, snapshot) if is_ready else None,
            "finished": snapshot.finished,
            "failed": bool(snapshot.error),
            "message": snapshot.error or scheduler.executor.waiting_for,
        }

    return routes
