"""The probe that looks at the channel alone."""

from dataclasses import dataclass

import numpy as np

from ...link.channel import RESPONSE_TAPS, sample_rays
from ...link.pulse import TAP_NS
from ...link.scenario import Scenario, model_rays
from ..probe import Probe, Record
from ..receiver_setup import ReceiverSetup
from ..trial import Trial


def delay_statistics(delays_ns: np.ndarray, powers: np.ndarray, cut_ns: float) -> dict[str, float]:
    """The statistics by which IEEE 802.15.3a and 802.15.4a describe a channel.

        mean excess delay τ̄ = Σ P_l τ_l,    RMS delay spread = √(Σ P_l (τ_l − τ̄)²)

    for the shares P_l of the energy, with the counts NP10dB and NP85%, and the share before the cut.
    ``delays_ns`` and ``powers`` are of paths or taps, shape (paths,), and delays count from the first path.
    """
    shares = powers / powers.sum()
    mean = float(shares @ delays_ns)
    return {
        "mean_excess_delay_ns": mean,
        "rms_delay_spread_ns": float(np.sqrt(shares @ (delays_ns - mean) ** 2)),
        "paths_within_10_db": float(np.count_nonzero(shares >= shares.max() / 10)),
        "paths_for_85_percent": float(np.searchsorted(np.sort(shares)[::-1].cumsum(), 0.85) + 1),
        "energy_before_cut": float(shares[delays_ns < cut_ns].sum()),
    }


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
    """The delay statistics, with the cut counted from the first tap, which may lie before the first path."""
    return delay_statistics(delays, powers, scenario.delay_spread_ns + delays[0])


@dataclass(frozen=True)
class DelayProfile(Probe):
    """The power in each nanosecond of the uncut channel, and its delay statistics."""

    def record(self, trial: Trial, setup: ReceiverSetup) -> Record:
        response, delays, powers = uncut_channel(trial.scenario, trial.number)
        profile = (np.abs(response) ** 2).reshape(-1, PROFILE_BIN_TAPS).sum(axis=1)
        return {"profile": profile, **uncut_statistics(trial.scenario, delays, powers)}
