"""An experiment turns settings into a plan: what to simulate, and how to report it."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

from ..core.settings import Values
from ..simulation.case import shares_of_a_run
from ..simulation.task import Tallies, Task
from .catalogue import Settings
from .footprint import Footprint
from .reporting.report import Report


@dataclass(frozen=True)
class Design:
    tasks: Iterable[Task]
    report: Callable[[Tallies], Report]
    """It reads no setting that the design has not read before."""
    stored_runs: int = 0
    """If the report comes from a run that is stored with the package, how many runs that had."""


@dataclass(frozen=True, eq=False)
class Plan:
    experiment: "Experiment"
    settings: Settings
    tasks: tuple[Task, ...]
    report: Callable[[Tallies], Report]
    stored_runs: int = 0

    @cached_property
    def key(self) -> str:
        """Plans that need the same simulation share it, and so share a job."""
        return hashlib.sha256(" ".join(sorted(task.key for task in self.tasks)).encode()).hexdigest()[:32]

    @cached_property
    def run_seconds(self) -> dict[Task, float]:
        """Each task's rough processor time for one run."""
        return dict(zip(self.tasks, shares_of_a_run([task.case for task in self.tasks]), strict=True))

    @cached_property
    def seconds(self) -> float:
        """Rough processor time with an empty cache."""
        return sum(seconds * len(task.runs) for task, seconds in self.run_seconds.items())

    @cached_property
    def footprint(self) -> Footprint:
        return Footprint.of(self.tasks)


@dataclass(frozen=True)
class Experiment:
    name: str
    design: Callable[[Settings], Design]
    scenario: Values = field(default_factory=dict)
    """Where it opens, if not on the declared defaults. A function gives a default from the settings."""

    def settings(self, overrides: Values) -> Settings:
        return Settings(overrides, self.scenario)

    def plan(self, overrides: Values) -> Plan:
        settings = self.settings(overrides)
        design = self.design(settings)
        tasks = tuple({task.key: task for task in design.tasks}.values())
        return Plan(self, settings, tasks, design.report, design.stored_runs)
