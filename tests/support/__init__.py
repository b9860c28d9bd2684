"""Helpers that several test modules share."""

import time
from pathlib import Path

import numpy as np

from dsuwb.link.signal import draw_run
from dsuwb.planning.cases import case_of, scenario_of
from dsuwb.planning.catalogue import Settings, parsed
from dsuwb.simulation.probes.curves import OverTime
from dsuwb.simulation.trial import Trial

ROOT = Path(__file__).parents[2]
FIXTURES = ROOT / "tests" / "fixtures"


def drawn(number=0, **settings):
    scenario = scenario_of(Settings(parsed(settings)))
    return scenario, draw_run(scenario, number)


def traced(receiver, settings, number=0):
    """A run, the receiver's trace with the filter after every symbol, and its own settings."""
    case = case_of(Settings(parsed(settings)), receiver, OverTime())
    trial = Trial(case.scenario, number)
    return trial.run, trial.trace(case, np.arange(1, case.scenario.symbols + 1)), dict(case.settings)


def points(result, series, metric="sinr_db"):
    """The rows of one curve, by x."""
    return {row.x: row for row in result.rows if (row.series, row.metric) == (series, metric)}


def values(result, series, metric="sinr_db"):
    return {x: row.value for x, row in points(result, series, metric).items()}


def eventually(condition, seconds=90):
    """The condition's first true value. The limit only ends a test that would hang."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.05)
    return value
