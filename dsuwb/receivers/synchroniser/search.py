"""First guesses at our user's output, from the code's subspace and before any bit is known."""

from dataclasses import dataclass

import numpy as np

_LEVEL_CAP = 0.5
"""The level behind the diagonal loading is at most this share of our user's estimated power."""
_MAX_LOWERINGS = 8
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
    subspaces: np.ndarray
    """Q at each start, shape (starts, M + Nc − 1, live)."""
    grams: np.ndarray
    """Qᵀ R⁻² Q at each start."""
    covariance: np.ndarray
    """R, loaded for a filter."""

    def filter_at(self, index: int) -> np.ndarray:
        """The minimum-variance filter R⁻¹ Q u for ``starts[index]``, shape (M + Nc − 1,)."""
        signature = self.subspaces[index] @ np.linalg.eigh(self.grams[index])[1][:, 0]
        return np.linalg.solve(self.covariance, signature)

    def peaks(self, apart: int, most: int) -> list[int]:
        """Indices of the ``most`` best starts that lie at least ``apart`` chips from each other."""
        found: list[int] = []
        for index in np.argsort(-self.scores):
            if all(abs(self.starts[index] - self.starts[other]) >= apart for other in found):
                found.append(int(index))
        return found[:most]


def search_timing(snapshots: np.ndarray, subspace: np.ndarray, stride: int = 1) -> TimingSearch:
    """Slide the code's subspace Q along the snapshots, shape (n, M + Nc − 1), until it meets a signal.

        u = the least eigenvector of Qᵀ R⁻² Q,    w = R⁻¹ Q u

    Q is real and orthonormal, shape (M, live). R is loaded in step with the mean power, or with our
    user's where loud ones would drown it.
    """
    count, width = snapshots.shape
    window, live = subspace.shape
    starts = np.arange(0, width - window + 1, stride)
    subspaces = np.zeros((len(starts), width, live))
    for index, start in enumerate(starts):
        subspaces[index, start : start + window] = subspace
    covariance = snapshots.T @ snapshots.conj() / count
    level = np.trace(covariance).real / width
    for _ in range(_MAX_LOWERINGS):
        inverse = np.linalg.inv(covariance / level + (10 / count + 0.02) * np.eye(width))
        whitened = (subspaces.mT @ inverse.view(float)).view(complex)
        grams = whitened @ whitened.conj().mT
        scores = 1 / np.linalg.eigvalsh(grams)[:, 0]
        best = scores.argmax()
        signature = subspaces[best] @ np.linalg.eigh(grams[best])[1][:, 0]
        cap = _LEVEL_CAP * level / np.vdot(signature, inverse @ signature).real
        was_near, level = cap > 0.75 * level, min(level, cap)
        if was_near:
            break
    loaded = covariance + level * 60 / count * np.eye(width)
    return TimingSearch(starts, scores / scores[best], subspaces, grams, loaded)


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
