"""Settings files and exported results, as JSON, CSV and MATLAB files."""

import csv
import io
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel, ValidationError

from ..experiments import experiment_named
from ..planning.plan import Plan
from ..reporting.report import Report, Row
from ..settings import SettingError, Values, quoted
from . import FORMAT, check_format
from .migrations import as_stored

RESULT_TYPES = {"csv": "text/csv", "json": "application/json", "mat": "application/x-matlab-data"}


@dataclass(frozen=True)
class Document:
    """A settings file, or with rows an exported result."""

    experiment: str
    settings: Values
    rows: Sequence[Row] = ()
    arrays: Mapping[str, np.ndarray] = field(default_factory=dict)


def document_of(plan: Plan, report: Report) -> Document:
    return Document(plan.experiment.name, plan.settings.in_use(), report.rows(), report.arrays)


class _Stored(BaseModel):
    experiment: str = ""
    settings: dict[str, Any]
    rows: list[tuple[str, str, float, float | None, float | None, float | None, int]] = []
    arrays: dict[str, list[Any]] = {}


def _json_number(number: object) -> object:
    """JSON has neither NaN nor infinity: they become null and text."""
    if not isinstance(number, float) or math.isfinite(number):
        return number
    return None if math.isnan(number) else str(number)


def _heading(document: Document) -> dict[str, object]:
    return {"format": FORMAT, "experiment": document.experiment, "settings": dict(document.settings)}


def settings_json(document: Document) -> bytes:
    return (json.dumps(_heading(document), indent=2) + "\n").encode()


def _result_json(document: Document) -> bytes:
    rows = [[_json_number(cell) for cell in row] for row in document.rows]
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
    for series, metric, *numbers in document.rows:
        writer.writerow(
            [
                series,
                metric,
                *("" if number != number else repr(number).removesuffix(".0") for number in numbers),
            ]
        )
    return text.getvalue().encode()


def _result_mat(document: Document) -> bytes:
    from scipy.io import savemat  # Slow to import, and seldom needed.

    columns = {
        name: np.array(
            [row[index] for row in document.rows], object if name in ("series", "metric") else float
        )
        for index, name in enumerate(Row._fields)
    }
    heading = _heading(document) | {"settings": json.dumps(dict(document.settings))}
    arrays = {"arrays": dict(document.arrays)} if document.arrays else {}
    file = io.BytesIO()
    savemat(file, heading | columns | arrays, oned_as="column", do_compression=True)
    return file.getvalue()


def result_bytes(document: Document, kind: str) -> bytes:
    return {"csv": _result_csv, "json": _result_json, "mat": _result_mat}[kind](document)


def result_kind(path: str | Path) -> str:
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in RESULT_TYPES:
        raise SettingError(
            f"A result's file name ends in .csv, .json or .mat, unlike {quoted(Path(path).name)}."
        )
    return kind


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
    return Document(
        experiment and experiment_named(experiment).name, as_stored(stored.settings), rows, arrays
    )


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
    return _document(stored | {"settings": json.loads(stored["settings"]), "rows": rows, "arrays": arrays})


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
