"""Responses that begin near the end of their record and go on at its start, as after an inverse FFT."""

import numpy as np

from ..questions import ChannelFileError
from .arrivals import FEWEST_FOR_NOISE, path_threshold

_LONGEST_PAUSE_NS = 25
"""A simulated response starts with its record, and may be cut off after a pause this long."""
_FEWEST_TO_TURN = 4
"""A shorter record has no quarters in which to measure the noise."""
_QUIETEST_QUARTER_BIAS = 1.25
"""The least of four medians underrates the noise."""

# A wrap shows as a long silence within the record, and a short gap across its end. Looser values here turn
# a late echo into a first path, and stricter ones miss wraps or ask more often.
_LONG_GAP = 3
"""A gap stands out from another if it is this many times as long."""
_LIKELY_SILENCE, _SURE_SILENCE, _SILENCE_OF_A_SHORT_RECORD = 0.25, 0.5, 0.8
"""Shares of the record. A short record that starts with a path needs the most, since it may be cut off."""
_LIKELY_SILENCE_GAPS, _WIDEST_SEAM_GAPS = 2, 1.5
"""The silence, and the gap across the end, as multiples of the longest gap between other paths."""
_MUCH_EARLIER = 0.6
"""Turning is likely right if it cuts the mean delay to this share."""
_SKIRT_SAMPLES = 4
"""A few weak samples at the very end are the rise of a pulse that peaks at sample 0."""


def _mean_delays(paths: np.ndarray, weights: np.ndarray, count: int) -> np.ndarray:
    """For each path, the mean delay if the record of ``count`` samples were turned to start there."""
    shares = weights / weights.sum()
    return shares @ paths - paths + count * (shares.cumsum() - shares)


def wrap_of(response: np.ndarray, spacing_ns: float, wraps: str, when_unsure: str) -> int:
    """By how many samples to turn a record forward, so that the response is whole.

    Responses decay, so the likeliest start is the one with the least mean delay. ``when_unsure`` is ``yes``,
    ``no`` or ``ask``, for a record that could as well hold an early response and a late echo.
    """
    magnitudes, count = np.abs(response), len(response)
    if wraps == "no" or count < (_FEWEST_TO_TURN if wraps == "yes" else FEWEST_FOR_NOISE):
        return 0
    noise = _QUIETEST_QUARTER_BIAS * min(np.median(quarter) for quarter in np.array_split(magnitudes, 4))
    paths = np.flatnonzero(magnitudes >= path_threshold(response, noise))
    gaps = np.diff(paths, prepend=paths[-1] - count)  # Ahead of each path; the first is across the end.
    delays = _mean_delays(paths, magnitudes[paths], count)
    start = int(np.argmin(np.where(gaps >= gaps.max() / _LONG_GAP, delays, np.inf)))
    silence, across, beyond = gaps[start], gaps[0], count - paths[start]
    shift = int(beyond + silence // 2)
    if start == 0 or wraps == "yes":
        return shift if start else 0

    usual = np.delete(gaps, [0, start]).max(initial=0)
    could_be_pause = paths[0] == 0 and silence * spacing_ns < _LONGEST_PAUSE_NS and when_unsure != "yes"
    if could_be_pause and count * spacing_ns < 2 * _LONGEST_PAUSE_NS:
        is_likely = silence >= _SILENCE_OF_A_SHORT_RECORD * count
    else:
        is_silent = silence >= max(_LIKELY_SILENCE * count, _LIKELY_SILENCE_GAPS * usual)
        is_likely = is_silent or delays[start] < _MUCH_EARLIER * delays[0]
    if not is_likely or silence < _LONG_GAP * across:
        return 0

    decays = delays[start] <= (count - silence) / 2 + 1  # The weight lies in the earlier half.
    is_trimmed = noise == 0 and across == 1
    is_whole = (
        silence >= max(_SURE_SILENCE * count, _LONG_GAP * usual) and across <= _WIDEST_SEAM_GAPS * usual
    )
    if is_whole and decays and not (is_trimmed or could_be_pause):
        is_skirt = beyond <= _SKIRT_SAMPLES and magnitudes[-beyond:].max() < magnitudes[0] / 2
        return 0 if is_skirt and when_unsure == "no" else shift
    if when_unsure == "ask":
        problem = "it has paths near both ends of its record. Does the response wrap round the end?"
        raise ChannelFileError(problem, "wraps", ["yes", "no"])
    return shift if when_unsure == "yes" else 0
