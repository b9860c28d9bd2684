"""Holding a lock causally through a stream: each output comes from a lock on earlier symbols alone."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...core.abandonment import stop_if_abandoned
from . import carrier
from .change import find_change
from .lock import Lock, Locker, best_share, decision_error

FIRST_REFRESH = 16
"""Symbols before the first lock. Fewer cannot show our user apart from a handful of others."""
GROWTH = 1.4
"""The default factor between the times of two locks. A smaller one learns sooner, and costs more locks."""
MEMORY = 3000
"""The default for the most symbols that a lock learns from. It bounds a lock's time and memory."""
_REFRESHES_PER_MEMORY = 4
"""A long run gets a new lock at least this often in one memory, so that it follows a slow drift."""
_RIVAL_SYMBOLS = 600
"""For this many symbols after a change, a lock that forgets all before it may take over.

That is ten windows for each of the paper's 59 samples. A rival that has not won by then will gain no more.
"""
_RIVAL_MARGIN = 0.9
"""A rival wins with a decision error under this share of the held lock's, so that a tie changes nothing."""
_SIGN_SYMBOLS = 48
"""A new lock takes the sign that agrees with this many of the latest outputs: enough to outvote errors."""
_SEARCH_GROWTH = 2
"""A lock that is sure but not clear meets fresh guesses when its symbols have grown by this factor.

In noise no lock is ever clear, and a search at every refresh would take most of the time.
"""
_TRUSTED_ERROR = 2
"""A share found on later symbols is kept unless their error was this many times the new lock's own."""
_LEAST_USUAL_ERROR = 1e-4
"""Added to the usual decision error, so that a tiny rise in a link without noise is not a change."""


@dataclass(frozen=True)
class Span:
    """Symbols that one filter serves."""

    first: int
    start: int
    filter: np.ndarray
    signature: np.ndarray
    past: tuple[np.ndarray, np.ndarray] | None
    """The lock's phases and outputs for the symbols before ``first``, if receivers are to start afresh."""


@dataclass(frozen=True)
class Track:
    """y(i) = wᴴ r(i) exp(−jθ(i)), with w and the start of the window r from the span that holds i."""

    spans: list[Span]
    phases: np.ndarray
    """θ, shape (symbols + 1,)."""
    outputs: np.ndarray

    def in_force(self, symbols: np.ndarray) -> np.ndarray:
        """The index of each symbol's span."""
        return np.searchsorted([span.first for span in self.spans], symbols, side="right") - 1

    def filters_at(self, symbols: np.ndarray) -> np.ndarray:
        return np.array([span.filter for span in self.spans])[self.in_force(symbols)]

    def signatures_at(self, symbols: np.ndarray) -> np.ndarray:
        return np.array([span.signature for span in self.spans])[self.in_force(symbols)]


@dataclass
class _Candidate:
    """A lock, and the first symbol from which it may learn."""

    since: int
    lock: Lock | None = None
    searched: int = 0
    """How many symbols the last search for other locks had."""
    error: float = math.inf
    """The mean of (|Re y| − 1)² on symbols that came after the lock was made."""


class _Tracker:
    def __init__(self, snapshots: np.ndarray, locker: Locker, growth: float, memory: int) -> None:
        self.snapshots, self.locker, self.growth, self.memory = snapshots, locker, growth, memory
        matched = locker.basis.first_signature.astype(complex)
        weights = matched / np.vdot(matched, matched)
        self.track = Track(
            [Span(0, 0, weights, matched, (np.zeros(0), np.zeros(0)))],
            np.zeros(len(snapshots) + 1),
            np.vecdot(weights, locker.windows(snapshots, 0)),
        )
        self.powers = np.vecdot(snapshots[:, : locker.chips], snapshots[:, : locker.chips]).real
        self.held, self.changed = _Candidate(0), 0
        self.rival: _Candidate | None = None

    def run(self) -> Track:
        time = FIRST_REFRESH
        while time < len(self.snapshots):
            stop_if_abandoned()
            took_over = self._judge_rival(time)
            before = self.track.spans[-1]
            is_new = self._learn(self.held, time) or not self.track.spans[1:]
            if self.rival is None and self._is_stale():
                self.rival = _Candidate(time - _RIVAL_SYMBOLS // 2)
            if self.rival is not None:
                self._learn(self.rival, time)
            if self.held.lock is None:
                time += FIRST_REFRESH
                continue
            lock = self.held.lock = self._joined(self.held.lock, time)
            # Receivers start afresh on a new timing or a corrected acquisition, but adapt to an event.
            is_new = lock.start != before.start or (is_new and not took_over and self.changed == 0)
            past = (lock.phases, lock.outputs) if is_new else None
            self.track.spans.append(Span(time, lock.start, lock.filter, lock.signature, past))
            time = self._serve(lock, time)
        return self.track

    def _learn(self, candidate: _Candidate, time: int) -> bool:
        """Bring the candidate's lock up to ``time``. Returns whether it had to be found afresh."""
        kept = self.snapshots[max(candidate.since, time - self.memory) : time]
        if np.count_nonzero(self.powers[time - len(kept) : time]) < FIRST_REFRESH // 2:
            return False  # Silence teaches nothing.
        previous = candidate.lock
        refined = None if previous is None else self.locker.refine(kept, previous)
        if (
            refined is not None
            and refined.is_sure
            and (refined.is_clear or len(kept) < _SEARCH_GROWTH * candidate.searched)
        ):
            lock = refined
        else:
            lock, candidate.searched = self.locker.acquire(kept, refined), len(kept)
        is_fresh = lock is not refined
        # Only later symbols show whether the other users' phases hold still for the widely linear filter.
        if (
            previous is not None
            and not is_fresh
            and candidate.error < _TRUSTED_ERROR * decision_error(lock.outputs)
        ):
            lock = replace(lock, share=previous.share)
        candidate.lock = lock
        return is_fresh

    def _is_stale(self) -> bool:
        """Whether old symbols may be what keeps the lock from being sure."""
        lock = self.held.lock
        return lock is not None and not lock.is_sure and len(lock.outputs) > _RIVAL_SYMBOLS

    def _judge_rival(self, time: int) -> bool:
        """Whether the lock that has forgotten all before the last change does better, and so takes over."""
        rival = self.rival
        if rival is None:
            return False
        wins = rival.lock is not None and rival.lock.is_ours and rival.error < _RIVAL_MARGIN * self.held.error
        if wins:
            self.held = rival
        if wins or time > rival.since + min(_RIVAL_SYMBOLS, self.memory):
            self.rival = None
        return wins

    def _joined(self, lock: Lock, time: int) -> Lock:
        """The lock, turned so that neither the phase nor the sign jumps."""
        recent = min(_SIGN_SYMBOLS, len(lock.outputs))
        agreement = lock.outputs[-recent:] @ self.track.outputs[time - recent : time].real
        return lock.turned(self.track.phases[time - 1] - lock.phases[-1], math.copysign(1, agreement))

    def _outputs(self, lock: Lock, time: int, stop: int) -> tuple[np.ndarray, np.ndarray]:
        """θ from ``time`` to ``stop`` inclusive, and both filters' outputs before ``stop``, turned back."""
        earlier = min(carrier.AVERAGED, len(lock.phases))
        windows = self.locker.windows(self.snapshots[time - earlier : stop], lock.start)
        outputs = np.vecdot(lock.filters[:, None], windows)
        if self.locker.searching:
            phases = carrier.predicted_phases(outputs[1], lock.offset)[earlier:]
            phases -= math.pi * round((phases[0] - lock.phases[-1]) / math.pi)
        else:
            phases = np.zeros(len(windows) - earlier + 1)
        return phases, outputs[:, earlier:] * np.exp(-1j * phases[:-1])

    def _serve(self, lock: Lock, time: int) -> int:
        """Give outputs from ``time`` until the next refresh is due or a change is noticed; returns when."""
        age = time - self.changed
        gap = min(math.ceil(age * (self.growth - 1)), self.memory // _REFRESHES_PER_MEMORY)
        stop = time + gap
        phases, both = self._outputs(lock, time, stop)
        outputs = lock.share * both[0] + (1 - lock.share) * both[1]
        self.track.phases[time : stop + 1], self.track.outputs[time:stop] = phases, outputs

        errors, learnt = (np.abs(outputs.real) - 1) ** 2, min(age, len(lock.outputs))
        usual = decision_error(lock.outputs[-learnt:]) + _LEAST_USUAL_ERROR
        usual_power = self.powers[time - learnt : time].mean() + np.finfo(float).tiny
        change = find_change(errors / usual, self.powers[time:stop] / usual_power)
        if change is not None and age >= self.locker.window and lock.is_sure:
            self.changed = time + change[1]
            self.rival = _Candidate(self.changed)
            return max(time + change[0], self.changed + FIRST_REFRESH)
        for candidate in filter(None, (self.held, self.rival)):
            if candidate.lock is not None:
                widely, strictly = self._outputs(candidate.lock, time, stop)[1].real
                share = best_share(widely, strictly)
                candidate.lock = replace(candidate.lock, share=share)
                candidate.error = decision_error(share * widely + (1 - share) * strictly)
        return stop


def track(snapshots: np.ndarray, locker: Locker, growth: float, memory: int) -> Track:
    """Follow our user through the snapshots.

    The lock is made anew, from at most ``memory`` snapshots, whenever the time since the last change has
    grown by the factor ``growth``. After a change, a rival lock learns from the later symbols alone, and
    takes over if it does better. So a false alarm costs nothing but time.
    """
    return _Tracker(snapshots, locker, growth, memory).run()
