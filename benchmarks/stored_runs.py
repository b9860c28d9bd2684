"""Remakes the runs that the package stores: ``make stored-runs``, or with ``ARGS=opening`` only that one."""

import sys
from dataclasses import replace

from dsuwb.experiments.claims import CLAIMS
from dsuwb.experiments.claims.checks import READINGS
from dsuwb.experiments.convergence import CONVERGENCE
from dsuwb.experiments.opening import STORED_OPENING
from dsuwb.experiments.paper import JUDGED_BY, OTHER_READINGS_RUNS, measuring
from dsuwb.experiments.paper.verdicts import READING
from dsuwb.experiments.stored import StoredRun, store_run
from dsuwb.jobs.setup import run_to_end
from dsuwb.planning.plan import Experiment, Plan
from dsuwb.planning.reporting.report import Report

SEED, SAMPLE_RUNS = 1, 1
PAPER_RUNS = 1000
OPENING_SAMPLE_RUNS = 3
"""Enough for intervals, so that the sample has all the words of the whole run."""


def finished(plan: Plan) -> Report:
    return plan.report(run_to_end(plan).tallies)


def paper_figures(runs: int) -> Report:
    return finished(Experiment("paper", lambda _: measuring(runs, SEED)).plan({}))


def paper() -> StoredRun:
    figures = paper_figures(PAPER_RUNS)
    others = {"claims.readings": tuple(name for name in READINGS if name != READING)}
    claims = finished(CLAIMS.plan({**JUDGED_BY, **others, "runs": OTHER_READINGS_RUNS, "seed": SEED}))
    report = replace(figures, undrawn=[*figures.undrawn, *claims.undrawn])
    return StoredRun(report, PAPER_RUNS, SEED, paper_figures(SAMPLE_RUNS))


def opening_sample() -> Report:
    return finished(CONVERGENCE.plan(STORED_OPENING | {"runs": OPENING_SAMPLE_RUNS}))


def opening() -> StoredRun:
    plan = CONVERGENCE.plan(STORED_OPENING)
    return StoredRun(finished(plan), plan.settings["runs"], plan.settings["seed"], opening_sample())


MAKERS = {"opening": opening, "paper": paper}

if __name__ == "__main__":
    for name in sys.argv[1:] or MAKERS:
        store_run(name, MAKERS[name]())
