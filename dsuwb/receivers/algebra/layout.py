"""How kernels lay out complex vectors and matrices, and the NumPy side of getting them in and out.

A *pack* is LANES real parts followed by LANES imaginary parts, and fills two of the processor's registers.
A vector is a flat array of packs, padded with zeros. A real matrix is cut into *tiles* of LANES rows and
TILE_COLUMNS columns, stored in the order in which a product reads them.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...core.compiled import target_features

LANES = 8 if "+avx512f" in target_features() else 4
PACK = 2 * LANES
TILE_COLUMNS = 4
_CACHE_LINE = 64


class Hermitian(NamedTuple):
    """A Hermitian matrix H, kept as the real matrix B = Re H + Im H.

    Re H is symmetric and Im H skew, so H = ((1 + j) B + (1 − j) Bᵀ) / 2. That halves the memory and the
    cost of an update, and no rounding can make H other than Hermitian.
    """

    tiles: np.ndarray
    workspace: np.ndarray
    """Holds Bᵀ x during a product."""


def _aligned_zeros(*shape: int) -> np.ndarray:
    """A load that straddles two cache lines costs double, so arrays start on one."""
    size = math.prod(shape)
    memory = np.zeros(size + _CACHE_LINE // 8)
    start = -memory.__array_interface__["data"][0] % _CACHE_LINE // 8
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
    parts = padded.view(float).reshape(*outer, packs(length), LANES, 2)
    result.reshape(*outer, packs(length), 2, LANES)[...] = parts.swapaxes(-1, -2)
    return result


def unpacked(values: np.ndarray, length: int) -> np.ndarray:
    """The first ``length`` elements of packed vectors, as complex numbers."""
    *outer, width = values.shape
    parts = values.reshape(*outer, width // PACK, 2, LANES)
    result = np.empty((*outer, width // PACK, LANES), complex)
    result.real, result.imag = parts[..., 0, :], parts[..., 1, :]
    return result.reshape(*outer, width // 2)[..., :length]


def tiled(matrix: np.ndarray) -> np.ndarray:
    """A real matrix as tiles, shape (groups of columns, packs of rows, TILE_COLUMNS, LANES)."""
    rows, columns = matrix.shape
    groups = -(-columns // TILE_COLUMNS)
    padded = np.zeros((packs(rows) * LANES, groups * TILE_COLUMNS))
    padded[:rows, :columns] = matrix
    tiles = _aligned_zeros(groups, packs(rows), TILE_COLUMNS, LANES)
    tiles[...] = padded.reshape(-1, LANES, groups, TILE_COLUMNS).transpose(2, 0, 3, 1)
    return tiles


@lru_cache(maxsize=8)
def _identity_tiles(size: int) -> np.ndarray:
    return tiled(np.eye(size))


def scaled_identity(size: int, factor: float) -> Hermitian:
    identity = _identity_tiles(size)
    return Hermitian(np.multiply(identity, factor, out=_aligned_zeros(*identity.shape)), vectors(size))
