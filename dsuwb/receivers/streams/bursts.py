"""Surveyed stretches, joined into bursts with one numbering of the symbols, one phase and one sign."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..synchroniser.lock import Lock, Locker, clarity
from ..synchroniser.placement import delayed_codes
from .survey import CUT_SYMBOL, Stretch

_ALIKE = 0.5
"""Two signatures are the same channel's when they correlate this well."""
_ABOVE_NOISE = 20.0
"""A path counts if its power is so many times that of its estimate's error."""
_WEAKEST_PATH = 1e-3
"""As a share of the strongest path's power."""
_DOUBTED, _FAINT = 12, 0.45
"""So many symbols at a stream's beginning are taken to be there if their mean amplitude is no less."""
_FULL_POWER = 0.7
"""The chips before the first whole symbol are no silence if they have this share of the later power."""
_MARGIN = 3
"""Chips by which a first path may be misjudged."""


@dataclass(frozen=True)
class Piece:
    """Symbols that one lock describes. Symbol i arrives from sample i Nc + ``delay`` on."""

    symbols: np.ndarray
    """Those on the air, shape (n,)."""
    delay: int
    window_delay: int
    """Like ``delay``, for the window, which may skip an empty beginning."""
    offset: float
    phases: np.ndarray
    outputs: np.ndarray
    signature: np.ndarray
    """p̂ in a window that has been turned back by ``phases``, shape (M,)."""


def path_gains(signature: np.ndarray, code: np.ndarray) -> np.ndarray:
    """The chip-spaced response that the code turns into the signature, by least squares."""
    return np.linalg.lstsq(delayed_codes(code, len(signature) - len(code) + 1), signature)[0]


def shifted(values: np.ndarray, by: int) -> np.ndarray:
    """What is seen from element ``by`` on, filled up with zeros."""
    return np.pad(values, abs(by))[abs(by) + by :][: len(values)]


def _best_lag(signature: np.ndarray, other: np.ndarray, lags: np.ndarray) -> int | None:
    """The lag from which ``signature`` is most like ``other``; None if they differ at all of these."""
    likeness = np.abs([np.vdot(other, shifted(signature, lag)) for lag in lags])
    is_alike = likeness.max() > _ALIKE * np.linalg.norm(signature) * np.linalg.norm(other)
    return int(lags[likeness.argmax()]) if is_alike else None


def _path_range(lock: Lock, code: np.ndarray) -> tuple[int, int]:
    """The chips of the lock's window at which its first and its last path arrive."""
    powers = np.abs(path_gains(lock.signature, code)) ** 2
    codes = delayed_codes(code, len(powers))
    error = 2 * np.linalg.norm(lock.signature) ** 2 / (len(lock.outputs) * clarity(lock.outputs))
    noise = error * np.diag(np.linalg.pinv(codes.T @ codes))
    floor = np.maximum(_ABOVE_NOISE * noise, _WEAKEST_PATH * powers.max())
    first, last = np.flatnonzero((powers > floor) | (powers == powers.max()))[[0, -1]]
    return int(first), int(last)


def _first_path(lock: Lock, code: np.ndarray, reference: np.ndarray | None) -> int:
    """The chip of the lock's window at which a symbol begins."""
    (first, last), paths = _path_range(lock, code), len(lock.signature) - len(code) + 1
    if reference is not None:
        lag = _best_lag(lock.signature, reference, np.arange(first - paths, first + 1))
        if lag is not None:
            return lag
    # A response that just fills the window at the stream's own timing has a weak first path, not a late one.
    late = (lock.start + first) % len(code)
    fills = paths - _MARGIN <= last - first + late < paths
    return int(first - late if fills and late <= _MARGIN else first)


def _piece(stretch: Stretch, chips: int, begins: int, window_begins: int, delay: int) -> Piece:
    """``begins`` and ``window_begins`` are chips of the lock's window."""
    lock, kept = stretch.lock, np.flatnonzero(stretch.present)
    symbols = stretch.first + kept + (lock.start + begins - delay) // chips
    return Piece(
        symbols,
        delay,
        delay + window_begins - begins,
        lock.offset,
        stretch.phases[kept],
        stretch.outputs[kept],
        shifted(lock.signature, window_begins),
    )


def _after(piece: Piece, symbol: int) -> Piece:
    later = piece.symbols > symbol
    return replace(
        piece, symbols=piece.symbols[later], phases=piece.phases[later], outputs=piece.outputs[later]
    )


def _from_first_symbol(stretch: Stretch, stream: np.ndarray, chips: int, begins: int) -> tuple[Stretch, int]:
    """The stretch, and the sample at which its first symbol arrives.

    Most streams begin with the signal, so the first few symbols get the benefit of the doubt. One that the
    stream's beginning has cut counts if most of it is there.
    """
    whole, sizes = stretch.whole.copy(), np.abs(stretch.outputs.real)
    first = int(whole.argmax())
    arrival = (stretch.first + first) * chips + stretch.lock.start + begins
    if arrival <= -chips / 2:
        return stretch, arrival % chips
    if (
        0 < (missed := arrival // chips) <= min(first, _DOUBTED)
        and sizes[first - missed : first].mean() > _FAINT
    ):
        whole[first - missed : first], first, arrival = True, first - missed, arrival % chips
    if first > 0 and chips / 2 < arrival < chips:
        lead, body = (
            np.mean(np.abs(part) ** 2) for part in (stream[:arrival], stream[arrival:][: 16 * chips])
        )
        is_heard = sizes[first - 1] > CUT_SYMBOL and lead > CUT_SYMBOL * body
        if is_heard or (arrival >= 0.75 * chips and lead > _FULL_POWER * body):
            whole[first - 1], arrival = True, arrival - chips
    return replace(stretch, whole=whole), arrival


def _opening(stretch: Stretch, locker: Locker, stream: np.ndarray, reference: np.ndarray | None) -> Piece:
    """A burst's first piece, with the sign that agrees with the reference, or else with the code."""
    lock, chips = stretch.lock, locker.chips
    begins = _first_path(lock, locker.code, reference)
    stretch, arrival = _from_first_symbol(stretch, stream, chips, begins)
    first = max(arrival, 0) // chips
    piece = _after(_piece(stretch, chips, begins, max(begins, 0), arrival - first * chips), first - 1)
    expected = locker.code if reference is None else reference
    agreement = np.vdot(expected, shifted(lock.signature, begins)[: len(expected)])
    sign = math.copysign(1, (agreement * np.exp(1j * piece.phases[:1]).sum()).real)
    # A real strongest path lets a receiver start from the code alone.
    paths = sign * np.correlate(piece.signature, locker.code)
    angle = np.angle(paths[np.abs(paths).argmax()])
    return replace(
        piece,
        phases=piece.phases + angle,
        outputs=sign * piece.outputs,
        signature=sign * np.exp(-1j * angle) * piece.signature,
    )


def _continuation(stretch: Stretch, previous: Piece, code: np.ndarray) -> Piece | None:
    """The stretch in step with the piece before, if it is on the same channel."""
    lock, chips, paths = stretch.lock, len(code), len(previous.signature) - len(code) + 1
    lag = _best_lag(lock.signature, previous.signature, np.arange(-paths, paths + 1))
    if lag is None:
        return None
    angle = np.angle(np.vdot(previous.signature, shifted(lock.signature, lag)))
    # A drifting clock moves the paths by less than a chip each time, and at last out of the window.
    first, last = _path_range(lock, code)
    lag = min(max(lag, last - paths + 1), first)
    moved = (lock.start + lag - previous.window_delay + chips // 2) % chips - chips // 2
    begins = lag - (previous.window_delay - previous.delay)
    piece = _after(_piece(stretch, chips, begins, lag, previous.delay + moved), previous.symbols[-1])
    if not len(piece.symbols):
        return piece
    elapsed = piece.symbols[0] - previous.symbols[-1] + moved / chips
    expected = previous.phases[-1] + math.pi * (previous.offset + piece.offset) * elapsed
    sign = math.copysign(1, math.cos(piece.phases[0] + angle - expected))
    return replace(
        piece,
        phases=piece.phases + angle + math.pi * (sign < 0),
        outputs=sign * piece.outputs,
        signature=piece.signature * np.exp(-1j * angle),
    )


def bursts_of(
    stretches: list[Stretch], locker: Locker, stream: np.ndarray, reference: np.ndarray | None
) -> list[list[Piece]]:
    """A burst lasts for as long as the channel stays alike, also across a silence.

    ``reference`` is a rough idea of the signature, shape (M,), or None for a first path of phase zero.
    """
    bursts: list[list[Piece]] = []
    for stretch in stretches:
        piece = _continuation(stretch, bursts[-1][-1], locker.code) if bursts else None
        if piece is None:
            piece = _opening(stretch, locker, stream, reference)
            piece = _after(piece, bursts[-1][-1].symbols[-1]) if bursts else piece
            bursts += [[piece]] if len(piece.symbols) else []
        elif len(piece.symbols):
            bursts[-1].append(piece)
    return bursts
