"""The one place where a simulated run's truth is turned into what a receiver may borrow."""

import numpy as np

from ..link.scenario import Scenario
from ..link.signal import Run
from ..settings import Values
from .basis import CodeBasis, code_basis
from .observation import Observation
from .side_information import SideInformation, sign_oracle


def _phase_reference(basis: CodeBasis, response: np.ndarray, kind: str) -> np.ndarray:
    """g = Cᴴp for ``ideal``, and (exp(j arg h₀), 0, ..., 0) for ``first_tap``, in the code's basis."""
    truth = basis.coordinates(response)
    if kind == "ideal":
        return basis.gains**2 * truth
    return basis.start * np.exp(1j * np.angle(basis.start @ truth))


def observe(scenario: Scenario, run: Run, estimation: Values, checkpoints: np.ndarray) -> Observation:
    """``estimation`` holds the values of ESTIMATOR_SETTINGS, and ``training`` for a trained receiver."""
    basis = code_basis(run.code, scenario.taps, estimation["estimator.basis"])
    signature = run.statistics.signature
    borrowed = SideInformation(
        phase=_phase_reference(basis, run.response, estimation["estimator.phase"]),
        sign=sign_oracle(signature),
        signature=signature if estimation["signature"] == "known" else None,
        training=run.bits[: estimation["training"]].copy() if "training" in estimation else None,
    )
    return Observation(run.windows, basis, checkpoints, estimation["estimator.power"], borrowed)
