"""Gold codes."""

from functools import cache

import numpy as np

# By length: the exponents below the degree of each polynomial of a preferred pair.
_PREFERRED_PAIRS = {
    31: ((2, 0), (4, 3, 2, 0)),
    63: ((1, 0), (5, 2, 1, 0)),
    127: ((3, 0), (3, 2, 1, 0)),
}


def _m_sequence(length: int, exponents: tuple[int, ...]) -> np.ndarray:
    """a(i + degree) = the XOR of a(i + e) over the exponents, from all ones; 0 gives +1 and 1 gives −1."""
    degree = length.bit_length()
    bits = [1] * degree
    for index in range(length - degree):
        bits.append(sum(bits[index + exponent] for exponent in exponents) % 2)
    return 1.0 - 2 * np.array(bits)


def gold_length(spreading_gain: int) -> int:
    """N, the length of the family from which codes of ``spreading_gain`` chips are made."""
    return min(length for length in _PREFERRED_PAIRS if length + 1 >= spreading_gain)


@cache
def gold_family(spreading_gain: int) -> np.ndarray:
    """The N + 2 codes as ±1, shape (N + 2, Nc): u times each cyclic shift of v, then u, then v.

    u and v are the m-sequences of a preferred pair. All codes but v have an inner product of −1 with each
    other, so one more chip of +1 makes them orthogonal at Nc = N + 1. Below N chips the codes are cut short.
    """
    length = gold_length(spreading_gain)
    u, v = (_m_sequence(length, exponents) for exponents in _PREFERRED_PAIRS[length])
    family = np.array([*(u * np.roll(v, shift) for shift in range(length)), u, v])
    return np.pad(family, ((0, 0), (0, 1)), constant_values=1)[:, :spreading_gain]


def gold_code(spreading_gain: int, user: int, random: np.random.Generator) -> np.ndarray:
    """The user's code in a random deal of the family, in which v comes last."""
    family = gold_family(spreading_gain)
    return family[np.append(random.permutation(len(family) - 1), -1)[user]]
