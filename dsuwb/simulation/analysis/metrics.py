"""The figures of merit of one run's filters, from the true statistics.

The paper plots SINR, BER and the channel's MSE, but defines none of them. These definitions are ours.
"""

from dataclasses import dataclass, fields, replace

import numpy as np

from ...link.statistics import Statistics
from .error_probability import error_probability

# A filter this large has diverged, and its squares would overflow.
_LARGEST_TAP = 1e100


def _energies(rows: np.ndarray) -> np.ndarray:
    return np.vecdot(rows, rows).real


def _is_tame(values: np.ndarray) -> bool:
    """Whether the values' total energy is small enough to rule out divergence, which is quick to test."""
    return bool(np.vdot(values, values).real < _LARGEST_TAP)


@dataclass(frozen=True)
class FilterResponse:
    """What n filters let through. The paper's equations (6) and (11) give the output

        y = g b + Σ_j c_j b_j + A exp(jθ) + noise.

    A filter that is not finite passes nothing, and so counts as guessing. Each metric has shape (n,).
    """

    gains: np.ndarray
    """g = wᴴp, shape (n,)."""
    leaks: np.ndarray
    """c_j = wᴴ times each interfering term, shape (n, terms)."""
    tones: np.ndarray
    """A, the tone's amplitude in y, shape (n,)."""
    noises: np.ndarray
    """σ² ‖w‖², the noise's variance in y, shape (n,)."""

    @classmethod
    def joined(cls, parts: "list[FilterResponse]") -> "FilterResponse":
        return cls(*(np.concatenate([getattr(part, own.name) for part in parts]) for own in fields(cls)))

    def _ratio(self, disturbance: np.ndarray) -> np.ndarray:
        wanted = np.maximum(self.gains.real, 0) ** 2
        return np.divide(wanted, disturbance, out=np.zeros_like(wanted), where=disturbance > 0)

    def up_to_sign(self) -> "FilterResponse":
        """The response of w or −w, whichever has Re g ≥ 0."""
        signs = np.where(self.gains.real < 0, -1, 1)
        return replace(self, gains=signs * self.gains, leaks=signs[:, None] * self.leaks)

    def sinr(self) -> np.ndarray:
        """max(0, Re g)² / (2 Σ (Re c_j)² + A² + σ² ‖w‖²): the SINR that the decision on Re y sees."""
        return self._ratio(2 * _energies(self.leaks.real) + self.tones**2 + self.noises)

    def output_sinr(self) -> np.ndarray:
        """max(0, Re g)² / (Σ |c_j|² + A² + σ² ‖w‖²): the SINR of the complex y."""
        return self._ratio(_energies(self.leaks) + self.tones**2 + self.noises)

    def error_probability(self) -> np.ndarray:
        """P(Re y < 0 | b = +1), for the decision of the paper's equation (12)."""
        return error_probability(self.gains.real, self.leaks.real, self.tones, self.noises / 2)


def have_diverged(filters: np.ndarray) -> np.ndarray:
    """For each of a run's filters in time order, whether it or an earlier one has stopped being finite."""
    if _is_tame(filters):
        return np.zeros(len(filters), bool)
    return ~np.logical_and.accumulate((np.abs(filters.view(float)) < _LARGEST_TAP).all(axis=1))


def filter_response(filters: np.ndarray, statistics: Statistics) -> FilterResponse:
    """``filters`` has shape (n, M), in time order. ``statistics`` is one set for all, or one for each."""
    conjugates = filters.conj()
    if not _is_tame(filters):
        conjugates[have_diverged(filters)] = 0

    def passed(terms: np.ndarray) -> np.ndarray:
        if statistics.signature.ndim == 1:
            return conjugates @ terms.T
        return np.einsum("nm,n...m->n...", conjugates, terms)

    return FilterResponse(
        gains=passed(statistics.signature),
        leaks=passed(statistics.interference),
        tones=np.abs(passed(statistics.tone)),
        noises=statistics.noise_variance * _energies(conjugates),
    )


def soft_decisions(outputs: np.ndarray) -> np.ndarray:
    """Re y, and zero from the first output that is not finite, shape (symbols,)."""
    if _is_tame(outputs):
        return outputs.real.copy()
    lost = np.logical_or.accumulate(~(np.abs(outputs.real) < _LARGEST_TAP))
    return np.where(lost, 0, outputs.real)


def differential(soft: np.ndarray) -> np.ndarray:
    """Soft decisions on d(i) = b(i) b(i − 1) from those on b, shape (symbols,). The first is zero.

        sign(x(i) x(i − 1)) min(|x(i)|, |x(i − 1)|)

    is the max-log likelihood ratio of a product of two bits. It does not change with the sign of x.
    """
    previous = np.append(0, soft[:-1])
    return np.sign(soft) * np.sign(previous) * np.minimum(np.abs(soft), np.abs(previous))


def differential_error_probability(wrong: np.ndarray) -> np.ndarray:
    """2q(1 − q): exactly one of two independent decisions is wrong, each with probability q."""
    return 2 * wrong * (1 - wrong)


def bit_errors(soft: np.ndarray, bits: np.ndarray) -> np.ndarray:
    """For each decision (12) of the paper: 1 if wrong, 0 if right and ½ for a guess. Shape (symbols,)."""
    return (1 - np.sign(soft) * bits) / 2


def signature_error(estimates: np.ndarray, signature: np.ndarray) -> np.ndarray:
    """1 − |p̂ᴴp|² / (‖p̂‖² ‖p‖²), the squared sine of their angle; 1 for an estimate that is not finite.

    ``estimates`` has shape (n, M), and ``signature`` (M,) or (n, M).
    """
    alignment = np.abs(np.vecdot(estimates, signature)) ** 2 / _energies(estimates)
    return np.maximum(1 - np.fmax(alignment / _energies(signature), 0), 0)


def channel_mse(estimates: np.ndarray, truth: np.ndarray, up_to_phase: bool = False) -> np.ndarray:
    """‖h − ĥ‖² = 2 − 2 Re hᴴĥ, between the unit-norm h of the paper's equation (3) and its estimates.

    Both are coordinates in the code's basis: ``estimates`` of shape (n, live + 1), and one ``truth`` for all
    or one for each. ``up_to_phase`` first gives each estimate its best phase.
    """
    overlaps = np.vecdot(truth, estimates)
    overlaps = np.abs(overlaps) if up_to_phase else overlaps.real
    return np.maximum(2 - 2 * np.where(np.isfinite(overlaps), overlaps, 0), 0)
