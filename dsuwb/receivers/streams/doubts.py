"""The stretches of a stream in which bits are unsure or missing."""

from typing import NamedTuple

import numpy as np

from .bursts import Burst, stretches_of
from .carrier import running_mean, running_sum, wild_steps
from .passes import Pass, certainty, real_parts
from .stream import RecordedStream

REASONS = {
    "weak": "Unsure: too weak against noise or interference",
    "carrier": "Unsure: the carrier's phase jumps, and the sign may change",
    "break": "The signal breaks off: symbols may be missing, and the sign may change",
    "drowned": "No bits: the signal is lost, though the power stays",
    "modulation": "No bits: the code carries something other than BPSK",
}
"""Where two apply, the later one is given."""
_CODES = {reason: code for code, reason in enumerate(REASONS, 1)}

_SURE = 7.0
"""The log-likelihood ratio at which a bit is wrong once in a thousand."""
_MOSTLY_SURE = 19.0
"""The mean of that ratio at about 7 dB. Below it, errors are too common for single ones to be picked out."""
_STRONG, _FAINT = 14.0, 4.0
"""A symbol whose strength is under 4, where the usual is 14 more, was hit by a click, or is not there."""
_EDGE = 8
"""Symbols by which the edge of a weak burst may be misplaced."""
_NEARBY = 16
"""Unsure symbols up to twice this far apart are listed as one stretch."""
_STEADY_SNR = 16.0
"""From here on (12 dB), noise alone makes a wild step of the phase less than once in 5,000 symbols."""
_SHORTEST_PAUSE = 16
"""Symbols. A shorter gap between bursts is more likely lost samples, a click or a fade than a pause."""
_SAME_TIMING = 0.3
"""Chips. A burst that keeps the timing of the one before this well is the same transmission."""
_RETUNED = 0.2
"""A step of the carrier beyond this many cycles a symbol is noticed only some symbols late."""
_POWER_SYMBOLS = 16
"""Symbols over which the power is compared on the two sides of a burst's edge."""


class Doubt(NamedTuple):
    """``bits[first:stop]`` are unsure or missing."""

    first: int
    stop: int
    reason: str
    """``weak``, ``carrier``, ``break``, ``drowned`` or ``modulation``."""


def _joined(marks: np.ndarray) -> np.ndarray:
    """With the short gaps between marks filled."""
    near = running_sum(np.pad(marks, _NEARBY), _NEARBY) > 0.5
    return (running_sum(~near, _NEARBY) < 0.5)[_NEARBY:-_NEARBY]


def _unsure(soft: np.ndarray, burst: Burst) -> np.ndarray:
    """Outputs near zero or in a weak stretch, those against a sure tracker, and those that a click hit."""
    bits, tracked = burst.run.bits[: len(soft)], burst.run.outputs.real[: len(soft)]
    contradicts = (np.sign(soft) != bits) & (certainty(tracked, bits) > _SURE)
    strengths, sure = burst.run.strengths[: len(soft)], certainty(soft, bits)
    is_hit = strengths < np.minimum(running_mean(strengths, _NEARBY) - _STRONG, _FAINT)
    return (sure < _SURE) | (running_mean(sure, _NEARBY) < _MOSTLY_SURE) | contradicts | is_hit


def _power_stays(stream: RecordedStream, burst: Burst, side: int) -> bool:
    """Whether the power beyond the burst's start (−1) or end (+1) fails to drop by our signal's share."""
    chips, waveform, at = stream.chips, stream.waveform, 0 if side < 0 else -1
    edge = burst.run.times[at] + (0 if side < 0 else stream.window)
    inner = min(_POWER_SYMBOLS, len(burst.slots) - 1) * chips
    start, stop = np.clip(
        sorted([edge + side * chips, edge + side * _POWER_SYMBOLS * chips]), 0, waveform.duration
    )
    if stop - start < 2 * chips:
        return False
    within, beyond = waveform.power(*sorted([edge, edge - side * inner])), waveform.power(start, stop)
    ours = np.linalg.norm(burst.responses[at]) ** 2 * burst.run.amplitudes[at] ** 2 / chips
    chance = 3 * within * np.sqrt(1 / inner + 1 / (stop - start))
    return bool(beyond > within - ours + max(ours / 2, chance))


def _gap_codes(stream: RecordedStream) -> np.ndarray:
    codes, bursts = np.zeros(stream.symbols, int), stream.bursts
    for before, after in zip([None, *bursts], [*bursts, None], strict=True):
        first, stop = before.slots.stop if before else 0, after.first_slot if after else stream.symbols
        if before and after:
            slip = after.run.times[0] - before.run.times[-1] - (stop - first + 1) * stream.chips
            if stop - first < _SHORTEST_PAUSE or (after.continues and abs(slip) < _SAME_TIMING):
                has_retuned = abs(after.run.carriers[0] - before.run.carriers[-1]) > _RETUNED
                reach = 2 * _NEARBY if has_retuned else 1
                codes[max(first - reach, 0) : stop + reach] = _CODES["break"]
                continue
        if (before and _power_stays(stream, before, 1)) or (after and _power_stays(stream, after, -1)):
            codes[first:stop] = _CODES["drowned"]
    for times in stream.other_modulation:
        nearest = min(bursts, key=lambda burst: np.abs(burst.run.times[[0, -1]] - times[0]).min())
        at = -1 if nearest.run.times[0] < times[0] else 0
        first, last = (
            nearest.slots[at] + round((time - nearest.run.times[at]) / stream.chips) for time in times
        )
        for gap in stretches_of(codes == _CODES["drowned"]):
            if gap.start <= last and first < gap.stop:
                codes[gap.start : gap.stop] = 0
        codes[max(first - 1, 0) : last + 1] = _CODES["modulation"]
    return codes


def doubts_of(stream: RecordedStream, result: Pass) -> tuple[Doubt, ...]:
    """In the order of the slots."""
    codes = np.zeros(stream.symbols, int)
    for burst in stream.bursts:
        slots = stream.slots_of(burst)
        if not slots:
            continue
        own = codes[slots.start : slots.stop]
        own[_joined(_unsure(real_parts(result.outputs[slots.start : slots.stop]), burst))] = _CODES["weak"]
        for edge, at in ((slots.start, 0), (slots.stop, -1)):
            if own[at] and running_mean(burst.run.strengths, _EDGE)[at] < _STRONG:
                codes[max(edge - _EDGE, 0) : edge + _EDGE] = _CODES["weak"]
        jumps = wild_steps(burst.run.outputs * np.exp(1j * burst.run.phases), _STEADY_SNR)[: len(own)]
        own[_joined(running_sum(jumps, 2) > 0.5)] = _CODES["carrier"]
    codes = np.maximum(codes, _gap_codes(stream))
    found = [
        Doubt(own.start, own.stop, reason)
        for reason in REASONS
        for own in stretches_of(codes == _CODES[reason])
    ]
    return tuple(sorted(found))
