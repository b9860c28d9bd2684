"""The probes that receive a recording, and that keep a run in order to save it."""

from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from ...core.abandonment import stop_if_abandoned
from ...importers.recordings.codes import chips_of
from ...importers.recordings.recording import Recording
from ...importers.recordings.spectrum import spectrum_db
from ...receivers import REGISTRY, Receiver
from ...receivers.streams.diagnosis import failure_of
from ...receivers.streams.doubts import REASONS
from ...receivers.streams.reception import reception_of
from ...receivers.streams.samples import read_stream
from ...receivers.streams.stream import RecordedStream, Tuning
from ..probe import Probe, Record
from ..receiver_setup import ReceiverSetup
from ..trial import Trial

_POINTS_SHOWN = 400
_TIMES_SHOWN = 600


def _spread(places: np.ndarray, most: int) -> np.ndarray:
    """At most this many of the places, evenly spaced."""
    return places[np.unique(np.linspace(0, len(places) - 1, min(most, len(places))).astype(int))]


def _share_unlike(symbols: np.ndarray, decisions: np.ndarray) -> float:
    """Up to a common sign. It shows a receiver that has slipped to another user, which its SINR does not."""
    products = symbols * decisions
    return (1 - abs(products.sum()) / max(np.count_nonzero(products), 1)) / 2


def _of_receiver(stream: RecordedStream, setup: ReceiverSetup) -> Record:
    receiver = REGISTRY[str(setup.series)]
    assert isinstance(receiver, Receiver)
    found = reception_of(stream, receiver, dict(setup.settings), dict(setup.estimation))
    on_air = np.flatnonzero(found.bits)
    settled = found.outputs[_spread(on_air[len(on_air) // 2 :], _POINTS_SHOWN)]
    times = _spread(np.arange(len(found.bits)), _TIMES_SHOWN)
    doubts = [(first, stop, list(REASONS).index(reason)) for first, stop, reason in found.doubts]
    record: Record = {
        "locked": found.locked,
        "sinr_db": found.sinr_db,
        "sinr_db_over_time": np.stack([times, found.sinr_db_over_time[times]]),
        "outputs": np.stack([settled.real, settled.imag]),
        "symbols": found.bits,
        "unlike_search": _share_unlike(found.bits, stream.decisions),
        "from_rake": found.from_rake.sum(),
        "doubts": np.reshape(doubts, (-1, 3)),
    }
    return {f"{setup.series}.{name}": value for name, value in record.items()}


def _of_signal(stream: RecordedStream) -> Record:
    bursts = [
        (
            own.first_slot,
            len(stream.slots_of(own)),
            own.arrival,
            own.run.carrier,
            *np.multiply(1e6, own.track.clock_error),
        )
        for own in stream.bursts
    ]
    return {
        "bursts": np.array(bursts),
        "carrier_offset": stream.carrier_offset,
        "clock_ppm": stream.clock_ppm[0],
        "clock_deviation_ppm": stream.clock_ppm[1],
        "decisions": stream.decisions,
    }


@dataclass(frozen=True)
class Received(Probe):
    """All the chosen receivers in one probe, so that they share one search and hold one worker.

    A receiver's records have its name in front.
    """

    setups: tuple[ReceiverSetup, ...]
    recording: Recording | None = None
    """Without one, the trial's run stands in."""
    tuning: Tuning = field(default_factory=Tuning)

    def record(self, trial: Trial, setup: ReceiverSetup) -> Record:
        record: Record = {}
        if self.recording is None:
            samples, code = trial.run.samples, trial.run.code
            record |= {"sent": trial.run.bits, "sent_from": trial.run.delay}
        else:
            samples, code = self.recording.samples.load(), chips_of(self.recording.code)
        stream = read_stream(samples, code, trial.scenario.taps, None, self.tuning)
        record |= {"spectrum_db": spectrum_db(samples), "timing_scores": stream.timing_scores}
        if not stream.locked:
            return record | {"failure": np.array(failure_of(stream))}
        record |= _of_signal(stream)
        for own in self.setups:
            stop_if_abandoned()
            record |= _of_receiver(stream, own)
        return record


@dataclass(frozen=True)
class RunSamples(Probe):
    """What a recording of the run holds. The samples are I and Q in turn."""

    cacheable: ClassVar[bool] = False

    def record(self, trial: Trial, setup: ReceiverSetup) -> Record:
        run = trial.run
        return {
            "samples": run.samples.copy().view(float),
            "code": run.code,
            "bits": run.bits,
            "start": run.delay,
        }
