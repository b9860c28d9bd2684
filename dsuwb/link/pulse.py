"""The time grid, the pulse, and the matrix that turns a channel into a signature."""

import math
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

CHIP_NS = 0.375
TAP_NS = 0.125
TAPS_PER_CHIP = 3
ROLL_OFF = 0.5


def root_raised_cosine(chips: np.ndarray) -> np.ndarray:
    """The pulse p_t of the paper's equation (1), at times t in chips, with unit energy over continuous time.

    p_t(t) = (sin(πt(1 − β)) + 4βt cos(πt(1 + β))) / (πt (1 − (4βt)²)), for the roll-off β.
    """
    # The formula is 0/0 at the centre and at 1/(4 roll-off); a nudge lands on its limit.
    singular = np.isclose(chips, 0) | np.isclose(np.abs(chips), 1 / (4 * ROLL_OFF))
    time = np.where(singular, chips + 1e-8, chips)
    top = np.sin(np.pi * time * (1 - ROLL_OFF)) + 4 * ROLL_OFF * time * np.cos(np.pi * time * (1 + ROLL_OFF))
    return top / (np.pi * time * (1 - (4 * ROLL_OFF * time) ** 2))


def sampled_pulse() -> np.ndarray:
    """The pulse at -1/3, 0 and 1/3 chip, with unit energy."""
    pulse = root_raised_cosine(np.array([-1, 0, 1]) / TAPS_PER_CHIP)
    return pulse / np.linalg.norm(pulse)


@lru_cache(maxsize=64)
def tap_count(delay_spread_ns: float) -> int:
    """L, the taps of a channel."""
    return max(1, round(delay_spread_ns / TAP_NS))


def window_length(spreading_gain: int, taps: int) -> int:
    """M, the chip-rate samples that one symbol reaches."""
    return math.ceil((spreading_gain * TAPS_PER_CHIP + taps - 1) / TAPS_PER_CHIP)


@lru_cache(maxsize=16)
def chip_sampler(taps: int) -> np.ndarray:
    """Pulse, matched filter and chip-rate sampling in one (M - Nc + 1, L) matrix."""
    pulse = sampled_pulse()
    lags = np.arange(1 - TAPS_PER_CHIP, TAPS_PER_CHIP)
    offsets = TAPS_PER_CHIP * np.arange(window_length(1, taps))[:, None] - np.arange(taps)
    return np.interp(offsets, lags, np.correlate(pulse, pulse, "full"), left=0, right=0)


def chip_response(response: np.ndarray) -> np.ndarray:
    """A channel of L taps as the chip-rate samples see it, shape (M - Nc + 1,)."""
    parts = np.ascontiguousarray(response).view(float).reshape(-1, 2)
    return (chip_sampler(len(response)) @ parts).view(complex)[:, 0]


def code_matrix(code: np.ndarray, taps: int) -> np.ndarray:
    """C = P_r S_e of the paper's equation (6), shape (M, L): the signature of a channel h is C h."""
    sampler = chip_sampler(taps)
    margin = np.zeros(len(sampler) - 1)
    delayed_codes = sliding_window_view(np.concatenate([margin, code, margin]), len(sampler))[:, ::-1]
    return delayed_codes @ sampler
