"""The best filters that the true statistics allow. They are yardsticks, not receivers."""

import numpy as np

from ..link.signal import Statistics
from .family import Bound


def _whitened(signature: np.ndarray, interference: np.ndarray, noise_variance: float) -> np.ndarray:
    """R^-1 p at unit gain. Leaving p p^H out of R changes only the scale."""
    covariance = interference.T @ interference.conj() + noise_variance * np.eye(len(signature))
    weights = np.linalg.solve(covariance, signature)
    return weights / np.vdot(signature, weights).real


def linear_mmse(statistics: Statistics) -> np.ndarray:
    """The filter with the highest SINR in the complex output y."""
    interference = np.vstack([statistics.interference, statistics.tone])
    return _whitened(statistics.signature, interference, statistics.noise_variance)


def widely_linear_mmse(statistics: Statistics) -> np.ndarray:
    """The filter with the highest SINR in Re y: the same solution, over real and imaginary parts apart."""
    tone = statistics.tone / np.sqrt(2)
    interference = np.vstack([statistics.interference, tone, 1j * tone]).view(float)
    return _whitened(statistics.signature.view(float), interference, statistics.noise_variance / 2).view(
        complex
    )


MMSE = Bound(
    name="mmse",
    label="MMSE bound",
    summary="The linear MMSE filter, from the true statistics.",
    family="bound",
    solve=linear_mmse,
)

WL_MMSE = Bound(
    name="wl_mmse",
    label="WL-MMSE bound",
    summary="The widely linear MMSE filter: no filter has a higher SINR.",
    family="bound",
    line_style="dash_dot",
    from_paper=False,
    solve=widely_linear_mmse,
)

SINGLE_USER = Bound(
    name="single_user",
    label="Single user",
    summary="The linear MMSE filter on the same channel, with no other user and no tone.",
    family="alone",
    solve=linear_mmse,
    alone=True,
)
