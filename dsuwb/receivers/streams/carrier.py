"""The carrier of despread BPSK symbols z = b exp(jθ) + noise. Squaring z removes the bits b."""

import math

import numpy as np
from numpy.typing import ArrayLike

_TINY = 1e-30
_LOCAL_REACH = 12
"""Symbols on each side from which a local frequency is taken: enough at 6 dB, and quick after a step."""
_SCORED_REACH = 32
"""Symbols on each side over which two estimates of the phase are compared."""
_DEVIATIONS = 2.75
"""A quicker estimate replaces a steadier one where it scores better by this many standard deviations."""
_WILD_STEP = math.radians(55)
"""A step of the phase beyond this is nearer to QPSK's 90° than to BPSK's 0°, with a margin for noise."""
_STEADY_STEPS = 0.4
"""The doubled steps of BPSK agree better than this up to 38° of phase noise, and those of QPSK seldom do."""
_STRONG_SNR = 8.0
"""From here on (9 dB), noise alone makes under 1% of the steps wild."""
_TAME_EVIDENCE, _WILD_EVIDENCE, _SWITCH_EVIDENCE = 0.4, -4.0, 12.0
"""In nats for BPSK, of each step and of a change of modulation. Half of QPSK's steps or more are wild."""


def running_sum(values: np.ndarray, before: int, after: int | None = None) -> np.ndarray:
    """Of each value with its neighbours. ``after`` is as many as ``before`` unless it is given."""
    after = before if after is None else after
    padded = np.zeros(before + 1 + len(values) + after, np.result_type(values, float))
    padded[before + 1 : before + 1 + len(values)] = values
    sums = padded.cumsum()
    return sums[before + after + 1 :] - sums[: len(values)]


def running_mean(values: np.ndarray, reach: int) -> np.ndarray:
    return running_sum(values, reach) / running_sum(np.ones(len(values)), reach)


def _phasors(values: np.ndarray) -> np.ndarray:
    return values / (np.abs(values) + _TINY)


def _nearest_alias(found: ArrayLike, near: float | np.ndarray) -> np.ndarray:
    """z² tells a carrier only up to multiples of 0.5."""
    return near + (np.subtract(found, near) + 0.25) % 0.5 - 0.25


def steady_carrier(outputs: np.ndarray, near: float) -> float:
    """Half the frequency of the peak in the spectrum of z², within 0.25 of ``near``."""
    size = 1 << math.ceil(math.log2(16 * len(outputs)))
    found = np.abs(np.fft.fft(outputs * _phasors(outputs), size)).argmax() / size / 2
    return float(_nearest_alias(found, near))


def carrier_phases(outputs: np.ndarray, near: float | np.ndarray) -> np.ndarray:
    """θ of each output, up to one common π. ``near`` is the carrier within 0.25, for all symbols or for each.

    θ is half the angle of z², summed over neighbouring symbols once a frequency is removed. A long sum at one
    frequency is best in noise. A short one at the local frequency follows steps and phase noise. Each symbol
    takes the steadiest estimate unless another predicts the symbols around it clearly better.
    """
    squares, tracked = outputs * _phasors(outputs), np.broadcast_to(near, outputs.shape)
    steady = np.full(len(outputs), steady_carrier(outputs, float(np.median(tracked))))
    steps = np.append(0, squares[1:] * squares[:-1].conj()) * np.exp(-4j * np.pi * tracked)
    local = tracked + np.angle(running_sum(steps, _LOCAL_REACH)) / (4 * np.pi)
    estimates = [(steady, (96, 24, 6, 2)), *([(tracked, (24,))] if np.ndim(near) else []), (local, (4, 1))]

    best = None
    for frequencies, reaches in estimates:
        turns = np.exp(4j * np.pi * frequencies.cumsum())
        still = squares * turns.conj()
        for reach in reaches:
            sums = running_sum(still, reach)
            own = np.array([(still * _phasors(sums - still).conj()).real, sums * turns, frequencies])
            if best is None:
                best = own
                continue
            gains = (own[0] - best[0]).real
            chance = _DEVIATIONS * np.sqrt(np.abs(running_sum(gains**2, _SCORED_REACH)))
            best = np.where(running_sum(gains, _SCORED_REACH) > chance, own, best)
    assert best is not None
    ramp = 2 * np.pi * _nearest_alias(best[2].real, tracked).cumsum()
    return ramp + np.unwrap(np.angle(best[1] * np.exp(-2j * ramp))) / 2


def decided(outputs: np.ndarray, phases: np.ndarray) -> np.ndarray:
    """b exp(jθ) for each output."""
    turns = np.exp(1j * phases)
    return np.copysign(1, (outputs * turns.conj()).real) * turns


def wild_steps(outputs: np.ndarray, least_snr: float = _STRONG_SNR) -> np.ndarray:
    """Whether the phase steps into each symbol as neither BPSK nor noise would make it."""
    sizes = np.abs(outputs)
    level = running_mean(sizes, 2 * _LOCAL_REACH)
    is_strong = level**2 > 2 * least_snr * running_mean((sizes - level) ** 2, 2 * _LOCAL_REACH)
    steps = np.append(0, _phasors(outputs[1:] * outputs[:-1].conj()) ** 2)
    # The usual step is taken from each side in turn, since the frequency may have changed on the other.
    is_tame = steps == 0
    for side in ((2 * _LOCAL_REACH, 0), (0, 2 * _LOCAL_REACH)):
        usual, count = running_sum(steps, *side) - steps, running_sum(np.abs(steps), *side) - 1
        is_steady = np.abs(usual) > _STEADY_STEPS * np.maximum(count, _LOCAL_REACH)
        is_tame |= is_steady & (np.abs(np.angle(steps * usual.conj())) < 2 * _WILD_STEP)
    return is_strong & ~is_tame


def is_bpsk(outputs: np.ndarray) -> np.ndarray:
    """For each symbol, by the Viterbi path over two states. A weak signal gets the benefit of the doubt."""
    is_wild, states = wild_steps(outputs), np.ones(len(outputs), bool)
    if is_wild.sum() * -_WILD_EVIDENCE < _SWITCH_EVIDENCE:
        return states
    leads, lead = [], 0.0  # By how much the best path that ends in BPSK leads the best that does not.
    for evidence in np.where(is_wild, _WILD_EVIDENCE, _TAME_EVIDENCE).tolist():
        lead = min(max(lead, -_SWITCH_EVIDENCE), _SWITCH_EVIDENCE) + evidence
        leads.append(lead)
    state = lead > 0
    for index in reversed(range(len(leads))):
        states[index] = state = leads[index] > 0 if abs(leads[index]) > _SWITCH_EVIDENCE else state
    return states
