"""The true statistics of a window, which only bounds and metrics may see."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Statistics:
    """The terms of the paper's equations (6) and (7), with the tone of (61):

        r = b ``signature`` + Σ_j b_j ``interference``[j] + exp(jθ) ``tone`` + noise

    for independent bits b and b_j and a uniform phase θ. Where they describe n windows of a link that moves,
    ``signature``, ``interference`` and ``tone`` have a leading axis of that length.
    """

    signature: np.ndarray
    """p, shape (M,). It has unit norm unless the users fade or have equal transmit power."""
    interference: np.ndarray
    """Shape (terms, M): what every other symbol, ours or another user's, leaves in the window."""
    sources: np.ndarray
    """Shape (terms, 2): each term's user (0 is ours), and its symbol relative to the window's."""
    tone: np.ndarray
    """Shape (M,); zeros without a tone."""
    noise_variance: float
