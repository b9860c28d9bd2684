"""Where the signal behind a sequence of decisions lies in time, and whether it carries our code."""

import math
from dataclasses import dataclass

import numpy as np

from ...core.compiled import lapack_kernel
from ..algebra.inverse import hermitian_inverse

_DEVIATIONS = 3.5
"""A start must fit better by this many standard deviations to beat another, since dozens are compared."""
_WRAP_COST = 0.01
"""The share of the signal that a move into another snapshot must gain, lest the window go to and fro."""
_LEAST_ERROR = 1e-3
"""The error's power counts as at least this share of the signal's, so that Σ has an inverse without noise."""
_UNEXPLAINED_BY_CHANCE = 0.5
"""Our code's subspace lacks Nc − 1 of M dimensions. Another user's signal is taken to leave half that share
unexplained, since the best of many starts is chosen. This scales the mismatch to about 1 for such a user."""


@dataclass(frozen=True)
class Placement:
    start: int
    """The chip at which the window should begin, counted from the decided symbol's snapshot. Any sign."""
    mismatch: float
    """The signal's share that our code cannot explain: near 0 for our user, and near 1 for another."""


def _delayed(values: np.ndarray, delays: range, length: int) -> np.ndarray:
    """x(i − k) for ``length`` times i, with a row for each delay k and zeros beyond the ends of x."""
    margin = np.zeros(max(-delays.start, delays.stop) + abs(length - len(values)))
    padded = np.concatenate([margin, values, margin])
    return padded[np.arange(length) + (len(margin) - np.array(delays))[:, None]]


def delayed_codes(code: np.ndarray, delays: int) -> np.ndarray:
    """Convolves ``delays`` chip-spaced paths with the code, shape (Nc + delays − 1, delays)."""
    return _delayed(code, range(delays), len(code) + delays - 1).T.copy()


def shifted_decisions(decisions: np.ndarray, lags: range) -> np.ndarray:
    """b(i − k), with a row for each lag k and zeros beyond the ends."""
    return _delayed(decisions, lags, len(decisions))


def pulse_response(blocks: np.ndarray, decisions: np.ndarray, lags: range) -> tuple[np.ndarray, np.ndarray]:
    """The least-squares g in x(i) = Σ_k b(i − k) g_k + e(i), shape (lags, Nc), and the covariance of e.

    ``blocks`` is the stream x in rows of Nc chips, shape (n, Nc), and ``decisions`` is b, shape (n,).
    """
    shifted, parts = shifted_decisions(decisions, lags), np.ascontiguousarray(blocks, complex).view(float)
    # The ridge spreads a constant or periodic b, which is a tone and not a user, over all lags.
    response = np.linalg.solve(shifted @ shifted.T + np.eye(len(lags)), shifted @ parts)
    rest = parts - shifted.T @ response
    pairs = (rest.T @ rest).view(complex).conj() / len(blocks)
    return response.view(complex), pairs[::2] + 1j * pairs[1::2]


@lapack_kernel
def _explained(
    weighting: np.ndarray, weighted: np.ndarray, code: np.ndarray, paths: int, first: int, stride: int
) -> np.ndarray:
    """E(s) of :func:`place`, for every ``stride``-th start from ``first`` on.

    ``weighting`` is Re Σ⁻¹ + Im Σ⁻¹ for one symbol's chips, shape (Nc, Nc). ``weighted`` is Σ⁻¹ g, flat.
    """
    chips = len(code)
    matched = np.zeros(len(weighted) - chips + 1, np.complex128)
    for delay in range(len(matched)):
        for chip in range(chips):
            matched[delay] += code[chip] * weighted[delay + chip]

    # Cᵀ Σ⁻¹ C is a sum over the symbols that the codes reach, and repeats with a period of Nc delays.
    codes = np.zeros((2 * chips - 1, chips))
    for delay in range(len(codes)):
        for chip in range(max(chips - 1 - delay, 0), min(2 * chips - 1 - delay, chips)):
            codes[delay, delay + chip - chips + 1] = code[chip]
    one_symbol, gram = codes @ weighting @ codes.T, np.zeros((chips + paths, chips + paths))
    for lowest in range(1 - chips, len(gram), chips):
        for row in range(max(lowest, 0), min(lowest + len(codes), len(gram))):
            for column in range(max(lowest, 0), min(lowest + len(codes), len(gram))):
                gram[row, column] += one_symbol[row - lowest, column - lowest]

    explained, period = np.empty((len(matched) - paths - first) // stride + 1), chips // stride
    for earliest in range(min(period, len(explained))):
        chip = (first + earliest * stride) % chips
        inverse = hermitian_inverse(gram[chip : chip + paths, chip : chip + paths].copy())
        for index in range(earliest, len(explained), period):
            own, form = matched[first + index * stride :], 0j
            for row in range(paths):
                product = 0j
                for column in range(paths):
                    product += inverse[row, column] * own[column]
                form += own[row].conjugate() * product
            explained[index] = form.real - form.imag  # xᴴ H x = Re((1 + j) xᴴ (Re H + Im H) x).
    return explained


def _chance(apart: np.ndarray) -> np.ndarray:
    """By how much the fits at two starts, ``apart`` chips from each other, can differ through noise alone."""
    return _DEVIATIONS * np.sqrt(2 * np.abs(apart))


def _best_chip(starts: np.ndarray, explained: np.ndarray, current: int, chips: int) -> int:
    """``current`` unless another start is clearly better."""
    explained = explained - _WRAP_COST * explained.max() * (starts // chips != 0)
    good = starts[explained >= explained.max() - _chance(starts - starts[explained.argmax()])]
    return current if current in good else int(good[len(good) // 2])


def _best_symbol(starts: np.ndarray, explained: np.ndarray) -> int:
    """The latest of the starts that fit equally well, since a lent window begins with the first path."""
    return int(starts[(explained + _chance(starts[1] - starts[0]) * np.arange(len(starts))).argmax()])


def place(
    blocks: np.ndarray, decisions: np.ndarray, code: np.ndarray, window: int, current: int, stride: int
) -> Placement:
    """The start s, a multiple of ``stride`` (1 or Nc) from ``current``, at which our code explains most of g:

        E(s) = gᴴ Σ⁻¹ C_s (C_sᵀ Σ⁻¹ C_s)⁻¹ C_sᵀ Σ⁻¹ g

    g is the :func:`pulse_response`, Σ the covariance of its error, and C_s holds the code at the M − Nc + 1
    delays from s on. ``current`` stays unless another start is clearly better.
    """
    count, chips = blocks.shape
    paths = window - chips + 1
    before = math.ceil(paths / (2 * chips))
    lags = range(-before, before + math.ceil((current + window) / chips))
    response, covariance = pulse_response(blocks, decisions, lags)
    energy = np.vdot(response, response).real
    level = min(covariance.trace().real, energy) / chips
    floor = _LEAST_ERROR * energy / chips + np.finfo(float).tiny
    weighting = np.linalg.inv(covariance + (level * chips / count + floor) * np.eye(chips))
    freedom = np.vdot(covariance, weighting).real
    weighting *= max(count - freedom - len(lags), 1)

    weighted, earliest = (response @ weighting.T).ravel(), current % stride
    explained = _explained(weighting.real + weighting.imag, weighted, code.copy(), paths, earliest, stride)
    starts = earliest + stride * np.arange(len(explained)) - before * chips
    first = _best_chip(starts, explained, current, chips) if stride == 1 else _best_symbol(starts, explained)
    total, noise = np.vdot(response, weighted).real, freedom * len(lags)
    unexplained = total - explained.max() - noise * (1 - paths / response.size)
    by_chance = _UNEXPLAINED_BY_CHANCE * (chips - 1) / window
    mismatch = unexplained / (by_chance * max(total - noise, noise, 1.0))
    return Placement(first, max(float(mismatch), 0.0))
