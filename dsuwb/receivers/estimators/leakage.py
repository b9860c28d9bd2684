"""The leakage estimator of Section IV-B, which finds R⁻ᵐ C by gradient steps instead of an inverse.

    W_l ← λ W_l + μ (W_(l−1) − r rᴴ W_l),   l = 1, ..., m,   W_0 = C        (39)
    V = Cᴴ W_m                                                              (38)

V / tr V does not depend on the scale of the W, so the kernel keeps W / λⁱ and saves the product with λ.
"""

import numpy as np

from ...core.abandonment import abandoned_flag
from ...core.compiled import kernel, step
from ..algebra.layout import LANES, PACK, packed, vectors
from ..algebra.simd import add_multiple, add_product, conjugate, load, spread, store, times, total
from ..algebra.vector import copy, element, energy, position, scale, set_element
from ..basis import CodeBasis
from .subspace import Estimate, power_step, start_estimate

LEAKAGE = 0.999

_MAX_GROWTH = 2.0
"""The kept W / λⁱ are scaled back once they have grown by this factor."""


@step
def _adapt_strip(
    strip: np.ndarray,
    below: np.ndarray,
    projection: np.ndarray,
    window: np.ndarray,
    next_window: np.ndarray,
    size: float,
) -> None:
    """(39) for LANES columns of one W_l, a pack to a row. ``below`` is empty if its share is already in.

    ``projection`` holds rᴴ W_l, and is left holding it for the next window, which saves a pass.
    """
    pull, running = times(load(projection, 0), -size / LEAKAGE), spread(0j)
    for row in range(len(strip) // PACK):
        entries = add_multiple(load(strip, row), element(window, row), pull)
        if len(below):
            entries = add_multiple(entries, size, load(below, row))
        store(strip, row, entries)
        running = add_product(running, conjugate(spread(element(next_window, row))), entries)
    store(projection, 0, running)


@step
def _apply_v(estimate: Estimate, levels: np.ndarray) -> complex:
    """Put V ĥ, with V from (38), into the estimate's ``correction``. Returns tr V."""
    power, window, trace = levels.shape[1], levels.shape[2] // PACK, 0j
    for row in range(estimate.live):
        running, gain = spread(0j), element(estimate.gains, row).real
        for index in range(len(levels)):
            entries = load(levels, (index * power + power - 1) * window + row)
            running = add_product(running, entries, load(estimate.coordinates, index))
        set_element(estimate.correction, row, gain * total(running))
        trace += gain * element(levels[row // LANES, power - 1], row * LANES + row % LANES)
    return trace


@kernel
def _leakage(
    windows: np.ndarray,
    estimate: Estimate,
    levels: np.ndarray,
    projections: np.ndarray,
    history: np.ndarray,
    step_size: float,
    abandoned: np.ndarray,
) -> None:
    """``levels`` holds W_1 to W_m in strips of LANES columns, shape (strips, m, M packs)."""
    copy(history[0], estimate.coordinates)
    received, growth = 0.0, 1.0
    # The pass before the first symbol takes no step, and only fills the projections.
    for symbol in range(-1, len(windows) if len(windows) else -1):
        if abandoned[0]:
            return
        window, next_window = windows[max(symbol, 0)], windows[min(symbol + 1, len(windows) - 1)]
        if symbol >= 0:
            received, growth = received + energy(window), growth / LEAKAGE
        size = step_size * (symbol + 1) / received if received > 0 else 0.0
        for row in range(estimate.live):  # W_0 = C is diagonal.
            diagonal = position(row * LANES + row % LANES)
            levels[row // LANES, 0, diagonal] += size * growth * element(estimate.gains, row).real
        for index in range(len(levels)):
            below = levels[index, 0][:0]
            for level in range(levels.shape[1]):
                strip = levels[index, level]
                _adapt_strip(strip, below, projections[index, level], window, next_window, size)
                below = strip
        if symbol >= 0:
            power_step(estimate, _apply_v(estimate, levels), symbol)
            copy(history[symbol + 1], estimate.coordinates)
        if growth > _MAX_GROWTH:
            for index in range(len(levels)):
                for level in range(levels.shape[1]):
                    scale(levels[index, level], 1 / growth)
                    scale(projections[index, level], 1 / growth)
            growth = 1.0


def leakage_history(
    windows: np.ndarray, basis: CodeBasis, references: np.ndarray, power: int, step_size: float
) -> np.ndarray:
    """(38) to (40), with every W_l started at C, and μ = ``step_size`` over the running mean of ‖r‖².

    The other arguments and the result are as for ``conventional_history``.
    """
    window, live = len(basis.rotation), basis.live
    strips = packed(np.eye(window, live) * basis.gains[:live]).reshape(window, -1, PACK).swapaxes(0, 1)
    levels = vectors(len(strips), power, window * LANES)
    levels[...] = strips.reshape(len(strips), 1, -1)
    history = vectors(len(windows) + 1, len(basis.gains))
    estimate, projections = start_estimate(basis, references), vectors(len(strips), power, LANES)
    _leakage(windows, estimate, levels, projections, history, step_size, abandoned_flag())
    return history
