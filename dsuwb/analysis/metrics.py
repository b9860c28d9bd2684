"""The figures of merit of one run's filters, from the true statistics."""

from dataclasses import dataclass

import numpy as np

from ..link.signal import Statistics
from .error_probability import error_probability

# A filter this large has diverged, and its squares would overflow.
_LARGEST_TAP = 1e100


@dataclass(frozen=True)
class FilterResponse:
    """What n filters let through. A filter that is not finite passes nothing, and so counts as guessing."""

    gains: np.ndarray
    """w^H p, shape (n,)."""
    leaks: np.ndarray
    """w^H times each interfering term, shape (n, terms)."""
    tones: np.ndarray
    """The tone's amplitude in y, shape (n,)."""
    noises: np.ndarray
    """The noise's variance in y, shape (n,)."""

    def _ratio(self, disturbance: np.ndarray) -> np.ndarray:
        wanted = np.maximum(self.gains.real, 0) ** 2
        return np.divide(wanted, disturbance, out=np.zeros_like(wanted), where=disturbance > 0)

    def sinr(self) -> np.ndarray:
        """g^2 over twice the variance of all else in Re y."""
        return self._ratio(2 * (self.leaks.real**2).sum(axis=1) + self.tones**2 + self.noises)

    def output_sinr(self) -> np.ndarray:
        """g^2 over the power of all else in y."""
        return self._ratio((np.abs(self.leaks) ** 2).sum(axis=1) + self.tones**2 + self.noises)

    def error_probability(self) -> np.ndarray:
        return error_probability(self.gains.real, self.leaks.real, self.tones, self.noises / 2)


def have_diverged(filters: np.ndarray) -> np.ndarray:
    """For each of a run's filters in time order, whether it or an earlier one has stopped being finite."""
    return np.logical_or.accumulate(~(np.abs(filters.view(float)).max(axis=1) < _LARGEST_TAP))


def filter_response(filters: np.ndarray, statistics: Statistics) -> FilterResponse:
    """``filters`` has shape (n, M), in time order."""
    conjugates = np.where(have_diverged(filters)[:, None], 0, filters.conj())
    return FilterResponse(
        gains=conjugates @ statistics.signature,
        leaks=conjugates @ statistics.interference.T,
        tones=np.abs(conjugates @ statistics.tone),
        noises=statistics.noise_variance * (conjugates.view(float) ** 2).sum(axis=1),
    )


def soft_decisions(outputs: np.ndarray) -> np.ndarray:
    """Re y, and zero from the first output that is not finite."""
    lost = np.logical_or.accumulate(~(np.abs(outputs.real) < _LARGEST_TAP))
    return np.where(lost, 0, outputs.real)


def bit_errors(soft: np.ndarray, bits: np.ndarray) -> np.ndarray:
    """1 for a wrong decision, 0 for a right one and one half for a guess."""
    return (1 - np.sign(soft) * bits) / 2


def signature_error(estimates: np.ndarray, signature: np.ndarray) -> np.ndarray:
    """The squared sine of the angle between each estimate and the truth; 1 if it is not finite."""
    alignment = np.abs(estimates.conj() @ signature) ** 2 / (np.abs(estimates) ** 2).sum(axis=1)
    return np.clip(1 - np.nan_to_num(alignment / np.vdot(signature, signature).real), 0, 1)


def channel_mse(estimates: np.ndarray, truth: np.ndarray) -> np.ndarray:
    """|h - h_hat|^2 between unit-norm responses, from their coordinates in the code's basis."""
    return np.maximum(2 - 2 * np.nan_to_num((estimates @ truth.conj()).real), 0)
