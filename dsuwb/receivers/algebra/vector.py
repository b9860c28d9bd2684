"""Operations on packed vectors. A shorter vector counts as padded with zeros."""

import math

import numpy as np

from ...compiled import step
from .layout import LANES, PACK
from .simd import conjugate, load, multiply_add, spread, store, times, total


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
    vector[position(index)] = value.real
    vector[position(index) + LANES] = value.imag


@step
def inner(left: np.ndarray, right: np.ndarray) -> complex:
    """left^H right."""
    running = spread(0j)
    for index in range(min(len(left), len(right)) // PACK):
        running = multiply_add(running, conjugate(load(left, index)), load(right, index))
    return total(running)


@step
def energy(vector: np.ndarray) -> float:
    return inner(vector, vector).real


@step
def clear(vector: np.ndarray) -> None:
    for index in range(len(vector) // PACK):
        store(vector, index, spread(0j))


@step
def assign(target: np.ndarray, factor: complex, source: np.ndarray) -> None:
    """target = factor * source."""
    zero, factors = spread(0j), spread(factor)
    for index in range(len(target) // PACK):
        inside = index < len(source) // PACK
        store(target, index, multiply_add(zero, factors, load(source, index)) if inside else zero)


@step
def add(target: np.ndarray, factor: complex, source: np.ndarray) -> None:
    """target += factor * source."""
    factors = spread(factor)
    for index in range(min(len(target), len(source)) // PACK):
        store(target, index, multiply_add(load(target, index), factors, load(source, index)))


@step
def copy(target: np.ndarray, source: np.ndarray) -> None:
    assign(target, 1 + 0j, source)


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
        store(target, index, multiply_add(spread(0j), load(left, index), load(right, index)))


@step
def project(reduced: np.ndarray, columns: np.ndarray, vector: np.ndarray) -> None:
    """reduced = T^H vector, where the rows of ``columns`` are the columns of T."""
    for index in range(len(columns)):
        set_element(reduced, index, inner(columns[index], vector))


@step
def combine(target: np.ndarray, columns: np.ndarray, weights: np.ndarray) -> None:
    """target = T weights."""
    for index in range(len(target) // PACK):
        running = spread(0j)
        for column in range(len(columns)):
            running = multiply_add(running, spread(element(weights, column)), load(columns[column], index))
        store(target, index, running)
