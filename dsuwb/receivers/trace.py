"""What a receiver gives back."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Trace:
    """What a receiver did. Arrays with a row for each checkpoint hold the state after so many symbols."""

    outputs: np.ndarray
    """y = w^H r before each update, shape (symbols,)."""
    filters: np.ndarray
    """w, shape (checkpoints, M)."""
    signatures: np.ndarray | None = None
    """p_hat, shape (checkpoints, M)."""
    coordinates: np.ndarray | None = None
    """h_hat in the code's basis, shape (checkpoints, live + 1)."""
    columns: np.ndarray | None = None
    """The columns of T, shape (checkpoints, D, M), if the observation asks for them."""
    ranks: np.ndarray | None = None
    """The rank in use, shape (checkpoints,), if it adapts."""
    starts: np.ndarray | None = None
    """If the receiver found its own timing: window i began at sample i Nc + starts[i]. Shape (symbols,)."""
