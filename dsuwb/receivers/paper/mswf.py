"""The multistage Wiener filter: CCM in the Krylov subspace of R_y and the signature.

    R_y = αⁱ δ I + Σ αⁱ⁻ʲ |y|² r rᴴ,   d = Σ αⁱ⁻ʲ y* r
    T = an orthonormal basis of p̂, R_y p̂, ..., R_y^(D−1) p̂, made anew in every symbol

The NSG form then takes one step (37) of w̄. The RLS form solves (21) and (22), with Tᴴ R_y T and Tᴴ d. The
paper only cites these baselines. T has shape (M, D), and w̄ has shape (D,).
"""

import math
from typing import NamedTuple

import numpy as np

from ...core.compiled import kernel, step
from ...core.settings import Values
from .. import declaration
from ..algebra.layout import Hermitian, scaled_identity, vectors
from ..algebra.matrix import add_outer, product, quadratic_form, rescale
from ..algebra.rls import emphasis, forgetting_due
from ..algebra.vector import (
    add,
    assign,
    clear,
    combine,
    element,
    energy,
    inner,
    project,
    scale,
    set_element,
    squared,
)
from ..kernel_arrays import KernelArrays, kernel_arrays, load_signature, record_pair, trace_of
from ..observation import Observation
from ..trace import Trace
from . import ccm
from .ccm import nsg_step

# The subspace has run out when a new direction holds less than this share of the product's energy.
_EXHAUSTED = 1e-20
# A direction is orthogonal to the others when they hold less than this share of its energy.
_ORTHOGONAL = 1e-27


class _Krylov(NamedTuple):
    covariance: Hermitian
    """R_y."""
    columns: np.ndarray
    """Tᵀ, shape (D, M). Columns that the subspace cannot fill are zero."""
    diagonal: np.ndarray
    """With ``couplings``, the tridiagonal Tᴴ R_y T. couplings[d] joins columns d − 1 and d."""
    couplings: np.ndarray
    residual: np.ndarray
    overlaps: np.ndarray
    """The residual's inner product with each column, nonzero only by rounding. Shape (D,), not packed."""


@step
def _reorthogonalise(residual: np.ndarray, columns: np.ndarray, overlaps: np.ndarray) -> float:
    """Restore the orthogonality that the three-term recursion loses. Returns the residual's energy."""
    remaining, stray = energy(residual), 0.0
    for index in range(len(columns)):
        overlaps[index] = inner(columns[index], residual)
        stray += squared(overlaps[index])
    if stray <= _ORTHOGONAL * remaining:
        return remaining
    for index in range(len(columns)):
        add(residual, -overlaps[index], columns[index])
    return energy(residual)


@step
def _lanczos(krylov: _Krylov, signature: np.ndarray) -> int:
    """Rebuild T, and return how many columns it has. The diagonal's entry D is left to the caller.

    β_(d+1) t_(d+1) = R_y t_d − (t_dᴴ R_y t_d) t_d − β_d t_(d−1),   t_1 = p̂ / ‖p̂‖
    """
    columns, residual = krylov.columns, krylov.residual
    assign(columns[0], 1 / math.sqrt(energy(signature)), signature)
    for index in range(len(columns) - 1):
        # The first column is the signature, which is zero beyond its own length, so its product is shorter.
        product(residual, krylov.covariance, columns[index][: len(residual) if index else len(signature)])
        if index:
            add(residual, -krylov.couplings[index], columns[index - 1])
        krylov.diagonal[index] = inner(columns[index], residual).real
        add(residual, -krylov.diagonal[index], columns[index])
        remaining = _reorthogonalise(residual, columns[: index + 1], krylov.overlaps)
        if remaining <= _EXHAUSTED * (krylov.diagonal[index] ** 2 + krylov.couplings[index] ** 2):
            for unused in range(index + 1, len(columns)):
                clear(columns[unused])
            return index + 1
        krylov.couplings[index + 1] = math.sqrt(remaining)
        assign(columns[index + 1], 1 / math.sqrt(remaining), residual)
    return len(columns)


@step
def _solve_constrained(reduced: np.ndarray, krylov: _Krylov, used: int, first: float) -> None:
    """Turn Tᴴ d in ``reduced`` into the w̄ of (21) and (22).

    Tᴴ p̂ is a multiple of (1, 0, ..., 0), so the constraint fixes the first weight and leaves a
    tridiagonal system for the others.
    """
    pivots, couplings = krylov.diagonal, krylov.couplings
    for index in range(used - 2, 0, -1):
        share = couplings[index + 1] / pivots[index + 1]
        pivots[index] -= share * couplings[index + 1]
        set_element(reduced, index, element(reduced, index) - share * element(reduced, index + 1))
    set_element(reduced, 0, complex(first))
    for index in range(1, used):
        remainder = element(reduced, index) - couplings[index] * element(reduced, index - 1)
        set_element(reduced, index, remainder * (1 / pivots[index]))


@kernel
def _mswf(
    arrays: KernelArrays,
    krylov: _Krylov,
    reduced: np.ndarray,
    workspace: np.ndarray,
    reduced_workspace: np.ndarray,
    forgetting: float,
    v: float,
    step_size: float,
) -> None:
    """Run the NSG form if ``step_size`` is positive, and the RLS form if it is zero."""
    weights, correlation, columns = workspace[0], workspace[1], krylov.columns
    reduced_window, reduced_signature = reduced_workspace[0], reduced_workspace[1]
    record_pair(arrays, 0, columns, reduced, len(columns))
    for symbol in range(len(arrays.windows)):
        if arrays.abandoned[0]:
            return
        # The output, the signature estimate and the sums, as in row 1 of JIO's Table I.
        load_signature(arrays, symbol + 1)
        window, signature = arrays.windows[symbol], arrays.signature
        combine(weights, columns, reduced)
        output = arrays.outputs[symbol] = inner(weights, window)
        newest, due = emphasis(forgetting, symbol), forgetting_due(forgetting, symbol)
        if len(columns) > 1:  # A single column is p̂ itself, and the constraint fixes its weight.
            add_outer(krylov.covariance, newest * squared(output), window, window)
            rescale(krylov.covariance, due)
        # Rebuild T, where JIO would adapt it.
        used = _lanczos(krylov, signature)
        # Adapt w̄.
        if step_size > 0:
            project(reduced_window, columns, window)
            set_element(reduced_signature, 0, complex(math.sqrt(energy(signature))))
            nsg_step(reduced, reduced_window, reduced_signature, step_size, v)
        else:
            add(correlation, newest * output.conjugate(), window)
            scale(correlation, due)
            project(reduced, columns, correlation)
            if used > 1:
                krylov.diagonal[used - 1] = quadratic_form(krylov.covariance, columns[used - 1])
            _solve_constrained(reduced, krylov, used, v / math.sqrt(energy(signature)))
        record_pair(arrays, symbol + 1, columns, reduced, len(columns))


def _run(observation: Observation, settings: Values, estimator: str, step_size: float) -> Trace:
    rank, window = settings["rank"], observation.window
    arrays = kernel_arrays(observation, estimator, rank, settings.get("leakage_step", 0))
    columns, reduced = ccm.start_pair(observation, settings)
    covariance = scaled_identity(window, settings["delta"])
    krylov = _Krylov(
        covariance, columns, np.zeros(rank), np.zeros(rank), vectors(window), np.zeros(rank, complex)
    )
    workspaces = vectors(2, window), vectors(2, rank)
    _mswf(arrays, krylov, reduced, *workspaces, settings["forgetting"], settings["v"], step_size)
    return trace_of(observation, arrays)


_SHARED = (declaration.constraint(1.0), declaration.forgetting(0.998), declaration.DELTA, declaration.START)

MSWF_NSG = declaration.Receiver(
    name="mswf_nsg",
    label="MSWF-NSG",
    summary="A gradient step in the Krylov subspace of R_y and the signature.",
    family="mswf",
    line_style="dotted",
    settings=(declaration.rank(6), declaration.step_size(0.025), *_SHARED, declaration.LEAKAGE_STEP),
    run=lambda observation, settings: _run(observation, settings, "leakage", settings["step"]),
    estimator="leakage",
    products=lambda settings: 1 + 1.2 * settings["rank"],
)

MSWF_RLS = declaration.Receiver(
    name="mswf_rls",
    label="MSWF-RLS",
    summary="The least-squares solution in the Krylov subspace of R_y and the signature.",
    family="mswf",
    settings=(declaration.rank(8), *_SHARED),
    run=lambda observation, settings: _run(observation, settings, "conventional", 0.0),
    estimator="conventional",
    products=lambda settings: 2 + 1.2 * settings["rank"],
)
