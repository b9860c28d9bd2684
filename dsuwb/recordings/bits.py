"""Decoding decided symbols, and counting their errors where a recording says what was sent."""

from typing import NamedTuple

import numpy as np


class Errors(NamedTuple):
    wrong: np.ndarray
    """For each bit sent within the received part, whether it came out wrong or not at all."""
    is_inverted: bool
    """Whether all the bits had the opposite sign, which BPSK leaves open."""


def differentially_decoded(symbols: np.ndarray) -> np.ndarray:
    """b(i) b(i − 1), which is 0 for the first symbol and after a silence."""
    return symbols * np.append(0, symbols[:-1])


def count_errors(
    symbols: np.ndarray, sent: np.ndarray, slot: int, slack: int, is_differential: bool
) -> Errors:
    """``sent[0]`` is expected in ``symbols[slot]``, give or take ``slack`` for the lock's own timing."""

    def overlap(shift: int) -> tuple[np.ndarray, np.ndarray]:
        own, true = symbols[max(shift, 0) :], sent[max(-shift, 0) :].astype(int)
        return own[: len(true)], true[: len(own)]

    def agreement(shift: int) -> float:
        own, true = overlap(shift)
        return abs(float(differentially_decoded(own) @ differentially_decoded(true))) if len(own) else 0.0

    own, true = overlap(max(range(slot - slack, slot + slack + 1), key=agreement))
    if is_differential:
        return Errors(own[1:] * own[:-1] != true[1:] * true[:-1], False)
    is_inverted = bool(own @ true < 0)
    return Errors(own != (-true if is_inverted else true), is_inverted)
