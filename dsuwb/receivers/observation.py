"""What a receiver is given, and what it gives back."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from . import estimators
from .algebra.layout import diagonal_matrix, packed, packed_product, unpacked, vectors
from .basis import CodeBasis


@dataclass
class Observation:
    """The samples, the code and the borrowed references: all that a blind receiver may see."""

    windows: np.ndarray
    """Shape (symbols, M)."""
    basis: CodeBasis
    checkpoints: np.ndarray
    """Ascending symbol counts, from 0 on, after which to record the filter."""
    power: int
    phase_reference: np.ndarray
    """Coordinates with which the paper's estimators align their phase."""
    sign_reference: np.ndarray
    """Shape (M,). Only :meth:`sign_of` reads it."""
    known_signature: np.ndarray | None = None
    """The true p, with ``signature=known`` alone."""
    record_columns: bool = False
    _histories: dict[str, np.ndarray] = field(default_factory=dict)

    @property
    def window(self) -> int:
        return self.windows.shape[1]

    @cached_property
    def turned_windows(self) -> np.ndarray:
        """The windows in the kernels' coordinates, packed."""
        return packed_product(self.windows, self.basis.rotation)

    def turn_back(self, turned: np.ndarray) -> np.ndarray:
        """Packed vectors in the kernels' coordinates, as complex vectors over the window's samples."""
        values = unpacked(turned, self.window)
        return values @ self.basis.rotation[:, : values.shape[-1]].T

    def sign_of(self, signature: np.ndarray) -> float:
        """The one bit that BPSK leaves open: whether an estimate points along the truth or against it."""
        return -1.0 if np.vdot(signature, self.sign_reference).real < 0 else 1.0

    def start_estimate(self) -> estimators.Estimate:
        return estimators.start_estimate(self.basis, self.phase_reference, self.power)

    def channel_history(self, estimator: str) -> np.ndarray:
        """Packed coordinates after 0, 1, ... symbols. Receivers that use one estimator share its run."""
        if estimator not in self._histories:
            self._histories[estimator] = self._estimate(estimator)
        return self._histories[estimator]

    def _estimate(self, estimator: str) -> np.ndarray:
        gains = self.basis.gains
        history = vectors(len(self.windows) + 1, len(gains))
        if estimator == "known":
            assert self.known_signature is not None
            live = self.known_signature @ self.basis.rotation[:, : self.basis.live]
            history[:] = packed(np.append(live / gains[:-1], 0))
        elif estimator == "leakage":
            levels = packed(np.tile(np.eye(self.window, len(gains)) * gains, (self.power + 1, 1, 1)))
            estimators.run_leakage(self.turned_windows, self.start_estimate(), levels, history)
        else:
            inverse = diagonal_matrix(np.full(self.window, 1 / estimators.DELTA))
            kappa = vectors(self.window)
            estimators.run_conventional(self.turned_windows, self.start_estimate(), inverse, kappa, history)
        return history

    def history_for(self, estimator: str) -> np.ndarray:
        """The history that a receiver built on ``estimator`` gets."""
        return self.channel_history(estimator if self.known_signature is None else "known")

    def signatures_of(self, coordinates: np.ndarray) -> np.ndarray:
        """C h for packed coordinates, over the window's samples."""
        live = self.basis.live
        return (unpacked(coordinates, live) * self.basis.gains[:live]) @ self.basis.rotation[:, :live].T
