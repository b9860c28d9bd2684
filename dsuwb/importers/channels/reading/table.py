"""Columns of numbers, before anything is known about what they mean."""

from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True)
class Table:
    values: np.ndarray
    """Shape (rows, columns), real or complex."""
    names: tuple[str, ...] | None = None
    """One for each column, if the file gives them."""
    rows_are_samples: bool = True
    """False for a bare matrix, which may lie either way."""
    labels: dict[str, np.ndarray] = field(default_factory=dict)
    """The columns of text, which may tell responses apart, with a number for each different text."""
