"""A widely linear, decision-directed blind receiver. It is not from the paper.

BPSK is real, so Re r and Im r are 2M real observations of real bits. At growing intervals the receiver
decides all the bits it has kept again, takes their share out of the windows, and whitens what is left.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...core.abandonment import abandoned_flag
from ...core.settings import Choice, Number, Values
from ...link.signal import outputs_of
from .. import declaration
from ..basis import CodeBasis
from ..observation import Observation
from ..synchroniser.lock import Lock, Locker, follow_one_user, signs
from ..synchroniser.tracker import FIRST_REFRESH, GROWTH, MEMORY, SEARCH_GROWTH, Span, Track, track
from ..trace import Trace
from .fit import fit_still_link

_WELL_TRAINED_WINDOWS = 6
"""With this many times M windows, three for each real weight, a new filter gains little on the last."""
_SNR_WORTH_A_SEARCH = 10
"""Below this SNR, of 10 dB, even a right lock is hardly clear, so a search would only cost time."""
_WINDOWS_TO_SHOW_NOISE = 3
"""With this many times M windows, the least eigenvalue over 2M real dimensions is well clear of zero."""


def refresh_times(symbols: int, window: int, growth: float) -> list[int]:
    """The counts of symbols after which the filter is made anew. A well-trained one skips every other."""
    times = [FIRST_REFRESH]
    while times[-1] <= symbols:
        times.append(
            math.ceil(times[-1] * growth ** (1 if times[-1] < _WELL_TRAINED_WINDOWS * window else 2))
        )
    return times[:-1]


@dataclass(frozen=True)
class _QuickFits:
    """The widely linear filter alone, fitted again and again. It is enough where nothing moves."""

    times: list[int]
    """The counts of symbols after which the filter was made anew."""
    fits: np.ndarray
    """w and p̂ at the start and at each of those times, shape (times + 1, 2, M)."""
    held_out: list[np.ndarray]
    """For each time, Re y for the windows kept, each from a filter fitted to the others alone."""

    def lock_at(self, index: int) -> Lock:
        (weights, signature), outputs = self.fits[index + 1], self.held_out[index]
        return Lock(0, 0.0, np.zeros(len(outputs)), np.array([weights, weights]), 1.0, signature, outputs, ())

    def track(self, windows: np.ndarray) -> Track:
        firsts = [0, *self.times]
        spans = [Span(first, 0, fit[0], fit[1], None) for first, fit in zip(firsts, self.fits, strict=True)]
        ends = zip(spans, [*self.times, len(windows)], strict=True)
        outputs = np.concatenate([outputs_of(windows[span.first : end], span.filter) for span, end in ends])
        return Track(spans, np.zeros(len(windows) + 1), outputs)


def _quick_fits(windows: np.ndarray, basis: CodeBasis, growth: float, memory: int) -> _QuickFits:
    times, code = refresh_times(len(windows), windows.shape[1], growth), basis.first_signature
    fits = np.tile(np.array([code / (code @ code), code], complex), (len(times) + 1, 1, 1))
    last = max(times, default=0)
    held_out = np.zeros((len(times), min(last, memory)))
    fit_still_link(
        windows[:last].copy().view(float),  # Always a copy: a read-only view would be compiled afresh.
        np.array(times, int),
        memory,
        basis.rotation[:, : basis.live].copy(),
        basis.real_subspace,
        fits.view(float),
        held_out,
        abandoned_flag(),
    )
    return _QuickFits(times, fits, [row[:time] for row, time in zip(held_out, times, strict=True)])


def _shows_noise(windows: np.ndarray) -> bool:
    return len(windows) >= _WINDOWS_TO_SHOW_NOISE * windows.shape[1]


def _is_limited_by_noise(windows: np.ndarray, energy: float) -> bool:
    """Whether the noise alone keeps a signal of this energy from giving clear outputs.

    The least eigenvalue of n vectors of N noise samples lies near σ² (1 − √(N / n))², the Marchenko-Pastur
    edge. Real and imaginary parts are taken apart once there are windows enough, since many users can fill
    all M complex dimensions and still leave some of the 2M real ones to the noise.
    """
    rows = math.sqrt(2) * windows.copy().view(float) if _shows_noise(windows) else windows
    count, size = rows.shape
    noise = np.linalg.eigvalsh(rows.T @ rows.conj() / count)[0] / (1 - math.sqrt(size / count)) ** 2
    return bool(energy < _SNR_WORTH_A_SEARCH * noise)


def _better_lock(windows: np.ndarray, quick: _QuickFits, locker: Locker) -> tuple[int, Lock] | None:
    """The first time at which the quick fit is shown to be wrong, and the sure lock that shows it.

    Each fit is judged as the synchroniser judges its locks. One in doubt meets the synchroniser's guesses,
    unless noise explains the doubt.
    """
    checked: Lock | None = None
    resting_until, energy = 0, 0.0
    for index, time in enumerate(quick.times):
        lock, kept = quick.lock_at(index), windows[time - len(quick.held_out[index]) : time]
        if not (lock.can_be_judged and lock.clarity) or (time < resting_until and not lock.is_clear):
            continue
        if checked is not None and len(kept) == time and checked.vouches_for(lock):
            checked = lock
            continue
        placement, is_a_signal = locker.placement(kept, lock), lock.is_sure
        lock = replace(lock, mismatch=placement.mismatch)
        checked = lock if placement.start == 0 else None
        is_ours = checked is not None and lock.is_sure
        if is_ours and lock.is_clear:
            continue
        # A fit that has lost our signal makes it look weak, so the strongest estimate so far counts.
        energy = max(energy, np.vdot(lock.signature, lock.signature).real)
        if (is_ours or not is_a_signal) and _is_limited_by_noise(kept, energy):
            resting_until = SEARCH_GROWTH * time if _shows_noise(kept) else 0
            continue
        # A lock on a neighbouring symbol is moved onto ours as it is refined.
        rival = locker.acquire(kept, checked or locker.refine(kept, lock))
        if rival.is_sure and not follow_one_user(signs(rival.outputs), signs(lock.outputs)):
            return time, rival
    return None


def _track(observation: Observation, settings: Values) -> Track:
    """The quick fit serves a still link until it is shown to be wrong, and the tracker from then on."""
    windows, locker = observation.windows, Locker(observation.basis, searching=False)
    growth, memory, tracking = settings["growth"], settings["memory"], settings["tracking"]
    if tracking == "yes" or (tracking == "auto" and not observation.plain_link):
        return track(windows, locker, growth, memory)
    quick = _quick_fits(windows, observation.basis, growth, memory)
    found = _better_lock(windows, quick, locker) if tracking == "auto" else None
    if found is None:
        return quick.track(windows)
    return quick.track(windows).followed_by(track(windows, locker, growth, memory, found), found[0])


def _run(observation: Observation, settings: Values) -> Trace:
    found, points, sign = _track(observation, settings), observation.checkpoints, observation.borrowed.sign
    # The sign is lent for each filter where the channel stands still, and otherwise for each symbol.
    symbols = np.arange(len(found.outputs) + 1)
    lent_at = np.array([span.first for span in found.spans]) if observation.plain_link else symbols
    lent = np.ones(len(lent_at)) if sign is None else sign(found.signatures_at(lent_at), lent_at)
    turns = lent[found.in_force(symbols)] if observation.plain_link else lent
    return Trace(
        turns[:-1] * found.outputs,
        turns[points, None] * found.filters_at(points),
        turns[points, None] * found.signatures_at(points),
    )


WL_DD = declaration.Receiver(
    name="wl_dd",
    label="WL-DD",
    summary="Widely linear and decision-directed; not from the paper.",
    family="wl",
    from_paper=False,
    settings=(
        Number(
            name="growth",
            label="Refresh growth",
            help="The filter is made anew when the run has grown by this factor.",
            default=GROWTH,
            low=1.05,
            high=4,
            span=(1.05, 2),
            step=0.05,
        ),
        Number(
            name="memory",
            label="Windows kept",
            help="It learns from this many of the latest symbols.",
            default=MEMORY,
            low=50,
            high=5000,
            whole=True,
            scale="log",
        ),
        Choice(
            name="tracking",
            label="Tracking",
            help="Check whose signal it follows, and notice changes. Always on with blind synchronisation.",
            default="auto",
            options={"auto": "When needed", "yes": "From the start", "no": "Off"},
        ),
    ),
    run=_run,
    estimator=None,
    products=lambda settings: (25 if settings["tracking"] == "yes" else 7) / math.log(settings["growth"]),
)
