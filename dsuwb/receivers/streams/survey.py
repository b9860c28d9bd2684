"""Locks on a stream that is all at hand, stretch by stretch, and when our user is on the air."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..synchroniser import carrier
from ..synchroniser.lock import HIGHEST_MISMATCH, Lock, Locker

STRETCH = 512
"""Symbols that one lock is made from, or 6M if that is more."""
_USUAL_CHIPS = 32
_SHORTEST = 16
_POWER_STEP = 1.25
"""A stretch ends where the received power changes by this factor."""
_STEP_EVIDENCE = 4.0
"""The least log-likelihood ratio for such a step, for each degree of freedom of a symbol's power."""
_MOST_EVIDENCE = 6.0
"""No single symbol weighs more than this, in nats, for or against our presence."""
_SWITCH_COST = 12.0
_MODEL_ERROR = 0.03
"""Added to the noise power, so that a symbol that is a little off does not count as absent."""
_MEDIAN_OF_SQUARES = 0.455
"""Of a standard normal variable."""
_LOUD_SILENCE = 0.3
"""The output power of noise that is about as strong as all the users together."""
CUT_SYMBOL = 0.2
"""A symbol beside a silence may have been cut. It counts if this much of its amplitude is left."""


@dataclass(frozen=True)
class Stretch:
    """A lock, carried over the snapshots from ``first`` on."""

    lock: Lock
    first: int
    """Counted from the snapshot that starts with the stream."""
    phases: np.ndarray
    """θ, shape (n,), which goes with the lock's filter and signature."""
    outputs: np.ndarray
    """y, shape (n,)."""
    whole: np.ndarray
    """Whether our symbol is there, shape (n,)."""

    @property
    def present(self) -> np.ndarray:
        """Whether our symbol is there, whole or cut."""
        beside = np.convolve(self.whole, [1, 1, 1])[1:-1] > 0
        return self.whole | (beside & (np.abs(self.outputs.real) > CUT_SYMBOL))


def _steady_length(powers: np.ndarray, usual: int) -> int:
    """How many symbols to take together: about ``usual``, or fewer if the power steps before."""
    powers = powers[: usual + usual // 2] + 1e-9 * powers[: 2 * usual].max() + np.finfo(float).tiny
    length = len(powers)
    while length >= 2 * _SHORTEST:
        sums, cuts = np.cumsum(powers[:length]), np.arange(_SHORTEST, length - _SHORTEST + 1)
        early, late = sums[cuts - 1] / cuts, np.abs(sums[-1] - sums[cuts - 1]) / (length - cuts)
        evidence = length * np.log(sums[-1] / length) - cuts * np.log(early) - (length - cuts) * np.log(late)
        best = evidence.argmax()
        if evidence[best] < _STEP_EVIDENCE or 1 / _POWER_STEP < early[best] / late[best] < _POWER_STEP:
            break
        length = int(cuts[best])
    return usual if length == usual + usual // 2 else length


def _lock_on(snapshots: np.ndarray, locker: Locker, previous: Lock | None) -> Lock | None:
    lock = None if previous is None else locker.refine(snapshots, previous)
    if lock is None or not lock.is_sure:
        lock = locker.acquire(snapshots, lock)
    if not lock.is_sure:  # The search can miss a long channel that is easily found with its timing given.
        lock = Locker(locker.basis, searching=False).acquire(locker.windows(snapshots, 0))
    # A second pass takes the carrier from the fitted filter, which is far better than the first guess.
    lock = locker.refine(snapshots, lock) if lock.is_sure and previous is None else lock
    # The shorter a code is, the more nearly it explains another user's signal by chance.
    is_ours = lock.mismatch < HIGHEST_MISMATCH * min(locker.chips / _USUAL_CHIPS, 1)
    return locker.without_echoes(snapshots, lock) if lock.is_sure and is_ours else None


def _locks(snapshots: np.ndarray, locker: Locker, usual: int) -> list[tuple[int, Lock]]:
    """Each sure lock, with the first snapshot that it was made from."""
    blocks = snapshots[:, : locker.chips]
    powers, first = np.vecdot(blocks, blocks).real, 0
    found: list[tuple[int, Lock]] = []
    lock = None
    while first < len(snapshots):
        stop = first + _steady_length(powers[first:], usual)
        can_lock = np.count_nonzero(powers[first:stop]) > locker.window
        if lock := _lock_on(snapshots[first:stop], locker, lock) if can_lock else None:
            found.append((first, lock))
        first = stop
    return found


def _presence_evidence(sizes: np.ndarray, noise: float) -> np.ndarray:
    """The log-likelihood ratio of a Rice-distributed |z| about 1 against a Rayleigh-distributed one."""
    from scipy.special import i0e

    present = np.log(i0e(2 * sizes / noise) / noise) - (sizes - 1) ** 2 / noise
    absent = [-math.log(power) - sizes**2 / power for power in (noise, max(noise, _LOUD_SILENCE))]
    return np.clip(present - np.maximum(*absent), -_MOST_EVIDENCE, _MOST_EVIDENCE)


def _likeliest_presence(evidence: np.ndarray) -> np.ndarray:
    """The Viterbi path over two states. ``lead`` is by how much the best path that ends present leads."""
    leads, lead = [], _MOST_EVIDENCE / 2 - _SWITCH_COST
    for weight in evidence.tolist():
        lead = min(max(lead, -_SWITCH_COST), _SWITCH_COST) + weight
        leads.append(lead)
    present, state = np.empty(len(leads), bool), lead > -_MOST_EVIDENCE / 2
    for index in reversed(range(len(leads))):
        present[index] = state = leads[index] > 0 if abs(leads[index]) > _SWITCH_COST else state
    return present


def _carried(snapshots: np.ndarray, locker: Locker, lock: Lock, own: int, first: int, stop: int) -> Stretch:
    """The lock, which was made from snapshot ``own`` on, over the snapshots from ``first`` to ``stop``."""
    windows = locker.windows(snapshots[first:stop], lock.start)
    strictly, middle = np.vecdot(lock.filters[1], windows), len(lock.phases) // 2
    noise = 2 * np.median((np.abs(strictly[own - first :][: len(lock.phases)]) - 1) ** 2) / _MEDIAN_OF_SQUARES
    whole = _likeliest_presence(_presence_evidence(np.abs(strictly), noise + _MODEL_ERROR))
    # Taken relative to the lock's own, a phase keeps its branch across a silence.
    anchor = lock.phases[middle] - 2 * math.pi * lock.offset * (own - first + middle)
    phases = anchor + carrier.smoothed_phases(strictly * whole * np.exp(-1j * anchor), lock.offset)
    return Stretch(lock, first, phases, np.vecdot(lock.filter, windows) * np.exp(-1j * phases), whole)


def survey(snapshots: np.ndarray, locker: Locker, lead: int) -> list[Stretch]:
    """Stretches in time order; none if our code is nowhere found.

    ``snapshots`` has shape (n, M + Nc − 1), and the first ``lead`` of them start before the stream does.
    A stretch reaches to its neighbours' own symbols and a little into them, so they overlap.
    """
    usual = max(STRETCH, 6 * locker.window)
    locks = _locks(snapshots, locker, usual)
    if not locks and len(snapshots) > 1.5 * usual:  # A weak signal takes more symbols.
        locks = _locks(snapshots, locker, 4 * usual)
    firsts = [0, *(max(own + len(lock.phases) - _SHORTEST, 0) for own, lock in locks)]
    stops = [*(own + _SHORTEST for own, _ in locks[1:]), len(snapshots)]
    stretches = [
        _carried(snapshots, locker, lock, own, first, stop)
        for (own, lock), first, stop in zip(locks, firsts, stops, strict=False)
    ]
    return [replace(stretch, first=stretch.first - lead) for stretch in stretches if stretch.whole.any()]
