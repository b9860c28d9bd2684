"""A channel estimator's pass over a whole run.

A history is ĥ after 0, 1, ... symbols, as packed coordinates in the code's basis: shape
(symbols + 1, live + 1) before packing.
"""

import numpy as np

from . import estimators
from .algebra.layout import diagonal_matrix, packed, vectors
from .basis import CodeBasis


def conventional_history(windows: np.ndarray, basis: CodeBasis, start: estimators.Estimate) -> np.ndarray:
    """Section III: ĥ ← ĥ − Vĥ / tr V with V = Cᴴ R⁻ᵐ C, from an RLS inverse that starts as I / δ.

    ``windows`` are packed and in the kernels' coordinates, shape (symbols, M).
    """
    window, history = len(basis.rotation), vectors(len(windows) + 1, len(basis.gains))
    inverse = diagonal_matrix(np.full(window, 1 / estimators.DELTA))
    estimators.run_conventional(windows, start, inverse, vectors(window), history)
    return history


def leakage_history(
    windows: np.ndarray, basis: CodeBasis, start: estimators.Estimate, power: int
) -> np.ndarray:
    """Section IV-B: the same step, with W_m in place of R⁻ᵐ C. W_0 to W_m all start as C."""
    gains, history = basis.gains, vectors(len(windows) + 1, len(basis.gains))
    levels = packed(np.tile(np.eye(len(basis.rotation), len(gains)) * gains, (power + 1, 1, 1)))
    estimators.run_leakage(windows, start, levels, history)
    return history


def known_history(signature: np.ndarray, basis: CodeBasis, symbols: int) -> np.ndarray:
    """The h that solves C h = p. ``signature`` is p, shape (M,) or (symbols + 1, M)."""
    coordinates = np.zeros((*signature.shape[:-1], len(basis.gains)), complex)
    coordinates[..., :-1] = signature @ basis.rotation[:, : basis.live] / basis.gains[:-1]
    history = vectors(symbols + 1, len(basis.gains))
    history[:] = packed(coordinates)
    return history
