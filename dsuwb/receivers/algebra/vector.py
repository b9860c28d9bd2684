"""Operations on packed vectors. A shorter vector counts as padded with zeros."""

import math

import numpy as np

from ...core.compiled import step
from .layout import LANES, PACK
from .simd import add_multiple, add_product, conjugate, load, multiply_add_parts, spread, store, times, total


@step
def squared(number: complex) -> float:
    return number.real * number.real + number.imag * number.imag


@step
def position(index: int) -> int:
    """Where an element's real part lies; its imaginary part lies LANES further on."""
    return index + (index & -LANES)


@step
def element(vector: np.ndarray, index: int) -> complex:
    at = np.uint64(position(index))  # Unsigned indices skip the check for counting from the end.
    return complex(vector[at], vector[at + np.uint64(LANES)])


@step
def set_element(vector: np.ndarray, index: int, value: complex) -> None:
    at = np.uint64(position(index))
    vector[at], vector[at + np.uint64(LANES)] = value.real, value.imag


@step
def inner(left: np.ndarray, right: np.ndarray) -> complex:
    """leftᴴ right."""
    running = spread(0j)
    for index in range(min(len(left), len(right)) // PACK):
        running = add_product(running, conjugate(load(left, index)), load(right, index))
    return total(running)


@step
def energy(vector: np.ndarray) -> float:
    running = spread(0j)
    for index in range(len(vector) // PACK):
        running = multiply_add_parts(running, load(vector, index), load(vector, index))
    parts = total(running)
    return parts.real + parts.imag


@step
def clear(vector: np.ndarray) -> None:
    for index in range(len(vector) // PACK):
        store(vector, index, spread(0j))


@step
def assign(target: np.ndarray, factor: complex, source: np.ndarray) -> None:
    """target = factor * source."""
    zero = spread(0j)
    for index in range(len(target) // PACK):
        inside = index < len(source) // PACK
        store(target, index, add_multiple(zero, factor, load(source, index)) if inside else zero)


@step
def add(target: np.ndarray, factor: complex, source: np.ndarray) -> None:
    """target += factor * source."""
    for index in range(min(len(target), len(source)) // PACK):
        store(target, index, add_multiple(load(target, index), factor, load(source, index)))


@step
def copy(target: np.ndarray, source: np.ndarray) -> None:
    for index in range(len(target) // PACK):
        store(target, index, load(source, index) if index < len(source) // PACK else spread(0j))


@step
def scale(vector: np.ndarray, factor: float) -> None:
    for index in range(len(vector) // PACK):
        store(vector, index, times(load(vector, index), factor))


@step
def normalise(vector: np.ndarray) -> None:
    scale(vector, 1 / math.sqrt(energy(vector)))


@step
def multiply(target: np.ndarray, left: np.ndarray, right: np.ndarray) -> None:
    """Element by element, over the length of ``target``."""
    for index in range(len(target) // PACK):
        store(target, index, add_product(spread(0j), load(left, index), load(right, index)))


@step
def project(reduced: np.ndarray, columns: np.ndarray, vector: np.ndarray) -> None:
    """reduced = Tᴴ vector, where the rows of ``columns`` are the columns of T."""
    for index in range(len(columns)):
        set_element(reduced, index, inner(columns[index], vector))


@step
def combine(target: np.ndarray, columns: np.ndarray, weights: np.ndarray) -> None:
    """target = T weights."""
    packs = len(target) // PACK
    for index in range(packs):
        running = spread(0j)
        for column in range(len(columns)):
            running = add_product(
                running, spread(element(weights, column)), load(columns, column * packs + index)
            )
        store(target, index, running)
