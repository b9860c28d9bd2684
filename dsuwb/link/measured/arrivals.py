"""Where a response begins and ends among the noise of its record."""

import math
from dataclasses import dataclass

import numpy as np

from .questions import question

WEAKEST_FIRST_PATH = 0.1
_FEWEST_FOR_NOISE = 32
_FEWEST_AHEAD = 16
# Noise passes these multiples of its median magnitude about once in a million samples.
_COMPLEX_MARGIN, _REAL_MARGIN = 4.5, 7.3
_COMPLEX_MEDIAN, _REAL_MEDIAN = 0.8326, 0.6745
"""The median magnitude of Gaussian noise of unit power."""
_LONE_NS, _LONE_MARGINS = (8, 50), (1.2, 3)
"""A blip that far from the other paths must pass the noise's margin that many times."""


@dataclass(frozen=True)
class Arrivals:
    """Places are samples of the record, counted from 0."""

    first: int
    end: int
    """The sample after the last that holds more than noise."""
    noise: float
    """Its RMS magnitude; 0 where none can be measured."""
    spike: int | None
    """The first lone sample that was taken for noise, though it passes the margin."""


def _margin(response: np.ndarray) -> float:
    return _COMPLEX_MARGIN if response.imag.any() else _REAL_MARGIN


def _threshold(response: np.ndarray, noise: float) -> float:
    """Clear of noise with that median magnitude, and within 20 dB of the strongest sample."""
    peak = np.abs(response).max()
    return max(min(_margin(response) * noise, peak / 2), WEAKEST_FIRST_PATH * peak)


def is_noise(response: np.ndarray) -> bool:
    """Whether no sample is higher than noise would reach in such a record, and the power is level."""
    magnitudes, count = np.abs(response), len(response)
    if count < _FEWEST_FOR_NOISE:
        return False
    # Of n samples, the largest passes this power about once in 10,000 records.
    is_complex, reach = response.imag.any(), math.log(count) + 9
    margin = math.sqrt(reach) / _COMPLEX_MEDIAN if is_complex else math.sqrt(2 * reach) / _REAL_MEDIAN
    powers = [np.mean(quarter**2) for quarter in np.array_split(magnitudes, 4)]
    chance = max(4, math.exp(4 * math.sqrt((8 if is_complex else 16) / count)))
    return bool(magnitudes.max() < margin * np.median(magnitudes) and max(powers) < chance * min(powers))


def _is_surely_one_response(magnitudes: np.ndarray, paths: np.ndarray, beyond: int) -> bool:
    """Whether the ``paths``, with the last ``beyond`` samples put first, are close and decay as usual."""
    count = len(magnitudes)
    delays = (paths + beyond) % count
    gaps, across = np.sort(np.diff(paths)), count - paths[-1] + paths[0]
    if len(gaps) < 2 or gaps[-1] < max(count / 2, 3 * gaps[-2]) or across > 1.5 * gaps[-2]:
        return False
    return bool(np.average(delays, weights=magnitudes[paths] ** 2) <= 0.5 * delays.max() + 1)


def wrap_of(response: np.ndarray, wraps: str, when_unsure: str) -> int:
    """By how many samples to turn a record forward, so that a response that wraps round its end is whole.

    It may wrap if paths lie near both ends, with a long silence between them. ``when_unsure`` is ``yes``,
    ``no`` or ``ask``, for a record that could as well hold an early response and a late echo.
    """
    magnitudes, count = np.abs(response), len(response)
    if wraps == "no" or count < (4 if wraps == "yes" else _FEWEST_FOR_NOISE):
        return 0
    noise = 1.25 * min(np.median(quarter) for quarter in np.array_split(magnitudes, 4))
    paths = np.flatnonzero(magnitudes >= _threshold(response, noise))
    gaps, across = np.diff(paths), count - paths[-1] + paths[0]
    if not len(gaps) or gaps.max() <= across:
        return 0
    silence, beyond = gaps.max(), count - paths[gaps.argmax() + 1]
    shift = int(beyond + silence // 2)
    if wraps == "yes":
        return shift
    if silence < max(count / 4, 3 * across, *2 * np.sort(gaps)[-2:-1]):
        return 0
    is_trimmed = noise == 0 and across == 1
    if not is_trimmed and _is_surely_one_response(magnitudes, paths, beyond):
        is_skirt = beyond <= 4 and magnitudes[-beyond:].max() < magnitudes[0] / 2
        return 0 if is_skirt and when_unsure == "no" else shift
    if when_unsure == "ask":
        problem = "it has paths near both ends of its record. Does the response wrap round the end?"
        raise question(problem, "wraps", ["yes", "no"])
    return shift if when_unsure == "yes" else 0


def _reach(places: np.ndarray, magnitudes: np.ndarray, peak: int, clear: float, spacing_ns: float) -> int:
    """The farthest of the ``places`` that is a path. They lead away from the ``peak``, on one side of it."""
    edge = peak
    apart = np.abs(np.diff(places, prepend=peak)) >= max(3, _LONE_NS[0] / spacing_ns)
    if not len(places):
        return edge
    starts = np.union1d(0, np.flatnonzero(apart))
    heights, lasts = np.maximum.reduceat(magnitudes[places], starts), places[np.append(starts[1:], 0) - 1]
    for start, height, last in zip(starts.tolist(), heights.tolist(), lasts.tolist(), strict=True):
        distance_ns = abs(places[start] - edge) * spacing_ns
        needed = min(np.interp(distance_ns, _LONE_NS, _LONE_MARGINS) * clear, 0.7 * magnitudes[peak])
        if not apart[start] or height >= needed:
            edge = last
    return edge


def _floor(magnitudes: np.ndarray, first: int) -> float:
    """The median magnitude of what is surely noise: that ahead of the first path, or a level tail."""
    if len(magnitudes) < _FEWEST_FOR_NOISE:
        return 0
    if first >= _FEWEST_AHEAD:
        return float(np.median(magnitudes[:first]))
    earlier, *_, last = (np.median(part) for part in np.array_split(magnitudes, 4)[1:])
    return float(last) if earlier < 1.5 * last and magnitudes.max() > 8 * last else 0


def arrivals_of(response: np.ndarray, spacing_ns: float) -> Arrivals:
    """The first path is the first sample that is clear of the noise and within 20 dB of the strongest."""
    magnitudes = np.abs(response)
    peak, count, margin = int(magnitudes.argmax()), len(magnitudes), _margin(response)
    # Either end may still hold paths, so the quieter one stands for the noise.
    ahead, behind = np.median(magnitudes[: max(peak, 1)]), np.median(magnitudes[-1 - count // 10 :])
    quiet = min(ahead, behind) if count >= _FEWEST_FOR_NOISE else 0
    early = np.flatnonzero(magnitudes[:peak] >= _threshold(response, quiet))[::-1]
    clear = margin * min(ahead, np.median(magnitudes)) if quiet else 0
    first = _reach(early, magnitudes, peak, clear, spacing_ns)
    spike = int(early[-1]) if len(early) and early[-1] != first else None

    if not (floor := _floor(magnitudes, first)):
        return Arrivals(first, count, 0, spike)
    is_signed = not response.imag.any() and (response.real < 0).any()
    noise = floor / (_REAL_MEDIAN if is_signed else _COMPLEX_MEDIAN)
    late = peak + 1 + np.flatnonzero(magnitudes[peak + 1 :] >= margin * floor)
    # A diffuse tail counts for as long as it holds more power than the noise does.
    diffuse = peak + int(np.argmax(np.cumsum(magnitudes[peak:] ** 2 - 2 * noise**2)))
    last = max(diffuse, _reach(late, magnitudes, peak, margin * floor, spacing_ns))
    return Arrivals(first, min(count, last + 2), noise, spike)
