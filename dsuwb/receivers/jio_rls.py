"""JIO-RLS (Section V), with a fixed rank or with the rank adaptation of Section VI-B."""

from typing import NamedTuple

import numpy as np

from ..compiled import kernel, step
from ..settings import Choice, Values
from . import ccm, family
from .algebra.layout import diagonal_matrix, packed, vectors
from .algebra.matrix import forgetting_due, product, update_inverse
from .algebra.vector import combine, copy, element, inner, normalise, project, set_element, squared
from .ccm import Feed, constrain, follow_solution, load_signature, record, record_columns
from .estimators import Estimate, follow_inverse
from .observation import Observation
from .trace import Trace


class _Stage(NamedTuple):
    """The least-squares state of T (vectors of M) or of w_bar (vectors of D)."""

    inverse: np.ndarray
    """R_y^-1, or R_T^-1."""
    solutions: np.ndarray
    """-R_y^-1 v_r for each column, or the one R_T^-1 d_bar."""
    kappa: np.ndarray
    whitened: np.ndarray
    """The inverse times the signature."""


class _Filter(NamedTuple):
    columns: np.ndarray
    reduced: np.ndarray
    reduced_window: np.ndarray
    reduced_signature: np.ndarray
    weights: np.ndarray


class _Selection(NamedTuple):
    lowest: int
    forgetting: float
    costs: np.ndarray
    chosen: np.ndarray
    """The rank in use after each count of symbols."""


@step
def _accumulate(
    state: _Filter, first: _Stage, second: _Stage, window: np.ndarray, forgetting: float, symbol: int
) -> float:
    """Pre-adaptation: take the window into both inverses, every v_r and d_bar. Returns R_y^-1's gain."""
    output = inner(state.reduced, state.reduced_window)
    weight = squared(output)
    phi = update_inverse(first.inverse, first.kappa, window, weight, forgetting, symbol)
    for index in range(len(state.columns)):
        tap = element(state.reduced, index)
        own = tap * element(state.reduced_window, index).conjugate()
        target = tap.conjugate() * (own - (weight - 1) * (output.conjugate() - own))
        follow_solution(first.solutions[index], first.kappa, phi, window, weight, target)
    reduced_phi = update_inverse(
        second.inverse, second.kappa, state.reduced_window, weight, forgetting, symbol
    )
    follow_solution(
        second.solutions[0], second.kappa, reduced_phi, state.reduced_window, weight, output.conjugate()
    )
    return weight * phi


@step
def _adapt_columns(state: _Filter, stage: _Stage, signature: np.ndarray, v: float) -> None:
    product(stage.whitened, stage.inverse, signature)
    project(state.reduced_signature, state.columns, signature)
    gain = inner(state.reduced, state.reduced_signature)
    for index in range(len(state.columns)):
        column, tap = state.columns[index], element(state.reduced, index)
        gain -= tap.conjugate() * element(state.reduced_signature, index)
        # This is |w_d|^2 t_d: normalising removes the factor, so nothing is divided by a small tap.
        constrain(column, stage.solutions[index], stage.whitened, signature, tap * (v - gain))
        normalise(column)
        set_element(state.reduced_signature, index, inner(column, signature))
        gain += tap.conjugate() * element(state.reduced_signature, index)


@step
def _adapt_reduced(state: _Filter, stage: _Stage, v: float) -> None:
    product(stage.whitened, stage.inverse, state.reduced_signature)
    constrain(state.reduced, stage.solutions[0], stage.whitened, state.reduced_signature, complex(v))


@step
def _select_rank(state: _Filter, selection: _Selection, window: np.ndarray) -> int:
    """The rank whose truncated filter has had the lowest a posteriori constant-modulus cost."""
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
    feed: Feed,
    state: _Filter,
    first: _Stage,
    second: _Stage,
    estimate: Estimate,
    selection: _Selection,
    forgetting: float,
    v: float,
) -> None:
    rank = selection.lowest
    for symbol in range(len(feed.windows) + 1):
        selection.chosen[symbol] = rank
        combine(state.weights, state.columns[:rank], state.reduced)
        record(feed, symbol, state.weights)
        record_columns(feed, symbol, state.columns)
        if feed.slots[symbol] >= 0:
            copy(feed.coordinates[feed.slots[symbol]], estimate.coordinates)
        if symbol == len(feed.windows):
            break
        window = feed.windows[symbol]
        feed.outputs[symbol] = inner(state.weights, window)

        project(state.reduced_window, state.columns, window)
        gain = _accumulate(state, first, second, window, forgetting, symbol)
        if len(feed.history):
            load_signature(feed, symbol + 1)
        else:
            follow_inverse(estimate, first.inverse, first.kappa, gain, forgetting_due(forgetting, symbol))
            copy(feed.signature, estimate.signature)
        _adapt_columns(state, first, feed.signature, v)
        _adapt_reduced(state, second, v)
        if selection.lowest < len(state.columns):
            rank = _select_rank(state, selection, window)


def _stage(length: int, solutions: int, delta: float) -> _Stage:
    return _Stage(
        diagonal_matrix(np.full(length, 1 / delta)),
        vectors(solutions, length),
        vectors(length),
        vectors(length),
    )


def _run(observation: Observation, settings: Values, lowest: int, rank: int, rank_forgetting: float) -> Trace:
    column, tap = observation.basis.rotation[0], 1.0
    if settings["start"] == "signature":
        matched = ccm.matched_filter(observation, settings["v"])
        length = float(np.linalg.norm(matched))
        column, tap = matched / length, length / rank
    columns, reduced = packed(np.tile(column, (rank, 1))), packed(np.full(rank, tap))
    state = _Filter(columns, reduced, vectors(rank), vectors(rank), vectors(observation.window))
    feed = ccm.feed_for(observation, None if settings["estimator"] == "ry" else "conventional", rank)
    stages = _stage(observation.window, rank, settings["delta"]), _stage(rank, 1, settings["delta"])
    selection = _Selection(lowest, rank_forgetting, np.zeros(rank), np.empty(len(feed.slots), np.int64))
    _jio_rls(
        feed, state, *stages, observation.start_estimate(), selection, settings["forgetting"], settings["v"]
    )
    return ccm.trace_of(observation, feed, selection.chosen[observation.checkpoints])


_SHARED = (
    family.constraint(0.5),
    family.forgetting(0.9998),
    family.DELTA,
    family.START,
    Choice(
        name="estimator",
        label="Channel estimator",
        help="Reuse R_y⁻¹, as the paper proposes, or keep an R⁻¹ for it.",
        default="ry",
        options={"ry": "Its own R_y⁻¹", "conventional": "Conventional"},
    ),
)

JIO_RLS = family.Receiver(
    name="jio_rls",
    label="JIO-RLS",
    summary="The columns of the transformation, then the reduced filter, by least squares.",
    family="jio",
    settings=(family.rank(3), *_SHARED),
    run=lambda observation, settings: _run(observation, settings, settings["rank"], settings["rank"], 1.0),
    estimator="own",
    products=lambda settings: 3.5 + 0.3 * settings["rank"],
)

JIO_RLS_AUTO = family.Receiver(
    name="jio_rls_auto",
    label="JIO-RLS, auto rank",
    summary="JIO-RLS at the highest rank, cut to the rank with the lowest running cost.",
    family="jio",
    line_style="dash_dot",
    settings=(
        family.rank(3, "rank_min", "Lowest rank", "D_min"),
        family.rank(8, "rank_max", "Highest rank", "D_max"),
        family.forgetting(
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
