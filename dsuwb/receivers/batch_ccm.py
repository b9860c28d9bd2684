"""The batch CCM design of Section III: T_opt and w_bar_opt in turn, on the statistics of a whole run."""

import numpy as np

from ..settings import Values
from . import family
from .observation import Observation
from .trace import Trace

_RANK = 3
"""Any rank gives the same filter, because T_opt has rank one."""
_MAX_ROUNDS = 30
_SETTLED = 1e-5
# Runs shorter than the window have a singular R_y.
_LOADING = 1e-9


def _constrained(inverse: np.ndarray, correlation: np.ndarray, signature: np.ndarray, v: float) -> np.ndarray:
    free, whitened = inverse @ correlation, inverse @ signature
    return free + whitened * (v - np.vdot(signature, free)) / np.vdot(signature, whitened)


def _moments(windows: np.ndarray, outputs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """E[|y|^2 r r^H] and E[y* r]."""
    weighted = windows * outputs.conj()[:, None]
    return weighted.T @ weighted.conj() / len(windows), weighted.mean(axis=0)


def design(windows: np.ndarray, signature: np.ndarray, start: np.ndarray, rank: int, v: float) -> np.ndarray:
    """The filter T w_bar that the alternation reaches from the filter ``start``."""
    weights, reduced = start, np.ones(rank, complex)
    for _ in range(_MAX_ROUNDS):
        covariance, correlation = _moments(windows, windows @ weights.conj())
        covariance += _LOADING * np.trace(covariance).real * np.eye(len(covariance))
        # R_w = w_bar w_bar^H has rank one, and with its pseudo-inverse so has T_opt.
        column = _constrained(np.linalg.inv(covariance), correlation, signature, v)
        transformation = np.outer(column, reduced.conj()) / np.vdot(reduced, reduced)

        reduced_windows = windows @ transformation.conj()
        covariance, correlation = _moments(reduced_windows, reduced_windows @ reduced.conj())
        inverse = np.linalg.pinv(covariance, rcond=1e-10, hermitian=True)
        reduced = _constrained(inverse, correlation, signature @ transformation.conj(), v)

        # Whole steps overshoot and never settle: the cost curves two to three times as fast as R_y says.
        previous, weights = weights, (weights + transformation @ reduced) / 2
        if np.linalg.norm(weights - previous) ** 2 < _SETTLED * np.linalg.norm(weights) ** 2:
            break
    return weights


def _run(observation: Observation, settings: Values) -> Trace:
    windows = np.ascontiguousarray(observation.windows)
    signature = observation.signatures_of(observation.history_for("conventional")[-1])
    matched = settings["v"] * signature / np.vdot(signature, signature)
    weights = design(windows, signature, matched, _RANK, settings["v"])
    repeats = (len(observation.checkpoints), 1)
    return Trace(windows @ weights.conj(), np.tile(weights, repeats), np.tile(signature, repeats))


BATCH_CCM = family.Receiver(
    name="batch_ccm",
    label="Batch CCM design",
    summary="Section III's design on the whole run at once; it is not causal.",
    family="batch",
    line_style="dash_dot",
    settings=(family.constraint(1.0),),
    run=_run,
    estimator="conventional",
    products=lambda _: 45,
)
