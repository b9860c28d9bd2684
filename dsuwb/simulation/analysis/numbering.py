"""How a receiver that found its own timing numbers our symbols, judged from its bits as framing would."""

from typing import NamedTuple

import numpy as np

_STRETCH = 50
"""The fewest bits that are judged together: enough to rule out chance, and few enough to see a brief slip."""
_IN_STEP = 0.84
"""A stretch is in step if this share of its bits is right. Guessing gets 42 of 50 under once in a million."""


class Numbering(NamedTuple):
    lag: int
    """Output i is taken to be about our symbol i + lag, throughout the run."""
    slips: int
    """How often the outputs went on at another lag than before."""


def numbering_of(soft: np.ndarray, bits_by_lag: np.ndarray) -> Numbering:
    """The lag of the first stretch that is in step, or else the one with the most bits right in the run.

    ``soft`` has shape (symbols,). ``bits_by_lag`` holds the true bits as ±1, with a row for each lag from −k
    to k, shape (2k + 1, symbols).
    """
    stretches, most_lag = max(len(soft) // _STRETCH, 1), len(bits_by_lag) // 2
    edges = np.arange(stretches + 1) * len(soft) // stretches
    right = np.add.reduceat(soft * bits_by_lag > 0, edges[:-1], axis=1, dtype=int)
    lags = right.argmax(axis=0)[right.max(axis=0) >= _IN_STEP * np.diff(edges)] - most_lag
    if len(lags):
        return Numbering(int(lags[0]), int(np.count_nonzero(np.diff(lags))))
    return Numbering(int(right.sum(axis=1).argmax()) - most_lag if right.any() else 0, slips=0)
