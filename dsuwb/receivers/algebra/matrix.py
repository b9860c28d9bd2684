"""Operations on tiled matrices: real ones, and Hermitian ones in their real form B = Re H + Im H."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import as_strided

from ...core.compiled import inline_step, kernel, step
from .layout import LANES, PACK, TILE_COLUMNS, Hermitian, vectors
from .simd import (
    add_multiple,
    add_product,
    add_real,
    conjugate,
    load,
    load_real,
    multiply_add_parts,
    spread,
    store,
    store_totals,
    times,
    total,
)
from .vector import clear, element, position, set_element

Packs = tuple[Any, Any, Any, Any]
"""One pack for each column of a tile."""


@inline_step
def _no_packs() -> Packs:
    return spread(0j), spread(0j), spread(0j), spread(0j)


@inline_step
def _spread_group(vector: np.ndarray, group: int) -> Packs:
    """The elements that meet this group of columns."""
    first = group * TILE_COLUMNS
    return (
        spread(element(vector, first)),
        spread(element(vector, first + 1)),
        spread(element(vector, first + 2)),
        spread(element(vector, first + 3)),
    )


@inline_step
def _load_tile(tiles: np.ndarray, group: int, index: int) -> Packs:
    first = (group * tiles.shape[1] + index) * TILE_COLUMNS
    return (
        load_real(tiles, first),
        load_real(tiles, first + 1),
        load_real(tiles, first + 2),
        load_real(tiles, first + 3),
    )


@inline_step
def _add_columns(rows: Any, tile: Packs, factors: Packs) -> Any:
    """A tile's share of B x."""
    rows = multiply_add_parts(multiply_add_parts(rows, tile[0], factors[0]), tile[1], factors[1])
    return multiply_add_parts(multiply_add_parts(rows, tile[2], factors[2]), tile[3], factors[3])


@inline_step
def _add_rows(sums: Packs, tile: Packs, factors: Any) -> Packs:
    """A tile's share of Bᵀ x, still to be summed over the lanes."""
    return (
        multiply_add_parts(sums[0], tile[0], factors),
        multiply_add_parts(sums[1], tile[1], factors),
        multiply_add_parts(sums[2], tile[2], factors),
        multiply_add_parts(sums[3], tile[3], factors),
    )


@step
def product(target: np.ndarray, matrix: Hermitian, vector: np.ndarray) -> None:
    """target = H vector. A short target or vector saves the rows or columns beyond it.

    One pass over the tiles gives both B x and Bᵀ x.
    """
    tiles, transposed = matrix.tiles, matrix.workspace
    outputs, inputs = len(target) // PACK, len(vector) // PACK
    clear(target)
    for group in range(len(tiles)):
        own_pack = group * TILE_COLUMNS // LANES
        direct = outputs if own_pack < inputs else 0
        mirrored = inputs if own_pack < outputs else 0
        factors, sums = _spread_group(vector, group if direct else 0), _no_packs()
        for index in range(min(direct, mirrored)):
            tile = _load_tile(tiles, group, index)
            sums = _add_rows(sums, tile, load(vector, index))
            store(target, index, _add_columns(load(target, index), tile, factors))
        for index in range(mirrored, direct):
            store(target, index, _add_columns(load(target, index), _load_tile(tiles, group, index), factors))
        for index in range(direct, mirrored):
            sums = _add_rows(sums, _load_tile(tiles, group, index), load(vector, index))
        if mirrored:
            store_totals(transposed, position(group * TILE_COLUMNS), sums)
    for index in range(outputs):
        half = add_multiple(spread(0j), 0.5 + 0.5j, load(target, index))
        store(target, index, add_multiple(half, 0.5 - 0.5j, load(transposed, index)))


@step
def quadratic_form(matrix: Hermitian, vector: np.ndarray) -> float:
    """xᴴ H x = Re((1 + j) xᴴ B x), at half the cost of a product."""
    running = spread(0j)
    for group in range(len(matrix.tiles)):
        factors = _spread_group(vector, group)
        sums = _no_packs()
        for index in range(matrix.tiles.shape[1]):
            sums = _add_rows(sums, _load_tile(matrix.tiles, group, index), conjugate(load(vector, index)))
        running = add_product(add_product(running, sums[0], factors[0]), sums[1], factors[1])
        running = add_product(add_product(running, sums[2], factors[2]), sums[3], factors[3])
    return ((1 + 1j) * total(running)).real


@step
def add_outer(matrix: Hermitian, weight: float, left: np.ndarray, right: np.ndarray) -> None:
    """H += weight left rightᴴ. Terms that are not Hermitian themselves must add up to one that is."""
    tiles, rows = matrix.tiles, matrix.workspace
    for index in range(tiles.shape[1]):  # Re z + Im z = Re((1 − j) z).
        store(rows, index, add_multiple(spread(0j), complex(weight, -weight), load(left, index)))
    for group in range(len(tiles)):
        factors = _spread_group(right, group)
        for index in range(tiles.shape[1]):
            first, own_rows = (group * tiles.shape[1] + index) * TILE_COLUMNS, load(rows, index)
            add_real(tiles, first, own_rows, factors[0])
            add_real(tiles, first + 1, own_rows, factors[1])
            add_real(tiles, first + 2, own_rows, factors[2])
            add_real(tiles, first + 3, own_rows, factors[3])


@step
def rescale(matrix: Hermitian, factor: float) -> None:
    if factor != 1:
        for index in range(matrix.tiles.size // PACK):
            store(matrix.tiles, index, times(load(matrix.tiles, index), factor))


@step
def set_column(matrix: Hermitian, column: int, values: np.ndarray) -> None:
    for row in range(len(values) // 2):
        value = element(values, row)
        matrix.tiles[column // TILE_COLUMNS, row // LANES, column % TILE_COLUMNS, row % LANES] = (
            value.real + value.imag
        )


@step
def trace(matrix: Hermitian) -> float:
    result = 0.0
    for index in range(len(matrix.tiles) * TILE_COLUMNS):
        result += matrix.tiles[index // TILE_COLUMNS, index // LANES, index % TILE_COLUMNS, index % LANES]
    return result


@step
def _add_real_product(target: np.ndarray, tiles: np.ndarray, vector: np.ndarray) -> None:
    """target += A vector, for a real A."""
    for group in range(len(tiles)):
        factors = _spread_group(vector, group)
        for index in range(tiles.shape[1]):
            store(target, index, _add_columns(load(target, index), _load_tile(tiles, group, index), factors))


@kernel
def _pack_products(
    result: np.ndarray, tiles: np.ndarray, stream: np.ndarray, hop: int, length: int, vector: np.ndarray
) -> None:
    for number in range(len(result)):
        row = stream[number * hop :]
        for index in range(length):
            set_element(vector, index, row[index])
        _add_real_product(result[number], tiles, vector)


@kernel
def _unpack_products(result: np.ndarray, tiles: np.ndarray, rows: np.ndarray, vector: np.ndarray) -> None:
    for number in range(len(rows)):
        clear(vector)
        _add_real_product(vector, tiles, rows[number])
        for index in range(result.shape[1]):
            result[number, index] = element(vector, index)


def packed_products(tiles: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """A x, packed, for a real A and each row x. The rows may overlap in memory, as windows do."""
    if rows.dtype != complex or rows.strides[1] != rows.itemsize or rows.strides[0] < 0:
        rows = np.ascontiguousarray(rows, complex)
    # As one flat stream, rows of any layout need only one compilation.
    (count, length), hop = rows.shape, rows.strides[0] // rows.itemsize
    stream = as_strided(
        rows, ((count - 1) * hop + length if count else 0,), (rows.itemsize,), writeable=False
    )
    result = vectors(count, tiles.shape[1] * LANES)
    _pack_products(result, tiles, stream, hop, length, vectors(length))
    return result


def unpacked_products(tiles: np.ndarray, rows: np.ndarray, length: int) -> np.ndarray:
    """A x, shape (..., length), for a real A of ``length`` rows and each packed x along the last axis."""
    result = np.empty((*rows.shape[:-1], length), complex)
    _unpack_products(result.reshape(-1, length), tiles, rows.reshape(-1, rows.shape[-1]), vectors(length))
    return result
