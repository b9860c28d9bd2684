"""The introduction's figures. A reply holds every position of a slider, so dragging asks for nothing."""

from dataclasses import asdict
from functools import lru_cache
from typing import Any

import numpy as np
from flask import Blueprint, abort, request

from ...jobs.job import Snapshot
from ...jobs.scheduler import Scheduler
from ...output.screen.frame import Json, numbers
from ...planning.plan import Design, Experiment, Plan
from ...planning.reporting.report import Report
from ...teaching.introduction import FIGURES
from ...teaching.introduction.drawing import Figure, Frame
from ..live.state import web_value
from .exported import awaited


def plan_of(figure: Figure) -> Plan:
    """A figure's tasks as a plan, so that a class shares one simulation of it."""
    return Experiment("introduction", lambda _: Design(figure.tasks, lambda _: Report())).plan({})


def _plain(fields: list[tuple[str, Any]]) -> Json:
    def plain(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return numbers(value.round(3))
        return list(value) if isinstance(value, range) else value

    return {name: plain(value) for name, value in fields}


def _frame_json(frame: Frame, unit: str) -> Json:
    return {
        "text": f"{frame.value:g}{unit}".replace("-", "−"),
        "panels": [asdict(panel, dict_factory=_plain) for panel in frame.panels],
        "readings": [{"label": reading.label, "text": reading.text} for reading in frame.readings],
    }


@lru_cache(maxsize=16)
def _figure_json(name: str, seed: int, snapshot: Snapshot) -> Json:
    figure = FIGURES[name](seed)
    frames = figure.frames(snapshot.tallies)
    return {
        "control": figure.control,
        "start": next((index for index, frame in enumerate(frames) if frame.value == figure.opens_at), 0),
        "frames": [_frame_json(frame, figure.unit) for frame in frames],
    }


def introduction_routes(scheduler: Scheduler) -> Blueprint:
    routes = Blueprint("introduction", __name__)

    @routes.get("/api/introduction/<name>")
    def figure(name: str) -> Json:
        if name not in FIGURES:
            abort(404, "The introduction has no such figure.")
        seed = web_value("seed", request.args.get("seed", "1"))
        snapshot = awaited(scheduler, f"introduction {name} {seed}", plan_of(FIGURES[name](seed)))  # type: ignore[arg-type]
        is_ready = all(tally.runs for tally in snapshot.tallies.values())
        return {
            "figure": _figure_json(name, seed, snapshot) if is_ready else None,
            "finished": snapshot.finished,
            "failed": bool(snapshot.error),
            "message": snapshot.error or scheduler.executor.waiting_for,
        }

    return routes
