"""The blind channel estimators of Sections III, IV-B and V-B.

Our signature p = C h is orthogonal to the noise subspace of R, for which R⁻ᵐ stands in. So h is the least
eigenvector of V, and each symbol takes one step of the power method towards it:

    V = Cᴴ R⁻ᵐ C                  (24), (38), (55)
    ĥ ← ĥ − V ĥ / tr V            (23), (40), (54)
    p̂ = C ĥ                       (26), (41), (56)

The three differ in where R⁻ᵐ comes from. They work in the coordinates of :class:`CodeBasis`, where C is
diagonal and ĥ has n = live + 1 elements. Shapes are those before packing.
"""

import math
from typing import NamedTuple

import numpy as np

from ...core.abandonment import abandoned_flag
from ...core.compiled import kernel, step
from ..algebra.layout import Hermitian, packed, scaled_identity, vectors
from ..algebra.matrix import add_outer, product, rescale, set_column, trace
from ..algebra.rls import forgetting_due, update_inverse
from ..algebra.vector import add, assign, clear, copy, element, energy, inner, multiply, set_element, squared
from ..basis import CodeBasis

FORGETTING = 0.9998
DELTA = 10.0

# V is formed afresh once the terms summed into it outweigh it by this much: about 1e-12 of error.
_MAX_TURNOVER = 1e4


class Estimate(NamedTuple):
    """The state of the power method. All vectors have shape (n,)."""

    gains: np.ndarray
    """The diagonal of C."""
    live: int
    references: np.ndarray
    """One row, or one for each count of symbols. Every step ends with referenceᴴ ĥ real and positive."""
    coordinates: np.ndarray
    """ĥ."""
    correction: np.ndarray
    """V ĥ."""


class SubspaceMatrix(NamedTuple):
    """V = Cᴴ Pᵐ C, kept current through the rank-one updates of an inverse P."""

    matrix: Hermitian
    """V, shape (n, n)."""
    powers: np.ndarray
    """Shape (m, M): κ, P κ, ..., Pᵐ⁻¹ κ."""
    old_powers: np.ndarray
    """Shape (m, m): the same with the inverse before its update, as combinations of ``powers``."""
    workspace: np.ndarray
    """Shape (2, M)."""
    live_workspace: np.ndarray
    """Shape (2, n)."""
    turnover: np.ndarray
    """Shape (1,): the size of all that has been summed into V since it was last formed afresh."""


def start_estimate(basis: CodeBasis, references: np.ndarray) -> Estimate:
    """At ĥ = (1, 0, ..., 0). ``references`` has shape (1, n) or (symbols + 1, n); zeros fix no phase."""
    return Estimate(
        basis.packed_gains, basis.live, packed(references), packed(basis.start), vectors(len(basis.gains))
    )


def start_subspace_matrix(basis: CodeBasis, power: int) -> SubspaceMatrix:
    """Its infinite turnover has V formed at the first symbol."""
    window, length = len(basis.rotation), len(basis.gains)
    return SubspaceMatrix(
        matrix=scaled_identity(length, 0),
        powers=vectors(power, window),
        old_powers=np.eye(power),
        workspace=vectors(2, window),
        live_workspace=vectors(2, length),
        turnover=np.array([np.inf]),
    )


@step
def power_step(estimate: Estimate, trace_of_v: complex, symbol: int) -> None:
    """ĥ ← ĥ − V ĥ / tr V, as in (23), (40) and (54); then unit norm, and the reference's phase."""
    coordinates = estimate.coordinates
    if estimate.live > 1:  # With one direction there is nothing to find, and the step would give zero.
        add(coordinates, -trace_of_v.conjugate() * (1 / squared(trace_of_v)), estimate.correction)
    phase = inner(coordinates, estimate.references[min(symbol + 1, len(estimate.references) - 1)])
    if squared(phase) == 0:
        phase = 1 + 0j
    assign(coordinates, phase * (1 / math.sqrt(squared(phase) * energy(coordinates))), coordinates)


@step
def _form(subspace: SubspaceMatrix, gains: np.ndarray, live: int, inverse: Hermitian) -> None:
    """V = Cᴴ Pᵐ C, column by column."""
    unit, column = subspace.live_workspace[0], subspace.live_workspace[1]
    for index in range(live):
        clear(unit)
        set_element(unit, index, element(gains, index))
        vector = unit
        for power in range(len(subspace.powers) - 1):
            product(subspace.workspace[power & 1], inverse, vector)
            vector = subspace.workspace[power & 1]
        product(column, inverse, vector)
        multiply(column, gains, column)
        set_column(subspace.matrix, index, column)


@step
def _downdate(
    subspace: SubspaceMatrix,
    gains: np.ndarray,
    inverse: Hermitian,
    kappa: np.ndarray,
    gain: float,
    forgetting: float,
) -> None:
    """Take from V what it loses when the inverse Q becomes N = Q − gain κ κᴴ = forgetting P.

    The difference telescopes: Qᵐ − Nᵐ = gain Σ (Nʲ κ)(Qᵐ⁻¹⁻ʲ κ)ᴴ, over j = 0, ..., m − 1.
    """
    powers, old_powers, power = subspace.powers, subspace.old_powers, len(subspace.powers)
    copy(powers[0], kappa)
    for index in range(1, power):
        rows = len(kappa) if index < power - 1 else len(gains)
        product(powers[index][:rows], inverse, powers[index - 1])
        old_powers[index, 0] = 0
        for term in range(index):
            old_powers[index, term + 1] = forgetting * old_powers[index - 1, term]
            old_powers[index, 0] += gain * old_powers[index - 1, term] * inner(kappa, powers[term]).real
    left, right = subspace.live_workspace[0], subspace.live_workspace[1]
    for index in range(power):
        clear(right)
        for term in range(power - index):
            add(right, old_powers[power - 1 - index, term], powers[term])
        multiply(left, gains, powers[index])
        multiply(right, gains, right)
        add_outer(subspace.matrix, -gain, left, right)
        gain *= forgetting


@step
def follow_inverse(
    estimate: Estimate,
    subspace: SubspaceMatrix,
    inverse: Hermitian,
    kappa: np.ndarray,
    gain: float,
    forgetting: float,
    symbol: int,
) -> None:
    """One step with V = Cᴴ Pᵐ C, just after ``update_inverse`` has taken gain κ κᴴ from P.

    With P = R⁻¹ these are (24) and (23), and with JIO-RLS's R_y⁻¹ they are (55) and (54).
    """
    due = forgetting_due(forgetting, symbol)
    growth = 1.0 if due == 1 else math.pow(due, -len(subspace.powers))
    _downdate(subspace, estimate.gains, inverse, kappa, gain, due)
    rescale(subspace.matrix, growth)
    trace_of_v, turnover = trace(subspace.matrix), growth * subspace.turnover[0]
    if not turnover < _MAX_TURNOVER * trace_of_v:
        _form(subspace, estimate.gains, estimate.live, inverse)
        trace_of_v, turnover = trace(subspace.matrix), 0.0
    subspace.turnover[0] = turnover + trace_of_v
    product(estimate.correction, subspace.matrix, estimate.coordinates)
    power_step(estimate, complex(trace_of_v), symbol)


@kernel
def _conventional(
    windows: np.ndarray,
    estimate: Estimate,
    subspace: SubspaceMatrix,
    inverse: Hermitian,
    kappa: np.ndarray,
    history: np.ndarray,
    abandoned: np.ndarray,
) -> None:
    copy(history[0], estimate.coordinates)
    for symbol in range(len(windows)):
        if abandoned[0]:
            return
        phi = update_inverse(inverse, kappa, windows[symbol], 1.0, FORGETTING, symbol)
        follow_inverse(estimate, subspace, inverse, kappa, phi, FORGETTING, symbol)
        copy(history[symbol + 1], estimate.coordinates)


def conventional_history(
    windows: np.ndarray, basis: CodeBasis, references: np.ndarray, power: int
) -> np.ndarray:
    """Section III's estimator: (23) and (24), with R⁻¹ of R = Σ αⁱ⁻ʲ r rᴴ from (25).

    ``windows`` are rotated and packed, shape (symbols, M). ``references`` fix the phase, as in
    :func:`start_estimate`. Row i of the packed result is ĥ after i symbols, shape (symbols + 1, n).
    """
    window, history = len(basis.rotation), vectors(len(windows) + 1, len(basis.gains))
    states = start_estimate(basis, references), start_subspace_matrix(basis, power)
    _conventional(
        windows, *states, scaled_identity(window, 1 / DELTA), vectors(window), history, abandoned_flag()
    )
    return history


def known_history(signature: np.ndarray, basis: CodeBasis, symbols: int) -> np.ndarray:
    """The h that solves C h = p, in every row. ``signature`` is p, shape (M,) or (symbols + 1, M)."""
    coordinates = np.zeros((*signature.shape[:-1], len(basis.gains)), complex)
    coordinates[..., :-1] = signature @ basis.rotation[:, : basis.live] / basis.gains[:-1]
    history = vectors(symbols + 1, len(basis.gains))
    history[:] = packed(coordinates)
    return history
