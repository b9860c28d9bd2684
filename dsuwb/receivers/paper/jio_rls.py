"""JIO-RLS (Section V, and Table I's RLS version), at a fixed rank or with Section VI-B's rank adaptation.

    t_d = −R_y⁻¹ (λ_t,d w̄_d* p̂ / 2 + v_r) / |w̄_d|²,   then normalised          (47), (48)
    w̄ = R_T⁻¹ (d̄ − λ_Rw Tᴴ p̂ / 2)                                              (51), (53)

T = [t_1, ..., t_D] has shape (M, D), and w̄ has shape (D,). R_y and R_T are the forgetting sums of |y|² r rᴴ
and |y|² r̄ r̄ᴴ, where r̄ = Tᴴ r.
"""

from typing import NamedTuple

import numpy as np

from ...core.compiled import kernel, step
from ...core.settings import Choice, Values
from .. import declaration
from ..algebra.layout import Hermitian, packed, scaled_identity, vectors
from ..algebra.matrix import product
from ..algebra.rls import update_inverse, update_solution
from ..algebra.vector import copy, element, inner, multiply, normalise, project, set_element, squared
from ..estimators.subspace import (
    Estimate,
    SubspaceMatrix,
    follow_inverse,
    start_estimate,
    start_subspace_matrix,
)
from ..kernel_arrays import KernelArrays, kernel_arrays, load_signature, record_pair, trace_of
from ..observation import Observation
from ..trace import Trace
from . import ccm
from .ccm import constrain


class _LeastSquares(NamedTuple):
    """The least-squares state of T (vectors of M) or of w̄ (vectors of D)."""

    inverse: Hermitian
    """R_y⁻¹, or R_T⁻¹."""
    solutions: np.ndarray
    """−R_y⁻¹ v_r for each column, or the one R_T⁻¹ d̄."""
    kappa: np.ndarray
    whitened: np.ndarray
    """R_y⁻¹ p̂, or R_T⁻¹ Tᴴ p̂."""


class _Filter(NamedTuple):
    columns: np.ndarray
    """Tᵀ, shape (D, M)."""
    reduced: np.ndarray
    """w̄."""
    reduced_window: np.ndarray
    """Tᴴ r."""
    reduced_signature: np.ndarray
    """Tᴴ p̂."""


class _RankSelection(NamedTuple):
    lowest: int
    """D_min."""
    forgetting: float
    """λ_D."""
    costs: np.ndarray
    """C_1 to C_Dmax."""
    chosen: np.ndarray
    """The rank in use after each count of symbols."""


@step
def _pre_adapt(
    state: _Filter,
    full: _LeastSquares,
    reduced: _LeastSquares,
    window: np.ndarray,
    forgetting: float,
    symbol: int,
) -> float:
    """Table I, row 1: take the window into R_y⁻¹ (46), R_T⁻¹ (52), d̄ and each column's v_r.

        d̄ ← α d̄ + y* r̄
        v_r ← α v_r + w̄_d* ((|y|² − 1) r̄_eᴴ w̄ − w̄_d r̄_d*) r          below (45)

    r̄_e is r̄ without its element d. Returns the weight of the κ κᴴ that R_y⁻¹ has lost.
    """
    output = inner(state.reduced, state.reduced_window)
    weight = squared(output)
    phi = update_inverse(full.inverse, full.kappa, window, weight, forgetting, symbol)
    for index in range(len(state.columns)):
        tap = element(state.reduced, index)
        own = tap * element(state.reduced_window, index).conjugate()
        target = tap.conjugate() * (own - (weight - 1) * (output.conjugate() - own))
        update_solution(full.solutions[index], full.kappa, phi, window, weight, target)
    reduced_phi = update_inverse(
        reduced.inverse, reduced.kappa, state.reduced_window, weight, forgetting, symbol
    )
    update_solution(
        reduced.solutions[0], reduced.kappa, reduced_phi, state.reduced_window, weight, output.conjugate()
    )
    return weight * phi


@step
def _adapt_columns(state: _Filter, full: _LeastSquares, signature: np.ndarray, v: float) -> None:
    """Table I, row 2: each t_d in turn from (47) and (48), so that it supplies the gain the others leave."""
    product(full.whitened, full.inverse, signature)
    project(state.reduced_signature, state.columns, signature)
    gain = inner(state.reduced, state.reduced_signature)
    for index in range(len(state.columns)):
        column, tap = state.columns[index], element(state.reduced, index)
        gain -= tap.conjugate() * element(state.reduced_signature, index)
        # This is |w̄_d|² t_d: normalising removes the factor, so nothing is divided by a small tap.
        constrain(column, full.solutions[index], full.whitened, signature, tap * (v - gain))
        normalise(column)
        set_element(state.reduced_signature, index, inner(column, signature))
        gain += tap.conjugate() * element(state.reduced_signature, index)


@step
def _adapt_reduced(state: _Filter, reduced: _LeastSquares, v: float) -> None:
    """Table I, row 3: w̄ from (51) and (53)."""
    product(reduced.whitened, reduced.inverse, state.reduced_signature)
    constrain(state.reduced, reduced.solutions[0], reduced.whitened, state.reduced_signature, complex(v))


@step
def _output(state: _Filter, rank: int) -> complex:
    """Table I, row 4 decides on this y = w̄ᴴ r̄ (11), here of the first ``rank`` terms (59)."""
    output = 0j
    for index in range(rank):
        output += element(state.reduced, index).conjugate() * element(state.reduced_window, index)
    return output


@step
def _select_rank(state: _Filter, selection: _RankSelection, window: np.ndarray) -> int:
    """The D from D_min up (60) whose truncated filter (59) has had the least a posteriori cost.

    C_D ← λ_D C_D + (|w̄_Dᴴ T_Dᴴ r|² − 1)²          (57)
    """
    output, best = 0j, selection.lowest - 1
    for index in range(len(state.columns)):
        output += element(state.reduced, index).conjugate() * inner(state.columns[index], window)
        error = squared(output) - 1
        selection.costs[index] = selection.forgetting * selection.costs[index] + error * error
        if index > best and selection.costs[index] < selection.costs[best]:
            best = index
    return best + 1


@kernel
def _jio_rls(
    arrays: KernelArrays,
    state: _Filter,
    full: _LeastSquares,
    reduced: _LeastSquares,
    estimate: Estimate,
    subspace: SubspaceMatrix,
    estimates: np.ndarray,
    selection: _RankSelection,
    forgetting: float,
    v: float,
) -> None:
    """Without a history it runs Section V-B's estimator, and puts ĥ at each checkpoint in ``estimates``."""
    rank = selection.lowest
    for symbol in range(len(arrays.windows) + 1):
        selection.chosen[symbol] = rank
        record_pair(arrays, symbol, state.columns, state.reduced, rank)
        if arrays.checkpoint_rows[symbol] >= 0:
            copy(estimates[arrays.checkpoint_rows[symbol]], estimate.coordinates)
        if symbol == len(arrays.windows) or arrays.abandoned[0]:
            break
        window = arrays.windows[symbol]
        project(state.reduced_window, state.columns, window)
        arrays.outputs[symbol] = _output(state, rank)

        gain = _pre_adapt(state, full, reduced, window, forgetting, symbol)
        if len(arrays.history):
            load_signature(arrays, symbol + 1)
        else:
            follow_inverse(estimate, subspace, full.inverse, full.kappa, gain, forgetting, symbol)
            multiply(arrays.signature, estimate.gains, estimate.coordinates)
        _adapt_columns(state, full, arrays.signature, v)
        _adapt_reduced(state, reduced, v)
        if selection.lowest < len(state.columns):
            rank = _select_rank(state, selection, window)


def _start_least_squares(length: int, solutions: int, delta: float) -> _LeastSquares:
    inverse = scaled_identity(length, 1 / delta)
    return _LeastSquares(inverse, vectors(solutions, length), vectors(length), vectors(length))


def _start_filter(observation: Observation, settings: Values, rank: int) -> _Filter:
    """Table I's t_d = (1, 0, ..., 0) and w̄ = (1, ..., 1), or the matched filter in equal parts."""
    column, tap = observation.basis.rotation[0], 1.0
    if settings["start"] == "signature":
        matched = ccm.matched_filter(observation, settings["v"])
        length = float(np.linalg.norm(matched))
        column, tap = matched / length, length / rank
    return _Filter(
        packed(np.tile(column, (rank, 1))), packed(np.full(rank, tap)), vectors(rank), vectors(rank)
    )


def _run(observation: Observation, settings: Values, lowest: int, rank: int, rank_forgetting: float) -> Trace:
    basis, checkpoints = observation.basis, observation.checkpoints
    estimates_itself = settings["estimator"] == "ry" and observation.known_signature is None
    arrays = kernel_arrays(observation, None if estimates_itself else "conventional", rank)
    estimates = vectors(len(checkpoints), len(basis.gains))
    chosen = np.empty(len(arrays.checkpoint_rows), np.int64)
    _jio_rls(
        arrays,
        _start_filter(observation, settings, rank),
        _start_least_squares(observation.window, rank, settings["delta"]),
        _start_least_squares(rank, 1, settings["delta"]),
        start_estimate(basis, observation.phase_references),
        start_subspace_matrix(basis, observation.power),
        estimates,
        _RankSelection(lowest, rank_forgetting, np.zeros(rank), chosen),
        settings["forgetting"],
        settings["v"],
    )
    return trace_of(observation, arrays, estimates, chosen[checkpoints])


_SHARED = (
    declaration.constraint(0.5),
    declaration.forgetting(0.9998),
    declaration.DELTA,
    declaration.START,
    Choice(
        name="estimator",
        label="Channel estimator",
        help="Reuse R_y⁻¹, as the paper proposes, or keep an R⁻¹ for it.",
        default="ry",
        options={"ry": "Its own R_y⁻¹", "conventional": "Conventional"},
    ),
)

JIO_RLS = declaration.Receiver(
    name="jio_rls",
    label="JIO-RLS",
    summary="The columns of the transformation, then the reduced filter, by least squares.",
    family="jio",
    settings=(declaration.rank(3), *_SHARED),
    run=lambda observation, settings: _run(observation, settings, settings["rank"], settings["rank"], 1.0),
    estimator="own",
    products=lambda settings: 3.5 + 0.3 * settings["rank"],
)

JIO_RLS_AUTO = declaration.Receiver(
    name="jio_rls_auto",
    label="JIO-RLS, auto rank",
    summary="JIO-RLS at the highest rank, cut to the rank with the lowest running cost.",
    family="jio",
    line_style="dash_dot",
    settings=(
        declaration.rank(3, "rank_min", "Lowest rank", "D_min"),
        declaration.rank(8, "rank_max", "Highest rank", "D_max"),
        declaration.forgetting(
            0.998, "rank_forgetting", "Rank forgetting", "λ_D", "Memory of the cost that picks the rank."
        ),
        *_SHARED,
    ),
    run=lambda observation, settings: _run(
        observation, settings, settings["rank_min"], settings["rank_max"], settings["rank_forgetting"]
    ),
    estimator="own",
    products=lambda settings: 3.5 + 0.35 * settings["rank_max"],
)
