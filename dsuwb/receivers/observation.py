"""What a receiver is given."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..core.lazy import cached_property
from .basis import CodeBasis
from .estimators.leakage import leakage_history
from .estimators.subspace import conventional_history, known_history
from .trace import Trace

SignOracle = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""From estimates p̂, shape (n, M), and the symbols at which they hold, shape (n,), to n signs."""


@dataclass(frozen=True)
class SideInformation:
    """What a receiver is told besides its code and the samples."""

    phase: np.ndarray | None = None
    """Lent by ``sync=borrowed``: coordinates g, to which the paper's estimators turn ĥ so that gᴴĥ > 0.

    The shape is (live + 1,), or (symbols + 1, live + 1) where the channel moves.
    """
    sign: SignOracle | None = None
    """Lent by ``sync=borrowed``: the one bit that BPSK leaves open, the sign of Re p̂ᴴp."""
    signature: np.ndarray | None = None
    """Lent by ``signature=known``: p, shape (M,), or (symbols + 1, M) where the channel moves."""
    training: np.ndarray | None = None
    """Lent by a receiver's ``training``: our first symbols, as ±1, shape (training,)."""


def sign_oracle(signature: np.ndarray) -> SignOracle:
    """Answers with the sign of Re p̂ᴴp. ``signature`` is p, shape (M,) or (symbols + 1, M)."""

    def signs(estimates: np.ndarray, symbols: np.ndarray) -> np.ndarray:
        truth = signature if signature.ndim == 1 else signature[symbols]
        return np.where(np.vecdot(estimates, truth).real < 0, -1.0, 1.0)

    return signs


_LONG_RUN_SAMPLES = 10**6
"""A run with more samples in its windows keeps one estimator's history only: each takes tens of megabytes."""


@dataclass
class Observation:
    """The samples, the code, and what the settings lend. Receivers that share one share its estimates."""

    windows: np.ndarray
    """r, shape (symbols, M)."""
    basis: CodeBasis
    checkpoints: np.ndarray
    """Ascending symbol counts, from 0 on, after which to record the filter."""
    power: int
    """The estimators' m."""
    borrowed: SideInformation = field(default_factory=SideInformation)
    plain_link: bool = True
    """Whether the settings describe the paper's link: synchronous users on channels that stand still."""
    record_columns: bool = False
    amplitudes: np.ndarray | None = None
    """The estimates of our amplitude by which the windows have been divided, if any. Shape (symbols + 1,)."""
    _histories: dict[tuple[str, float], np.ndarray] = field(default_factory=dict, init=False)

    @property
    def window(self) -> int:
        """M."""
        return self.windows.shape[1]

    @property
    def known_signature(self) -> np.ndarray | None:
        """The true p at the first symbol, shape (M,), if it is lent."""
        signature = self.borrowed.signature
        return None if signature is None else np.atleast_2d(signature)[0]

    @cached_property
    def phase_references(self) -> np.ndarray:
        """The lent phase as one row, or a row for each count of symbols. Zeros leave the phase free."""
        phase = self.borrowed.phase
        return np.atleast_2d(np.zeros(len(self.basis.gains)) if phase is None else phase)

    @cached_property
    def rotated_windows(self) -> np.ndarray:
        """Uᵀr: the windows in the kernels' coordinates, packed."""
        return self.basis.rotated(self.windows)

    def unscaled(self, trace: Trace) -> Trace:
        """A receiver's trace, as it holds for the windows before their division by ``amplitudes``."""
        return trace if self.amplitudes is None else trace.scaled(self.amplitudes[self.checkpoints])

    def signatures_of(self, coordinates: np.ndarray) -> np.ndarray:
        """p̂ = C ĥ for packed coordinates, over the window's samples, shape (..., M)."""
        return self.basis.signatures(coordinates)

    def history_for(self, estimator: str, leakage_step: float = 0) -> np.ndarray:
        """The history of ``conventional`` or ``leakage``; the true channel's if the signature is lent."""
        key = (estimator, leakage_step) if self.borrowed.signature is None else ("known", 0)
        if key not in self._histories:
            if self.windows.size > _LONG_RUN_SAMPLES:
                self._histories.clear()
            self._histories[key] = self._estimate(estimator, leakage_step)
        return self._histories[key]

    def _estimate(self, estimator: str, leakage_step: float) -> np.ndarray:
        if self.borrowed.signature is not None:
            return known_history(self.borrowed.signature, self.basis, len(self.windows))
        shared = self.rotated_windows, self.basis, self.phase_references, self.power
        return (
            leakage_history(*shared, leakage_step)
            if estimator == "leakage"
            else conventional_history(*shared)
        )
