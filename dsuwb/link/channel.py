"""From a model's rays to a response on the tap grid."""

import math
from functools import cache

import numpy as np

from ..core.compiled import kernel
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
    return ((frequencies_ghz / CENTRE_GHZ) ** -MODELS[name].frequency_exponent).astype(complex)


@kernel
def _add_rays(
    grid: np.ndarray, delays_ns: np.ndarray, gains: np.ndarray, filters: np.ndarray, terms: np.ndarray
) -> None:
    """Add each ray's low-pass kernel to a circular grid of taps. ``terms`` is room for one ray's."""
    for ray in range(len(gains)):
        tap, offset = divmod(int(delays_ns[ray] * _FINE_STEPS / TAP_NS), _FINE_STEPS)
        # Two loops, or the compiler would fuse product and sum, and round differently on some processors.
        for index in range(len(terms)):
            weight = filters[offset, index]
            terms[index] = complex(gains[ray].real * weight, gains[ray].imag * weight)
        for index in range(len(terms)):
            grid[tap - _FILTER_REACH + 1 + index] += terms[index]


def _band_limit(grid: np.ndarray, delays_ns: np.ndarray, gains: np.ndarray) -> None:
    _add_rays(grid, delays_ns, gains, _decimation_filter(), np.empty(2 * _FILTER_REACH, complex))


def norm_of(vector: np.ndarray) -> float:
    """``np.linalg.norm`` of a complex vector to the last bit, at a fraction of its overhead."""
    real, imaginary = vector.real, vector.imag
    return math.sqrt(real.dot(real) + imaginary.dot(imaginary))


def _untilted_response(rays: Rays) -> np.ndarray:
    length = max(RESPONSE_TAPS, int(rays.delays_ns.max() / TAP_NS) + _FILTER_REACH + 1)
    grid = np.zeros(length + _FILTER_REACH, complex)
    _band_limit(grid, rays.delays_ns, rays.gains)
    return grid[:length]


def sample_draws(name: str, draws: list[Rays], tilt: bool, taps: int) -> list[np.ndarray]:
    """The first ``taps`` of :func:`sample_rays` for each of several draws, which share one pair of FFTs."""
    if name == "awgn":
        return [np.eye(1, taps, dtype=complex)[0] for _ in draws]
    if not has_tilt(name):
        return [whole[:taps] / norm_of(whole) for whole in map(_untilted_response, draws)]
    grids = np.zeros((len(draws), _TRANSFORM_TAPS), complex)
    for grid, rays in zip(grids, draws, strict=True):
        early = rays.delays_ns < RESPONSE_TAPS * TAP_NS  # In these models later rays lie some 40 dB down.
        _band_limit(grid, rays.delays_ns[early], rays.gains[early])
    if tilt:
        np.fft.fft(grids, out=grids)
        grids *= _spectral_tilt(name)
        np.fft.ifft(grids, out=grids)
    return [grid[:taps] / norm_of(grid[:RESPONSE_TAPS]) for grid in grids]


def sample_rays(name: str, rays: Rays, tilt: bool = True) -> np.ndarray:
    """The taps of the paper's equation (3), from the first arrival on, shape (RESPONSE_TAPS,).

        h_l = Σ over rays of gain · sinc(l − delay / T_τ),    then H(f) ← H(f) (f / 6 GHz)^−κ

    The whole response has unit energy, so the 240 ns returned hold less where a model reaches further.
    """
    return sample_draws(name, [rays], tilt, RESPONSE_TAPS)[0]
