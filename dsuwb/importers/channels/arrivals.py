"""Where a response begins and ends among the noise of its record."""

import math
from dataclasses import dataclass

import numpy as np

WEAKEST_FIRST_PATH = 0.1
FEWEST_FOR_NOISE = 32
_FEWEST_AHEAD = 16
# Noise passes these multiples of its median magnitude about once in a million samples.
_COMPLEX_MARGIN, _REAL_MARGIN = 4.5, 7.3
_COMPLEX_MEDIAN, _REAL_MEDIAN = 0.8326, 0.6745
"""The median magnitude of Gaussian noise of unit power."""
_SHORTEST_LEAD_NS, _LONG_RECORD_NS = 4, 100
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


def path_threshold(response: np.ndarray, noise: float) -> float:
    """Clear of noise with that median magnitude, and within 20 dB of the strongest sample."""
    peak = np.abs(response).max()
    return max(min(_margin(response) * noise, peak / 2), WEAKEST_FIRST_PATH * peak)


def is_noise(response: np.ndarray) -> bool:
    """Whether no sample is higher than noise would reach in such a record, and the power is level."""
    magnitudes, count = np.abs(response), len(response)
    if count < FEWEST_FOR_NOISE:
        return False
    # Of n samples, the largest passes this power about once in 10,000 records.
    is_complex, reach = response.imag.any(), math.log(count) + 9
    margin = math.sqrt(reach) / _COMPLEX_MEDIAN if is_complex else math.sqrt(2 * reach) / _REAL_MEDIAN
    powers = [np.mean(quarter**2) for quarter in np.array_split(magnitudes, 4)]
    chance = max(4, math.exp(4 * math.sqrt((8 if is_complex else 16) / count)))
    return bool(magnitudes.max() < margin * np.median(magnitudes) and max(powers) < chance * min(powers))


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


def _floor(magnitudes: np.ndarray, first: int, spacing_ns: float) -> float:
    """The median magnitude of what is surely noise, or 0. Dense paths can look like it for a while."""
    if len(magnitudes) < FEWEST_FOR_NOISE:
        return 0
    has_lead = first >= max(4, _SHORTEST_LEAD_NS / spacing_ns)
    ahead = np.median(magnitudes[:first]) if has_lead else 0
    earlier, _, last = (np.median(part) for part in np.array_split(magnitudes, 4)[1:])
    if has_lead and first >= _FEWEST_AHEAD:
        return float(min(ahead, 1.3 * last))
    peak = magnitudes.max()
    is_level = earlier < 2 * last and peak > 8 * last
    is_long = len(magnitudes) * spacing_ns >= _LONG_RECORD_NS
    return float(last) if is_level and (is_long or ahead > 0.4 * last or peak > 100 * last) else 0


def arrivals_of(response: np.ndarray, spacing_ns: float) -> Arrivals:
    """The first path is the first sample that is clear of the noise and within 20 dB of the strongest."""
    magnitudes = np.abs(response)
    peak, count, margin = int(magnitudes.argmax()), len(magnitudes), _margin(response)
    # Either end may still hold paths, so the quieter one stands for the noise.
    ahead, behind = np.median(magnitudes[: max(peak, 1)]), np.median(magnitudes[-1 - count // 10 :])
    quiet = min(ahead, behind) if count >= FEWEST_FOR_NOISE else 0
    early = np.flatnonzero(magnitudes[:peak] >= path_threshold(response, quiet))[::-1]
    clear = margin * min(ahead, np.median(magnitudes)) if quiet else 0
    first = _reach(early, magnitudes, peak, clear, spacing_ns)
    spike = int(early[-1]) if len(early) and early[-1] != first else None

    if not (floor := _floor(magnitudes, first, spacing_ns)):
        return Arrivals(first, count, 0, spike)
    is_signed = not response.imag.any() and (response.real < 0).any()
    noise = floor / (_REAL_MEDIAN if is_signed else _COMPLEX_MEDIAN)
    late = peak + 1 + np.flatnonzero(magnitudes[peak + 1 :] >= margin * floor)
    # A diffuse tail counts for as long as it holds more power than the noise does.
    diffuse = peak + int(np.argmax(np.cumsum(magnitudes[peak:] ** 2 - 2 * noise**2)))
    last = max(diffuse, _reach(late, magnitudes, peak, margin * floor, spacing_ns))
    return Arrivals(first, min(count, last + 2), noise, spike)
