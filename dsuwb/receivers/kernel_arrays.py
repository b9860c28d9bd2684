"""The arrays that every receiver's kernel reads and fills, and the trace that they become."""

from typing import NamedTuple

import numpy as np

from ..core.abandonment import abandoned_flag
from ..core.compiled import inline_step
from .algebra.layout import unpacked, vectors
from .algebra.vector import combine, copy, multiply
from .observation import Observation
from .trace import Trace


class KernelArrays(NamedTuple):
    """Vectors are packed and in the code's basis. Shapes are those before packing, with n = live + 1."""

    windows: np.ndarray
    """r, shape (symbols, M)."""
    history: np.ndarray
    """ĥ after each count of symbols, shape (symbols + 1, n). No rows if no shared estimator is used."""
    gains: np.ndarray
    """The diagonal of C, shape (n,)."""
    signature: np.ndarray
    """The current p̂, shape (n,). Its other coordinates are zero."""
    checkpoint_rows: np.ndarray
    """For each count of symbols, the row of the arrays below in which to record, or -1."""
    outputs: np.ndarray
    """y, shape (symbols,), not packed."""
    filters: np.ndarray
    """w, shape (checkpoints, M)."""
    columns: np.ndarray
    """Tᵀ, shape (checkpoints, D, M), with D = 0 unless the observation asks for it."""
    abandoned: np.ndarray
    """Shape (1,). Once it is set, a slow kernel stops where it is."""


def kernel_arrays(
    observation: Observation, estimator: str | None, rank: int = 0, leakage_step: float = 0
) -> KernelArrays:
    symbols, window = observation.windows.shape
    points, length = len(observation.checkpoints), len(observation.basis.gains)
    checkpoint_rows = np.full(symbols + 1, -1)
    checkpoint_rows[observation.checkpoints] = np.arange(points)
    return KernelArrays(
        windows=observation.rotated_windows,
        history=vectors(0, length) if estimator is None else observation.history_for(estimator, leakage_step),
        gains=observation.basis.packed_gains,
        signature=vectors(length),
        checkpoint_rows=checkpoint_rows,
        outputs=np.empty(symbols, complex),
        filters=vectors(points, window),
        columns=vectors(points, rank if observation.record_columns else 0, window),
        abandoned=abandoned_flag(),
    )


def trace_of(
    observation: Observation,
    arrays: KernelArrays,
    estimates: np.ndarray | None = None,
    ranks: np.ndarray | None = None,
) -> Trace:
    """``estimates`` is the packed ĥ at each checkpoint, from a receiver that has made its own."""
    if len(arrays.history):
        estimates = arrays.history[observation.checkpoints]
    return Trace(
        outputs=arrays.outputs,
        filters=observation.basis.unrotated(arrays.filters),
        signatures=None if estimates is None else observation.basis.signatures(estimates),
        coordinates=None if estimates is None else unpacked(estimates, len(observation.basis.gains)),
        columns=observation.basis.unrotated(arrays.columns) if arrays.columns.size else None,
        ranks=ranks,
    )


@inline_step
def load_signature(arrays: KernelArrays, symbols: int) -> None:
    """Set ``arrays.signature`` to p̂ = C ĥ after this count of symbols: (26), (41) and (56)."""
    multiply(arrays.signature, arrays.gains, arrays.history[symbols])


@inline_step
def record(arrays: KernelArrays, symbols: int, weights: np.ndarray) -> None:
    """Keep w if this count of symbols is a checkpoint."""
    if arrays.checkpoint_rows[symbols] >= 0:
        copy(arrays.filters[arrays.checkpoint_rows[symbols]], weights)


@inline_step
def record_pair(
    arrays: KernelArrays, symbols: int, columns: np.ndarray, reduced: np.ndarray, rank: int
) -> None:
    """At a checkpoint, keep T and the w = T w̄ of its first ``rank`` columns."""
    row = arrays.checkpoint_rows[symbols]
    if row >= 0:
        combine(arrays.filters[row], columns[:rank], reduced)
        for index in range(arrays.columns.shape[1]):
            copy(arrays.columns[row, index], columns[index])
