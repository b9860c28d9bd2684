"""The probe that takes a filter apart into the paper's two."""

from dataclasses import dataclass

import numpy as np

from ..analysis import metrics
from .probe import Probe, Record
from .receiver_setup import ReceiverSetup
from .trial import Trial


@dataclass(frozen=True)
class FilterFactors(Probe):
    """The filter w after so many symbols and, if the receiver has them, T and w̄ with w = T w̄.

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
