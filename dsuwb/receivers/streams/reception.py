"""What a receiver made of a recorded stream."""

import math
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ...core.settings import Values
from .. import Receiver
from .blind_sinr import running_sinr_db, sinr_db
from .passes import follows, run_on
from .stream import RecordedStream


@dataclass(frozen=True)
class Reception:
    """What a receiver made of an array of samples. Trust the bits only if it is ``locked``."""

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
    """Whether a signal with this code was found, and the receiver has neither diverged nor lost it."""
    timing_scores: np.ndarray = field(default_factory=partial(np.zeros, 0))
    """The timing search's score for each chip offset within a symbol, shape (Nc,). The best is 1."""
    sinr_db_over_time: np.ndarray = field(default_factory=partial(np.zeros, 0))
    """Estimated from the hundred outputs around each; NaN in silence and where it cannot be told."""


def reception_of(stream: RecordedStream, receiver: Receiver, own: Values, estimation: Values) -> Reception:
    """``own`` holds the receiver's settings under their short names, and ``estimation`` the estimator's."""
    result = run_on(stream, receiver, own, estimation)
    soft = np.nan_to_num(result.outputs.real, posinf=0, neginf=0)
    on_air = soft[soft != 0]
    over_time = np.full(len(soft), math.nan)
    if stream.locked:
        over_time[soft != 0] = running_sinr_db(on_air)
    return Reception(
        outputs=result.outputs,
        bits=np.sign(soft).astype(int),
        filter=result.filter,
        start=stream.start,
        carrier_offset=stream.carrier_offset,
        sinr_db=sinr_db(on_air[len(on_air) // 2 :]) if stream.locked else math.nan,
        response=stream.response,
        locked=stream.locked and follows(stream, result),
        timing_scores=stream.timing_scores,
        sinr_db_over_time=over_time,
    )
