"""Operations on packed square matrices."""

import numpy as np

from ...compiled import step
from .layout import LANES, PACK
from .simd import load, multiply_add, spread, store, times
from .vector import element, inner

_SYMMETRY_PERIOD = 64


@step
def product(target: np.ndarray, matrix: np.ndarray, vector: np.ndarray) -> None:
    """target = matrix vector. A short target or vector saves the rows or columns beyond it."""
    columns = matrix.shape[1]
    for index in range(len(target) // PACK):
        running = spread(0j)
        for column in range(min(columns, len(vector) // 2)):
            running = multiply_add(
                running, spread(element(vector, column)), load(matrix, index * columns + column)
            )
        store(target, index, running)


@step
def add_outer(matrix: np.ndarray, keep: float, weight: float, vector: np.ndarray) -> None:
    """matrix = keep * matrix + weight * vector vector^H."""
    columns = matrix.shape[1]
    for index in range(len(matrix)):
        rows = times(load(vector, index), weight)
        for column in range(columns):
            at = index * columns + column
            kept = times(load(matrix, at), keep)
            store(matrix, at, multiply_add(kept, spread(element(vector, column).conjugate()), rows))


@step
def _make_hermitian(matrix: np.ndarray) -> None:
    for row in range(matrix.shape[1]):
        row_pack, row_lane = row // LANES, row % LANES
        matrix[row_pack, row, LANES + row_lane] = 0
        for column in range(row):
            pack, lane = column // LANES, column % LANES
            matrix[pack, row, lane] = matrix[row_pack, column, row_lane]
            matrix[pack, row, LANES + lane] = -matrix[row_pack, column, LANES + row_lane]


@step
def update_inverse(
    inverse: np.ndarray, kappa: np.ndarray, window: np.ndarray, weight: float, forgetting: float, symbol: int
) -> float:
    """The matrix inversion lemma for R = forgetting R + weight r r^H.

    Leaves the old inverse times r in ``kappa``, and returns phi = 1 / (forgetting + weight r^H kappa).
    """
    product(kappa, inverse, window)
    phi = 1 / (forgetting + weight * inner(window, kappa).real)
    add_outer(inverse, 1 / forgetting, -weight * phi / forgetting, kappa)
    # Rounding leaves a skew part that would grow by 1 / forgetting with every symbol.
    if symbol % _SYMMETRY_PERIOD == _SYMMETRY_PERIOD - 1:
        _make_hermitian(inverse)
    return phi
