"""The batch CCM design of Section III: T_opt and w̄_opt in turn, on the statistics of a whole run.

    T_opt = R_Y⁻¹ (D_T − λ_T p̂ w̄ᴴ / 2) R_w⁻¹          (18), (19)
    w̄_opt = R_ȳ⁻¹ (d_r̄ − λ_w Tᴴ p̂ / 2)                (21), (22)

The expectations are means over the run, and p̂ is the conventional estimator's last estimate.
"""

import numpy as np

from ...core.abandonment import stop_if_abandoned
from ...core.settings import Values
from .. import declaration
from ..observation import Observation
from ..trace import Trace

_RANK = 3
"""Any rank gives the same filter, because T_opt has rank one."""
_MAX_ROUNDS = 30
_SETTLED = 1e-5
"""The rounds stop once the filter's change has less than this share of the filter's energy."""
_LOADING = 1e-9
"""This share of R_y's trace is added to its diagonal, as a run shorter than the window leaves it singular."""


def _constrained(solutions: np.ndarray, signature: np.ndarray, v: float) -> np.ndarray:
    """R⁻¹ (d − λ p / 2) at the λ that gives the gain v. The columns of ``solutions`` are R⁻¹ d and R⁻¹ p."""
    unconstrained, whitened = solutions.T
    return unconstrained + whitened * (v - np.vdot(signature, unconstrained)) / np.vdot(signature, whitened)


def _moments(windows: np.ndarray, outputs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """E[|y|² r rᴴ] and E[y* r]. The first is formed as AᵀA of a real A, which halves its cost."""
    parts = windows.view(float) * np.abs(outputs)[:, None]
    gram = parts.T @ parts
    covariance = gram[::2, ::2] + gram[1::2, 1::2] + 1j * (gram[1::2, ::2] - gram[::2, 1::2])
    return covariance / len(windows), outputs.conj() @ windows / len(windows)


def design(windows: np.ndarray, signature: np.ndarray, start: np.ndarray, rank: int, v: float) -> np.ndarray:
    """The filter T w̄ that the alternation reaches from the filter ``start``.

    ``windows`` is contiguous, shape (symbols, M). ``signature``, ``start`` and the result have shape (M,).
    """
    weights, reduced = start, np.ones(rank, complex)
    for _ in range(_MAX_ROUNDS):
        stop_if_abandoned()
        covariance, correlation = _moments(windows, windows @ weights.conj())
        covariance += _LOADING * np.trace(covariance).real * np.eye(len(covariance))
        # R_w = w̄ w̄ᴴ has rank one, and with its pseudo-inverse so has T_opt.
        column = _constrained(
            np.linalg.solve(covariance, np.column_stack([correlation, signature])), signature, v
        )
        row = reduced.conj() / np.vdot(reduced, reduced)
        transformation = np.outer(column, row)

        reduced_windows = np.outer(windows @ column.conj(), row.conj())
        reduced_signature = signature @ transformation.conj()
        covariance, correlation = _moments(reduced_windows, reduced_windows @ reduced.conj())
        inverse = np.linalg.pinv(covariance, rcond=1e-10, hermitian=True)
        reduced = _constrained(
            inverse @ np.column_stack([correlation, reduced_signature]), reduced_signature, v
        )

        # Take half steps. Whole ones overshoot, as the cost's curvature is two to three times that of R_y.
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


BATCH_CCM = declaration.Receiver(
    name="batch_ccm",
    label="Batch CCM design",
    summary="Section III's design on the whole run at once; it is not causal.",
    family="batch",
    line_style="dash_dot",
    settings=(declaration.constraint(1.0),),
    run=_run,
    estimator="conventional",
    products=lambda _: 16,
)
