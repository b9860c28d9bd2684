"""Delay statistics of a channel."""

import numpy as np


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
