"""From a model's rays to a response on the tap grid."""

from functools import cache

import numpy as np

from .channel_models import CENTRE_GHZ, MODELS, Rays
from .pulse import TAP_NS

RESPONSE_TAPS = 1920
"""An uncut response spans 240 ns."""

_TRANSFORM_TAPS = 2048
"""The length of the FFT that tilts the spectrum. The taps beyond the response take what wraps round."""
_FINE_STEPS = 16
"""A ray's delay is rounded down to this part of a tap."""
_FILTER_REACH = 10
"""The taps on each side of a ray over which the low-pass filter spreads it."""


def draw_rays(name: str, random: np.random.Generator) -> Rays:
    if name == "awgn":
        return Rays(np.zeros(1), np.ones(1, complex), np.zeros(1, int))
    return MODELS[name].draw(random)


def has_tilt(name: str) -> bool:
    """Whether the model's gain depends on frequency."""
    return name in MODELS and MODELS[name].frequency_exponent != 0


def windowed_sinc(times: np.ndarray, reach: int) -> np.ndarray:
    """The low-pass kernel for samples one unit apart, under a Kaiser window that ends at +-reach."""
    window = np.i0(5 * np.sqrt(np.maximum(1 - (times / reach) ** 2, 0))) / np.i0(5)
    return np.sinc(times) * window * (np.abs(times) < reach)


@cache
def _decimation_filter() -> np.ndarray:
    """One row for each fine offset of a ray from the tap before it."""
    times = np.arange(-_FILTER_REACH + 1, _FILTER_REACH + 1) - np.arange(_FINE_STEPS)[:, None] / _FINE_STEPS
    return windowed_sinc(times, _FILTER_REACH)


@cache
def _spectral_tilt(name: str) -> np.ndarray:
    frequencies_ghz = CENTRE_GHZ + np.fft.fftfreq(_TRANSFORM_TAPS, TAP_NS)
    return (frequencies_ghz / CENTRE_GHZ) ** -MODELS[name].frequency_exponent


def _band_limited(delays_ns: np.ndarray, gains: np.ndarray, length: int) -> np.ndarray:
    """The rays on a circular grid of ``length`` taps."""
    taps, offsets = np.divmod((delays_ns * _FINE_STEPS / TAP_NS).astype(int), _FINE_STEPS)
    reached = taps[:, None] + np.arange(-_FILTER_REACH + 1, _FILTER_REACH + 1)
    grid = np.zeros(length, complex)
    np.add.at(grid, reached.ravel(), (gains[:, None] * _decimation_filter()[offsets]).ravel())
    return grid


def sample_rays(name: str, rays: Rays, tilt: bool = True) -> np.ndarray:
    """The taps of the paper's equation (3), from the first arrival on, shape (RESPONSE_TAPS,).

        h_l = Σ over rays of gain · sinc(l − delay / T_τ),    then H(f) ← H(f) (f / 6 GHz)^−κ

    The whole response has unit energy, so the 240 ns returned hold less where a model reaches further.
    """
    if name == "awgn":
        return np.eye(1, RESPONSE_TAPS, dtype=complex)[0]
    if not has_tilt(name):
        length = max(RESPONSE_TAPS, int(rays.delays_ns.max() / TAP_NS) + _FILTER_REACH + 1)
        whole = _band_limited(rays.delays_ns, rays.gains, length + _FILTER_REACH)[:length]
        return whole[:RESPONSE_TAPS] / np.linalg.norm(whole)
    early = rays.delays_ns < RESPONSE_TAPS * TAP_NS  # In these models later rays lie some 40 dB down.
    grid = _band_limited(rays.delays_ns[early], rays.gains[early], _TRANSFORM_TAPS)
    response = (np.fft.ifft(np.fft.fft(grid) * _spectral_tilt(name)) if tilt else grid)[:RESPONSE_TAPS]
    return response / np.linalg.norm(response)
