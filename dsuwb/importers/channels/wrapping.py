"""Responses that begin near the end of their record and go on at its start, as after an inverse FFT."""

import numpy as np

from ..questions import ChannelFileError
from .arrivals import FEWEST_FOR_NOISE, path_threshold

_LONGEST_PAUSE_NS = 25
"""A simulated response starts with its record, and may be cut off after a pause this long."""


def _mean_delays(paths: np.ndarray, weights: np.ndarray, count: int) -> np.ndarray:
    """For each path, the mean delay round the circle of ``count`` samples, were it the first."""
    shares = weights / weights.sum()
    return shares @ paths - paths + count * (shares.cumsum() - shares)


def wrap_of(response: np.ndarray, spacing_ns: float, wraps: str, when_unsure: str) -> int:
    """By how many samples to turn a record forward, so that the response is whole.

    Responses decay, so the likeliest start is the one with the least mean delay. ``when_unsure`` is ``yes``,
    ``no`` or ``ask``, for a record that could as well hold an early response and a late echo.
    """
    magnitudes, count = np.abs(response), len(response)
    if wraps == "no" or count < (4 if wraps == "yes" else FEWEST_FOR_NOISE):
        return 0
    noise = 1.25 * min(np.median(quarter) for quarter in np.array_split(magnitudes, 4))
    paths = np.flatnonzero(magnitudes >= path_threshold(response, noise))
    gaps = np.diff(paths, prepend=paths[-1] - count)  # Ahead of each path; the first is across the end.
    delays = _mean_delays(paths, magnitudes[paths], count)
    start = int(np.argmin(np.where(gaps >= gaps.max() / 3, delays, np.inf)))
    silence, across, beyond = gaps[start], gaps[0], count - paths[start]
    shift = int(beyond + silence // 2)
    if start == 0 or wraps == "yes":
        return shift if start else 0

    usual = np.delete(gaps, [0, start]).max(initial=0)
    could_be_pause = paths[0] == 0 and silence * spacing_ns < _LONGEST_PAUSE_NS and when_unsure != "yes"
    if could_be_pause and count * spacing_ns < 2 * _LONGEST_PAUSE_NS:
        is_likely = silence >= 0.8 * count
    else:
        is_likely = silence >= max(count / 4, 2 * usual) or delays[start] < 0.6 * delays[0]
    if not is_likely or silence < 3 * across:
        return 0

    decays = delays[start] <= 0.5 * (count - silence) + 1
    is_trimmed = noise == 0 and across == 1
    is_whole = silence >= max(count / 2, 3 * usual) and across <= 1.5 * usual
    if is_whole and decays and not (is_trimmed or could_be_pause):
        is_skirt = beyond <= 4 and magnitudes[-beyond:].max() < magnitudes[0] / 2
        return 0 if is_skirt and when_unsure == "no" else shift
    if when_unsure == "ask":
        problem = "it has paths near both ends of its record. Does the response wrap round the end?"
        raise ChannelFileError(problem, "wraps", ["yes", "no"])
    return shift if when_unsure == "yes" else 0
