"""An experiment turns settings into a plan: what to simulate, and how to report it."""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ..core.settings import Values
from ..simulation.case import shares_of_a_run
from ..simulation.task import Tallies, Task
from .catalogue import Settings
from .footprint import Footprint
from .reporting.report import Report


def seconds_of_a_run(tasks: Sequence[Task]) -> dict[Task, float]:
    """Each task's rough processor time for one run, if these tasks run together."""
    return dict(zip(tasks, shares_of_a_run([task.case for task in tasks]), strict=True))


@dataclass(frozen=True)
class Stage:
    """Tasks that are known only when all earlier ones have finished."""

    tasks: Callable[[Tallies], Iterable[Task]]
    """From the tallies of all earlier tasks. It reads no setting that the design has not read before."""
    seconds: float
    """Their rough processor time."""


@dataclass(frozen=True)
class Design:
    tasks: Iterable[Task]
    report: Callable[[Tallies], Report]
    """It reads no setting that the design has not read before."""
    stored_runs: int = 0
    """If the report comes from a run that is stored with the package, how many runs that had."""
    later: Sequence[Stage] = ()
    """The stages after ``tasks``. The report's tallies lack the tasks of those that have not begun."""


@dataclass(frozen=True, eq=False)
class Plan:
    experiment: "Experiment"
    settings: Settings
    tasks: tuple[Task, ...]
    report: Callable[[Tallies], Report]
    stored_runs: int = 0
    later: Sequence[Stage] = ()

    @cached_property
    def key(self) -> str:
        """Plans that need the same simulation share it, and so share a job.

        The tasks of later stages are not known yet, so the settings from which they follow stand for them.
        """
        parts = sorted(task.key for task in self.tasks)
        if self.later:
            parts.append(repr((self.experiment.name, self.settings.in_use())))
        return hashlib.sha256(" ".join(parts).encode()).hexdigest()[:32]

    @cached_property
    def run_seconds(self) -> dict[Task, float]:
        return seconds_of_a_run(self.tasks)

    @cached_property
    def stage_seconds(self) -> tuple[float, ...]:
        """The rough processor time of ``tasks``, and then of each later stage."""
        first = sum(seconds * len(task.runs) for task, seconds in self.run_seconds.items())
        return first, *(stage.seconds for stage in self.later)

    @cached_property
    def seconds(self) -> float:
        """Rough processor time with an empty cache."""
        return sum(self.stage_seconds)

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
        return Plan(self, settings, tasks, design.report, design.stored_runs, design.later)
