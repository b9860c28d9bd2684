"""Delay statistics of a channel."""

import numpy as np


def delay_statistics(delays_ns: np.ndarray, powers: np.ndarray, cut_ns: float) -> dict[str, float]:
    """Of paths or taps, with delays counted from the first."""
    shares = powers / powers.sum()
    mean = float(shares @ delays_ns)
    return {
        "mean_excess_delay_ns": mean,
        "rms_delay_spread_ns": float(np.sqrt(shares @ (delays_ns - mean) ** 2)),
        "paths_within_10_db": float(np.count_nonzero(shares >= shares.max() / 10)),
        "paths_for_85_percent": float(np.searchsorted(np.sort(shares)[::-1].cumsum(), 0.85) + 1),
        "energy_before_cut": float(shares[delays_ns < cut_ns].sum()),
    }
