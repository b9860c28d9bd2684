"""The one place where a simulated run's truth is turned into what a receiver may borrow."""

import numpy as np

from ..link.scenario import Scenario
from ..link.signal import Run
from ..settings import Values
from .basis import code_basis
from .observation import Observation


def observe(scenario: Scenario, run: Run, estimation: Values, checkpoints: np.ndarray) -> Observation:
    """``estimation`` holds the values of ESTIMATOR_SETTINGS."""
    basis = code_basis(run.code, scenario.taps, estimation["estimator.basis"])
    truth, signature = basis.coordinates(run.response), run.statistics.signature
    if estimation["estimator.phase"] == "ideal":
        reference = basis.gains**2 * truth
    else:
        reference = basis.start * np.exp(1j * np.angle(basis.start @ truth))
    return Observation(
        windows=run.windows,
        basis=basis,
        checkpoints=checkpoints,
        power=estimation["estimator.power"],
        phase_reference=reference,
        sign_reference=signature,
        known_signature=signature if estimation["signature"] == "known" else None,
    )
