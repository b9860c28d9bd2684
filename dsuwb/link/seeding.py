"""NumPy's seeding of a random stream, compiled. A run starts over twenty streams, and NumPy's way is slow."""

from typing import Any

import numpy as np
from numpy.random.bit_generator import ISeedSequence

from ..core.compiled import kernel, step

_WORD = 2**32 - 1
_POOL_WORDS = 4
# The constants of O'Neill's seed_seq_fe, as ``numpy.random.SeedSequence`` has them.
_INPUT_KEY, _INPUT_FACTOR = 0x43B0D7E5, 0x931E8875
_OUTPUT_KEY, _OUTPUT_FACTOR = 0x8B51F9DD, 0x58F38DED
_KEPT_FACTOR, _ADDED_FACTOR = 0xCA01F9DD, 0x4973F715


@step
def _folded(number: int) -> int:
    """The number's lowest 32 bits, with their upper half XORed onto the lower."""
    return (number & _WORD) ^ ((number & _WORD) >> 16)


@step
def _hashed(word: int, key: int, factor: int) -> tuple[int, int]:
    """The word's hash, and the key for the next word."""
    next_key = (key * factor) & _WORD
    return _folded((word ^ key) * next_key), next_key


@kernel
def _fill_state(state: np.ndarray, pool: np.ndarray, seed: int, spawn_key: tuple[int, ...]) -> None:
    """Hash the seed into a pool, mix the pool and then the key into each of its words, and read it out."""
    key = _INPUT_KEY
    for index in range(_POOL_WORDS):
        pool[index], key = _hashed(seed if index == 0 else 0, key, _INPUT_FACTOR)
    for source in range(_POOL_WORDS + len(spawn_key)):
        word = pool[source] if source < _POOL_WORDS else spawn_key[source - _POOL_WORDS]
        for index in range(_POOL_WORDS):
            if index != source:
                added, key = _hashed(word, key, _INPUT_FACTOR)
                pool[index] = _folded(_KEPT_FACTOR * pool[index] - _ADDED_FACTOR * added)
    key = _OUTPUT_KEY
    for index in range(len(state)):
        state[index], key = _hashed(pool[index % _POOL_WORDS], key, _OUTPUT_FACTOR)


class _Seed(ISeedSequence):
    def __init__(self, seed: int, spawn_key: tuple[int, ...]) -> None:
        self.seed, self.spawn_key = seed, spawn_key

    def generate_state(self, n_words: int, dtype: Any = np.uint32) -> np.ndarray:
        state = np.empty(n_words, dtype)
        _fill_state(state.view(np.uint32), np.empty(_POOL_WORDS, np.int64), self.seed, self.spawn_key)
        return state


def seeded_stream(seed: int, spawn_key: tuple[int, ...]) -> np.random.Generator:
    """The PCG64 stream of ``SeedSequence(seed, spawn_key=spawn_key)``, for a key that is not empty."""
    is_in_words = max(seed, *spawn_key) <= _WORD
    seeds: Any = _Seed(seed, spawn_key) if is_in_words else np.random.SeedSequence(seed, spawn_key=spawn_key)
    return np.random.Generator(np.random.PCG64(seeds))
