"""The probes that look closely at one run."""

from dataclasses import dataclass

import numpy as np

from ..analysis import metrics
from ..probe import Probe, Record
from ..receiver_setup import ReceiverSetup
from ..scoring import Scoring
from ..trial import Trial

_COLUMNS_SHOWN = 8
_SINGLE_STEPS = 150
_LATER_FRAMES = 270


def frames(symbols: int) -> np.ndarray:
    """The symbols at which a run's state is recorded: every one at first, then evenly spaced ones."""
    first = min(symbols, _SINGLE_STEPS)
    return np.union1d(np.arange(first), np.linspace(first, symbols, _LATER_FRAMES + 1).round().astype(int))


def _parts(values: np.ndarray) -> np.ndarray:
    return np.stack([values.real, values.imag], axis=-1)


@dataclass(frozen=True)
class RunHistory(Probe):
    """A run's state, frame by frame. Complex arrays end in an axis of real and imaginary part."""

    def record(self, trial: Trial, setup: ReceiverSetup) -> Record:
        points = frames(trial.scenario.symbols)
        trial.observation(setup, points).record_columns = True
        trace = trial.trace(setup, points)
        scoring = Scoring(trial, trace, points)
        response = scoring.response
        record: Record = {
            "outputs": _parts(trace.outputs),
            "bits": scoring.expected_signs(),
            "filters": _parts(trace.filters),
            "signature": _parts(np.atleast_2d(scoring.signature)[-1]),
            "sinr": response.sinr(),
            "gains": _parts(response.gains),
            "leaks": _parts(response.leaks),
            "sources": scoring.sources,
            "tone_power": response.tones**2,
            "noise_power": response.noises,
        }
        if scoring.signature.ndim > 1:
            record["signatures"] = _parts(scoring.signature)
        if trace.signatures is not None:
            estimates = trace.signatures
            if trial.scenario.blind:  # Their phase is free, so they are shown with the truth's.
                estimates = (
                    estimates * np.exp(1j * np.angle(np.vecdot(estimates, scoring.signature)))[:, None]
                )
            record["estimates"] = _parts(estimates)
            record["signature_error"] = metrics.signature_error(trace.signatures, scoring.signature)
        if trace.columns is not None:
            record["columns"] = np.abs(trace.columns[:, :_COLUMNS_SHOWN])
        return record


@dataclass(frozen=True)
class FinalEstimate(Probe):
    """The signature that the receiver's estimator has reached at the end of the run."""

    def record(self, trial: Trial, setup: ReceiverSetup) -> Record:
        end = np.array([trial.scenario.symbols])
        scoring = Scoring(trial, trial.trace(setup, end), end)
        estimates = scoring.trace.signatures
        assert estimates is not None
        return {
            "estimate": _parts(estimates[0]),
            "signature_error": metrics.signature_error(estimates, scoring.signature)[0],
        }


@dataclass(frozen=True)
class FilterFactors(Probe):
    """The filter w at each of ``moments`` and, if the receiver has them, T and w̄ with w = T w̄.

    Shapes are (moments, M) for w, (moments, D, M) for T and (moments, D) for w̄, with real and imaginary
    parts interleaved along the last axis.
    """

    moments: tuple[int, ...]

    def record(self, trial: Trial, setup: ReceiverSetup) -> Record:
        points = np.array(self.moments)
        trial.observation(setup, points).record_columns = True
        trace = trial.trace(setup, points)
        factors = {"filters": trace.filters}
        if trace.columns is not None:
            reduced = np.linalg.pinv(trace.columns.mT, rcond=1e-10) @ trace.filters[..., None]
            factors |= {"columns": trace.columns, "reduced": reduced[..., 0]}
        record: Record = {name: np.ascontiguousarray(value).view(float) for name, value in factors.items()}
        return record | {"sinr": metrics.filter_response(trace.filters, trial.run.statistics).sinr()}
