"""Where the readers put what they find, and the limits that hold for all of them."""

import math
from collections.abc import Sequence

import numpy as np

MAX_ENTRIES = 20_000
"""Variables, cells and fields in a file, numeric or not. Each costs time, even if it is empty."""
MAX_DEPTH = 8
"""Deeper than measurements are nested, and it ends a group that holds itself."""
_MAX_NAME = 200
"""Each member repeats its parent's name, so long names would multiply in memory."""


class ArrayFileError(ValueError):
    """The file cannot be read. The message says why, and starts in lower case."""


class Collector:
    """Gathers arrays by name until they would take more than ``max_bytes``."""

    def __init__(self, max_bytes: int) -> None:
        self.arrays: dict[str, np.ndarray] = {}
        self.max_bytes = self.room = max_bytes
        self._entries = 0

    def reserve(self, size: int) -> None:
        """To be called before ``size`` bytes are unpacked."""
        self.room -= size
        if self.room < 0:
            raise ArrayFileError(f"the file unpacks to more than {self.max_bytes / 1e6:.0f} MB.")

    def visit(self, depth: int = 0) -> None:
        """To be called for each variable, cell and field."""
        self._entries += 1
        if self._entries > MAX_ENTRIES:
            raise ArrayFileError(
                f"the file holds more than {MAX_ENTRIES:,} variables, cells and fields. "
                "Save the variable that you need in a file of its own."
            )
        if depth > MAX_DEPTH:
            raise ArrayFileError(f"the file's contents are nested more than {MAX_DEPTH} deep.")

    def add(self, name: str, array: np.ndarray) -> None:
        if array.size:
            self.arrays[name[:_MAX_NAME]] = array

    def add_sparse(
        self, name: str, shape: Sequence[int], rows: np.ndarray, columns: np.ndarray, values: np.ndarray
    ) -> None:
        """``rows`` and ``columns`` count from 0."""
        if min(*shape, rows.min(initial=0), columns.min(initial=0)) < 0:
            raise ValueError("a negative size or index")
        self.reserve(math.prod(shape) * values.itemsize)
        full = np.zeros(shape, values.dtype)
        full[rows.astype(int), columns.astype(int)] = values
        self.add(name, full)


def member(name: str, field: str) -> str:
    """The name of a struct's field."""
    return f"{name}.{field}"[:_MAX_NAME] if name else field[:_MAX_NAME]


def item(name: str, index: int, count: int) -> str:
    """The name of one of ``count`` cells or structs. ``index`` counts from 0."""
    return name if count == 1 else f"{name}{{{index + 1}}}"
