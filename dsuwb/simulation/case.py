"""A case is one receiver in one scenario under one probe. Its runs are pure functions of it."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

from ..fingerprint import simulation_fingerprint
from ..link.scenario import Scenario
from ..receivers import REGISTRY, Receiver
from .probe import Probe
from .receiver_setup import ReceiverSetup

# A rough model of a current core. It sizes batches and caps jobs, and never enters a result.
_SECONDS_PER_ENTRY = 2e-10
_ESTIMATOR_PRODUCTS = 7
_SECONDS_PER_RECORD = 1e-3


@dataclass(frozen=True)
class Case(ReceiverSetup):
    scenario: Scenario
    probe: Probe

    @cached_property
    def key(self) -> str:
        return hashlib.sha256(f"{simulation_fingerprint()} {self!r}".encode()).hexdigest()[:32]

    @property
    def shared_estimator(self) -> str:
        """Cases that agree in this and in their scenario share one run of it. Those without one sort last."""
        series = REGISTRY.get(self.series or "")
        return (series.estimator or "~") if isinstance(series, Receiver) else "~"

    @cached_property
    def seconds(self) -> float:
        """Roughly what one run costs, with half of an estimator that others may share."""
        series, products = REGISTRY.get(self.series or ""), 0.0
        if isinstance(series, Receiver):
            share = {None: 0, "own": 1}.get(series.estimator, 0.5)
            products = series.products(dict(self.settings)) + share * _ESTIMATOR_PRODUCTS
        entries = max(self.scenario.window, 32) ** 2 * self.scenario.symbols
        return _SECONDS_PER_RECORD + (products + 1) * entries * _SECONDS_PER_ENTRY
