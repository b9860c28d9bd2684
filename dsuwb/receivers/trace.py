"""What a receiver gives back."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Trace:
    """What a receiver did. Arrays with a row for each checkpoint hold its state at that checkpoint."""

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

    def scaled(self, amplitudes: np.ndarray) -> "Trace":
        """The trace for raw windows, if the receiver's were divided by these sizes at the checkpoints."""
        column = amplitudes[:, None]
        return replace(
            self,
            filters=self.filters / column,
            signatures=None if self.signatures is None else self.signatures * column,
            columns=None if self.columns is None else self.columns / column[..., None],
        )

    def turned(self, turns: np.ndarray) -> "Trace":
        """The trace for raw windows, if the receiver's were divided by these phasors at the checkpoints."""
        column = turns[:, None]
        return replace(
            self,
            filters=self.filters * column,
            signatures=None if self.signatures is None else self.signatures * column,
            coordinates=None if self.coordinates is None else self.coordinates * column,
            columns=None if self.columns is None else self.columns * column[..., None],
        )


def joined(pieces: list[Trace]) -> Trace:
    """Traces of consecutive stretches as one."""

    def field(name: str) -> Any:
        parts = [part for piece in pieces if (part := getattr(piece, name)) is not None]
        return np.concatenate(parts) if parts else None

    return Trace(**{name: field(name) for name in vars(pieces[0])})
