"""The IEEE 802.15.4a residential channels: rays, and their samples on the tap grid."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from .pulse import TAP_NS

RESPONSE_TAPS = 1920
"""An uncut response spans 240 ns. Later rays lie some 40 dB down, and are left out."""

_TRANSFORM_TAPS = 2048
_FINE_STEPS = 16
_FILTER_REACH = 10
_CENTRE_GHZ = 6


@dataclass(frozen=True)
class ChannelModel:
    """Times are in ns and rates in 1/ns."""

    mean_clusters: float
    cluster_rate: float
    ray_rates: tuple[float, float]
    first_rate_share: float
    cluster_decay: float
    ray_decay: float
    cluster_shadowing_db: float
    log_shape_mean: float
    log_shape_deviation: float
    frequency_exponent: float


MODELS = {
    "cm1": ChannelModel(3, 0.047, (1.54, 0.15), 0.095, 22.61, 12.53, 2.75, 0.67, 0.28, 1.12),
    "cm2": ChannelModel(3.5, 0.12, (1.77, 0.15), 0.045, 26.27, 17.5, 2.93, 0.69, 0.32, 1.53),
}


@dataclass(frozen=True)
class Rays:
    """One entry a ray, cluster by cluster. Delays count from the first ray; the energy is 1."""

    delays_ns: np.ndarray
    gains: np.ndarray
    clusters: np.ndarray


def _ray_offsets(model: ChannelModel, clusters: int, random: np.random.Generator) -> np.ndarray:
    """Arrival times within each cluster, shape (clusters, enough rays to pass the last one that counts)."""
    offsets = np.zeros((clusters, 1))
    while offsets[:, -1].min() < 10 * model.ray_decay:
        rates = np.where(random.random((clusters, 48)) < model.first_rate_share, *model.ray_rates)
        gaps = random.standard_exponential(rates.shape) / rates
        offsets = np.concatenate([offsets, offsets[:, -1:] + gaps.cumsum(axis=1)], axis=1)
    return offsets


def draw_rays(name: str, random: np.random.Generator) -> Rays:
    if name == "awgn":
        return Rays(np.zeros(1), np.ones(1, complex), np.zeros(1, int))
    model = MODELS[name]
    count = max(1, random.poisson(model.mean_clusters))
    starts = np.append(0, random.exponential(1 / model.cluster_rate, count - 1).cumsum())
    shadowing = 10 ** (random.normal(0, model.cluster_shadowing_db, count) / 10)
    energies = np.exp(-starts / model.cluster_decay) * shadowing

    offsets = _ray_offsets(model, count, random)
    clusters, arrivals = np.nonzero(offsets < 10 * model.ray_decay)
    offsets = offsets[clusters, arrivals]
    mean_powers = energies[clusters] * np.exp(-offsets / model.ray_decay)
    shapes = random.lognormal(model.log_shape_mean, model.log_shape_deviation, len(offsets))
    powers = random.standard_gamma(shapes) * mean_powers / shapes
    gains = np.sqrt(powers / powers.sum()) * np.exp(2j * math.pi * random.random(len(offsets)))
    return Rays(starts[clusters] + offsets, gains, clusters)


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
    frequencies_ghz = _CENTRE_GHZ + np.fft.fftfreq(_TRANSFORM_TAPS, TAP_NS)
    return (frequencies_ghz / _CENTRE_GHZ) ** -MODELS[name].frequency_exponent


def sample_rays(name: str, rays: Rays, tilt: bool = True) -> np.ndarray:
    """The uncut response from the first arrival on, shape (RESPONSE_TAPS,), with unit energy."""
    if name == "awgn":
        return np.eye(1, RESPONSE_TAPS, dtype=complex)[0]
    early = rays.delays_ns < RESPONSE_TAPS * TAP_NS
    taps, offsets = np.divmod((rays.delays_ns[early] * _FINE_STEPS / TAP_NS).astype(int), _FINE_STEPS)
    reached = taps[:, None] + np.arange(-_FILTER_REACH + 1, _FILTER_REACH + 1)
    grid = np.zeros(_TRANSFORM_TAPS, complex)
    np.add.at(grid, reached.ravel(), (rays.gains[early, None] * _decimation_filter()[offsets]).ravel())
    response = (np.fft.ifft(np.fft.fft(grid) * _spectral_tilt(name)) if tilt else grid)[:RESPONSE_TAPS]
    return response / np.linalg.norm(response)
