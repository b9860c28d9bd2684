"""The SINR of BPSK outputs whose bits are unknown, from their second and fourth moments."""

import numpy as np

_AVERAGED = 100
"""Outputs behind each running estimate, which then scatters by about a decibel."""
_HIGHEST = 1e12
"""The SINR that is given for outputs without any noise, in place of infinity."""


def _from_moments(second: np.ndarray, fourth: np.ndarray) -> np.ndarray:
    """For y = g b + Gaussian noise, g⁴ = (3 M₂² − M₄) / 2, and the SINR is g² / (2 (M₂ − g²))."""
    with np.errstate(all="ignore"):
        signal = np.sqrt((3 * second**2 - fourth) / 2)
        return 10 * np.log10(signal / np.maximum(2 * (second - signal), signal / _HIGHEST))


def _squares(soft: np.ndarray) -> np.ndarray:
    return (soft / np.abs(soft).max()) ** 2


def sinr_db(soft: np.ndarray) -> float:
    """The SINR of real outputs, shape (n,); NaN if they look like noise alone."""
    if not soft.any():
        return float("nan")
    squares = _squares(soft)
    return float(_from_moments(squares.mean(), (squares**2).mean()))


def running_sinr_db(soft: np.ndarray) -> np.ndarray:
    """The SINR from the hundred outputs around each, shape (n,)."""
    if not soft.any():
        return np.full(len(soft), np.nan)

    def summed(values: np.ndarray) -> np.ndarray:
        return np.convolve(values, np.ones(_AVERAGED))[_AVERAGED // 2 :][: len(soft)]

    squares, counts = _squares(soft), summed(np.ones(len(soft)))
    return _from_moments(summed(squares) / counts, summed(squares**2) / counts)
