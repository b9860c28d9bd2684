"""What a receiver made of a recorded stream."""

import math
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from ...core.settings import Values
from .. import Receiver
from .blind_sinr import running_sinr_db, sinr_db
from .diagnosis import failure_of
from .doubts import Doubt, doubts_of
from .passes import real_parts, run_on
from .stream import RecordedStream


@dataclass(frozen=True)
class Reception:
    """What a receiver made of an array of samples. Trust it if ``locked``, outside its ``doubts``."""

    outputs: np.ndarray
    """y for each symbol's slot in the stream, taken before that symbol's update; 0 in silence."""
    bits: np.ndarray
    """The sign of Re y, as +1 and -1; 0 in silence, and where the filter has diverged."""
    filter: np.ndarray
    """The last w, shape (M,)."""
    start: int | None = None
    """The sample at which the first symbol arrives; negative if it is cut, and None if none was found.

    That symbol is ``bits[max(start, 0) // len(code)]``.
    """
    carrier_offset: float = math.nan
    """In cycles a symbol."""
    sinr_db: float = math.nan
    """Estimated from the later half of the outputs."""
    response: np.ndarray = field(default_factory=partial(np.zeros, 0, complex))
    """The channel's gain at each chip from ``start`` on, for the code at unit norm, shape (M − Nc + 1,)."""
    locked: bool = False
    """Whether a signal with this code was found, and the bits follow it."""
    timing_scores: np.ndarray = field(default_factory=partial(np.zeros, 0))
    """The timing search's score for each chip offset within a symbol, shape (Nc,). The best is 1."""
    sinr_db_over_time: np.ndarray = field(default_factory=partial(np.zeros, 0))
    """Estimated from the hundred outputs around each; NaN in silence and where it cannot be told."""
    bursts: tuple[range, ...] = ()
    """The slots in which the signal is on the air without a break."""
    doubts: tuple[Doubt, ...] = ()
    """Each stretch in which bits are unsure or missing, as ``(first, stop, reason)``."""
    from_rake: np.ndarray = field(default_factory=partial(np.zeros, 0, bool))
    """For each slot, whether the output is the RAKE's, since the receiver did worse there."""
    clock_ppm: float = math.nan
    """By how many parts in a million the chips come faster than stated."""
    failure: str = ""
    """Why it is not ``locked``."""


_LOST = "The signal was found, but neither this receiver nor a RAKE can follow it. Try another receiver."
_GUESSING = 0.25
"""Bits that correlate no better than this with the tracker's, over all the stream, are guesses."""


def reception_of(stream: RecordedStream, receiver: Receiver, own: Values, estimation: Values) -> Reception:
    """``own`` holds the receiver's settings under their short names, and ``estimation`` the estimator's."""
    result = run_on(stream, receiver, own, estimation)
    soft = real_parts(result.outputs)
    bits = np.sign(soft).astype(int)
    found = Reception(
        outputs=result.outputs,
        bits=bits,
        filter=result.filter,
        response=stream.response,
        timing_scores=stream.timing_scores,
        sinr_db_over_time=np.full(len(soft), math.nan),
        from_rake=result.from_rake,
    )
    if not stream.locked:
        return replace(found, failure=failure_of(stream).in_words())
    on_air = soft[soft != 0]
    found.sinr_db_over_time[soft != 0] = running_sinr_db(on_air)
    follows = bool(abs(bits @ stream.decisions) > _GUESSING * np.count_nonzero(stream.decisions))
    return replace(
        found,
        start=stream.start,
        carrier_offset=stream.carrier_offset,
        sinr_db=sinr_db(on_air[len(on_air) // 2 :]),
        locked=follows,
        bursts=tuple(map(stream.slots_of, stream.bursts)),
        doubts=doubts_of(stream, result),
        clock_ppm=stream.clock_ppm[0],
        failure="" if follows else _LOST,
    )
