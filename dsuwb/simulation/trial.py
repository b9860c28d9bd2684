"""One Monte Carlo trial: a run of the link, with what its receivers share computed once."""

from functools import cached_property

import numpy as np

from ..link.scenario import Scenario
from ..link.signal import Run, draw_run
from ..receivers import REGISTRY, Bound, Receiver
from ..receivers.bounds import bound_trace
from ..receivers.observation import Observation
from ..receivers.observe import observe
from ..receivers.trace import Trace
from .receiver_setup import ReceiverSetup


class Trial:
    def __init__(self, scenario: Scenario, number: int) -> None:
        self.scenario, self.number = scenario, number
        self._latest: tuple[tuple, Observation] | None = None

    @cached_property
    def run(self) -> Run:
        return draw_run(self.scenario, self.number)

    def observation(self, setup: ReceiverSetup, checkpoints: np.ndarray) -> Observation:
        """Only the latest is kept, which bounds the memory; batches put like cases next to each other."""
        key = (setup.estimation, checkpoints.tobytes())
        if self._latest is None or self._latest[0] != key:
            self._latest = key, observe(self.scenario, self.run, dict(setup.estimation), checkpoints)
        return self._latest[1]

    def trace(self, setup: ReceiverSetup, checkpoints: np.ndarray) -> Trace:
        """On a still link a bound's trace has a single filter, which stands for every checkpoint."""
        series = REGISTRY[str(setup.series)]
        if isinstance(series, Bound):
            return bound_trace(series, self.run, checkpoints)
        assert isinstance(series, Receiver)
        return series.run(self.observation(setup, checkpoints), dict(setup.settings))
