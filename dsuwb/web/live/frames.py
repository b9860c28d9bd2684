"""A figure of the introduction as the browser draws it, with every position of its slider."""

from dataclasses import asdict
from functools import lru_cache
from typing import Any

import numpy as np

from ...jobs.job import Snapshot
from ...output.screen.frame import Json, numbers
from ...teaching.introduction import FIGURES
from ...teaching.introduction.drawing import Frame


def _plain(fields: list[tuple[str, Any]]) -> Json:
    def plain(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return numbers(value.round(3))
        return list(value) if isinstance(value, range) else value

    return {name: plain(value) for name, value in fields}


def _frame_json(frame: Frame, unit: str) -> Json:
    return {
        "value": frame.value,
        "text": f"{frame.value:g}{unit}".replace("-", "−"),
        "panels": [asdict(panel, dict_factory=_plain) for panel in frame.panels],
        "readings": [{"label": reading.label, "text": reading.text} for reading in frame.readings],
    }


@lru_cache(maxsize=16)
def figure_json(name: str, seed: int, snapshot: Snapshot) -> Json:
    figure = FIGURES[name](seed)
    frames = figure.frames(snapshot.tallies)
    return {
        "control": figure.control,
        "plays": figure.plays,
        "start": next((index for index, frame in enumerate(frames) if frame.value == figure.opens_at), 0),
        "frames": [_frame_json(frame, figure.unit) for frame in frames],
    }
