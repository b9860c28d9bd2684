"""A lock on our user over a stretch of symbols: how it is found, refined and judged."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...core.abandonment import stop_if_abandoned
from ...core.lazy import cached_property
from ..basis import CodeBasis
from ..widely_linear.fit import SAME_USER_CORRELATION, SETTLED_SHARE, fit_filter
from . import carrier
from .placement import Placement, delayed_codes, place
from .search import search_timing, unmixed_outputs

_MAX_ROUNDS = 10
"""Rounds of fitting and deciding for one lock. A poor first guess improves slowly, and needs many."""
_PROGRESS = 1.04
"""Another round follows while each raises the clarity by this factor. Below it, rounds only cost time."""
_NOISE_FLOOR = 2e-5
"""White noise that the fit always assumes, as a share of our symbol's energy: an SNR of 44 dB."""
HIGHEST_MISMATCH = 0.2
"""A signal with a lower mismatch carries our code. Ours lies near 0, and another user's near 1."""
_MISMATCH_WEIGHT = 4
"""With this weight, a mismatch of 1 outweighs the whole range of the clarity's logarithm in a merit."""
_MISMATCH_CAP = 2
"""A mismatch beyond this is surely not ours, and counts no further against a lock."""
_CLARITY_CAP = 20.0
"""Outputs of this clarity are one user's. More adds no merit, or a loud user would beat ours."""
_MIXTURE_CLARITY = 8.0
"""Outputs above this clarity, an SINR of 6 dB, are mainly one symbol: two mixed at 2 to 1 reach only 4."""
_NOISE_CLARITY = 2 / (math.pi - 2)
"""The clarity of Gaussian noise."""
_SURE_MARGIN, _OVERFIT_MARGIN = 1.3, 8
"""A sure lock is 1.3 + 8 M / n times as clear as noise: a fit to few windows makes even noise look clear."""
_MOST_WEIGHTS_PER_WINDOW = 0.7
"""Above this M / n, a fit can match any decisions, and no lock is sure."""
_PLENTY_WINDOWS = 1.5
"""From this many times M windows on, R has full rank with some to spare, and more guesses are worth a fit."""
_MOST_GUESSES = 3
"""Guesses of one kind that are tried. Each costs a whole fit, and later ones are less likely."""
_STEPS_PER_CHANNEL = 12
"""The timing search steps by this part of the channel's length. Placement then finds the exact chip."""
_PEAKS_PER_SYMBOL = 5
"""Peaks of the timing search closer than this part of a symbol are taken for the same signal."""
_EARLY_SHARE = 0.75
"""The first paths span this share of a symbol, which is too short to hold a neighbouring symbol as well."""
_EARLY_STEPS_PER_SYMBOL = 16
"""The search over the first paths steps by this part of a symbol: about a twelfth of their span."""
_LEAST_SPREAD = 1e-12
"""The variance of |y| counts as at least this share of its squared mean, so that a clarity stays finite."""
_TINY = float(np.finfo(float).tiny)


def code_of(basis: CodeBasis) -> np.ndarray:
    """The code at unit norm, shape (Nc,): the signature of the first tap."""
    signature = basis.rotation[:, : basis.live] @ (basis.gains * basis.to_coordinates[:, 0])[:-1]
    return signature[: len(signature) - basis.live + 1] / np.linalg.norm(signature)


def signs(outputs: np.ndarray) -> np.ndarray:
    """The decision on each output: the sign of its real part, and never 0."""
    return np.copysign(1.0, outputs.real)


def clarity(outputs: np.ndarray) -> float:
    """(mean |y|)² / var |y| of real outputs: twice the SINR where that is high, and 1.75 for noise alone."""
    if not len(outputs):
        return 0.0
    sizes = np.abs(outputs)
    mean = float(sizes.sum()) / len(sizes)
    sizes -= mean
    return mean * mean / max(float(sizes @ sizes) / len(sizes), _LEAST_SPREAD * mean * mean, _TINY)


def decision_error(outputs: np.ndarray) -> float:
    """The mean of (|y| − 1)² of real outputs."""
    errors = np.abs(outputs) - 1
    return float(errors @ errors) / len(errors)


def best_share(widely: np.ndarray, strictly: np.ndarray) -> float:
    """The λ in [0, 1] that brings λ ``widely`` + (1 − λ) ``strictly`` nearest to ±1."""
    gap, decisions = widely - strictly, signs(widely + strictly)
    return min(max(float((decisions - strictly) @ gap) / max(float(gap @ gap), _TINY), 0.0), 1.0)


def follow_one_user(decisions: np.ndarray, others: np.ndarray) -> bool:
    """Whether two sequences of decisions on the same symbols agree, but for their sign and a few errors."""
    return bool(abs(decisions @ others) > SAME_USER_CORRELATION * len(decisions))


@dataclass(frozen=True)
class Lock:
    """What n snapshots say of one user. Filters and signature hold for windows turned back by ``phases``."""

    start: int
    """The chip of a snapshot at which the window begins."""
    offset: float
    """Of the carrier, in cycles a symbol."""
    phases: np.ndarray
    """θ, shape (n,)."""
    filters: np.ndarray
    """The widely linear w and the strictly linear w, shape (2, M)."""
    share: float
    """The weight of the widely linear filter. It falls when other users' carriers turn against ours."""
    signature: np.ndarray
    outputs: np.ndarray
    """Re y for each window, from a filter fitted to the other windows alone, shape (n,)."""
    directions: tuple[np.ndarray, ...]
    """For each filter, the strongest interference, from which the next fit starts."""
    mismatch: float = 0.0
    """See :class:`Placement`. It is 0 while the symbols are too few to tell."""
    summed: np.ndarray | None = None
    """At a lent timing, the sum of r rᵀ over its windows, to which a longer lock adds. Shape (2M, 2M)."""

    @cached_property
    def clarity(self) -> float:
        return clarity(self.outputs)

    @property
    def filter(self) -> np.ndarray:
        return self.share * self.filters[0] + (1 - self.share) * self.filters[1]

    @property
    def centre(self) -> float:
        """The chip of a snapshot around which the signature's energy lies."""
        energies = np.abs(self.signature) ** 2
        return self.start + float(energies @ np.arange(len(energies)) / energies.sum())

    @property
    def merit(self) -> float:
        """A score to choose among locks on the same symbols. Another user's lock loses, however clear."""
        clearness = math.log(min(self.clarity, _CLARITY_CAP) + 1e-9)
        return clearness - _MISMATCH_WEIGHT * min(self.mismatch, _MISMATCH_CAP)

    @property
    def is_ours(self) -> bool:
        return self.mismatch < HIGHEST_MISMATCH

    @property
    def is_clear(self) -> bool:
        """Whether the outputs are too near two values to be a mixture of symbols."""
        return self.clarity > _MIXTURE_CLARITY

    @property
    def is_sure(self) -> bool:
        """Whether it is our user, and clearer than a fit to noise with as many unknowns could be."""
        needed = _NOISE_CLARITY * (_SURE_MARGIN + _OVERFIT_MARGIN * len(self.signature) / len(self.outputs))
        return self.can_be_judged and self.is_ours and self.clarity > needed

    @property
    def can_be_judged(self) -> bool:
        """Whether it has enough windows to be sure."""
        return len(self.signature) / len(self.outputs) < _MOST_WEIGHTS_PER_WINDOW

    def vouches_for(self, longer: "Lock") -> bool:
        """Whether it is beyond doubt, and a clear lock that begins with its windows decides them alike."""
        if not (self.is_sure and self.is_clear and longer.is_clear):
            return False
        return follow_one_user(signs(self.outputs), signs(longer.outputs[: len(self.outputs)]))

    def turned(self, angle: float, sign: float = 1.0) -> "Lock":
        """The same lock with ``angle`` added to its phases, and its outputs times ``sign``."""
        if angle == 0 and sign == 1:
            return self
        turn = np.exp(-1j * angle)
        return replace(
            self,
            phases=self.phases + angle,
            filters=sign * turn * self.filters,
            signature=sign * turn * self.signature,
            outputs=sign * self.outputs,
            directions=tuple((turn * rows.view(complex)).view(float) for rows in self.directions),
        )


class Locker:
    """Finds and refines locks for one code.

    It works on *snapshots*, a symbol apart. If it is ``searching``, they have M + Nc − 1 samples, and so hold
    a window at every chip offset, and the carrier may turn. Otherwise they are the windows themselves.
    """

    def __init__(self, basis: CodeBasis, searching: bool) -> None:
        self.basis, self.searching = basis, searching
        self.window = len(basis.rotation)
        self.code = code_of(basis)
        self.chips = len(self.code)
        self.subspace = basis.rotation[:, : basis.live]
        self.most_lag = math.ceil(self.window / self.chips) if searching else 0
        """How many snapshots away a window may come to lie. Two windows on one symbol are under M apart."""
        self._real_basis = basis.real_subspace

    def windows(self, snapshots: np.ndarray, start: int) -> np.ndarray:
        return snapshots[:, start : start + self.window]

    def acquire(self, snapshots: np.ndarray, known: Lock | None = None) -> Lock:
        """The best of ``known`` and of fresh locks. Guesses are tried until one is sure and clear."""
        best, tried = known, [] if known is None else [signs(known.outputs)]
        for start, outputs in self._guesses(snapshots):
            stop_if_abandoned()
            offset, phases = self._carrier(outputs)
            decisions = signs(outputs * np.exp(-1j * phases))
            if any(follow_one_user(decisions, other) for other in tried):
                continue
            lock = self._placed(snapshots, self._fit(snapshots, start, offset, phases, decisions))
            tried += [decisions, signs(lock.outputs)]
            if best is None or lock.merit > best.merit:
                best = lock
            if best.is_sure and best.is_clear:
                break
        assert best is not None
        return best

    def refine(self, snapshots: np.ndarray, lock: Lock, grown: bool = False) -> Lock:
        """The lock that follows from this one's decisions on other snapshots.

        ``grown`` says that they begin with the lock's own, which at a lent timing saves much of the work.
        """
        if self.searching:
            widely, strictly = np.vecdot(lock.filters[:, None], self.windows(snapshots, lock.start))
            offset, phases = self._carrier(strictly)
            decisions = signs((lock.share * widely + (1 - lock.share) * strictly) * np.exp(-1j * phases))
        else:
            offset, phases = 0.0, np.zeros(len(snapshots))
            decisions = signs(np.vecdot(lock.filter, snapshots))
        shorter = lock if grown and not self.searching else None
        refined = self._fit(snapshots, lock.start, offset, phases, decisions, lock.directions, shorter)
        if shorter is not None and shorter.vouches_for(refined):
            return replace(refined, mismatch=shorter.mismatch)
        return self._placed(snapshots, refined)

    def placement(self, snapshots: np.ndarray, lock: Lock) -> Placement:
        """Where the signal that the lock has decided lies, and whose it is."""
        blocks = self._turned_back(snapshots[:, : self.chips], lock.phases)
        stride = 1 if self.searching else self.chips
        return place(blocks, signs(lock.outputs), self.code, self.window, lock.start, stride)

    def _carrier(self, outputs: np.ndarray) -> tuple[float, np.ndarray]:
        if not self.searching:
            return 0.0, np.full(len(outputs), np.angle(outputs @ outputs) / 2)
        offset = carrier.carrier_offset(outputs)
        return offset, carrier.smoothed_phases(outputs, offset)

    def _guesses(self, snapshots: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
        """Starts, with complex outputs that may be our user's. The likelier and cheaper come first."""
        live, plenty = self.basis.live, len(snapshots) > _PLENTY_WINDOWS * self.window
        search = search_timing(snapshots, self.subspace, stride=max(1, live // _STEPS_PER_CHANNEL))
        guesses = [
            (int(search.starts[index]), np.vecdot(search.filter_at(index), snapshots))
            for index in search.peaks(max(self.chips // _PEAKS_PER_SYMBOL, 1), _MOST_GUESSES if plenty else 1)
        ]
        yield guesses[0]
        if live > self.chips:
            # A channel longer than a symbol lets our neighbouring symbols into the code's subspace.
            early = np.linalg.qr(delayed_codes(self.code, live)[:, : int(_EARLY_SHARE * self.chips)])[0]
            search = search_timing(snapshots, early, stride=max(1, self.chips // _EARLY_STEPS_PER_SYMBOL))
            best = int(search.scores.argmax())
            yield int(search.starts[best]), np.vecdot(search.filter_at(best), snapshots)
        yield from guesses[1:]
        if plenty:
            start, outputs = guesses[0]
            turn = np.exp(1j * self._carrier(outputs)[1])
            windows = self.windows(snapshots, start) / turn[:, None]
            for unmixed in unmixed_outputs(windows, self.subspace, _MOST_GUESSES):
                yield start, unmixed * turn

    def _turned_back(self, rows: np.ndarray, phases: np.ndarray) -> np.ndarray:
        """A copy of the rows without the carrier. At a lent timing they have none."""
        return rows * np.exp(-1j * phases)[:, None] if self.searching else np.array(rows, complex, order="C")

    def _placed(self, snapshots: np.ndarray, lock: Lock) -> Lock:
        """The lock with its mismatch, and fitted again if its window has to move."""
        if len(snapshots) < self.window:
            return lock
        placement = self.placement(snapshots, lock)
        if placement.start != lock.start:
            later, start = divmod(placement.start, self.chips)
            lock = self._fit(snapshots, start, lock.offset, lock.phases, np.roll(signs(lock.outputs), later))
        return replace(lock, mismatch=placement.mismatch)

    def _fit(
        self,
        snapshots: np.ndarray,
        start: int,
        offset: float,
        phases: np.ndarray,
        decisions: np.ndarray,
        directions: tuple[np.ndarray, ...] = (),
        shorter: Lock | None = None,
    ) -> Lock:
        """Fit both filters and decide again, until that gains nothing. ``shorter`` had the first windows."""
        phases = phases if self.searching else np.zeros(len(phases))
        kept = self._turned_back(self.windows(snapshots, start), phases).view(float)
        if shorter is None or shorter.summed is None:
            summed = kept.T @ kept
        else:
            newer = kept[len(shorter.outputs) :]
            summed = shorter.summed + newer.T @ newer
        moment, mean = summed / len(kept), decisions @ kept / len(kept)
        # Without any noise, the least error in the model would let the fit cancel our own signal.
        moment.ravel()[:: len(moment) + 1] += _NOISE_FLOOR * (mean @ mean)
        fits = np.empty((2, 2, self.window), complex)
        if not directions:
            newest = kept[-self.window :]
            directions = newest, np.vstack([newest, (1j * newest.view(complex)).view(float)])
        reached = 0.0
        for _ in range(_MAX_ROUNDS):
            (widely, strictly), directions = zip(
                *(
                    fit_filter(kept, moment, decisions, rows, self._real_basis, fit.view(float), copies)
                    for rows, fit, copies in zip(directions, fits, (1, 2), strict=True)
                ),
                strict=True,
            )
            share = best_share(widely, strictly)
            outputs, previous = share * widely + (1 - share) * strictly, decisions
            decisions = signs(outputs)
            if decisions @ previous > (1 - 2 * SETTLED_SHARE) * len(kept):
                break
            if _PROGRESS * reached > (reached := clarity(outputs)):
                break
        signature = share * fits[0, 1] + (1 - share) * fits[1, 1]
        kept_sum = None if self.searching else summed
        return Lock(start, offset, phases, fits[:, 0], share, signature, outputs, directions, summed=kept_sum)
