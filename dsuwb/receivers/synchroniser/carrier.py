"""Carrier recovery for BPSK. Squaring a filter's output z = b exp(jθ) + noise removes the bits b."""

import math

import numpy as np

MAX_OFFSET = 0.05
"""The largest offset searched for, in cycles a symbol. It is five times what a simulated link can have."""
AVERAGED = 96
"""Symbols over which z² is summed for one phase. More would lessen its noise, and follow a fade later."""
_OVERSAMPLING = 8
"""Zero padding gives the spectrum's peak this many points a bin, so that a parabola fits its top."""


def carrier_offset(outputs: np.ndarray) -> float:
    """Half the frequency of the peak in the spectrum of z², in cycles a symbol. z has shape (n,)."""
    size = 1 << math.ceil(math.log2(_OVERSAMPLING * len(outputs)))
    spectrum, reach = np.abs(np.fft.fft(outputs**2, size)), int(2 * MAX_OFFSET * size)
    bins = np.arange(-reach, reach + 1)
    peak = bins[spectrum[bins].argmax()]
    below, top, above = spectrum[[peak - 1, peak, peak + 1]]
    curvature = below - 2 * top + above
    between = np.clip((below - above) / (2 * curvature), -0.5, 0.5) if curvature < 0 else 0
    return float((peak + between) / (2 * size))


def _phases(outputs: np.ndarray, offset: float, before: int, after: int) -> np.ndarray:
    """θ(i) = 2πf i + ½ arg Σ z(k)² exp(−j4πf k) over i − before ≤ k < i + after, for i = 0 to n."""
    symbols = np.arange(len(outputs) + 1)
    ramp = 2 * math.pi * offset * symbols
    sums = np.append(0, np.cumsum(outputs**2 * np.exp(-2j * ramp[:-1])))
    near = sums[np.minimum(symbols + after, len(outputs))] - sums[np.maximum(symbols - before, 0)]
    return ramp + np.unwrap(np.angle(near)) / 2


def smoothed_phases(outputs: np.ndarray, offset: float) -> np.ndarray:
    """θ of each output, up to one common π, from those on both sides of it. Shape (n,)."""
    return _phases(outputs, offset, AVERAGED, AVERAGED)[:-1]


def predicted_phases(outputs: np.ndarray, offset: float) -> np.ndarray:
    """θ of each output and of the next, up to one common π, from earlier ones alone. Shape (n + 1,)."""
    return _phases(outputs, offset, AVERAGED, 0)
