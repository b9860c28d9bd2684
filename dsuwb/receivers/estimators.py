"""The blind channel estimators: a power step h <- h - V h / tr V a symbol, with V = C^H R^-m C.

V is never formed. They work in the coordinates of :class:`CodeBasis`, where C is diagonal.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiled import kernel, step
from .algebra.layout import PACK, packed, vectors
from .algebra.matrix import forgetting_due, product, update_inverse
from .algebra.simd import conjugate, load, multiply_add, spread, store, times
from .algebra.vector import add, assign, clear, copy, element, energy, inner, multiply, set_element, squared
from .basis import CodeBasis

FORGETTING = 0.9998
DELTA = 10.0
LEAKAGE = 0.999
LEAKAGE_STEP = 0.3

# tr V is recomputed once the terms summed into it outweigh it by this much: about 1e-12 of error.
_MAX_TRACE_TURNOVER = 1e4


class Estimate(NamedTuple):
    """An estimator's state. Vectors are packed and only as long as the live coordinates need."""

    gains: np.ndarray
    live: int
    reference: np.ndarray
    """After each step the estimate is turned so that reference^H coordinates is real and positive."""
    coordinates: np.ndarray
    signature: np.ndarray
    correction: np.ndarray
    """V h."""
    short: np.ndarray
    chain: np.ndarray
    """Shape (2, M): P^k C h, going back and forth."""
    powers: np.ndarray
    """Shape (m, M): kappa, P kappa, ..., P^(m-1) kappa."""
    mixes: np.ndarray
    """Shape (m, m): the same powers of the old inverse, as combinations of ``powers``."""
    trace: np.ndarray
    """tr V, and the size of all that has been summed into it since it was last computed afresh."""


def start_estimate(basis: CodeBasis, reference: np.ndarray, power: int) -> Estimate:
    window, short = len(basis.rotation), len(basis.gains)
    return Estimate(
        gains=packed(basis.gains),
        live=basis.live,
        reference=packed(reference),
        coordinates=packed(basis.start),
        signature=packed(basis.gains * basis.start),
        correction=vectors(short),
        short=vectors(2, short),
        chain=vectors(2, window),
        powers=vectors(power, window),
        mixes=np.eye(power),
        trace=np.array([0, np.inf]),
    )


@step
def _power_step(estimate: Estimate, trace: complex) -> None:
    coordinates = estimate.coordinates
    if estimate.live > 1:  # With one direction there is nothing to find, and the step would give zero.
        add(coordinates, -trace.conjugate() * (1 / squared(trace)), estimate.correction)
    phase = inner(coordinates, estimate.reference)
    if squared(phase) == 0:
        phase = 1 + 0j
    assign(coordinates, phase * (1 / math.sqrt(squared(phase) * energy(coordinates))), coordinates)
    multiply(estimate.signature, estimate.gains, coordinates)


@step
def _apply_power(estimate: Estimate, target: np.ndarray, inverse: np.ndarray, vector: np.ndarray) -> None:
    """target = the live part of P^m vector."""
    for index in range(len(estimate.powers) - 1):
        product(estimate.chain[index & 1], inverse, vector)
        vector = estimate.chain[index & 1]
    product(target, inverse, vector)


@step
def _fresh_trace(estimate: Estimate, inverse: np.ndarray) -> float:
    unit, column = estimate.short[0], estimate.short[1]
    trace = 0.0
    for index in range(estimate.live):
        clear(unit)
        set_element(unit, index, element(estimate.gains, index))
        _apply_power(estimate, column, inverse, unit)
        trace += inner(unit, column).real
    return trace


@step
def _trace_drop(
    estimate: Estimate, inverse: np.ndarray, kappa: np.ndarray, gain: float, forgetting: float
) -> float:
    """What tr V loses when the inverse Q becomes N = Q - gain kappa kappa^H = forgetting P.

    Q^m - N^m telescopes into gain times the sum of (N^j kappa)(Q^(m-1-j) kappa)^H.
    """
    powers, mixes, power = estimate.powers, estimate.mixes, len(estimate.powers)
    copy(powers[0], kappa)
    for index in range(1, power):
        rows = len(kappa) if index < power - 1 else len(estimate.gains)
        product(powers[index][:rows], inverse, powers[index - 1])
        mixes[index, 0] = 0
        for term in range(index):
            mixes[index, term + 1] = forgetting * mixes[index - 1, term]
            mixes[index, 0] += gain * mixes[index - 1, term] * inner(kappa, powers[term]).real
    weighted = estimate.short[0]
    drop, growth = 0.0, gain
    for index in range(power):
        multiply(weighted, estimate.gains, powers[index])
        multiply(weighted, estimate.gains, weighted)
        for term in range(power - index):
            drop += growth * mixes[power - 1 - index, term] * inner(powers[term], weighted).real
        growth *= forgetting
    return drop


@step
def follow_inverse(
    estimate: Estimate, inverse: np.ndarray, kappa: np.ndarray, gain: float, forgetting: float
) -> None:
    """One step with V = C^H P^m C, just after P became (P - gain kappa kappa^H) / forgetting."""
    growth = math.pow(forgetting, -len(estimate.powers))
    trace = growth * (estimate.trace[0] - _trace_drop(estimate, inverse, kappa, gain, forgetting))
    turnover = growth * (estimate.trace[1] + estimate.trace[0])
    if not turnover < _MAX_TRACE_TURNOVER * trace:
        trace, turnover = _fresh_trace(estimate, inverse), 0.0
    estimate.trace[0], estimate.trace[1] = trace, turnover

    _apply_power(estimate, estimate.correction, inverse, estimate.signature)
    multiply(estimate.correction, estimate.gains, estimate.correction)
    _power_step(estimate, complex(trace))


@kernel
def run_conventional(
    windows: np.ndarray, estimate: Estimate, inverse: np.ndarray, kappa: np.ndarray, history: np.ndarray
) -> None:
    """Section III. Row i of ``history`` receives the coordinates after i symbols."""
    copy(history[0], estimate.coordinates)
    for symbol in range(len(windows)):
        phi = update_inverse(inverse, kappa, windows[symbol], 1.0, FORGETTING, symbol)
        follow_inverse(estimate, inverse, kappa, phi, forgetting_due(FORGETTING, symbol))
        copy(history[symbol + 1], estimate.coordinates)


@step
def _leak(level: np.ndarray, below: np.ndarray, window: np.ndarray, size: float) -> None:
    """W_l = leakage W_l + size (W_(l-1) - r r^H W_l), on matrices stored row by row."""
    packs, sizes = level.shape[1] // PACK, spread(complex(size))
    for index in range(packs):
        passed = spread(0j)
        for row in range(len(level)):
            passed = multiply_add(
                passed, conjugate(spread(element(window, row))), load(level, row * packs + index)
            )
        passed = times(passed, -size)
        for row in range(len(level)):
            at = row * packs + index
            leaked = multiply_add(times(load(level, at), LEAKAGE), sizes, load(below, at))
            store(level, at, multiply_add(leaked, spread(element(window, row)), passed))


@kernel
def run_leakage(windows: np.ndarray, estimate: Estimate, levels: np.ndarray, history: np.ndarray) -> None:
    """Section IV-B. ``levels`` holds W_0 to W_m, shape (m + 1, M, live), and all start as C."""
    top, mirrored = levels[len(levels) - 1], estimate.short[0]
    copy(history[0], estimate.coordinates)
    received = 0.0
    for symbol in range(len(windows)):
        received += energy(windows[symbol])
        size = LEAKAGE_STEP * (symbol + 1) / received if received > 0 else 0.0
        for level in range(1, len(levels)):
            _leak(levels[level], levels[level - 1], windows[symbol], size)

        for index in range(len(mirrored) // PACK):
            store(mirrored, index, conjugate(load(estimate.coordinates, index)))
        trace = 0j
        for row in range(estimate.live):
            gain = element(estimate.gains, row).real
            set_element(estimate.correction, row, gain * inner(mirrored, top[row]))
            trace += gain * element(top[row], row)
        _power_step(estimate, trace)
        copy(history[symbol + 1], estimate.coordinates)
