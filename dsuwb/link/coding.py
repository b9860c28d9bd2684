"""The two rate-2/3 convolutional codes: rate 1/2, punctured 11/10, with soft Viterbi decoding."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core.compiled import kernel

_KEPT = np.array([True, True, True, False])
"""Which of the four bits that two information bits make are sent."""

_DISTANCES_ABOVE_FREE = 4
"""The union bound's sum ends here. Later terms add little under a BER of 10⁻³, and make it diverge above."""


@dataclass(frozen=True)
class ConvolutionalCode:
    generators: tuple[int, int]
    """The most significant bit taps the newest input."""

    @property
    def memory(self) -> int:
        return max(self.generators).bit_length() - 1

    @cached_property
    def branch_symbols(self) -> np.ndarray:
        """The two +-1 outputs for each content of the register, shape (2^(memory + 1), 2)."""
        registers = range(2 << self.memory)
        return np.array(
            [[(-1.0) ** (bits & taps).bit_count() for taps in self.generators] for bits in registers]
        )

    def message_length(self, symbols: int) -> int:
        """The information bits that fit into a block of ``symbols``, with the tail that ends the block."""
        return max(0, symbols // 3 * 2 - self.memory)

    def encode(self, message: np.ndarray) -> np.ndarray:
        """The +-1 symbols for an even number of 0/1 bits, tail included."""
        registers = np.convolve(message, 1 << np.arange(self.memory, -1, -1))
        return self.branch_symbols[registers].reshape(-1, 4)[:, _KEPT].ravel()

    def decode(self, soft: np.ndarray) -> np.ndarray:
        """The most likely message, given real outputs that are positive for +1."""
        pairs = np.zeros((len(soft) // 3, 4))  # Zero is neutral at the punctured places.
        pairs[:, _KEPT] = soft.reshape(-1, 3)
        pairs = pairs.reshape(-1, 2)
        states = 1 << self.memory
        scores = np.full((2, states), -np.inf)
        bits = np.empty(len(pairs), np.int64)
        _viterbi(pairs, self.branch_symbols, scores, np.empty((len(pairs), states), np.uint8), bits)
        return bits[: len(bits) - self.memory]

    @cached_property
    def distance_spectrum(self) -> dict[int, int]:
        """c_d for the lowest distances d: the wrong information bits in all error paths at that distance.

        An error path leaves the all-zero state at either of the two steps of a puncturing period, and ends
        where it first returns.
        """
        distances = (self.branch_symbols < 0) @ _KEPT.reshape(2, 2).T.astype(int)
        spectrum: dict[int, int] = defaultdict(int)
        first = 1 << self.memory
        # By state, next step of the period and distance so far: how many paths, and their wrong bits.
        paths = {(first >> 1, 1 - step, int(distances[first, step])): np.array([1, 1]) for step in (0, 1)}
        while paths:
            farthest = min(spectrum, default=np.inf) + _DISTANCES_ABOVE_FREE
            longer: dict[tuple[int, int, int], np.ndarray] = defaultdict(lambda: np.zeros(2, int))
            for (state, step, distance), (count, wrong_bits) in paths.items():
                if state == 0:
                    spectrum[distance] += int(wrong_bits)
                elif distance <= farthest:
                    for bit, register in enumerate((state, state | first)):
                        reached = register >> 1, 1 - step, distance + int(distances[register, step])
                        longer[reached] += count, wrong_bits + bit * count
            paths = longer
        return {d: spectrum[d] for d in sorted(spectrum) if d <= min(spectrum) + _DISTANCES_ABOVE_FREE}

    def predicted_ber(self, sinr: np.ndarray) -> np.ndarray:
        """After soft decoding, if the symbols' interference and noise are Gaussian and independent.

            U = ½ Σ c_d Q(√(2 d SINR)),   BER = U / (1 + 2U)

        U is the union bound, for two information bits in a period. It passes 1 at a low SINR, where the
        second form ends at the ½ of guessing. ``sinr`` is linear, of any shape.
        """
        from scipy.special import erfc  # Slow to import, and not needed for the first page's curves.

        distances, weights = np.array(list(self.distance_spectrum.items())).T
        bound = erfc(np.sqrt(sinr[..., None] * distances)) @ weights / 4
        return bound / (1 + 2 * bound)


CODES = {"23_35": ConvolutionalCode((0o23, 0o35)), "7_5": ConvolutionalCode((0o7, 0o5))}


@kernel
def _viterbi(
    pairs: np.ndarray,
    branch_symbols: np.ndarray,
    scores: np.ndarray,
    oldest_bits: np.ndarray,
    bits: np.ndarray,
) -> None:
    """A register is the new state followed by the bit that drops out. Blocks start and end in 0."""
    states = scores.shape[1]
    scores[0, 0] = 0
    for time in range(len(pairs)):
        old, new = scores[time & 1], scores[1 - (time & 1)]
        first, second = pairs[time, 0], pairs[time, 1]
        for state in range(states):
            even, odd = 2 * state, 2 * state + 1
            by_even = (
                old[even & (states - 1)] + first * branch_symbols[even, 0] + second * branch_symbols[even, 1]
            )
            by_odd = (
                old[odd & (states - 1)] + first * branch_symbols[odd, 0] + second * branch_symbols[odd, 1]
            )
            new[state] = max(by_even, by_odd)
            oldest_bits[time, state] = by_odd > by_even
    state = 0
    for time in range(len(pairs) - 1, -1, -1):
        bits[time] = 2 * state >= states
        state = (2 * state + oldest_bits[time, state]) & (states - 1)
