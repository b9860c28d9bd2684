"""The stored runs are what today's code gives. If one of these fails, run ``make stored-runs``."""

import numpy as np
import pytest

import dsuwb
from benchmarks import stored_runs
from dsuwb.experiments import stored
from dsuwb.experiments.convergence import CONVERGENCE
from dsuwb.experiments.opening import STORED_OPENING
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


def words_of(report):
    tables = [(table.title, table.caption, tuple(table.columns), table.is_folded) for table in report.tables]
    cells = [getattr(cell, "text", cell) for table in report.tables for row in table.rows for cell in row]
    return report.finding, [(chart.name, chart.title, chart.y) for chart in report.charts], tables, cells


def test_the_opening_views_first_runs_give_the_same_curves_and_words():
    kept, fresh = stored_run("opening").sample, stored_runs.opening_sample()
    assert words_of(kept) == words_of(fresh)
    assert kept.curves().keys() == fresh.curves().keys()
    for key, curve in fresh.curves().items():
        np.testing.assert_allclose(kept.curves()[key].value, curve.value, 1e-2, 1e-9, err_msg=str(key))


def test_one_curve_of_the_opening_view_is_the_same_over_all_its_runs():
    run, fresh = stored_run("opening"), dsuwb.run("convergence", STORED_OPENING, receivers="full_nsg")
    kept = run.report.curves()["full_nsg", "sinr_db"]
    assert run.runs == CONVERGENCE.settings(STORED_OPENING)["runs"]
    assert list(kept.value) == pytest.approx(list(values(fresh, "full_nsg").values()), abs=1e-3)


@pytest.mark.parametrize("name", stored_runs.MAKERS)
def test_a_stored_run_is_small(name):
    assert stored._path(name).stat().st_size < 1e6
