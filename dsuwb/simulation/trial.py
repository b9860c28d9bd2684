"""One Monte Carlo trial: a run of the link, with what its receivers share computed once."""

import numpy as np

from ..core.lazy import cached_property
from ..core.settings import Values
from ..link.scenario import Scenario
from ..link.signal import Run, draw_run
from ..receivers import REGISTRY, Bound, Receiver
from ..receivers.front_end import BlindFrontEnd
from ..receivers.observation import Observation
from ..receivers.observe import blind_front_end, observe
from ..receivers.textbook.bounds import bound_trace
from ..receivers.trace import Trace
from .receiver_setup import ReceiverSetup


class Trial:
    def __init__(self, scenario: Scenario, number: int) -> None:
        self.scenario, self.number = scenario, number
        self._latest: tuple[tuple, Observation] | None = None

    @cached_property
    def run(self) -> Run:
        return draw_run(self.scenario, self.number)

    @cached_property
    def _front_end(self) -> BlindFrontEnd:
        return blind_front_end(self.scenario, self.run)

    def observation(self, setup: ReceiverSetup, checkpoints: np.ndarray) -> Observation:
        """What the receiver is given. Only the latest is cached, and batches put like cases side by side."""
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
        observation, settings = self.observation(setup, checkpoints), dict(setup.settings)
        if self.scenario.blind:
            estimation: Values = dict(setup.estimation)
            return self._front_end.run(series, settings, observation, estimation.get("training"))
        trace = observation.unscaled(series.run(observation, settings))
        return trace.turned(self.run.carrier_at(checkpoints)) if self.scenario.carrier_offset else trace
