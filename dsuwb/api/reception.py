"""A receiver on the caller's own samples."""

from collections.abc import Iterable, Mapping

from numpy.typing import ArrayLike

from ..core.settings import SettingError, quoted
from ..link.pulse import tap_count
from ..planning.cases import estimation_of, own_settings
from ..planning.catalogue import Settings, as_meant, parsed
from ..receivers import REGISTRY, Receiver
from ..receivers.streams.reception import Reception, reception_of
from ..receivers.streams.samples import read_stream
from ..receivers.streams.stream import RecordedStream, Tuning


def _receiver_named(name: str) -> Receiver:
    series = REGISTRY.get(name)
    if not isinstance(series, Receiver):
        names = ", ".join(name for name, series in REGISTRY.items() if isinstance(series, Receiver))
        raise SettingError(f"receiver takes one of {names}, not {quoted(name)}.")
    return series


def _reception(stream: RecordedStream, receiver: Receiver, chosen: Settings) -> Reception:
    own = own_settings(chosen, receiver.name, stream.window)
    return reception_of(stream, receiver, own, dict(estimation_of(chosen, receiver)))


def receive_all(
    samples: ArrayLike,
    code: ArrayLike,
    receivers: Iterable[str],
    settings: Mapping[str, object] | None = None,
    *,
    phase_reference: ArrayLike | None = None,
) -> dict[str, Reception]:
    """:func:`receive` for several receivers, which share one search of the stream."""
    named, chosen = [_receiver_named(name) for name in receivers], Settings(parsed(as_meant(settings or {})))
    if chosen["signature"] == "known":
        raise SettingError(
            "signature takes only blind here, since your samples come without a true one.", "signature"
        )
    tuning = Tuning(carrier_range=chosen["recording.carrier_range"])
    stream = read_stream(samples, code, tap_count(chosen["delay_spread_ns"]), phase_reference, tuning)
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

    ``samples`` are complex, real, or I and Q in turn, at any scale. They may hold silence, start at any chip,
    and have a carrier offset and a clock up to 1000 ppm off. Two columns are I and Q, and unsigned integers
    lose their mean. ``code`` is real at any scale, or zeros and ones. Those stand for −1 and +1, or for off
    and on if the signal is found only that way.
    ``settings`` may hold ``delay_spread_ns``, which sets the window M, ``recording.carrier_range``, and the
    receiver's and the estimator's settings.

    BPSK leaves the sign of all the bits open. It is taken from ``phase_reference``, any rough idea of the
    signature of up to M samples. By default the first path is taken to arrive with phase zero.
    Differentially coded data need no sign: they are ``bits[1:] * bits[:-1]``.

    >>> import numpy as np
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
