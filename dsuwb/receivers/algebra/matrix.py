"""Operations on packed square matrices.

Forgetting would cost a multiplication for every entry in every symbol. Instead newer symbols weigh more, and
the matrix is scaled back once a period. In between it is off by a positive factor, which cancels in every
constrained solution and in V / tr V.
"""

import math

import numpy as np

from ...compiled import step
from .layout import LANES, PACK
from .simd import load, multiply_add, spread, store, times
from .vector import element, inner

_PERIOD = 64


@step
def product(target: np.ndarray, matrix: np.ndarray, vector: np.ndarray) -> None:
    """target = matrix vector. A short target or vector saves the rows or columns beyond it."""
    columns = matrix.shape[1]
    for index in range(len(target) // PACK):
        running = spread(0j)
        for column in range(min(columns, len(vector) // 2)):
            factor = spread(element(vector, column))
            running = multiply_add(running, factor, load(matrix, index * columns + column))
        store(target, index, running)


@step
def add_outer(matrix: np.ndarray, weight: float, vector: np.ndarray) -> None:
    """matrix += weight * vector vector^H."""
    columns = matrix.shape[1]
    for index in range(len(matrix)):
        rows = times(load(vector, index), weight)
        for column in range(columns):
            at, factor = index * columns + column, spread(element(vector, column).conjugate())
            store(matrix, at, multiply_add(load(matrix, at), factor, rows))


@step
def emphasis(forgetting: float, symbol: int) -> float:
    """The extra weight of this symbol, which stands in for forgetting the earlier ones."""
    return math.pow(forgetting, -1 - symbol % _PERIOD)


@step
def forgetting_due(forgetting: float, symbol: int) -> float:
    """What sums are to be scaled by after this symbol: 1 until the period ends."""
    return math.pow(forgetting, _PERIOD) if symbol % _PERIOD == _PERIOD - 1 else 1.0


@step
def rescale(matrix: np.ndarray, factor: float) -> None:
    """Also makes it exactly Hermitian: in an inverse, forgetting would let a skew part from rounding grow."""
    if factor == 1:
        return
    for row in range(matrix.shape[1]):
        row_pack, row_lane = row // LANES, row % LANES
        matrix[row_pack, row, LANES + row_lane] = 0
        for column in range(row):
            pack, lane = column // LANES, column % LANES
            matrix[pack, row, lane] = matrix[row_pack, column, row_lane]
            matrix[pack, row, LANES + lane] = -matrix[row_pack, column, LANES + row_lane]
    for at in range(len(matrix) * matrix.shape[1]):
        store(matrix, at, times(load(matrix, at), factor))


@step
def update_inverse(
    inverse: np.ndarray, kappa: np.ndarray, window: np.ndarray, weight: float, forgetting: float, symbol: int
) -> float:
    """The matrix inversion lemma for R = forgetting R + weight r r^H.

    Leaves the old inverse times r in ``kappa``, and returns the phi for which the new inverse is
    (old - weight phi kappa kappa^H) / forgetting_due.
    """
    product(kappa, inverse, window)
    phi = 1 / (1 / emphasis(forgetting, symbol) + weight * inner(window, kappa).real)
    add_outer(inverse, -weight * phi, kappa)
    rescale(inverse, 1 / forgetting_due(forgetting, symbol))
    return phi
