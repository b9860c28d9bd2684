"""The inverse and least eigenvector of a small definite matrix, for kernels that work on plain arrays."""

import numpy as np

from ...core.compiled import lapack_step, step
from .layout import PACK
from .simd import add_multiple, load, store

_WORST_CONDITION = 1e9
"""An inverse of a matrix with a higher condition number has too few good digits, and LAPACK takes over."""
_MAX_SQUARINGS = 50
"""Enough to part two eigenvalues that differ in their last digits."""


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
        for pack in range(packs):  # With real factors, a pack is just PACK real numbers.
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


@lapack_step
def as_complex(summed_parts: np.ndarray) -> np.ndarray:
    """The Hermitian H behind Re H + Im H."""
    matrix = np.empty(summed_parts.shape, np.complex128)
    for row in range(len(matrix)):
        for column in range(len(matrix)):
            entry, mirrored = summed_parts[row, column], summed_parts[column, row]
            matrix[row, column] = complex((entry + mirrored) / 2, (entry - mirrored) / 2)
    return matrix


@lapack_step
def real_trace(matrix: np.ndarray) -> float:
    total = 0.0
    for index in range(len(matrix)):
        total += matrix[index, index].real
    return total


@lapack_step
def least_eigenvector(matrix: np.ndarray) -> np.ndarray:
    """The eigenvector of a complex, positive definite H's least eigenvalue, at unit norm and any phase.

    Squaring H⁻¹ until it has rank one takes a third as long as LAPACK, which finds all eigenvectors.
    """
    power = as_complex(hermitian_inverse(matrix.real + matrix.imag))
    size = real_trace(power)
    if not 0 < size * real_trace(matrix) < _WORST_CONDITION:
        return np.linalg.eigh(matrix)[1].T[0].copy()
    for _ in range(_MAX_SQUARINGS):
        power *= 1 / size
        power = power @ power
        size = real_trace(power)
        if size > 1 - 1e-8:  # The other eigenvalues had about this share, and now have its square.
            break
    best = 0
    for index in range(len(power)):
        best = index if power[index, index].real > power[best, best].real else best
    return np.conj(power[best]) * (1 / np.sqrt(power[best, best].real * size))
