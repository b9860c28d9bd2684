"""A batch: some runs of some cases of one scenario. It is what a thread or a cluster's worker is handed."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from ..core.abandonment import AbandonedError, Abandonment, abandoned_by, stop_if_abandoned
from ..link.scenario import Scenario
from ..receivers import REGISTRY
from ..receivers.plugins import described
from .analysis.tally import Block
from .case import Case
from .probe import Record
from .trial import Trial

_log = logging.getLogger(__name__)

# The size of a run in the paper's scenario, as symbols times the window squared.
_USUAL_SIZE = 1500 * 59**2
# Pairs of a size, as a multiple of the usual one, and the runs in a block of smaller runs. Larger blocks
# mean fewer files in the cache, and smaller ones mean more frequent updates of the curves.
_BLOCK_RUNS = ((0.5, 10), (1.5, 5), (4, 2))
_FIRST_EDGES = (1, 2, 3, 5)
# A smaller window counts as this one, since a run has costs that do not shrink with the window.
_MIN_COUNTED_WINDOW = 32
# This many cases are run and then scored one after the other. Scoring takes half as long when no kernel
# has emptied the processor's caches in between.
_SCORED_TOGETHER = 12

Result = TypeVar("Result")


@dataclass(frozen=True)
class Batch:
    cases: tuple[Case, ...]
    runs: range


@dataclass(frozen=True)
class Failure:
    message: str


BatchOutcome = list[Block | Failure] | None
"""One entry for each case, or None for a batch that was abandoned."""


def block_end(scenario: Scenario, first: int) -> int:
    """Where the block of runs that starts at ``first`` ends.

    The edges depend on the scenario alone, so all jobs cut a case alike and can share its blocks. The first
    blocks are tiny, so that curves show at once.
    """
    weight = scenario.symbols * max(scenario.window, _MIN_COUNTED_WINDOW) ** 2 / _USUAL_SIZE
    size = next((runs for limit, runs in _BLOCK_RUNS if weight < limit), 1)
    return min([edge for edge in _FIRST_EDGES if edge > first] + [(first // size + 1) * size])


def simulate(batch: Batch, abandonment: Abandonment | None = None) -> BatchOutcome:
    try:
        # A receiver that diverges overflows. That is counted as a result, and needs no warning.
        with abandoned_by(abandonment or Abandonment()), np.errstate(all="ignore"):
            return _simulate(batch)
    except AbandonedError:
        return None


def _failure(case: Case, number: int, error: BaseException) -> Failure:
    _log.info("A run of %s failed", case.series, exc_info=True)
    subject = REGISTRY[case.series].label if case.series in REGISTRY else "The simulation"
    return Failure(f"{subject} failed in run {number + 1}: {described(error)}")


def _simulate(batch: Batch) -> list[Block | Failure]:
    """A case that raises fails alone: the other cases may belong to other jobs."""
    records: list[list[Record]] = [[] for _ in batch.cases]
    failures: dict[int, Failure] = {}

    def each(steps: dict[int, Callable[[], Result]], number: int) -> dict[int, Result]:
        results = {}
        for index in list(steps):
            stop_if_abandoned()
            try:
                results[index] = steps.pop(index)()
            except (Exception, SystemExit) as error:  # A plugin may call sys.exit.
                failures[index] = _failure(batch.cases[index], number, error)
        return results

    for number in batch.runs:
        trial = Trial(batch.cases[0].scenario, number)
        cases = [(index, case) for index, case in enumerate(batch.cases) if index not in failures]
        for first in range(0, len(cases), _SCORED_TOGETHER):
            group = cases[first : first + _SCORED_TOGETHER]
            begun = each({index: partial(case.probe.begin, trial, case) for index, case in group}, number)
            for index, record in each(begun, number).items():
                records[index].append(record)
    stop_if_abandoned()  # The last kernel may have been cut short.
    return [failures.get(index) or Block.of(records[index]) for index in range(len(batch.cases))]
