"""The probe behind the search for the best settings. It scores few filters, since it runs very often."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...link.scenario import Scenario
from ..probe import Record, ScoringProbe
from ..receiver_setup import ReceiverSetup
from ..scoring import Scoring
from ..trial import Trial

_STRETCHES = 25
"""A mean over time is taken at the middles of this many equal stretches."""


@dataclass(frozen=True)
class Goal(ScoringProbe):
    """Records ``sinr``, by which settings are ranked, and ``last_sinr``, which shows a failed run."""

    mean_over: int = 0
    """``sinr`` is the mean over this many of the first symbols. With 0 it is that of the run's end."""

    def checkpoints(self, scenario: Scenario) -> np.ndarray:
        if not self.mean_over:
            return np.array([scenario.symbols])
        middles = (2 * np.arange(_STRETCHES) + 1) * self.mean_over // (2 * _STRETCHES)
        return np.append(np.unique(middles), self.mean_over)

    def begin(self, trial: Trial, setup: ReceiverSetup) -> Callable[[], Record]:
        """A search tries extreme values, so a plugin's numerical breakdown counts as a failed run."""
        try:
            return super().begin(trial, setup)
        except (ArithmeticError, np.linalg.LinAlgError):
            return lambda: {"sinr": 0.0, "last_sinr": 0.0}

    def score(self, scoring: Scoring, setup: ReceiverSetup) -> Record:
        sinr = np.broadcast_to(scoring.response.sinr(), scoring.checkpoints.shape)
        return {"sinr": sinr[:-1].mean() if self.mean_over else sinr[-1], "last_sinr": sinr[-1]}
