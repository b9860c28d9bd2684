"""A case is one receiver in one scenario under one probe. Its runs are pure functions of it."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ..core.fingerprint import simulation_fingerprint
from ..link.scenario import Scenario
from ..receivers import REGISTRY, Receiver
from .cost import own_seconds, shared_seconds
from .probe import Probe
from .receiver_setup import ReceiverSetup


@dataclass(frozen=True)
class Case(ReceiverSetup):
    scenario: Scenario
    probe: Probe

    @cached_property
    def key(self) -> str:
        return hashlib.sha256(f"{simulation_fingerprint()} {self!r}".encode()).hexdigest()[:32]

    @property
    def shared_estimator(self) -> str:
        """The channel estimator's name, or "~" for none, which sorts last.

        Cases with the same estimator and scenario share one run of that estimator.
        """
        series = REGISTRY.get(self.series or "")
        return (series.estimator or "~") if isinstance(series, Receiver) else "~"

    @cached_property
    def seconds(self) -> float:
        """Roughly the seconds that this case adds to a run, without the work that cases share."""
        return own_seconds(self, self.scenario, self.probe)


def shares_of_a_run(cases: Sequence[Case]) -> list[float]:
    """Roughly each case's seconds for one run, with shared work divided among the cases that share it."""
    shared = [
        {(case.scenario, part): seconds for part, seconds in shared_seconds(case, case.scenario).items()}
        for case in cases
    ]
    sharers = Counter(part for parts in shared for part in parts)
    return [
        case.seconds + sum(seconds / sharers[part] for part, seconds in parts.items())
        for case, parts in zip(cases, shared, strict=True)
    ]
