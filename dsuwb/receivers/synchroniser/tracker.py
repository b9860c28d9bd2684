"""Holding a lock causally through a stream: each output comes from a lock on earlier symbols alone.

Locks count *time* in snapshots, and outputs are numbered in symbols. Symbol i is read from snapshot i + lag.
The lag changes when the window moves past either end of its snapshot, so that no symbol is lost or repeated.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...core.abandonment import stop_if_abandoned
from . import carrier
from .change import find_change
from .lock import Lock, Locker, best_share, decision_error, signs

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
_MATCH_DEVIATIONS = 3.5
"""A lock's bits match the outputs given if they agree by this many standard deviations more than chance."""
SEARCH_GROWTH = 2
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
    """The window of symbol i begins at sample i Nc + start, which may lie outside snapshot i."""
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

    def followed_by(self, later: "Track", first: int) -> "Track":
        """This track before the symbol ``first``, and ``later``, which has a span there, from then on."""
        spans = [span for span in self.spans if span.first < first]
        spans += [span for span in later.spans if span.first >= first]
        phases = np.append(self.phases[:first], later.phases[first:])
        return Track(spans, phases, np.append(self.outputs[:first], later.outputs[first:]))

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

    def judge(self, widely: np.ndarray, strictly: np.ndarray) -> None:
        """Set the lock's share and the error by its two filters' real outputs on later symbols."""
        assert self.lock is not None
        share = best_share(widely, strictly)
        self.lock = replace(self.lock, share=share)
        self.error = decision_error(share * widely + (1 - share) * strictly)


class _Tracker:
    def __init__(self, snapshots: np.ndarray, locker: Locker, growth: float, memory: int) -> None:
        self.snapshots, self.locker, self.growth, self.memory = snapshots, locker, growth, memory
        self.symbols = len(snapshots) - locker.most_lag
        matched = locker.basis.first_signature.astype(complex)
        weights = matched / np.vdot(matched, matched)
        self.spans = [Span(0, 0, weights, matched, (np.zeros(0), np.zeros(0)))]
        room = len(snapshots) + locker.most_lag
        self.phases, self.outputs = np.zeros(room + 1), np.zeros(room, complex)
        self.outputs[: len(snapshots)] = np.vecdot(weights, locker.windows(snapshots, 0))
        self.powers = np.vecdot(snapshots[:, : locker.chips], snapshots[:, : locker.chips]).real
        self.held, self.changed = _Candidate(0), 0
        self.rival: _Candidate | None = None
        self.lag, self.taken_over_at = 0, 0
        self.sure_centre: float | None = None

    def run(self, time: int) -> Track:
        while time - self.lag < self.symbols:
            stop_if_abandoned()
            took_over = self._judge_rival(time)
            is_fresh = self._learn(self.held, time) or not self.spans[1:]
            if self.rival is None and self._is_stale():
                self.rival = _Candidate(time - _RIVAL_SYMBOLS // 2)
            if self.rival is not None:
                self._learn(self.rival, time)
            if self.held.lock is None:
                time += FIRST_REFRESH
                continue
            is_same = not (is_fresh or took_over or self._has_moved(self.held.lock, self.lag))
            lag = self.lag if is_same else self._lag_of(self.held.lock, time, took_over)
            if time - lag >= self.symbols:
                break
            lock = self.held.lock = self._joined(self.held.lock, time, lag)
            # Receivers start afresh on a new timing or a corrected acquisition, but adapt to an event.
            is_new = self._has_moved(lock, lag) or (is_fresh and not took_over and self.changed == 0)
            time = self._serve(lock, time, lag, is_new)
        return Track(self.spans, self.phases[: self.symbols + 1], self.outputs[: self.symbols])

    def _has_moved(self, lock: Lock, lag: int) -> bool:
        return lock.start + lag * self.locker.chips != self.spans[-1].start

    def _learn(self, candidate: _Candidate, time: int) -> bool:
        """Bring the candidate's lock up to ``time``. Returns whether it had to be found afresh."""
        kept = self.snapshots[max(candidate.since, time - self.memory) : time]
        if np.count_nonzero(self.powers[time - len(kept) : time]) < FIRST_REFRESH // 2:
            return False  # Silence teaches nothing.
        previous = candidate.lock
        grown = len(kept) == time - candidate.since
        refined = None if previous is None else self.locker.refine(kept, previous, grown)
        if (
            refined is not None
            and refined.is_sure
            and (refined.is_clear or len(kept) < SEARCH_GROWTH * candidate.searched)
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

    def _agreement(self, lock: Lock, time: int, lag: int) -> np.ndarray:
        """The lock's outputs times the decisions already given for the same symbols, if it had this lag."""
        oldest = time - len(lock.outputs) - lag
        first, end = max(oldest, 0), time - max(lag, self.lag)
        return lock.outputs[first - oldest : max(end - oldest, 0)] * signs(self.outputs[first : max(end, 0)])

    def _lag_of(self, lock: Lock, time: int, took_over: bool) -> int:
        """The lag at which a new lock carries on the numbering of the symbols.

        Its bits, taken differentially, then match those given since the last takeover. Earlier ones are no
        guide, since a filter that has lost our channel may pass a neighbouring symbol. If nothing matches,
        the signature's centre is put nearest to that of the last sure lock.
        """
        lags = range(-self.locker.most_lag, self.locker.most_lag + 1)
        if took_over:
            self.taken_over_at = time

        def match(lag: int) -> float:
            same = np.sign(self._agreement(lock, time, lag))[::-1][: time - self.taken_over_at]
            return same[1:] @ same[:-1] / math.sqrt(max(len(same), 1))

        if match(best := max(lags, key=match)) > _MATCH_DEVIATIONS:
            return best
        if self.sure_centre is None:
            return 0
        behind = self.sure_centre - lock.centre
        return min(lags, key=lambda lag: abs(behind - lag * self.locker.chips))

    def _joined(self, lock: Lock, time: int, lag: int) -> Lock:
        """The lock, turned so that neither the phase nor the sign jumps."""
        sign = math.copysign(1, self._agreement(lock, time, lag)[-_SIGN_SYMBOLS:].sum())
        return lock.turned(self.phases[time - 1 - self.lag] - lock.phases[-1], sign)

    def _outputs(self, lock: Lock, time: int, stop: int) -> tuple[np.ndarray, np.ndarray]:
        """θ from ``time`` to ``stop`` inclusive, and both filters' outputs before ``stop``, turned back."""
        if not self.locker.searching:
            outputs = np.vecdot(lock.filters[:, None], self.snapshots[time:stop])
            return np.zeros(outputs.shape[1] + 1), outputs
        earlier = min(carrier.AVERAGED, len(lock.phases))
        windows = self.locker.windows(self.snapshots[time - earlier : stop], lock.start)
        outputs = np.vecdot(lock.filters[:, None], windows)
        phases = carrier.predicted_phases(outputs[1], lock.offset)[earlier:]
        phases -= math.pi * round((phases[0] - lock.phases[-1]) / math.pi)
        return phases, outputs[:, earlier:] * np.exp(-1j * phases[:-1])

    def _give(self, lock: Lock, time: int, stop: int, lag: int, is_new: bool) -> np.ndarray:
        """Start a span, and write its outputs. Returns both filters' real outputs from ``time`` to ``stop``.

        A higher lag skips symbols that have been given. A lower one leaves a gap, and so may the wait after a
        change. Each lock therefore writes some outputs beyond ``stop``, which the next may overwrite.
        """
        phases, both = self._outputs(lock, time, stop + FIRST_REFRESH + 2 * self.locker.most_lag)
        outputs = lock.share * both[0] + (1 - lock.share) * both[1]
        skipped = max(lag - self.lag, 0)
        first, end = time - lag + skipped, time - lag + len(outputs)
        self.phases[first : end + 1], self.outputs[first:end] = phases[skipped:], outputs[skipped:]
        past = None
        if is_new:
            past = np.append(lock.phases, phases[:skipped]), np.append(lock.outputs, outputs[:skipped].real)
        self.spans.append(
            Span(first, lock.start + lag * self.locker.chips, lock.filter, lock.signature, past)
        )
        self.lag = lag
        if lock.is_sure:
            self.sure_centre = lock.centre + lag * self.locker.chips
        return both[:, : stop - time].real

    def _serve(self, lock: Lock, time: int, lag: int, is_new: bool) -> int:
        """Give outputs from ``time`` until the next refresh is due or a change is noticed; returns when."""
        age = time - self.changed
        gap = min(math.ceil(age * (self.growth - 1)), self.memory // _REFRESHES_PER_MEMORY)
        stop = min(time + max(gap, lag - self.lag + 1), self.symbols + lag)
        both = self._give(lock, time, stop, lag, is_new)

        errors = (np.abs(lock.share * both[0] + (1 - lock.share) * both[1]) - 1) ** 2
        learnt = min(age, len(lock.outputs))
        usual = decision_error(lock.outputs[-learnt:]) + _LEAST_USUAL_ERROR
        usual_power = self.powers[time - learnt : time].mean() + np.finfo(float).tiny
        change = find_change(errors / usual, self.powers[time:stop] / usual_power)
        if change is not None and age >= self.locker.window and lock.is_sure:
            self.changed = time + change[1]
            self.rival = _Candidate(self.changed)
            return max(time + change[0], self.changed + FIRST_REFRESH)
        self.held.judge(*both)
        if self.rival is not None and self.rival.lock is not None:
            self.rival.judge(*self._outputs(self.rival.lock, time, stop)[1].real)
        return stop


def track(
    snapshots: np.ndarray, locker: Locker, growth: float, memory: int, found: tuple[int, Lock] | None = None
) -> Track:
    """Follow our user through the snapshots.

    The lock is made anew, from at most ``memory`` snapshots, whenever the time since the last change has
    grown by the factor ``growth``. After a change, a rival lock learns from the later symbols alone, and
    takes over if it does better. So a false alarm costs nothing but time.

    There must be ``locker.most_lag`` more snapshots than symbols. ``found`` is a time at which to begin, with
    a lock on the snapshots before it.
    """
    tracker = _Tracker(snapshots, locker, growth, memory)
    time, tracker.held.lock = found or (FIRST_REFRESH, None)
    return tracker.run(time)
