"""Carrier recovery for BPSK. Squaring a filter's output z = b exp(jθ) + noise removes the bits b."""

import cmath
import math

import numpy as np

from ...core.compiled import kernel

MAX_OFFSET = 0.05
"""The largest offset searched for, in cycles a symbol. It is five times what a simulated link can have."""
AVERAGED = 96
"""Symbols over which z² is summed for one phase. More would lessen its noise, and follow a fade later."""
_OVERSAMPLING = 8
"""Zero padding gives the spectrum's peak this many points a bin, so that a parabola fits its top."""


def carrier_offset(outputs: np.ndarray) -> float:
    """Half the frequency of the peak in the spectrum of z², in cycles a symbol. z has shape (n,)."""
    size = 1 << math.ceil(math.log2(_OVERSAMPLING * len(outputs)))
    spectrum, reach = np.fft.fft(outputs**2, size), int(2 * MAX_OFFSET * size)
    near = np.abs(np.concatenate([spectrum[-reach - 1 :], spectrum[: reach + 2]]))
    peak = int(near[1:-1].argmax())
    below, top, above = near[peak : peak + 3].tolist()
    curvature = below - 2 * top + above
    between = min(max((below - above) / (2 * curvature), -0.5), 0.5) if curvature < 0 else 0
    return (peak - reach + between) / (2 * size)


def _phases(outputs: np.ndarray, offset: float, before: int, after: int) -> np.ndarray:
    """θ(i) = 2πf i + ½ arg Σ z(k)² exp(−j4πf k) over i − before ≤ k < i + after, for i = 0 to n."""
    phases = np.empty(len(outputs) + 1)
    _fill_phases(
        phases, np.empty(len(phases), complex), np.array(outputs, complex), float(offset), before, after
    )
    return phases


@kernel
def _fill_phases(
    phases: np.ndarray, sums: np.ndarray, outputs: np.ndarray, offset: float, before: int, after: int
) -> None:
    turn, phasor, angle = cmath.exp(-4j * math.pi * offset), 1 + 0j, 0.0
    sums[0] = 0
    for index in range(len(outputs)):
        sums[index + 1] = sums[index] + outputs[index] * outputs[index] * phasor
        phasor *= turn
    for index in range(len(phases)):
        near = sums[min(index + after, len(outputs))] - sums[max(index - before, 0)]
        wrapped = math.atan2(near.imag, near.real)
        angle = wrapped + 2 * math.pi * np.rint((angle - wrapped) / (2 * math.pi))
        phases[index] = 2 * math.pi * offset * index + angle / 2


def smoothed_phases(outputs: np.ndarray, offset: float) -> np.ndarray:
    """θ of each output, up to one common π, from those on both sides of it. Shape (n,)."""
    return _phases(outputs, offset, AVERAGED, AVERAGED)[:-1]


def predicted_phases(outputs: np.ndarray, offset: float) -> np.ndarray:
    """θ of each output and of the next, up to one common π, from earlier ones alone. Shape (n + 1,)."""
    return _phases(outputs, offset, AVERAGED, 0)
