"""How kernels lay out complex vectors and matrices, and the NumPy side of getting them in and out.

A *pack* is LANES real parts followed by LANES imaginary parts. A vector is a flat array of packs, padded
with zeros. A matrix has shape (packs in a column, columns, PACK), so a product streams through it in order.
"""

import math

import numpy as np

LANES = 16
PACK = 2 * LANES
_CACHE_LINE = 64


def _aligned_zeros(*shape: int) -> np.ndarray:
    """A load that straddles two cache lines costs double, so arrays start on one."""
    size = math.prod(shape)
    memory = np.zeros(size + _CACHE_LINE // 8)
    start = -memory.ctypes.data % _CACHE_LINE // 8
    return memory[start : start + size].reshape(shape)


def packs(length: int) -> int:
    return -(-length // LANES)


def vectors(*shape: int) -> np.ndarray:
    """Packed zeros; the last number is the length of each vector."""
    return _aligned_zeros(*shape[:-1], packs(shape[-1]) * PACK)


def packed(values: np.ndarray) -> np.ndarray:
    """Pack the last axis of a real or complex array."""
    *outer, length = values.shape
    padded = np.zeros((*outer, packs(length) * LANES), complex)
    padded[..., :length] = values
    result = vectors(*values.shape)
    parts = result.reshape(*outer, packs(length), 2, LANES)
    parts[..., 0, :] = padded.real.reshape(*outer, packs(length), LANES)
    parts[..., 1, :] = padded.imag.reshape(*outer, packs(length), LANES)
    return result


def unpacked(values: np.ndarray, length: int) -> np.ndarray:
    """The first ``length`` elements of packed vectors, as complex numbers."""
    *outer, width = values.shape
    parts = values.reshape(*outer, width // PACK, 2, LANES).swapaxes(-1, -2)
    return np.ascontiguousarray(parts).reshape(*outer, width).view(complex)[..., :length]


def packed_product(rows: np.ndarray, real_matrix: np.ndarray) -> np.ndarray:
    """``packed(rows @ real_matrix)``, in pieces that stay in the processor's cache."""
    length = real_matrix.shape[1]
    padded = np.zeros((len(real_matrix), packs(length) * LANES))
    padded[:, :length] = real_matrix
    result = vectors(len(rows), length)
    parts = result.reshape(len(rows), -1, 2, LANES)
    for start in range(0, len(rows), 512):
        piece = rows[start : start + 512]
        for part, values in enumerate((piece.real, piece.imag)):
            product = np.ascontiguousarray(values) @ padded
            parts[start : start + 512, :, part] = product.reshape(len(piece), -1, LANES)
    return result


def diagonal_matrix(diagonal: np.ndarray) -> np.ndarray:
    """The packed square matrix with this real diagonal."""
    index = np.arange(len(diagonal))
    matrix = _aligned_zeros(packs(len(diagonal)), len(diagonal), PACK)
    matrix[index // LANES, index, index % LANES] = diagonal
    return matrix
