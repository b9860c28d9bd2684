"""The stored runs are what today's code gives. If one of these fails, run ``make stored-runs``."""

import numpy as np
import pytest

import dsuwb
from benchmarks import stored_runs
from dsuwb.experiments import stored
from dsuwb.experiments.paper.figures import PAPER_FIGURES
from dsuwb.experiments.stored import stored_run
from tests.support import values


def is_under_a_tone(series):
    """There JIO-RLS amplifies rounding, so that two processors may differ."""
    return series.startswith("tone") or series.endswith("figure=10")


def test_the_first_run_of_the_papers_figures_is_still_the_same():
    kept, fresh = (
        stored_run("paper").sample.curves(),
        stored_runs.paper_figures(stored_runs.SAMPLE_RUNS).curves(),
    )
    assert kept.keys() == fresh.keys()
    for (series, metric), curve in fresh.items():
        if not is_under_a_tone(series):
            np.testing.assert_allclose(kept[series, metric].value, curve.value, 1e-2, 1e-9, err_msg=series)


def test_one_curve_of_the_papers_figures_is_the_same_over_all_its_runs():
    run, (figure,) = stored_run("paper"), (figure for figure in PAPER_FIGURES if figure.number == 4)
    fresh = dsuwb.run(*figure.opens({"runs": run.runs, "seed": run.seed}), points=5, delay_spread_ns=5)
    kept = run.report.curves()["conventional/delay_spread_ns=5/figure=4", "signature_error"]
    expected = values(fresh, "conventional/delay_spread_ns=5", "signature_error")
    assert dict(zip(kept.x, kept.value, strict=True)) == pytest.approx(expected, rel=1e-5)


def test_the_papers_stored_run_is_small():
    assert stored._path("paper").stat().st_size < 3e6
