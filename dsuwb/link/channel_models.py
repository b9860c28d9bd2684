"""The IEEE channel models. Each draws the rays of the paper's equation (2):

    h(t) = Σ_u Σ_v α_uv exp(jφ_uv) δ(t − T_u − T_uv)

for cluster u and ray v. Times are in ns and rates in 1/ns.
"""

import math
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

CENTRE_GHZ = 6

# Clusters and rays arrive for this many decay times, by when their mean power is 43 dB down.
_DECAY_TIMES = 10
# Gaps between rays are drawn in blocks of this many for each cluster. Changing it would change every draw.
_GAPS_AT_ONCE = 48


@dataclass(frozen=True)
class Rays:
    """One entry a ray, cluster by cluster, each of shape (rays,). The energy is 1."""

    delays_ns: np.ndarray
    """T_u + T_uv, counted from the first ray."""
    gains: np.ndarray
    """α_uv exp(jφ_uv)."""
    clusters: np.ndarray
    """u, counted from 0."""


class SoftOnset(NamedTuple):
    """A first cluster whose power rises before it decays."""

    depth: float
    """χ."""
    rise: float
    """γ_rise."""
    decay: float
    """γ₁."""

    def profile(self, offsets: np.ndarray) -> np.ndarray:
        """(1 − χ exp(−τ/γ_rise)) exp(−τ/γ₁) (γ₁ + γ_rise) / (γ₁ (γ₁ + γ_rise (1 − χ)))."""
        scale = (self.decay + self.rise) / (self.decay * (self.decay + self.rise * (1 - self.depth)))
        return scale * (1 - self.depth * np.exp(-offsets / self.rise)) * np.exp(-offsets / self.decay)


@dataclass(frozen=True)
class Ieee802154a:
    """An IEEE 802.15.4a model, with the parameters of the standard's 2004 reference program.

    The number of clusters is Poisson, and at least one. Clusters arrive at rate Λ. A gap between rays is
    exponential with rate λ₁ (a share β of them) or λ₂. A ray at offset τ in a cluster that starts at T has

        E|α|² ∝ exp(−T/Γ) 10^(n/10) exp(−τ/γ) / γ,    n ~ N(0, σ²) for each cluster,

    a Nakagami amplitude whose m is log-normal, and a uniform phase.
    """

    mean_clusters: float
    cluster_rate: float
    """Λ."""
    ray_rates: tuple[float, float]
    """λ₁ and λ₂."""
    first_rate_share: float
    """β."""
    cluster_decay: float
    """Γ."""
    ray_decay: float
    """γ."""
    cluster_shadowing_db: float
    """σ."""
    log_shape_mean: float
    log_shape_deviation: float
    """The standard deviation of ln m, whose mean is ``log_shape_mean``."""
    frequency_exponent: float = 0
    """κ: amplitudes fall as f^−κ."""
    onset: SoftOnset | None = None

    def _ray_offsets(self, spans: np.ndarray, random: np.random.Generator) -> np.ndarray:
        """Arrival times within each cluster, shape (clusters, enough rays to pass every cluster's span)."""
        parts = [np.zeros((len(spans), 1))]
        while len(parts) == 1 or np.count_nonzero(parts[-1][:, -1] < spans):
            rates = np.where(
                random.random((len(spans), _GAPS_AT_ONCE)) < self.first_rate_share, *self.ray_rates
            )
            gaps = random.standard_exponential(rates.shape) / rates
            parts.append(parts[-1][:, -1:] + np.add.accumulate(gaps, axis=1))
        return np.concatenate(parts, axis=1)

    def draw(self, random: np.random.Generator) -> Rays:
        count = max(1, random.poisson(self.mean_clusters))
        # Arithmetic on a few numbers is faster in Python than in NumPy.
        starts = np.array([0.0, *accumulate(random.exponential(1 / self.cluster_rate, count - 1).tolist())])
        shadowing = 10 ** (random.normal(0, self.cluster_shadowing_db, count) / 10)
        energies = np.exp(starts / -self.cluster_decay) * shadowing

        spans = np.array([_DECAY_TIMES * self.ray_decay] * count, float)
        if self.onset:
            spans[0] = _DECAY_TIMES * self.onset.decay
        offsets = self._ray_offsets(spans, random)
        arrives = offsets < spans[:, None]
        clusters, offsets = arrives.nonzero()[0], offsets[arrives]
        profile = np.exp(offsets / -self.ray_decay)
        if self.onset:
            profile = np.where(clusters == 0, self.onset.profile(offsets), profile / self.ray_decay)
        shapes = random.lognormal(self.log_shape_mean, self.log_shape_deviation, len(offsets))
        powers = random.standard_gamma(shapes) * (energies[clusters] * profile) / shapes
        gains = np.sqrt(powers / powers.sum()) * np.exp(2j * math.pi * random.random(len(offsets)))
        return Rays(starts[clusters] + offsets, gains, clusters)


def _arrivals(start: float, rate: float, end: float, random: np.random.Generator) -> np.ndarray:
    """``start``, and the arrivals of a Poisson process from then until ``end``."""
    count = random.poisson(rate * max(0, end - start))
    return np.append(start, np.sort(start + (end - start) * random.random(count)))


@dataclass(frozen=True)
class Ieee802153a:
    """An IEEE 802.15.3a model.

    Clusters arrive at rate Λ and their rays at rate λ. A ray at offset τ in a cluster that starts at T has

        α = ± exp(−T/2Γ − τ/2γ) 10^((n₁ + n₂)/20),    n₁ for each cluster and n₂ for each ray ~ N(0, σ²).

    The model is real and at passband. At baseband, a ray with delay t turns by exp(−j2π f_c t).
    """

    cluster_rate: float
    """Λ."""
    ray_rate: float
    """λ."""
    cluster_decay: float
    """Γ."""
    ray_decay: float
    """γ."""
    line_of_sight: bool = False
    """With a line of sight the first cluster arrives at time 0, and otherwise after a random gap."""
    fading_db: float = 3.3941
    """σ."""
    frequency_exponent: float = 0

    def draw(self, random: np.random.Generator) -> Rays:
        first = 0 if self.line_of_sight else random.exponential(1 / self.cluster_rate)
        starts = _arrivals(first, self.cluster_rate, _DECAY_TIMES * self.cluster_decay, random)
        within = [_arrivals(0, self.ray_rate, _DECAY_TIMES * self.ray_decay, random) for _ in starts]
        clusters = np.repeat(np.arange(len(starts)), [len(own) for own in within])
        offsets = np.concatenate(within)
        fading_db = random.normal(0, self.fading_db, len(starts))[clusters]
        fading_db += random.normal(0, self.fading_db, len(offsets))
        decay = np.exp(-starts[clusters] / (2 * self.cluster_decay) - offsets / (2 * self.ray_decay))
        amplitudes = random.choice([-1, 1], len(offsets)) * decay * 10 ** (fading_db / 20)
        delays = starts[clusters] - first + offsets
        gains = amplitudes / np.linalg.norm(amplitudes) * np.exp(-2j * math.pi * CENTRE_GHZ * delays)
        return Rays(delays, gains, clusters)


MODELS: dict[str, Ieee802154a | Ieee802153a] = {
    "cm1": Ieee802154a(3, 0.047, (1.54, 0.15), 0.095, 22.61, 12.53, 2.75, 0.67, 0.28, 1.12),
    "cm2": Ieee802154a(3.5, 0.12, (1.77, 0.15), 0.045, 26.27, 17.5, 2.93, 0.69, 0.32, 1.53),
    "cm3": Ieee802154a(5.4, 0.016, (0.19, 2.97), 0.0184, 14.6, 6.4, 3, 0.42, 0.31),
    "cm4": Ieee802154a(
        3.1, 0.19, (0.11, 2.09), 0.0096, 19.8, 11.2, 3, 0.5, 0.25, onset=SoftOnset(0.78, 15.21, 11.84)
    ),
    "cm5": Ieee802154a(13.6, 0.0448, (0.13, 2.41), 0.0078, 31.7, 3.7, 3, 0.77, 0.78),
    "cm6": Ieee802154a(10.5, 0.0243, (0.15, 1.13), 0.062, 104.7, 9.3, 3, 0.56, 0.25),
    "3a_cm1": Ieee802153a(0.0233, 2.5, 7.1, 4.3, line_of_sight=True),
    "3a_cm2": Ieee802153a(0.4, 0.5, 5.5, 6.7),
    "3a_cm3": Ieee802153a(0.0667, 2.1, 14, 7.9),
    "3a_cm4": Ieee802153a(0.0667, 2.1, 24, 12),
}
