"""Where the estimators start. The paper does not say, and from a weak path the power method hardly moves."""

import numpy as np

from ..basis import CodeBasis
from .subspace import DELTA

SEARCH_WINDOWS = 100
"""Under two windows for each of the paper's 59 samples: enough to show the strongest path, but no more."""


def strongest_chip(windows: np.ndarray, basis: CodeBasis, power: int) -> int:
    """The delay in chips of our strongest path, from the first windows alone.

    It solves Section III's problem once, directly and at the chip rate. The signature is the least
    eigenvector of Qᵀ R⁻ᵐ Q, where Q is an orthonormal basis of the range of C.
    """
    first = windows[:SEARCH_WINDOWS]
    covariance = first.T @ first.conj() + DELTA * np.eye(first.shape[1])
    if not np.isfinite(covariance).all():
        return 0
    subspace = basis.rotation[:, : basis.live]
    weighted = subspace.T @ np.linalg.matrix_power(np.linalg.inv(covariance), power) @ subspace
    coordinates = np.linalg.eigh(weighted)[1][:, 0] / basis.gains[:-1]
    return int(np.abs(basis.to_chips[:, :-1] @ coordinates).argmax())
