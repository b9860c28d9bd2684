"""Where the signal behind a sequence of decisions lies in time, and whether it carries our code."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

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


def delayed_codes(code: np.ndarray, delays: int) -> np.ndarray:
    """Convolves ``delays`` chip-spaced paths with the code, shape (Nc + delays − 1, delays)."""
    return sliding_window_view(np.pad(code, delays - 1), delays)[:, ::-1].copy()


def shifted_decisions(decisions: np.ndarray, lags: range) -> np.ndarray:
    """b(i − k), with a row for each lag k and zeros beyond the ends."""
    reach = max(-lags.start, lags.stop)
    padded = np.pad(decisions, reach)
    return np.array([padded[reach - lag :][: len(decisions)] for lag in lags])


def pulse_response(blocks: np.ndarray, decisions: np.ndarray, lags: range) -> tuple[np.ndarray, np.ndarray]:
    """The least-squares g in x(i) = Σ_k b(i − k) g_k + e(i), shape (lags, Nc), and the covariance of e.

    ``blocks`` is the stream x in rows of Nc chips, shape (n, Nc), and ``decisions`` is b, shape (n,).
    """
    shifted = shifted_decisions(decisions, lags)
    # The ridge spreads a constant or periodic b, which is a tone and not a user, over all lags.
    response = np.linalg.solve(shifted @ shifted.T + np.eye(len(lags)), shifted @ blocks)
    rest = blocks - shifted.T @ response
    return response, rest.T @ rest.conj() / len(blocks)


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
    """The start s, among ``current`` plus multiples of ``stride``, at which our code explains most of g:

        E(s) = gᴴ Σ⁻¹ C_s (C_sᵀ Σ⁻¹ C_s)⁻¹ C_sᵀ Σ⁻¹ g

    g is the :func:`pulse_response`, Σ the covariance of its error, and C_s holds the code at the M − Nc + 1
    delays from s on. ``current`` stays unless another start is clearly better.
    """
    count, chips = blocks.shape
    paths = window - chips + 1
    before = math.ceil(paths / (2 * chips))
    lags = range(-before, before + math.ceil((current + window) / chips))
    response, covariance = pulse_response(blocks, decisions, lags)
    level = min(np.trace(covariance).real, np.vdot(response, response).real) / chips
    floor = _LEAST_ERROR * np.vdot(response, response).real / chips + np.finfo(float).tiny
    weighting = np.linalg.inv(covariance + (level * chips / count + floor) * np.eye(chips))
    freedom = np.trace(weighting @ covariance).real
    weighting *= max(count - freedom - len(lags), 1)

    codes = delayed_codes(code, response.size - chips + 1)
    weighted = (weighting @ codes.reshape(len(lags), chips, -1)).reshape(codes.shape)
    gram, matched = (codes.T @ weighted.view(float)).view(complex), response.ravel() @ weighted.conj()
    here = current + before * chips
    firsts = np.arange(here % stride, len(gram) - paths + 1, stride)
    delays = firsts[:, None] + np.arange(paths)
    solved = np.linalg.solve(gram[delays[:, :, None], delays[:, None, :]], matched[delays][..., None])
    explained = np.vecdot(matched[delays], solved[..., 0]).real

    starts = firsts - before * chips
    first = _best_chip(starts, explained, current, chips) if stride == 1 else _best_symbol(starts, explained)
    total, noise = np.vdot(response, response @ weighting.T).real, freedom * len(lags)
    unexplained = total - explained.max() - noise * (1 - paths / response.size)
    by_chance = _UNEXPLAINED_BY_CHANCE * (chips - 1) / window
    mismatch = unexplained / (by_chance * max(total - noise, noise, 1.0))
    return Placement(first, max(float(mismatch), 0.0))
