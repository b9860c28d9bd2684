"""Finding our symbols under louder users or a tone, which hide them from a correlator.

The synchroniser cancels the interference first. For that it needs some hundreds of varying symbols, and a
clock that drifts by well under a chip meanwhile.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..basis import CodeBasis
from ..synchroniser.carrier import MAX_OFFSET
from ..synchroniser.lock import HIGHEST_MISMATCH, Lock, Locker, clarity, signs
from ..synchroniser.search import search_timing
from .acquisition import Seed, Target
from .carrier import steady_carrier
from .waveform import Waveform

_STRETCH = 512
"""Symbols that one lock is made from, or 6M if that is more: a covariance of that many costs under 1 dB."""
_USUAL_CHIPS = 32
"""The code's length for which the synchroniser's limit on the mismatch was chosen."""
_SHORTEST_STRETCH = 16
_POWER_STEP = 1.25
"""A stretch ends where the received power changes by this factor, since the covariance changes with it."""
_STEP_EVIDENCE = 4.0
"""The least log-likelihood ratio for such a step, for each degree of freedom of a symbol's power."""
_SAMPLING_PHASES = 8
_CARRIER_STEP = 0.25
"""Between the carriers at which the timing is searched, if the signal is not near the centre."""
_CARRIER_LINE = 20.0
"""A line in the spectrum of z² is a carrier at this many times the mean power, which noise never reaches."""


def _steady_length(powers: np.ndarray, usual: int) -> int:
    """How many symbols to take together: about ``usual``, or fewer if the power steps before."""
    powers = powers + 1e-9 * powers.max() + np.finfo(float).tiny
    length = len(powers)
    while length >= 2 * _SHORTEST_STRETCH:
        sums, cuts = np.cumsum(powers[:length]), np.arange(_SHORTEST_STRETCH, length - _SHORTEST_STRETCH + 1)
        early, late = sums[cuts - 1] / cuts, np.abs(sums[-1] - sums[cuts - 1]) / (length - cuts)
        evidence = length * np.log(sums[-1] / length) - cuts * np.log(early) - (length - cuts) * np.log(late)
        best = evidence.argmax()
        if evidence[best] < _STEP_EVIDENCE or 1 / _POWER_STEP < early[best] / late[best] < _POWER_STEP:
            break
        length = int(cuts[best])
    return usual if length == usual + usual // 2 else length


def _is_white(windows: np.ndarray) -> bool:
    """Whether no eigenvalue passes the largest that noise alone gives, the Marchenko-Pastur edge."""
    powers = np.linalg.eigvalsh(windows.T @ windows.conj())
    return bool(powers[-1] <= powers.mean() * (1 + math.sqrt(len(powers) / len(windows))) ** 2)


class SubspaceSearch:
    def __init__(self, waveform: Waveform, target: Target, basis: CodeBasis) -> None:
        self._waveform, self._target, self._locker = waveform, target, Locker(basis, searching=True)
        self.usual = max(_STRETCH, 6 * target.window)

    def stretches(self, start: float, stop: float, usual: int) -> Iterator[np.ndarray]:
        """The times of about ``usual`` symbols at a steady power, again and again."""
        chips = self._target.chips
        first, last = math.ceil(start / chips), math.floor(stop / chips)
        while first < last:
            times = np.arange(first, min(first + usual + usual // 2, last)) * float(chips)
            blocks = self._waveform.at(times[:, None] + np.arange(chips))
            length = _steady_length(np.vecdot(blocks, blocks).real, usual)
            if np.count_nonzero(blocks[:length].any(axis=1)) > self._target.window:
                yield times[:length]
            first += length

    def _snapshots(self, times: np.ndarray, carrier: float) -> np.ndarray:
        """They hold a window at every chip offset, shape (n, M + Nc − 1)."""
        chips = self._target.chips
        snapshots = self._waveform.windows(times, chips, range(self._target.window + chips - 1), carrier)
        return snapshots * np.exp(-2j * np.pi * carrier * np.arange(len(times)))[:, None]

    def timing_scores(self, times: np.ndarray, carrier: float) -> np.ndarray:
        return search_timing(self._snapshots(times, carrier), self._locker.subspace).scores

    def _lock(self, snapshots: np.ndarray) -> Lock | None:
        locker = self._locker
        lock = locker.acquire(snapshots)
        if not lock.is_sure:  # The search can miss a long channel that is easily found with its timing given.
            lock = Locker(locker.basis, searching=False).acquire(locker.windows(snapshots, 0))
        if not lock.is_sure:
            return None
        # A second pass takes the carrier from the fitted filter, which is far better than the first guess.
        lock = locker.refine(snapshots, lock)
        # The shorter a code is, the more nearly it explains another user's signal by chance.
        is_ours = lock.mismatch < HIGHEST_MISMATCH * min(locker.chips / _USUAL_CHIPS, 1)
        return lock if lock.is_sure and is_ours else None

    def _carriers(self, times: np.ndarray) -> Iterator[float]:
        """Zero, around which the synchroniser searches by itself, and then the two likeliest others."""
        yield 0.0
        steps, lines = round(min(self._target.carrier_range, 1) / _CARRIER_STEP), []
        for near in _CARRIER_STEP * np.arange(-steps, steps + 1):
            snapshots = self._snapshots(times, near)
            search = search_timing(snapshots, self._locker.subspace, stride=max(self._target.chips // 8, 1))
            outputs = np.vecdot(search.filter_at(int(search.scores.argmax())), snapshots)
            rest = steady_carrier(outputs, 0)
            squares = outputs**2 * np.exp(-4j * np.pi * rest * np.arange(len(times)))
            line = abs(squares.sum()) ** 2 / (np.vdot(squares, squares).real + 1e-300)
            if line > _CARRIER_LINE and abs(rest) < _CARRIER_STEP * 0.6 and abs(near + rest) > MAX_OFFSET:
                lines.append((line, near + rest))
        yield from (carrier for _, carrier in sorted(lines, reverse=True)[:2])

    def _best_sampled(self, times: np.ndarray, carrier: float, symbols: np.ndarray) -> np.ndarray:
        """The times, moved by the fraction of a chip at which a linear filter best gives these symbols."""

        def explained(by: float) -> float:
            windows = self._waveform.windows(
                times + by, self._target.chips, range(self._target.window), carrier
            )
            moment, mean = windows.T @ windows.conj(), symbols.conj() @ windows
            loading = 1e-6 * np.trace(moment).real / len(moment) * np.eye(len(moment))
            return float(np.vdot(mean, np.linalg.solve(moment + loading, mean)).real)

        return times + max(np.arange(_SAMPLING_PHASES) / _SAMPLING_PHASES - 0.5, key=explained)

    def seed_in(self, times: np.ndarray) -> Seed | None:
        target, is_chip_rate = self._target, self._waveform.is_chip_rate
        if _is_white(self._snapshots(times, 0)):
            return None
        for near in self._carriers(times):
            for phase in (0,) if is_chip_rate else (0, 0.5):
                if (lock := self._lock(self._snapshots(times + phase, near))) is None:
                    continue
                phases = lock.phases + 2 * np.pi * near * np.arange(len(times))
                symbols, carrier = signs(lock.outputs) * np.exp(1j * phases), near + lock.offset
                times = times + phase + lock.start
                times = times if is_chip_rate else self._best_sampled(times, carrier, symbols)
                fingers = range(target.echo_chips + 1)
                return Seed(times, carrier, symbols, fingers, clarity(lock.outputs) / 2, needs_whitening=True)
        return None
