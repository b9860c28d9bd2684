"""The probe that looks at the channel alone."""

from dataclasses import dataclass

import numpy as np

from ..analysis.delays import delay_statistics
from ..link.channel import RESPONSE_TAPS, sample_rays
from ..link.pulse import TAP_NS
from ..link.scenario import Scenario, model_rays
from .probe import Probe, Record
from .receiver_setup import ReceiverSetup
from .trial import Trial

PROFILE_BIN_TAPS = 8


def uncut_channel(scenario: Scenario, run: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The desired user's response as a share of its whole energy, and the delays and powers of its paths."""
    index = scenario.measured_index(run, scenario.desired)
    if index is None or scenario.measured is None:
        rays = model_rays(scenario.channel, scenario.seed, run, scenario.desired)
        return sample_rays(scenario.channel, rays, scenario.tilt), rays.delays_ns, np.abs(rays.gains) ** 2
    response = np.zeros(RESPONSE_TAPS, complex)
    response[: scenario.measured.taps.shape[1]] = scenario.measured.taps[index]
    return response, (np.arange(RESPONSE_TAPS) - scenario.measured.lead_taps) * TAP_NS, np.abs(response) ** 2


def uncut_statistics(scenario: Scenario, delays: np.ndarray, powers: np.ndarray) -> dict[str, float]:
    """The cut counts from the first tap, which in a measured response lies ahead of the first path."""
    return delay_statistics(delays, powers, scenario.delay_spread_ns + delays[0])


@dataclass(frozen=True)
class DelayProfile(Probe):
    """The power in each nanosecond of the uncut channel, and its delay statistics."""

    def record(self, trial: Trial, setup: ReceiverSetup) -> Record:
        response, delays, powers = uncut_channel(trial.scenario, trial.number)
        profile = (np.abs(response) ** 2).reshape(-1, PROFILE_BIN_TAPS).sum(axis=1)
        return {"profile": profile, **uncut_statistics(trial.scenario, delays, powers)}
