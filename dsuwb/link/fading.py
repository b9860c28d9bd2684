"""Clarke fading, as a sum of sinusoids."""

import math

import numpy as np

_SINUSOIDS = 32


def clarke_sinusoids(
    doppler: float, paths: int, random: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """The frequencies f_n, shape (N,), and weights a_nl, shape (N, paths), of independent gains

        g_l(i) = Σ_n a_nl exp(j2π f_n i),    f_n = f_d T cos θ_n,

    with the angles θ_n spread evenly over half a turn from a random start. The weights are complex normal,
    given that they sum to 1. So g_l(0) = 1: a run starts on the channel that was drawn, and slow fading
    leaves it there. At all times E|g|² = 1 and E[g(i + k) g*(i)] = J₀(2π f_d T k), as in Clarke's model.
    """
    angles = math.pi * (np.arange(_SINUSOIDS) + random.random()) / _SINUSOIDS
    normal = random.standard_normal((paths, 2 * _SINUSOIDS)).view(complex).T / math.sqrt(2 * _SINUSOIDS)
    return doppler * np.cos(angles), normal - normal.mean(axis=0) + 1 / _SINUSOIDS
