"""The inverse of a small positive definite matrix, for kernels that work on plain arrays."""

import numpy as np

from ...compiled import lapack_step, step
from .layout import PACK
from .simd import add_multiple, load, store


@step
def _sweep(swept: np.ndarray, pivot: int, workspace: np.ndarray) -> None:
    """H ← H − c cᴴ / d, for the pivot's column c and entry d. Then c / d and −1 / d take their places."""
    column, row, real, imaginary = workspace[0], workspace[1], workspace[2], workspace[3]
    share, packs = 1 / swept[pivot, pivot], swept.shape[1] // PACK
    for index in range(len(swept)):
        down, across = swept[index, pivot], swept[pivot, index]
        column[index], row[index] = down * share, across * share
        real[index], imaginary[index] = (down + across) / 2, (down - across) / 2
    for index in range(len(swept)):
        on_real, on_imaginary = -column[index], row[index]
        for pack in range(packs):  # With real factors, a pack is just so many real numbers.
            entries = add_multiple(load(swept, index * packs + pack), on_real, load(real, pack))
            store(swept, index * packs + pack, add_multiple(entries, on_imaginary, load(imaginary, pack)))
    for index in range(len(swept)):
        swept[index, pivot], swept[pivot, index] = column[index], row[index]
    swept[pivot, pivot] = -share


@lapack_step
def hermitian_inverse(matrix: np.ndarray) -> np.ndarray:
    """H⁻¹ by the sweep operator, which at these sizes is several times as fast as LAPACK.

    The argument and the result are real matrices Re H + Im H, shape (n, n). A symmetric H is its own.
    """
    size = len(matrix)
    width = -(-size // PACK) * PACK
    swept, workspace, inverse = np.zeros((size, width)), np.zeros((4, width)), np.zeros((size, size))
    for row in range(size):
        for column in range(size):
            swept[row, column] = matrix[row, column]
    for pivot in range(size):
        _sweep(swept, pivot, workspace)
    for row in range(size):
        for column in range(size):
            inverse[row, column] = -swept[row, column]
    return inverse
