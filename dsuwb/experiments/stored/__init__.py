"""Results that never change, kept with the package so that nobody waits for them.

``make stored-runs`` remakes them, and tests/experiments/test_stored_runs.py recomputes a part of each.
"""

import json
from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ...planning.reporting.axes import Axis
from ...planning.reporting.report import Chart, Curve, CurveStyle, Entry, Report, Table

_DIGITS = 6
"""Far finer than any interval, and a third of the length of a full double."""


@dataclass(frozen=True)
class StoredRun:
    report: Report
    runs: int
    seed: int
    sample: Report
    """The same result after a few runs only, which a test can afford to compute again."""


_KINDS: dict[str, Any] = {
    kind.__name__: kind for kind in (StoredRun, Report, Chart, Curve, CurveStyle, Axis, Table, Entry)
}


def _path(name: str) -> Path:
    return Path(__file__).with_name(f"{name}.json")


def _plain(value: Any) -> Any:
    """In JSON's own types. An object with the key "is" stands for an array or one of our classes."""
    if is_dataclass(value):
        own = {field.name: getattr(value, field.name) for field in fields(value)}
        changed = (field.name for field in fields(value) if own[field.name] is not field.default)
        return {"is": type(value).__name__} | {name: _plain(own[name]) for name in changed}
    if isinstance(value, np.ndarray | np.generic):
        return {"is": "array", "values": _plain(value.tolist())} if value.ndim else _plain(value.item())
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return float(f"{value:.{_DIGITS}g}") if isinstance(value, float) else value


def _restored(plain: dict[str, Any]) -> Any:
    kind = plain.pop("is", None)
    if kind == "array":
        return np.array(plain["values"])
    own = {name: tuple(item) if isinstance(item, list) else item for name, item in plain.items()}
    return own if kind is None else _KINDS[kind](**own)


def store_run(name: str, run: StoredRun) -> None:
    text = json.dumps(_plain(run), ensure_ascii=False, separators=(",", ":"))
    # A line for each curve lets a diff show which of them have changed.
    _path(name).write_text(text.replace('{"is":"Curve",', '\n{"is":"Curve",') + "\n", encoding="utf-8")


@cache
def stored_run(name: str) -> StoredRun:
    run = json.loads(_path(name).read_text(encoding="utf-8"), object_hook=_restored)
    assert isinstance(run, StoredRun)
    return run
