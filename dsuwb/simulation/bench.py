"""One run on the bench, with what its cells share computed once."""

from functools import cached_property

import numpy as np

from ..link.scenario import Scenario
from ..link.signal import Run, draw_run, outputs_of
from ..receivers import REGISTRY, Bound, Receiver
from ..receivers.observation import Observation
from ..receivers.observe import observe
from ..receivers.trace import Trace
from .cell import Cell


class Bench:
    def __init__(self, scenario: Scenario, number: int) -> None:
        self.scenario, self.number = scenario, number
        self._latest: tuple[tuple, Observation] | None = None

    @cached_property
    def run(self) -> Run:
        return draw_run(self.scenario, self.number)

    def observation(self, cell: Cell, checkpoints: np.ndarray) -> Observation:
        """Only the latest is kept, which bounds the memory; batches put like cells next to each other."""
        key = (cell.estimation, checkpoints.tobytes())
        if self._latest is None or self._latest[0] != key:
            self._latest = key, observe(self.scenario, self.run, dict(cell.estimation), checkpoints)
        return self._latest[1]

    def trace(self, cell: Cell, checkpoints: np.ndarray) -> Trace:
        """A bound's trace has a single filter, which stands for every checkpoint."""
        series = REGISTRY[str(cell.series)]
        if isinstance(series, Bound):
            weights = series.solve(self.run.statistics)
            return Trace(outputs_of(self.run.windows, weights), weights[None])
        assert isinstance(series, Receiver)
        return series.run(self.observation(cell, checkpoints), dict(cell.settings))
