"""The probe that follows a run through its event."""

from dataclasses import dataclass

import numpy as np

from ..link.scenario import Scenario
from .probe import Record
from .probes import OverTime, checkpoints
from .receiver_setup import ReceiverSetup
from .scoring import Scoring

_AFTER_EVENT = (0, 1, 2, 5, 10, 15, 20, 30, 40, 50, 60, 80, 100, 125, 150, 175, 200, 225, 250)


def last_undisturbed(scenario: Scenario) -> int:
    """The last symbol whose window the event does not reach."""
    assert scenario.change is not None
    return max(0, scenario.change.at - scenario.neighbours - 1)


def steady_from(scenario: Scenario) -> int:
    """Where the last quarter of the time after the event begins, or of the run if it has none."""
    return scenario.symbols - (scenario.symbols - (scenario.change.at if scenario.change else 0)) // 4


@dataclass(frozen=True)
class ThroughEvent(OverTime):
    """Checkpoints crowd after the event. It adds the SINR just before, and the mean at the end."""

    def checkpoints(self, scenario: Scenario) -> np.ndarray:
        points = checkpoints(scenario.symbols)
        if scenario.change is None:
            return points
        near = np.append(last_undisturbed(scenario), np.add(scenario.change.at, _AFTER_EVENT))
        return np.union1d(points, near[near < scenario.symbols])

    def score(self, scoring: Scoring, setup: ReceiverSetup) -> Record:
        record, scenario = super().score(scoring, setup), scoring.trial.scenario
        points, sinr = scoring.checkpoints, np.asarray(record["sinr"])
        if scenario.change is not None:
            record["sinr_before"] = sinr[points == last_undisturbed(scenario)][0]
        return record | {"sinr_steady": sinr[points >= steady_from(scenario)].mean()}
