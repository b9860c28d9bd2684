"""First guesses at our user's output, from the code's subspace and before any bit is known."""

from dataclasses import dataclass

import numpy as np

from ..widely_linear.acquisition import acquire

_POWER = 2
"""The m of R⁻ᵐ in the timing search. It is one less than in ``wl_dd``'s quick fit, so that a guess made
here can succeed where that one has failed."""
_MIXED_DIRECTIONS = 16
"""The most eigenvectors that are unmixed. More are likelier to hold our user, and take more symbols."""
_WINDOWS_PER_DIRECTION = 8
"""With fewer windows for each direction, some mixture of noise would look two-valued."""
_UNMIXING_STEPS = 25
"""The iteration converges cubically near a solution. The steps are for getting near one."""
_UNMIXING_LOADING, _LEAST_UNMIXING_LOADING = 10, 0.002
"""The mean power times 10 / n + 0.002 loads the diagonal. It is light, so that weak users are resolved."""
_SAME_MIXTURE = 0.8
"""Two unit mixtures with a larger inner product have found the same signal. Different ones are orthogonal."""


@dataclass(frozen=True)
class TimingSearch:
    """For each chip offset that was tried, how well the code's subspace holds a signal there."""

    starts: np.ndarray
    scores: np.ndarray
    """One over the least eigenvalue of Qᵀ R⁻² Q, as a share of the highest."""
    filters: np.ndarray
    """The minimum-variance filter for each start, shape (starts, M + Nc − 1)."""

    def filter_at(self, index: int) -> np.ndarray:
        return self.filters[index]

    def peaks(self, apart: int, most: int) -> list[int]:
        """Indices of the ``most`` best starts that lie at least ``apart`` chips from each other."""
        found: list[int] = []
        for index in np.argsort(-self.scores):
            if all(abs(self.starts[index] - self.starts[other]) >= apart for other in found):
                found.append(int(index))
        return found[:most]


def search_timing(snapshots: np.ndarray, subspace: np.ndarray, stride: int = 1) -> TimingSearch:
    """Acquisition at every ``stride``-th chip of the snapshots, shape (n, M + Nc − 1).

    ``subspace`` is Q, which is real and orthonormal, shape (M, live).
    """
    parts = np.array(snapshots, complex, order="C").view(float)
    moment = parts.T @ parts / len(parts)
    scores, filters = acquire(moment, len(parts), np.array(subspace, order="C"), stride, _POWER)
    return TimingSearch(stride * np.arange(len(scores)), scores / scores.max(), filters)


def unmixed_outputs(windows: np.ndarray, subspace: np.ndarray, most: int) -> np.ndarray:
    """The most two-valued real outputs that minimum-variance filters give, shape (at most ``most``, n).

    With many users or a long channel, several directions in the code's subspace Q hold a signal, and second
    moments cannot tell ours from a mixture of others. So take x, the whitened outputs of R⁻¹ Q u for the
    least eigenvectors u of Qᵀ R⁻² Q over real and imaginary parts, and lower the kurtosis of y = aᵀx by

        a ← 3a − mean of y³ x,    normalised,

    from each u in turn. ``windows`` has shape (n, M), and is free of any carrier offset.
    """
    real, subspace = windows.view(float), np.kron(subspace, np.eye(2))
    count, size = real.shape
    moment = real.T @ real / count
    loading = np.trace(moment) / size * (_UNMIXING_LOADING / count + _LEAST_UNMIXING_LOADING)
    filters = np.linalg.solve(moment + loading * np.eye(size), subspace)
    least = np.linalg.eigh(filters.T @ filters)[1][
        :, : min(_MIXED_DIRECTIONS, count // _WINDOWS_PER_DIRECTION)
    ]
    whitened = np.linalg.qr(real @ (filters @ least))[0] * np.sqrt(count)
    mixes = np.eye(whitened.shape[1])
    for _ in range(_UNMIXING_STEPS):
        outputs = mixes @ whitened.T
        mixes = 3 * mixes - (outputs * outputs * outputs) @ whitened / count
        mixes /= np.linalg.norm(mixes, axis=1, keepdims=True)
    outputs = mixes @ whitened.T
    distinct: list[int] = []
    for index in np.argsort(-np.abs(outputs).mean(axis=1)):
        if (np.abs(mixes[distinct] @ mixes[index]) < _SAME_MIXTURE).all():
            distinct.append(index)
    return outputs[distinct[:most]]
