"""The compiled core of ``wl_dd``: a widely linear filter, fitted to its own decisions.

Short loops are used in place of NumPy's functions, since each of those takes seconds to compile.
A complex vector appears here as its interleaved real and imaginary parts, for which the plain inner
product is Re w^H r.
"""

import cmath
import math

import numpy as np

from ...core.compiled import lapack_kernel, lapack_step
from ..algebra.inverse import hermitian_inverse, real_trace
from .acquisition import acquire

SETTLED_SHARE = 0.004
"""Decisions have settled when a round changes under this share of them: too few to move the filter."""
SAME_USER_CORRELATION = 0.9
"""Two sequences of decisions that correlate this well follow one user. It lets one in twenty differ."""
_MAX_ROUNDS = 3
"""Rounds of fitting and deciding in one refresh. The next refresh goes on from there, so a few will do."""
_CHECK_GROWTH = 3.0
"""Decisions that acquisition confirmed are checked again when the run is this many times as long.

A smaller factor would notice a wrong lock sooner, at the price of more acquisitions.
"""
_POWER = 3
"""The m of R⁻ᵐ in acquisition, which is the paper's. A higher one parts signal from noise more sharply."""
_SPARE_DIRECTIONS = 8
"""Directions kept beyond the strong ones, in which the next fit can find interference that is new."""
_LEAST_NOISE_SHARE = 1e-12
"""The noise counts as at least this share of the power, since rounding can leave none or less."""
_MAX_LEVERAGE = 0.9
"""Caps a window's influence on its own output, so that leaving it out magnifies an error tenfold at most."""


@lapack_step
def _decide(outputs: np.ndarray) -> np.ndarray:
    for index in range(len(outputs)):
        outputs[index] = math.copysign(1.0, outputs[index])
    return outputs


@lapack_step
def _acquired_decisions(kept: np.ndarray, moment: np.ndarray, subspace: np.ndarray) -> np.ndarray:
    """Decisions on the outputs of acquisition's filter, which no earlier decision has shaped. Shape (n,)."""
    stride = len(subspace)  # The windows leave room for one start only.
    weights = acquire(moment, len(kept), subspace, stride, np.int64(_POWER))[1][0]
    outputs = kept.view(np.complex128) @ np.conj(weights)
    turn = cmath.sqrt(outputs @ outputs).conjugate()  # Makes the mean of y^2 real and positive.
    decisions = np.empty(len(kept))
    for index in range(len(kept)):
        decisions[index] = math.copysign(1.0, (turn * outputs[index]).real)
    return decisions


@lapack_step
def _count_above_noise(powers: np.ndarray, total: float, count: int, size: int) -> tuple[int, float]:
    """How many eigenvalues pass the Marchenko-Pastur edge of pure noise, and the noise power."""
    strong, noise, left = 0, total / size, total
    # A third of the windows are left to measure the noise by.
    for taken in range(1, min(len(powers), 2 * count // 3, size - 1) + 1):
        left -= powers[-taken]
        level = max(left, _LEAST_NOISE_SHARE * total) / ((size - taken) * (1 - taken / count))
        if powers[-taken] > level * (1 + math.sqrt(size / count)) ** 2:
            strong, noise = taken, level
    return strong, noise


@lapack_step
def _make_circular(covariance: np.ndarray) -> None:
    """Average K over all carrier phases, which leaves the real form of the complex covariance."""
    for row in range(0, len(covariance), 2):
        for column in range(0, len(covariance), 2):
            real = (covariance[row, column] + covariance[row + 1, column + 1]) / 2
            imaginary = (covariance[row + 1, column] - covariance[row, column + 1]) / 2
            covariance[row, column] = covariance[row + 1, column + 1] = real
            covariance[row + 1, column], covariance[row, column + 1] = imaginary, -imaginary


@lapack_step
def _whitened(vector: np.ndarray, above: np.ndarray, shrinkages: np.ndarray) -> np.ndarray:
    """K⁻¹ x, times the noise power."""
    return vector - (shrinkages * (above @ vector)) @ above


@lapack_kernel
def fit_filter(
    kept: np.ndarray,
    moment: np.ndarray,
    decisions: np.ndarray,
    directions: np.ndarray,
    basis: np.ndarray,
    fit: np.ndarray,
    copies: int | np.integer,
) -> tuple[np.ndarray, np.ndarray]:
    """Put the filter and the signature for these decisions into ``fit``.

        m = mean of b r,   K = mean of r rᵀ − m mᵀ
        p̂ = Q (Qᵀ K⁻¹ Q)⁻¹ Qᵀ K⁻¹ m,   w = K⁻¹ p̂ / (p̂ᵀ K⁻¹ p̂)

    K's eigenvalues below the edge of pure noise are replaced by their mean. ``kept`` has shape (n, 2M),
    ``decisions`` (n,), ``basis``, which is Qᵀ, (2 live, 2M), and ``fit`` (2, 2M).
    Rows of ``directions`` are the strongest interference so far. ``copies`` is 1, or 2 to count j r as a
    second sample of the interference, which makes w strictly linear.
    Returns each window's output as the other windows alone would make it, and better directions.
    """
    count, size = kept.shape
    mean, covariance = decisions @ kept, np.empty((size, size))
    for row in range(size):
        mean[row] /= count
    for row in range(size):
        for column in range(size):
            covariance[row, column] = moment[row, column] - mean[row] * mean[column]
    if copies == 2:
        _make_circular(covariance)

    # Subspace iteration, from the last fit's directions and the newest windows.
    guess = np.concatenate((directions, kept[count - _SPARE_DIRECTIONS // 2 :]))[:size]
    subspace = np.linalg.qr((guess @ covariance @ covariance).T)[0].T.copy()
    powers, mixes = np.linalg.eigh(subspace @ covariance @ subspace.T)
    directions = mixes.T @ subspace
    strong, noise = _count_above_noise(powers, real_trace(covariance), int(copies * count), size)
    above, powers = directions[len(powers) - strong :], powers[len(powers) - strong :]

    # Weighted least squares in the code's basis, with all weaker directions taken as white noise. As Q is
    # orthonormal, Woodbury's identity leaves a system as small as the number of strong directions.
    shrinkages, pulls, overlaps = np.empty(strong), np.empty(strong), above @ basis.T
    system = overlaps @ overlaps.T
    for index in range(strong):
        shrinkages[index] = 1 - noise / powers[index]
        pulls[index] = shrinkages[index] / powers[index]
        system[index, index] -= 1 / shrinkages[index]
    channel = basis @ _whitened(mean, above, shrinkages)
    channel -= hermitian_inverse(system) @ (overlaps @ channel) @ overlaps
    signature = channel @ basis
    weights = _whitened(signature, above, shrinkages)
    gain = weights @ signature
    for sample in range(size):
        fit[0, sample], fit[1, sample] = weights[sample] / gain, signature[sample]

    # A window helps to shape the filter, which then tends to confirm its decision, right or wrong.
    # Dividing by one minus its leverage gives the output that the other windows alone would produce.
    outputs, along, mean_along = kept @ fit[0], kept @ above.T, above @ mean
    for symbol in range(count):
        leverage = float(copies)
        for index in range(strong):
            spread = along[symbol, index] - decisions[symbol] * mean_along[index]
            leverage += spread * spread * pulls[index]
        outputs[symbol] = decisions[symbol] + (outputs[symbol] - decisions[symbol]) / (
            1 - min(leverage / (copies * count), _MAX_LEVERAGE)
        )
    return outputs, directions[-strong - _SPARE_DIRECTIONS :]


@lapack_kernel
def fit_still_link(
    windows: np.ndarray,
    times: np.ndarray,
    memory: int,
    subspace: np.ndarray,
    real_basis: np.ndarray,
    fits: np.ndarray,
    held_out: np.ndarray,
    abandoned: np.ndarray,
) -> None:
    """Row i + 1 of ``fits`` receives the filter and the signature made from the windows before times[i].

    Row i of ``held_out`` begins with the outputs that :func:`fit_filter` gave for those windows.
    """
    directions, next_check = np.empty((0, windows.shape[1])), 0.0
    summed = np.zeros((windows.shape[1], windows.shape[1]))
    for index in range(len(times)):
        if abandoned[0]:
            return
        time, fit = times[index], fits[index + 1]
        kept = windows[max(0, time - memory) : time]
        if time <= memory:
            newest = windows[times[index - 1] if index else 0 : time]
            summed += newest.T @ newest
        else:  # Summed afresh, since subtracting the oldest windows would leave their rounding errors.
            summed = kept.T @ kept
        moment = summed / len(kept)
        if real_trace(moment) == 0:  # Silence teaches nothing, and the row keeps the code.
            continue
        decisions = _decide(kept @ fits[index, 0])
        # A fit confirms its decisions even if they are another user's, so acquisition checks them.
        if time >= next_check:
            acquired = _acquired_decisions(kept, moment, subspace)
            if abs(acquired @ decisions) < SAME_USER_CORRELATION * len(kept):
                decisions = acquired
            elif time > len(subspace):
                next_check = _CHECK_GROWTH * time
        for _ in range(_MAX_ROUNDS):
            previous = decisions
            outputs, directions = fit_filter(kept, moment, previous, directions, real_basis, fit, np.int64(1))
            for symbol in range(len(kept)):
                held_out[index, symbol] = outputs[symbol]
            decisions = _decide(outputs)
            if decisions @ previous > (1 - 2 * SETTLED_SHARE) * len(kept):
                break
