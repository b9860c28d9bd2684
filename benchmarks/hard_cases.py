"""Writes the runs that the coverage tests resample: ``python -m benchmarks.hard_cases``, in two minutes."""

from pathlib import Path
from typing import Any

import numpy as np

from dsuwb.jobs.setup import run_to_end
from dsuwb.planning.cases import settled_probe, task_of
from dsuwb.planning.catalogue import Settings, parsed
from dsuwb.planning.plan import Design, Experiment
from dsuwb.planning.reporting.report import Report
from dsuwb.simulation.task import STOPPING_RATES, Task

FILE = Path(__file__).parents[1] / "tests" / "fixtures" / "hard_cases.npz"
SEED = 5
CASES: dict[str, tuple[str, dict[str, object]]] = {
    "full_rls": ("full_rls", {"snr_db": 18, "runs": 3000}),
    "jio_rls": ("jio_rls", {"snr_db": 18, "runs": 3000}),
    "bound": ("mmse", {"snr_db": 18, "runs": 3000}),
    "tuned": ("jio_rls", {"snr_db": 18, "preset": "tuned", "runs": 1500}),
    "noisy": ("full_rls", {"snr_db": 6, "runs": 600}),
    "alone": ("mmse", {"snr_db": 7, "users": 1, "runs": 400}),
}


def task_for(case: str) -> Task:
    receiver, chosen = CASES[case]
    settings = Settings(parsed(chosen | {"seed": SEED}))
    return task_of(settings, receiver, settled_probe(settings)).keeping(*STOPPING_RATES)


if __name__ == "__main__":
    tasks = {case: task_for(case) for case in CASES}
    plan = Experiment("hard_cases", lambda _: Design(tasks.values(), lambda _: Report())).plan({})
    tallies = run_to_end(plan).tallies
    rates: dict[str, Any] = {
        case: np.column_stack([tallies[task.key].per_run(name) for name in STOPPING_RATES]).astype("f4")
        for case, task in tasks.items()
    }
    np.savez_compressed(FILE, **rates)
