"""A receiver on the caller's own samples."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..analysis.blind_sinr import running_sinr_db, sinr_db
from ..configuration.catalogue import Settings, parsed
from ..link.pulse import tap_count
from ..planning.cases import estimation_of, own_settings
from ..receivers import REGISTRY, Receiver
from ..receivers.recorded import RecordedStream
from ..settings import SettingError, quoted
from .samples import read_stream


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
    """Whether a signal with this code was found, and the receiver has not diverged."""
    timing_scores: np.ndarray = field(default_factory=partial(np.zeros, 0))
    """The timing search's score for each chip offset within a symbol, shape (Nc,). The best is 1."""
    sinr_db_over_time: np.ndarray = field(default_factory=partial(np.zeros, 0))
    """Estimated from the hundred outputs around each; NaN in silence and where it cannot be told."""


def _receiver_named(name: str) -> Receiver:
    series = REGISTRY.get(name)
    if not isinstance(series, Receiver):
        names = ", ".join(name for name, series in REGISTRY.items() if isinstance(series, Receiver))
        raise SettingError(f"receiver takes one of {names}, not {quoted(name)}.")
    return series


def _reception(stream: RecordedStream, receiver: Receiver, chosen: Settings) -> Reception:
    own = own_settings(chosen, receiver.name, stream.window)
    result = stream.run(receiver, own, dict(estimation_of(chosen, receiver)))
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
        locked=stream.locked and bool(np.isfinite(result.outputs).all()),
        timing_scores=stream.timing_scores,
        sinr_db_over_time=over_time,
    )


def receive_all(
    samples: ArrayLike,
    code: ArrayLike,
    receivers: Iterable[str],
    settings: Mapping[str, object] | None = None,
    *,
    phase_reference: ArrayLike | None = None,
) -> dict[str, Reception]:
    """:func:`receive` for several receivers, which share one search of the stream."""
    named, chosen = [_receiver_named(name) for name in receivers], Settings(parsed(settings or {}))
    if chosen["signature"] == "known":
        raise SettingError(
            "signature takes only blind here, since your samples come without a true one.", "signature"
        )
    stream = read_stream(samples, code, tap_count(chosen["delay_spread_ns"]), phase_reference)
    return {receiver.name: _reception(stream, receiver, chosen) for receiver in named}


def receive(
    samples: ArrayLike,
    code: ArrayLike,
    receiver: str = "wl_dd",
    settings: Mapping[str, object] | None = None,
    *,
    phase_reference: ArrayLike | None = None,
) -> Reception:
    """Find a code's signal in chip-rate samples, and run a receiver on it.

    ``samples`` are complex, real, or I and Q in turn, at any scale. They may hold silence, start at any chip
    and have a carrier offset. ``code`` is real at any scale, or zeros and ones. ``settings`` may hold
    ``delay_spread_ns``, which sets the window M, and the receiver's and the estimator's settings.

    BPSK leaves the sign of all the bits open. It is taken from ``phase_reference``, any rough idea of the
    signature of up to M samples. By default the first path is taken to arrive with phase zero.

    >>> random = np.random.default_rng(1)
    >>> code, sent = random.choice([-1, 1], 32), random.choice([-1, 1], 300)
    >>> samples = np.append(np.zeros(5), np.kron(sent, code))
    >>> found = receive(samples * np.exp(2j * np.pi * 0.001 * np.arange(len(samples)) / 32), code)
    >>> found.locked, found.start, round(found.carrier_offset, 4)
    (True, 5, 0.001)
    >>> np.array_equal(found.bits, sent)
    True
    """
    return receive_all(samples, code, [receiver], settings, phase_reference=phase_reference)[receiver]
