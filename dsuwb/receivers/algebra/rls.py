"""Exponentially weighted sums and their inverses, for recursive least squares.

Forgetting would cost a multiplication for every entry in every symbol. Instead newer symbols weigh more, and
the matrix is scaled back once a period. In between it is off by a positive factor, which cancels in every
least-squares solution and in V / tr V.
"""

import math

import numpy as np

from ...core.compiled import step
from .layout import Hermitian
from .matrix import add_outer, product, rescale
from .vector import add, inner

_PERIOD = 64


@step
def emphasis(forgetting: float, symbol: int) -> float:
    """The extra weight of this symbol, which stands in for forgetting the earlier ones."""
    return math.pow(forgetting, -1 - symbol % _PERIOD)


@step
def forgetting_due(forgetting: float, symbol: int) -> float:
    """What sums are to be scaled by after this symbol: 1 until the period ends."""
    return math.pow(forgetting, _PERIOD) if symbol % _PERIOD == _PERIOD - 1 else 1.0


@step
def update_inverse(
    inverse: Hermitian, kappa: np.ndarray, window: np.ndarray, weight: float, forgetting: float, symbol: int
) -> float:
    """The matrix inversion lemma for R ← α R + weight r rᴴ: (25) with weight 1, (46) and (52) with |y|².

        κ = R⁻¹ r,   φ = 1 / (α + weight rᴴ κ),   R⁻¹ ← (R⁻¹ − weight φ κ κᴴ) / α

    Leaves κ in ``kappa``, and returns the φ for which the last line holds with ``forgetting_due`` as α.
    """
    product(kappa, inverse, window)
    phi = 1 / (1 / emphasis(forgetting, symbol) + weight * inner(window, kappa).real)
    add_outer(inverse, -weight * phi, kappa, kappa)
    rescale(inverse, 1 / forgetting_due(forgetting, symbol))
    return phi


@step
def update_solution(
    solution: np.ndarray, kappa: np.ndarray, phi: float, window: np.ndarray, weight: float, target: complex
) -> None:
    """Keep x = R⁻¹ d current, in O(M), as R gains weight r rᴴ and d gains target r.

        x ← x + φ (target − weight rᴴ x) κ

    κ and φ are those of :func:`update_inverse` for the same window.
    """
    add(solution, phi * (target - weight * inner(window, solution)), kappa)
