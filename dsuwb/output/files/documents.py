"""Settings files and exported results, as JSON, CSV and MATLAB files."""

import csv
import io
import json
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel, ValidationError

from ...core.settings import SettingError, Values, quoted
from ...experiments import experiment_named
from ...experiments.tune import TunedReport
from ...importers.arrays.collector import Collector
from ...importers.arrays.matlab import read_mat5_plain
from ...planning.plan import Plan
from ...planning.reporting.report import Report, Row
from . import FORMAT, check_format
from .migrations import as_stored

RESULT_TYPES = {"csv": "text/csv", "json": "application/json", "mat": "application/x-matlab-data"}

_MAX_UNPACKED_BYTES = 64 * 2**20
_JSON_IN_MAT = ("settings", "pins", "best")
_PINNED_SERIES = re.compile(r"(.*)/pin=([1-9][0-9]?)")


@dataclass(frozen=True)
class Document:
    """A settings file or, if it has rows, an exported result."""

    experiment: str
    settings: Values
    rows: Sequence[Row] = ()
    arrays: Mapping[str, np.ndarray] = field(default_factory=dict)
    pins: Sequence["Document"] = ()
    """Each with its own settings and rows."""
    best: Values | None = None
    """The settings that ``tune`` has found, by their full names. None for other experiments."""

    def table(self) -> list[Row]:
        """The rows, and then each pin's, whose series end in ``/pin=1``, ``/pin=2`` and so on."""
        pinned = (
            row._replace(series=f"{row.series}/pin={number}")
            for number, pin in enumerate(self.pins, 1)
            for row in pin.rows
        )
        return [*self.rows, *pinned]


def document_of(plan: Plan, report: Report, pins: Sequence[Document] = ()) -> Document:
    best = report.best if isinstance(report, TunedReport) else None
    return Document(plan.experiment.name, plan.settings.in_use(), report.rows(), report.arrays, pins, best)


def _with_pins(whole: Document, settings: Sequence[Values]) -> Document:
    """Undoes :meth:`Document.table`. A CSV file has the rows of its pins, but not their settings."""
    rows: dict[int, list[Row]] = {}
    for row in whole.rows:
        series, number = (
            found.groups() if (found := _PINNED_SERIES.fullmatch(row.series)) else (row.series, 0)
        )
        rows.setdefault(int(number), []).append(row._replace(series=series))
    padded = [*settings, *[{}] * (max(rows, default=0) - len(settings))]
    pins = [Document(whole.experiment, own, rows.get(number, ())) for number, own in enumerate(padded, 1)]
    return replace(whole, rows=rows.get(0, []), pins=pins)


class _Stored(BaseModel):
    experiment: str = ""
    settings: dict[str, Any]
    rows: list[tuple[str, str, float, float | None, float | None, float | None, int]] = []
    arrays: dict[str, list[Any]] = {}
    pins: list[dict[str, Any]] = []
    best: dict[str, Any] | None = None


def _json_number(number: object) -> object:
    """JSON has neither NaN nor infinity: they become null and text."""
    if not isinstance(number, float) or math.isfinite(number):
        return number
    return None if math.isnan(number) else str(number)


def _heading(document: Document) -> dict[str, object]:
    pins = {"pins": [dict(pin.settings) for pin in document.pins]} if document.pins else {}
    best = {} if document.best is None else {"best": dict(document.best)}
    heading = {"format": FORMAT, "experiment": document.experiment, "settings": dict(document.settings)}
    return heading | pins | best


def settings_json(document: Document) -> bytes:
    return (json.dumps(_heading(document), indent=2) + "\n").encode()


def _result_json(document: Document) -> bytes:
    rows = [[_json_number(cell) for cell in row] for row in document.table()]
    arrays = {
        name: np.where(np.isfinite(array), array, np.array(None)).tolist()
        for name, array in document.arrays.items()
    }
    return json.dumps(_heading(document) | {"columns": Row._fields, "rows": rows, "arrays": arrays}).encode()


def _result_csv(document: Document) -> bytes:
    """Series and metrics are our own names, or checked ones, so no cell can read as a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(Row._fields)
    for series, metric, *numbers in document.table():
        writer.writerow(
            [
                series,
                metric,
                *("" if math.isnan(number) else repr(number).removesuffix(".0") for number in numbers),
            ]
        )
    return text.getvalue().encode()


def _result_mat(document: Document) -> bytes:
    from scipy.io import savemat  # Slow to import, and seldom needed.

    rows = document.table()
    columns = {
        name: np.array([row[index] for row in rows], object if name in ("series", "metric") else float)
        for index, name in enumerate(Row._fields)
    }
    heading = {
        name: json.dumps(part) if name in _JSON_IN_MAT else part for name, part in _heading(document).items()
    }
    arrays = {"arrays": dict(document.arrays)} if document.arrays else {}
    file = io.BytesIO()
    savemat(file, heading | columns | arrays, oned_as="column", do_compression=True)
    return file.getvalue()


def result_bytes(document: Document, kind: str) -> bytes:
    return {"csv": _result_csv, "json": _result_json, "mat": _result_mat}[kind](document)


def _document(content: object) -> Document:
    if not isinstance(content, dict) or "format" not in content:
        raise SettingError('The file is no dsuwb settings file: it needs "format" and "settings".')
    check_format(content["format"], "The file")
    try:
        stored = _Stored.model_validate(content)
        arrays = {name: np.array(array, float) for name, array in stored.arrays.items()}
    except ValidationError as error:
        first = error.errors()[0]
        raise SettingError(
            f"The file is damaged at {quoted('.'.join(map(str, first['loc'])))}: {first['msg']}."
        ) from None
    except (ValueError, TypeError):
        raise SettingError("The file's arrays are damaged.") from None
    rows = [Row(*(math.nan if cell is None else cell for cell in row)) for row in stored.rows]  # type: ignore[arg-type]
    experiment = stored.experiment.strip().lower()
    name = experiment and experiment_named(experiment).name
    whole = Document(name, as_stored(stored.settings), rows, arrays, best=stored.best)
    return _with_pins(whole, [as_stored(pin) for pin in stored.pins])


def read_json(content: bytes) -> Document:
    """A settings file or a JSON export, in any Unicode encoding."""
    try:
        return _document(json.loads(content))
    except json.JSONDecodeError as error:
        raise SettingError(f"The file is not JSON: {error.msg} in line {error.lineno}.") from None
    except SettingError:
        raise
    except (ValueError, RecursionError):
        raise SettingError("The file is not JSON text in UTF-8 or UTF-16.") from None


def read_upload(content: bytes) -> Document:
    """The settings and pins of a settings file, or of a JSON or .mat export. The content may be hostile."""
    if not content.startswith(b"MATLAB"):
        return read_json(content)
    try:
        heading = read_mat5_plain(
            content, ("format", "experiment", *_JSON_IN_MAT), Collector(_MAX_UNPACKED_BYTES)
        )
        texts = {name: json.loads(str(heading[name])) for name in _JSON_IN_MAT if name in heading}
    except Exception:  # A damaged file fails in many ways.
        raise SettingError("The file is not a result that dsuwb has exported.") from None
    return _document(heading | texts)


def _read_csv(content: bytes) -> Document:
    header, *lines = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    if tuple(header) != Row._fields:
        raise ValueError
    rows = [[*line[:2], *(cell or None for cell in line[2:])] for line in lines if line]
    return _document({"format": 1, "settings": {}, "rows": rows})  # This header is what marks format 1.


def _read_mat(content: bytes) -> Document:
    from scipy.io import loadmat

    stored = loadmat(io.BytesIO(content), simplify_cells=True)
    rows = list(zip(*(np.atleast_1d(stored[name]).tolist() for name in Row._fields), strict=True))
    arrays = {name: np.atleast_1d(array).tolist() for name, array in stored.get("arrays", {}).items()}
    texts = {name: json.loads(stored[name]) for name in _JSON_IN_MAT if name in stored}
    return _document(stored | texts | {"rows": rows, "arrays": arrays})


def read_document(path: str | Path) -> Document:
    reader = {".csv": _read_csv, ".mat": _read_mat}.get(Path(path).suffix.lower(), read_json)
    try:
        return reader(Path(path).read_bytes())
    except SettingError:
        raise
    except OSError as error:
        raise SettingError(f"{quoted(path)} cannot be read: {error.strerror or error}.") from None
    except Exception:  # The CSV and MAT readers fail in many ways on files that are not ours.
        raise SettingError(f"{quoted(path)} is not a result that dsuwb has exported.") from None
