"""Finding a few of our symbols by correlation, over timing, carrier and clock.

It needs neither a covariance nor varying data, and its cost grows with the recording alone.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import fft

from .carrier import carrier_phases, running_mean, steady_carrier
from .channel import MeanSymbol, repeats, window_span
from .clock import MAX_CLOCK_ERROR
from .waveform import Waveform

CARRIER_RANGE = 0.5
"""How far the carrier is searched unless the user says."""
SHORT_BLOCK, LONG_BLOCK = 32, 256
"""Symbols whose correlations are summed. Blocks overlap by half, so a burst of 48 holds a short one."""
FEWEST_SYMBOLS = 12
"""Fewer symbols than this are not taken for a burst: noise could pass for them."""

_CARRIER_STEP = 0.5
"""A carrier midway between two that are tried loses 0.9 dB."""
_MOST_DRIFTS = {SHORT_BLOCK: 33, LONG_BLOCK: 16}
"""Chips of drift over a block that are tried each way. The first covers 1000 ppm with 1,023 chips."""
_DRIFT_HANDICAP = 0.97
"""Keeps noise from choosing a drift where the stated clock does as well."""
_FALSE_ALARMS = 1e-6
"""The chance that a block of noise has a peak."""
_STRONG_PEAK, _PROMINENT = 3.0, 6.0
"""Other users make the scores uneven. So a peak under 3 must also stand out by 6 median deviations (4σ)."""
_CHIPS_AT_ONCE = 2**15
_RISING = 1.2
"""A block gives way to the next if that scores higher by this factor, and so holds more of the burst."""
_ON_AIR = 0.35
"""A block's first and last symbols are dropped while their power is under this share of the highest."""
_PULSE_CHIPS = 2
"""The chips before and after a path over which its pulse is still seen."""


@dataclass(frozen=True)
class Target:
    """What is looked for."""

    code: np.ndarray
    """At unit norm."""
    echo_chips: int
    carrier_range: float = CARRIER_RANGE

    @property
    def chips(self) -> int:
        return len(self.code)

    @property
    def window(self) -> int:
        """M."""
        return self.chips + self.echo_chips

    @property
    def row(self) -> int:
        """The neighbouring paths that the correlator allows for: well under a symbol's worth."""
        return max(min(self.echo_chips + 1 + _PULSE_CHIPS, self.chips * 7 // 8), 1)

    def delays_around(self, bits: np.ndarray, reach: int) -> range:
        """Where paths may lie around the strongest. Repeating symbols leave room for one symbol's worth."""
        if repeats(bits) and 2 * reach >= self.chips:
            return range(-(self.chips // 4), min(self.chips - self.chips // 4, reach + 1))
        return range(-reach, reach + 1)


@dataclass(frozen=True)
class Seed:
    """Some consecutive symbols that carry our code. The tracker starts from them."""

    times: np.ndarray
    carrier: float
    symbols: np.ndarray
    """b exp(jθ) of each."""
    fingers: range
    """The delays, from ``times``, that hold the paths."""
    sinr: float
    needs_whitening: bool = False
    """Whether interference hides it from a correlator, so that whole windows have to be filtered."""


@dataclass(frozen=True)
class Peak:
    times: np.ndarray
    carrier: float
    score: float


def _matches(spectra: np.ndarray, energies: np.ndarray, code: np.ndarray, carrier: float) -> np.ndarray:
    """−(Nc − 1) ln(1 − c) at each half chip, where c is the share of a symbol's energy that the code matches.

    In white noise of any power this is exponential with mean 1, so neither gain steps nor clicks disturb it.
    """
    template = code * np.exp(2j * np.pi * carrier * np.arange(len(code)) / len(code))
    matched = fft.ifft(spectra * fft.fft(template.astype(np.complex64), spectra.shape[1]).conj())
    shares = np.abs(matched[:, : energies.shape[1]]) ** 2 / energies
    return ((1 - len(code)) * np.log1p(-np.minimum(shares, 0.99))).T.ravel()


def _noise_score(waveform: Waveform, target: Target, length: int) -> float:
    """The highest that noise gives a block, among all the timings, carriers and drifts that are tried."""
    from scipy.special import gammainccinv

    tried = (
        2 * target.chips * (4 * target.carrier_range + 1) * (2 * length * target.chips * MAX_CLOCK_ERROR + 1)
    )
    freedom = length / 2 if waveform.is_real else length
    return float(gammainccinv(freedom, _FALSE_ALARMS / tried) / freedom)


def _block_peaks(
    waveform: Waveform, target: Target, start: float, stop: float, blocks: int, length: int
) -> list[Peak]:
    """The best timing, carrier and drift in each block. Scores are 1 on average for noise."""
    chips, hop = target.chips, length // 2
    count = (blocks + 1) * hop * chips
    samples = waveform.at(start + np.arange(count + chips) + np.array([[0], [0.5]]))
    samples[:, max(math.ceil(stop - start), 0) :] = 0
    sums = np.pad(np.abs(samples) ** 2, ((0, 0), (1, 0))).cumsum(axis=1)
    samples /= (scale := math.sqrt(sums.max() / count) or 1)
    energies = ((sums[:, chips:-1] - sums[:, :count]) / scale**2 + 1e-7).astype(np.float32)
    spectra = fft.fft(samples.astype(np.complex64), fft.next_fast_len(count + chips))

    most = min(round(length * chips * MAX_CLOCK_ERROR), _MOST_DRIFTS[length])
    group = min(hop, 1 << int(math.log2(max(length / (2 * most or 1), 1))))  # They drift by half a chip.
    middles = (np.arange(length // group) + 0.5) * group / length - 0.5
    steps = math.ceil(target.carrier_range / _CARRIER_STEP - 0.5)
    best, least = np.zeros((4, blocks)), _noise_score(waveform, target, length)
    for carrier in _CARRIER_STEP * np.arange(-steps, steps + 1):
        rows = _matches(spectra, energies, target.code, carrier).reshape(-1, group, 2 * chips).sum(axis=1)
        twice = np.tile(rows, 2)
        for drift in range(-most, most + 1):
            profiles = np.zeros((blocks, 2 * chips), np.float32)
            for row, shift in enumerate(np.rint(2 * drift * middles).astype(int) % (2 * chips)):
                profiles += twice[row :: hop // group][:blocks, shift : shift + 2 * chips]
            scores = profiles.max(axis=1) / length * (_DRIFT_HANDICAP if drift else 1)
            if (scores > np.maximum(best[0], least)).any():
                usual = np.median(profiles, axis=1, keepdims=True)
                spread = np.median(np.abs(profiles - usual), axis=1)
                scores *= (scores > _STRONG_PEAK) | (profiles.max(axis=1) > usual[:, 0] + _PROMINENT * spread)
            own = np.broadcast_arrays(scores, profiles.argmax(axis=1) / 2, carrier, drift)
            best = np.where(scores > best[0], own, best)
    offsets = np.arange(length) * chips, (np.arange(length) + 0.5) / length - 0.5
    return [
        Peak(start + block * hop * chips + delay + offsets[0] + drift * offsets[1], carrier, score)
        for block, (score, delay, carrier, drift) in enumerate(best.T)
    ]


def peaks(waveform: Waveform, target: Target, start: float, stop: float, length: int) -> Iterator[Peak]:
    """In time order, those that noise would not give. Blocks are searched only as they are asked for."""
    chips, hop, threshold = target.chips, length // 2, _noise_score(waveform, target, length)
    total, at_once = (
        max(math.ceil((stop - start) / chips / hop) - 1, 1),
        max(_CHIPS_AT_ONCE // (hop * chips), 2),
    )
    held = None
    for first in range(0, total, at_once):
        begins = start + first * hop * chips
        for peak in _block_peaks(waveform, target, begins, stop, min(at_once, total - first), length):
            if held is not None and peak.score < _RISING * held.score:
                yield held
                held = None
            elif peak.score > threshold:
                held = peak
    if held is not None:
        yield held


def _despread(waveform: Waveform, code: np.ndarray, times: np.ndarray, carrier: float) -> np.ndarray:
    return waveform.windows(times, len(code), range(len(code)), carrier) @ code


def _on_the_peak(waveform: Waveform, code: np.ndarray, times: np.ndarray, carrier: float) -> np.ndarray:
    """The times, moved to the top of a parabola through the correlation a quarter of a chip to each side."""
    if waveform.is_chip_rate:
        middle = times[len(times) // 2]
        shifts = math.floor(middle) - middle + np.arange(2)
        return times + max(
            shifts, key=lambda by: np.linalg.norm(_despread(waveform, code, times + by, carrier))
        )
    early, prompt, late = (
        np.linalg.norm(_despread(waveform, code, times + by, carrier)) for by in (-0.25, 0, 0.25)
    )
    curvature = max(2 * prompt - early - late, 1e-30)
    return times + 0.25 * np.clip((late - early) / (2 * curvature), -2, 2)


def best_alias(
    windows: np.ndarray, bits: np.ndarray, target: Target, delays: range
) -> tuple[float, MeanSymbol, bool, float]:
    """What to add to the carrier, with the mean symbol and its code fit there.

    From symbol to symbol, half a cycle more looks like every other bit reversed. Only the turn within a
    symbol tells the two apart, and so the code fits at the right carrier alone.
    """
    within = np.array(window_span(delays, target.chips)) / target.chips
    found = []
    for added in (0.0, -0.5, 0.5):
        signs = (-1.0) ** np.arange(len(bits)) if added else np.ones(len(bits))
        turned = windows * np.exp(-2j * np.pi * added * within) * signs[:, None]
        mean = MeanSymbol(turned, bits * signs, target.code, delays)
        found.append((added, mean, *mean.code_fit(target.row)))
    return min(found, key=lambda own: (not own[2], own[3]))


def seed_at(waveform: Waveform, target: Target, peak: Peak, start: float, stop: float) -> Seed | None:
    """The peak's symbols between two times, unless they carry another code."""
    chips, code = target.chips, target.code
    times = peak.times[(peak.times > start - 1) & (peak.times + chips < stop + 1)]
    if len(times) < FEWEST_SYMBOLS:
        return None
    powers = running_mean(np.abs(_despread(waveform, code, times, peak.carrier)) ** 2, len(peak.times) // 12)
    first, last = np.flatnonzero(powers >= _ON_AIR * powers.max())[[0, -1]]
    if last + 1 - first < FEWEST_SYMBOLS:
        return None
    times = _on_the_peak(waveform, code, times[first : last + 1], peak.carrier)
    outputs = _despread(waveform, code, times, peak.carrier)
    carrier = steady_carrier(outputs, peak.carrier)
    outputs = _despread(waveform, code, times, carrier)
    turns = np.exp(1j * carrier_phases(outputs, carrier))
    bits = np.copysign(1, (outputs / turns).real)

    delays = target.delays_around(bits, max(target.row - 1, _PULSE_CHIPS))
    windows = waveform.windows(times, chips, window_span(delays, chips), carrier) / turns[:, None]
    added, mean, is_ours, _ = best_alias(windows, bits, target, delays)
    if not is_ours:
        return None
    row = mean.paths().best_row(target.row)
    margin = _PULSE_CHIPS if chips > 8 else 1
    first = min(max(row.start, margin + 1 - chips), -margin)
    fingers = range(first, max(min(row.stop, first + chips), margin + 1))
    soft = np.abs((outputs / turns).real)
    return Seed(times, carrier + added, bits * turns, fingers, soft.mean() ** 2 / (2 * soft.var() + 1e-30))
