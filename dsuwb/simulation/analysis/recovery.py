"""How far a receiver stays behind the bound, and how soon it is back after an event."""

import math

import numpy as np

from .tally import Interval


def loss_db(bound: np.ndarray, receiver: np.ndarray) -> Interval:
    """10 log₁₀(mean bound / mean receiver), from linear SINRs of the same runs, each of shape (runs,).

    The limits are the delta method's for a ratio of paired means: what a run does to both cancels.
    """
    from scipy.special import stdtrit  # Slow to import.

    with np.errstate(divide="ignore", invalid="ignore"):
        value = 10 * np.log10(bound.mean() / receiver.mean())
        residuals = bound / bound.mean() - receiver / receiver.mean()
    half, runs = math.nan, len(bound)
    if runs > 1:
        half = 10 / math.log(10) * stdtrit(runs - 1, 0.975) * residuals.std(ddof=1) / math.sqrt(runs)
    return Interval(value, value - half, value + half)


def symbols_until(elapsed: np.ndarray, losses_db: np.ndarray, level_db: float) -> int | None:
    """When a loss first falls to a level, interpolated between checkpoints; None if it never does.

    ``elapsed`` counts the symbols since the event, and both arrays have shape (checkpoints,).
    """
    reached = np.flatnonzero(losses_db <= level_db)
    if not len(reached):
        return None
    if (first := reached[0]) == 0:
        return 0
    share = (level_db - losses_db[first]) / (losses_db[first - 1] - losses_db[first])
    return round(elapsed[first] - share * (elapsed[first] - elapsed[first - 1]))
