"""A cache of recent reports, since finished pins and viewers who share a job ask for the same ones."""

import threading
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from cachetools import LRUCache

from ...jobs.job import Snapshot
from ...planning.plan import Plan
from ...planning.reporting.report import Report

_CURVE_BYTES = 1500
_CELL_BYTES = 500


def _arrays(report: Report) -> Iterator[object]:
    yield from report.arrays.values()
    for curve in report.curves().values():
        yield from (curve.x, curve.value, curve.low, curve.high)


def bytes_of(report: Report) -> int:
    """Roughly the memory that a report holds. A NumPy view counts as the whole array that it keeps alive."""
    arrays = (array for array in _arrays(report) if isinstance(array, np.ndarray))
    wholes = (array.base if isinstance(array.base, np.ndarray) else array for array in arrays)
    cells = sum(len(row) for table in report.tables for row in table.rows)
    held = sum({id(whole): whole.nbytes for whole in wholes}.values())
    return held + _CURVE_BYTES * (len(report.curves()) + 1) + _CELL_BYTES * cells


class ReportCache:
    """Its keys are plain values, so that the cache keeps no plan or run alive."""

    def __init__(self, limit_bytes: int = 24 * 2**20) -> None:
        self._reports: LRUCache[object, Report] = LRUCache(limit_bytes, bytes_of)
        self._lock = threading.Lock()

    def report(self, plan: Plan, snapshot: Snapshot) -> Report:
        key = (plan.experiment.name, *plan.settings.overrides.items(), snapshot.version, snapshot.finished)
        with self._lock:
            report = self._reports.get(key)
        if report is None:
            report = plan.report(snapshot.tallies)
            with self._lock, suppress(ValueError):  # Raised for a report larger than the whole cache.
                self._reports[key] = report
        return report
