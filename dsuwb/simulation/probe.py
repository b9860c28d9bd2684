"""What a simulation records of each run."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from ..link.scenario import Scenario
from .receiver_setup import ReceiverSetup
from .scoring import Scoring
from .trial import Trial

Record = dict[str, np.ndarray | float]


@dataclass(frozen=True)
class Probe:
    cacheable: ClassVar[bool] = True

    def record(self, trial: Trial, setup: ReceiverSetup) -> Record:
        raise NotImplementedError

    def begin(self, trial: Trial, setup: ReceiverSetup) -> Callable[[], Record]:
        """Do the slow part of ``record``, and return a function that finishes it."""
        record = self.record(trial, setup)
        return lambda: record


@dataclass(frozen=True)
class ScoringProbe(Probe):
    """A probe that runs a receiver, and then scores its trace against the true link."""

    def checkpoints(self, scenario: Scenario) -> np.ndarray:
        raise NotImplementedError

    def score(self, scoring: Scoring, setup: ReceiverSetup) -> Record:
        raise NotImplementedError

    def begin(self, trial: Trial, setup: ReceiverSetup) -> Callable[[], Record]:
        points = self.checkpoints(trial.scenario)
        return partial(self.score, Scoring(trial, trial.trace(setup, points), points), setup)

    def record(self, trial: Trial, setup: ReceiverSetup) -> Record:
        return self.begin(trial, setup)()
