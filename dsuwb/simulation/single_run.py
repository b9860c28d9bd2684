"""The probes that look closely at one run."""

from dataclasses import dataclass

import numpy as np

from ..analysis import metrics
from .probe import Probe, Record
from .receiver_setup import ReceiverSetup
from .trial import Trial

_COLUMNS_SHOWN = 8
_SINGLE_STEPS = 150
_LATER_FRAMES = 270


def frames(symbols: int) -> np.ndarray:
    """Every symbol at first, then evenly spaced ones."""
    first = min(symbols, _SINGLE_STEPS)
    return np.union1d(np.arange(first), np.linspace(first, symbols, _LATER_FRAMES + 1).round().astype(int))


def _parts(values: np.ndarray) -> np.ndarray:
    return np.stack([values.real, values.imag], axis=-1)


@dataclass(frozen=True)
class RunHistory(Probe):
    """A run's state, frame by frame. Complex arrays end in an axis of real and imaginary part."""

    def record(self, trial: Trial, setup: ReceiverSetup) -> Record:
        points, statistics = frames(trial.scenario.symbols), trial.run.statistics
        trial.observation(setup, points).record_columns = True
        trace = trial.trace(setup, points)
        response = metrics.filter_response(trace.filters, statistics)
        record: Record = {
            "outputs": _parts(trace.outputs),
            "bits": trial.run.bits,
            "filters": _parts(trace.filters),
            "signature": _parts(statistics.signature),
            "sinr": response.sinr(),
            "gains": _parts(response.gains),
            "leaks": _parts(response.leaks),
            "sources": statistics.sources,
            "tone_power": response.tones**2,
            "noise_power": response.noises,
        }
        if trace.signatures is not None:
            record["estimates"] = _parts(trace.signatures)
            record["signature_error"] = metrics.signature_error(trace.signatures, statistics.signature)
        if trace.columns is not None:
            record["columns"] = np.abs(trace.columns[:, :_COLUMNS_SHOWN])
        return record


@dataclass(frozen=True)
class FinalEstimate(Probe):
    """The signature that the receiver's estimator has reached at the end of the run."""

    def record(self, trial: Trial, setup: ReceiverSetup) -> Record:
        estimates = trial.trace(setup, np.array([trial.scenario.symbols])).signatures
        assert estimates is not None
        return {
            "estimate": _parts(estimates[0]),
            "signature_error": metrics.signature_error(estimates, trial.run.statistics.signature)[0],
        }
