"""Acquisition: our user's signature and a first filter, from second moments and the code alone.

``wl_dd`` uses it at the one timing that it is lent, and the synchroniser at every timing that it tries.
"""

import numpy as np

from ...core.compiled import lapack_kernel, lapack_step
from ..algebra.inverse import as_complex, hermitian_inverse, least_eigenvector, real_trace

_SEARCH_LOADING, _LEAST_SEARCH_LOADING = 10, 0.02
"""The search adds level × (10 / n + 0.02) to the diagonal of R, which hides the sampling error of n windows.

The second term keeps the inverse of R from magnifying small errors in the model once n is large.
"""
_FILTER_LOADING = 60
"""The first filter adds level × 60 / n. With less, an error in p̂ makes it cancel our own signal."""
_LEVEL_CAP = 0.5
"""The level is at most this share of our user's estimated power, so that the loading does not drown it."""
_LEVEL_SETTLED = 0.75
"""The level is final once the cap leaves this share of it. A smaller step would hardly change p̂."""
_MAX_LOWERINGS = 10
"""Only ends a search whose level falls for ever, as it can without noise."""


@lapack_step
def _loaded_inverse(moment: np.ndarray, level: float, loading: float) -> np.ndarray:
    """(R / level + loading I)⁻¹, where R is the complex covariance behind this real second moment."""
    size = len(moment) // 2
    summed_parts = np.empty((size, size))
    for row in range(size):
        for column in range(size):
            real = moment[2 * row, 2 * column] + moment[2 * row + 1, 2 * column + 1]
            imaginary = moment[2 * row + 1, 2 * column] - moment[2 * row, 2 * column + 1]
            summed_parts[row, column] = (real + imaginary) / level
        summed_parts[row, row] += loading
    return as_complex(hermitian_inverse(summed_parts))


@lapack_step
def _block(matrix: np.ndarray, start: int, size: int) -> np.ndarray:
    """Re H + Im H, for the square block of a Hermitian H from this place on its diagonal."""
    summed_parts = np.empty((size, size))
    for row in range(size):
        for column in range(size):
            entry = matrix[start + row, start + column]
            summed_parts[row, column] = entry.real + entry.imag
    return summed_parts


@lapack_kernel
def acquire(
    moment: np.ndarray, count: int, subspace: np.ndarray, stride: int, power: int | np.integer
) -> tuple[np.ndarray, np.ndarray]:
    """Slide the code's subspace Q along the samples, ``stride`` at a time, and see where it holds a signal.

        p̂ = Q u, with u the least eigenvector of Qᵀ R⁻ᵐ Q;   w = R⁻¹ p̂

    ``moment`` is the mean of r rᵀ over ``count`` snapshots of N samples with their real and imaginary parts
    interleaved, shape (2N, 2N). ``subspace`` is real and orthonormal, shape (M, live), and ``power`` is m.
    Returns one over that eigenvalue at each start, and each start's filter w at any scale, shape (starts, N).
    """
    width, window = len(moment) // 2, len(subspace)
    scores = np.empty((width - window) // stride + 1)
    signatures = np.zeros((len(scores), width), np.complex128)
    level = real_trace(moment) / width
    for _ in range(_MAX_LOWERINGS):
        inverse = _loaded_inverse(moment, level, _SEARCH_LOADING / count + _LEAST_SEARCH_LOADING)
        weighting, best = inverse, 0
        for _ in range(power - 1):
            weighting = weighting @ inverse
        for index in range(len(scores)):
            gram = as_complex(subspace.T @ _block(weighting, index * stride, window) @ subspace)
            least = least_eigenvector(gram)
            scores[index] = 1 / (np.conj(least) @ (gram @ least)).real
            best = index if scores[index] > scores[best] else best
            for sample in range(window):
                value = 0j
                for direction in range(len(least)):
                    value += subspace[sample, direction] * least[direction]
                signatures[index, index * stride + sample] = value
        # Loading by the mean power would drown our user beside loud ones, so its own power caps the level.
        cap = _LEVEL_CAP * level / (np.conj(signatures[best]) @ (inverse @ signatures[best])).real
        is_settled, level = cap > _LEVEL_SETTLED * level, min(level, cap)
        if is_settled:
            break
    return scores, signatures @ _loaded_inverse(moment, level, _FILTER_LOADING / count).T
