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


def _overlap(symbols: np.ndarray, sent: np.ndarray, slot: int) -> tuple[np.ndarray, np.ndarray]:
    own, true = symbols[max(slot, 0) :], sent[max(-slot, 0) :].astype(int)
    return own[: len(true)], true[: len(own)]


def first_sent_slot(symbols: np.ndarray, sent: np.ndarray, expected: int, slack: int) -> int:
    """The slot of ``sent[0]`` among the symbols, whatever their sign, within ``slack`` of ``expected``."""

    def agreement(slot: int) -> float:
        products = np.multiply(*_overlap(symbols, sent, slot))
        return abs(float(products[1:] @ products[:-1]))

    return max(range(expected - slack, expected + slack + 1), key=agreement)


def count_errors(symbols: np.ndarray, sent: np.ndarray, slot: int, is_differential: bool) -> Errors:
    """Compare the symbols with those sent, of which ``sent[0]`` goes with ``symbols[slot]``."""
    own, true = _overlap(symbols, sent, slot)
    if is_differential:
        return Errors(own[1:] * own[:-1] != true[1:] * true[:-1], False)
    is_inverted = bool(own @ true < 0)
    return Errors(own != (-true if is_inverted else true), is_inverted)
