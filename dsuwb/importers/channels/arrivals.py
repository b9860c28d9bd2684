"""Where a response begins and ends among the noise of its record."""

import math
from dataclasses import dataclass

import numpy as np

WEAKEST_FIRST_PATH = 0.1
"""As a share of the peak: 20 dB. Anything weaker holds under 1% of the peak's energy."""
FEWEST_FOR_NOISE = 32
"""A shorter record has under 8 samples in each quarter, too few for a median to measure noise."""
# Noise passes these multiples of its median magnitude about once in a million samples.
_COMPLEX_MARGIN, _REAL_MARGIN = 4.5, 7.3
COMPLEX_MEDIAN, _REAL_MEDIAN = 0.8326, 0.6745
"""The median magnitude of Gaussian noise of unit power."""
_ALWAYS_A_PATH = 0.5
"""Half of the peak counts as a path even within the noise's margin, or a weak record would have none."""

_RARE_PEAK_EXPONENT = 9
"""The largest of n noise powers passes ln n + 9 times their mean about once in e⁹ = 8,000 records."""
_LEVEL_POWER_RATIO, _LEVEL_DEVIATIONS = 4, 4
"""A record is level if its quarters' powers differ by under 6 dB, or by under 4 standard deviations."""

_LONE_SAMPLES, _LONE_NS, _LONE_MARGINS = 3, (8, 50), (1.2, 3)
"""A peak 8 to 50 ns from all other paths must pass the noise's margin 1.2 to 3 times, since taking a far
spike for a path spoils the delays more. Fewer than 3 samples apart, two peaks may be one pulse."""
_NEVER_A_SPIKE = 0.7
"""A lone peak with half of the strongest path's power is kept, however far away it lies."""

# What shows a noise floor. Looser values drop dense paths as noise, and stricter ones keep noise as paths.
_SHORTEST_LEAD_NS, _SHORTEST_LEAD_SAMPLES = 4, 4
"""Less than this ahead of the first path may be the rise of its pulse."""
_MEASURABLE_LEAD_SAMPLES = 16
"""With this many samples ahead of the first path, their median alone measures the noise."""
_MAX_LEAD_OVER_TAIL = 1.3
"""A lead that is louder than the record's end by more than chance holds weak paths."""
_MIN_LEAD_OVER_TAIL = 0.4
"""A short lead about as loud as the record's end shows that the end is noise too."""
_MAX_TAIL_FALL = 2
"""If the magnitude halves from the second quarter to the last, the response is still decaying."""
_CLEAR_PEAK, _TOWERING_PEAK = 8, 100
"""The peak over a level tail: at 18 dB the tail may be noise, and at 40 dB it does not matter."""
_LONG_RECORD_NS = 100
"""Indoor echoes decay within this time, so a tail that stays level for as long is noise."""
_MAX_FLAT_FALL, _MEDIANS_SCATTER = 1.5, 3
"""By chance, the medians of two stretches of n samples of noise differ by a factor of up to exp(3 / √n),
which is three standard deviations. In short stretches, no more than 1.5 is put down to chance."""
_HARMFUL_NOISE_SHARE = 0.1
"""A weaker sign of a floor is enough where the noise would be this much of the channel's energy."""


@dataclass(frozen=True)
class Arrivals:
    """Where the paths lie in a record. Each place is a sample's index, counted from 0."""

    first: int
    end: int
    """The sample after the last that holds more than noise."""
    noise: float
    """The noise's RMS magnitude; 0 where none can be measured."""
    spike: int | None
    """The first lone sample that was taken for noise, though it passes the margin."""


def _margin(response: np.ndarray) -> float:
    return _COMPLEX_MARGIN if response.imag.any() else _REAL_MARGIN


def path_threshold(response: np.ndarray, noise: float) -> float:
    """The least magnitude of a path, where ``noise`` is the noise's median magnitude."""
    peak = np.abs(response).max()
    return max(min(_margin(response) * noise, _ALWAYS_A_PATH * peak), WEAKEST_FIRST_PATH * peak)


def is_noise(response: np.ndarray) -> bool:
    """Whether no sample is higher than noise would reach in such a record, and the power is level."""
    magnitudes, count = np.abs(response), len(response)
    if count < FEWEST_FOR_NOISE:
        return False
    is_complex, reach = response.imag.any(), math.log(count) + _RARE_PEAK_EXPONENT
    margin = math.sqrt(reach) / COMPLEX_MEDIAN if is_complex else math.sqrt(2 * reach) / _REAL_MEDIAN
    powers = [np.mean(quarter**2) for quarter in np.array_split(magnitudes, 4)]
    deviation = math.sqrt((8 if is_complex else 16) / count)  # Of the log of two quarters' ratio of powers.
    chance = max(_LEVEL_POWER_RATIO, math.exp(_LEVEL_DEVIATIONS * deviation))
    return bool(magnitudes.max() < margin * np.median(magnitudes) and max(powers) < chance * min(powers))


def _farthest_path(
    places: np.ndarray, magnitudes: np.ndarray, peak: int, clear: float, spacing_ns: float
) -> int:
    """``places`` lead away from the ``peak`` on one side, and ``clear`` is the noise's margin."""
    edge = peak
    apart = np.abs(np.diff(places, prepend=peak)) >= max(_LONE_SAMPLES, _LONE_NS[0] / spacing_ns)
    if not len(places):
        return edge
    starts = np.union1d(0, np.flatnonzero(apart))
    heights, lasts = np.maximum.reduceat(magnitudes[places], starts), places[np.append(starts[1:], 0) - 1]
    for start, height, last in zip(starts.tolist(), heights.tolist(), lasts.tolist(), strict=True):
        distance_ns = abs(places[start] - edge) * spacing_ns
        needed = min(
            np.interp(distance_ns, _LONE_NS, _LONE_MARGINS) * clear, _NEVER_A_SPIKE * magnitudes[peak]
        )
        if not apart[start] or height >= needed:
            edge = last
    return edge


def _floor(magnitudes: np.ndarray, first: int, spacing_ns: float) -> float:
    """The noise's median magnitude, or 0 if the record shows no stretch that is surely noise."""
    if len(magnitudes) < FEWEST_FOR_NOISE:
        return 0
    has_lead = first >= max(_SHORTEST_LEAD_SAMPLES, _SHORTEST_LEAD_NS / spacing_ns)
    ahead = np.median(magnitudes[:first]) if has_lead else 0
    earlier, later, last = (np.median(part) for part in np.array_split(magnitudes, 4)[1:])
    if has_lead and first >= _MEASURABLE_LEAD_SAMPLES:
        return float(min(ahead, _MAX_LEAD_OVER_TAIL * last))
    peak = magnitudes.max()
    is_level = earlier < _MAX_TAIL_FALL * last and peak > _CLEAR_PEAK * last
    is_long = len(magnitudes) * spacing_ns >= _LONG_RECORD_NS
    is_proven = is_long or ahead > _MIN_LEAD_OVER_TAIL * last or peak > _TOWERING_PEAK * last
    if is_level and is_proven:
        return float(last)

    # The peak is weak, or the response reaches into the second quarter.
    chance = min(_MAX_FLAT_FALL, math.exp(_MEDIANS_SCATTER / math.sqrt(len(magnitudes) / 4)))
    lead_agrees = _MIN_LEAD_OVER_TAIL * last < ahead < last / _MIN_LEAD_OVER_TAIL
    is_flat = later < chance * last and (lead_agrees or (is_long and earlier < chance * last))
    is_harmful = (last / COMPLEX_MEDIAN) ** 2 > _HARMFUL_NOISE_SHARE * np.mean(magnitudes**2)
    return float(last) if is_flat and is_harmful else 0


def arrivals_of(response: np.ndarray, spacing_ns: float) -> Arrivals:
    """The first path is the first sample that is clear of the noise and within 20 dB of the strongest."""
    magnitudes = np.abs(response)
    peak, count, margin = int(magnitudes.argmax()), len(magnitudes), _margin(response)
    # Either end may still hold paths, so the quieter of the lead and the last tenth stands for the noise.
    ahead, behind = np.median(magnitudes[: max(peak, 1)]), np.median(magnitudes[-1 - count // 10 :])
    quiet = min(ahead, behind) if count >= FEWEST_FOR_NOISE else 0
    early = np.flatnonzero(magnitudes[:peak] >= path_threshold(response, quiet))[::-1]
    clear = margin * min(ahead, np.median(magnitudes)) if quiet else 0
    first = _farthest_path(early, magnitudes, peak, clear, spacing_ns)
    spike = int(early[-1]) if len(early) and early[-1] != first else None

    if not (floor := _floor(magnitudes, first, spacing_ns)):
        return Arrivals(first, count, 0, spike)
    is_signed = not response.imag.any() and (response.real < 0).any()
    noise = floor / (_REAL_MEDIAN if is_signed else COMPLEX_MEDIAN)
    late = peak + 1 + np.flatnonzero(magnitudes[peak + 1 :] >= margin * floor)
    # A diffuse tail counts for as long as it holds more power than the noise does.
    diffuse = peak + int(np.argmax(np.cumsum(magnitudes[peak:] ** 2 - 2 * noise**2)))
    last = max(diffuse, _farthest_path(late, magnitudes, peak, margin * floor, spacing_ns))
    return Arrivals(first, min(count, last + 2), noise, spike)
