"""The multistage Wiener filter: CCM in the Krylov subspace of R_y and the signature."""

import math
from typing import NamedTuple

import numpy as np

from ..compiled import kernel, step
from ..settings import Values
from . import ccm, family
from .algebra.layout import diagonal_matrix, vectors
from .algebra.matrix import add_outer, emphasis, forgetting_due, product, rescale
from .algebra.vector import (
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
from .ccm import Feed, load_signature, nsg_step, record, record_columns
from .observation import Observation
from .trace import Trace

# The subspace has run out when a new direction holds less than this share of the product's energy.
_EXHAUSTED = 1e-20


class _Krylov(NamedTuple):
    covariance: np.ndarray
    """R_y."""
    columns: np.ndarray
    """T, orthonormal. Columns that the subspace cannot fill are zero."""
    diagonal: np.ndarray
    """With ``couplings``, the tridiagonal T^H R_y T. couplings[d] joins columns d - 1 and d."""
    couplings: np.ndarray
    residual: np.ndarray


@step
def _lanczos(krylov: _Krylov, signature: np.ndarray, products: int) -> int:
    """Rebuild T, and return how many columns it has. D - 1 products give T; one more completes T^H R_y T."""
    columns, residual = krylov.columns, krylov.residual
    assign(columns[0], complex(1 / math.sqrt(energy(signature))), signature)
    for index in range(products):
        # The signature lies in the live coordinates, which shortens the first product.
        product(residual, krylov.covariance, columns[index][: len(residual) if index else len(signature)])
        krylov.diagonal[index] = inner(columns[index], residual).real
        if index + 1 == len(columns):
            break
        before = energy(residual)
        add(residual, complex(-krylov.diagonal[index]), columns[index])
        if index:
            add(residual, complex(-krylov.couplings[index]), columns[index - 1])
        for earlier in range(index + 1):  # The three-term recursion alone loses orthogonality.
            add(residual, -inner(columns[earlier], residual), columns[earlier])
        left = energy(residual)
        if left <= _EXHAUSTED * before:
            for unused in range(index + 1, len(columns)):
                clear(columns[unused])
            return index + 1
        krylov.couplings[index + 1] = math.sqrt(left)
        assign(columns[index + 1], complex(1 / math.sqrt(left)), residual)
    return len(columns)


@step
def _solve_constrained(reduced: np.ndarray, krylov: _Krylov, used: int, first: float) -> None:
    """Turn T^H d in ``reduced`` into w_bar.

    T^H p_hat is a multiple of (1, 0, ..., 0), so the constraint fixes the first weight and leaves a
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
    feed: Feed,
    krylov: _Krylov,
    workspace: np.ndarray,
    small: np.ndarray,
    forgetting: float,
    v: float,
    size: float,
) -> None:
    """The NSG form with a step ``size``, the RLS form with zero."""
    weights, correlation, columns = workspace[0], workspace[1], krylov.columns
    reduced, reduced_window, reduced_signature = small[0], small[1], small[2]
    for symbol in range(len(feed.windows) + 1):
        combine(weights, columns, reduced)
        record(feed, symbol, weights)
        record_columns(feed, symbol, columns)
        if symbol == len(feed.windows):
            break
        load_signature(feed, symbol + 1)
        window, signature = feed.windows[symbol], feed.signature
        output = feed.outputs[symbol] = inner(weights, window)
        newest, due = emphasis(forgetting, symbol), forgetting_due(forgetting, symbol)
        add_outer(krylov.covariance, newest * squared(output), window)
        rescale(krylov.covariance, due)
        used = _lanczos(krylov, signature, len(columns) - (size > 0))
        if size > 0:
            project(reduced_window, columns, window)
            set_element(reduced_signature, 0, complex(math.sqrt(energy(signature))))
            nsg_step(reduced, reduced_window, reduced_signature, size, v)
        else:
            add(correlation, newest * output.conjugate(), window)
            scale(correlation, due)
            project(reduced, columns, correlation)
            _solve_constrained(reduced, krylov, used, v / math.sqrt(energy(signature)))


def _run(observation: Observation, settings: Values, estimator: str, size: float) -> Trace:
    rank, window = settings["rank"], observation.window
    feed = ccm.feed_for(observation, estimator, rank)
    small = vectors(3, rank)
    columns, small[0] = ccm.start_pair(observation, settings)
    covariance = diagonal_matrix(np.full(window, settings["delta"]))
    krylov = _Krylov(covariance, columns, np.zeros(rank), np.zeros(rank), vectors(window))
    _mswf(feed, krylov, vectors(2, window), small, settings["forgetting"], settings["v"], size)
    return ccm.trace_of(observation, feed)


_SHARED = (family.constraint(1.0), family.forgetting(0.998), family.DELTA, family.START)

MSWF_NSG = family.Receiver(
    name="mswf_nsg",
    label="MSWF-NSG",
    summary="A gradient step in the Krylov subspace of R_y and the signature.",
    family="mswf",
    line_style="dotted",
    settings=(family.rank(6), family.step_size(0.025), *_SHARED),
    run=lambda observation, settings: _run(observation, settings, "leakage", settings["step"]),
    estimator="leakage",
    products=lambda settings: 1 + 1.2 * settings["rank"],
)

MSWF_RLS = family.Receiver(
    name="mswf_rls",
    label="MSWF-RLS",
    summary="The least-squares solution in the Krylov subspace of R_y and the signature.",
    family="mswf",
    settings=(family.rank(8), *_SHARED),
    run=lambda observation, settings: _run(observation, settings, "conventional", 0.0),
    estimator="conventional",
    products=lambda settings: 2 + 1.2 * settings["rank"],
)
