"""Error rates over runs. Coverage is tested on real runs, in which a few failures make most errors."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import dsuwb
from benchmarks import hard_cases
from dsuwb.experiments import EXPERIMENTS
from dsuwb.jobs.setup import run_to_end
from dsuwb.output.screen.ranges import mark_lanes
from dsuwb.planning.reporting.estimates import interval_of
from dsuwb.simulation.analysis.error_rates import quantile_limits, share_above
from dsuwb.simulation.analysis.tally import Block, Tally
from dsuwb.simulation.batch import Batch, simulate
from dsuwb.simulation.task import STOPPING_RATES
from tests.support import points, values
from tests.support.tallies import tally_of

RUNS = {case: rates.astype(float) for case, rates in np.load(hard_cases.FILE).items()}
SMALL = {"runs": 40, "symbols": 300, "settle_symbols": 100, "receivers": "rake,mmse", "snr_db": 8}


def covered(interval, truth):
    return np.mean((interval.low <= truth * (1 + 1e-9)) & (truth <= interval.high * (1 + 1e-9)))


@pytest.mark.parametrize("case", RUNS)
def test_the_stored_runs_are_the_simulations(case):
    worst = int(RUNS[case][:, 1].argmax())
    (block,) = simulate(Batch((hard_cases.task_for(case).case,), range(worst, worst + 1)))
    found = dict(zip((name for name, _ in block.layout), block.rows[0], strict=True))
    np.testing.assert_allclose([found[name] for name in STOPPING_RATES], RUNS[case][worst], rtol=1e-3)


@pytest.mark.parametrize("runs", [50, 200, 1000])
@pytest.mark.parametrize("case", RUNS)
def test_limits_cover_the_truth_of_hard_cases(case, runs):
    task, random = hard_cases.task_for(case), np.random.default_rng(runs)
    for metric, rates in zip(STOPPING_RATES, RUNS[case].T, strict=True):
        tally = tally_of(random.choice(rates, (runs, 600)), metric)
        assert covered(interval_of(task, tally, metric), rates.mean()) >= 0.9, metric
        ninety = np.quantile(rates, 0.9, method="inverted_cdf")
        assert covered(interval_of(task, tally, f"{metric}_90"), ninety) >= 0.92, metric


def test_students_limits_would_not_cover_them():
    rates = RUNS["full_rls"][:, 0]
    assert (
        covered(tally_of(np.random.default_rng(0).choice(rates, (200, 600))).interval("x"), rates.mean())
        < 0.8
    )


def test_limits_cover_the_truth_though_a_point_stops_early():
    task = replace(hard_cases.task_for("noisy"), runs=range(200), tolerance=0.8)
    layout, ends = Block.of([dict.fromkeys(STOPPING_RATES, 0.0)]).layout, []
    for rows in np.random.default_rng(0).choice(RUNS["noisy"], (300, 200)):
        tally = Tally(layout)
        while not task.is_done(tally):
            tally = tally.plus(rows[tally.runs])
        ends.append(tally)
    assert np.mean([tally.runs < 200 for tally in ends]) > 0.5
    for metric, truth in zip(STOPPING_RATES, RUNS["noisy"].mean(axis=0), strict=True):
        assert np.mean([covered(interval_of(task, tally, metric), truth) for tally in ends]) >= 0.9


def test_a_lone_user_in_awgn_is_not_suspected_of_failing():
    result = dsuwb.run("snr", channel="awgn", users=1, signature="known", receivers="rake", points=6.8)
    for metric in ("ber", "ber_predicted"):
        row = points(result, "rake", metric)[6.8]
        assert row.value == pytest.approx(1e-3, rel=0.2)
        assert row.low <= stats.norm.sf((2 * 10**0.68) ** 0.5) * 1.001 < 1.002 * row.high < 1.5 * row.value


def test_the_quantile_and_the_outage_have_their_textbook_limits():
    assert tuple(quantile_limits(np.arange(200, 0, -1) / 1000)) == (0.180, 0.171, 0.189)
    assert [quantile_limits(np.full(runs, 0.1)).high for runs in (35, 36)] == [1, 0.1]
    for bad in (0, 3, 200):
        exact = stats.binomtest(bad, 200).proportion_ci()
        found = share_above(np.array([0.0101] * bad + [0.01] * (200 - bad)), 0.01)
        assert tuple(found) == pytest.approx((bad / 200, *exact))


def test_every_page_reports_the_statistics_of_the_same_runs():
    runs = np.array(list(values(dsuwb.run("convergence", SMALL), "rake", "ber_run").values()))
    expected = {"ber": runs.mean(), "ber_90": np.sort(runs)[35], "outage": np.mean(runs > 0.03)}
    assert 0 < expected["outage"] < 1
    chosen = SMALL | {"outage_ber": 0.03, "points": 8, "tolerance": 0, "sweep.x": "snr_db"}
    for result in (dsuwb.run("snr", chosen), dsuwb.run("sweep", chosen | {"sweep.metric": "ber"})):
        assert {metric: values(result, "rake", metric)[8] for metric in expected} == pytest.approx(expected)
    assert values(dsuwb.run("convergence", chosen), "rake", "outage") == {300: expected["outage"]}


@pytest.mark.parametrize("experiment", ["convergence", "snr", "rank"])
def test_the_view_changes_the_charts_and_no_row(experiment):
    small = {"runs": 2, "symbols": 60, "points": 4, "receivers": "rake"}
    mean, ninety = (dsuwb.run(experiment, small, ber_view=view) for view in ("mean", 90))
    assert sorted(map(repr, mean.rows)) == sorted(map(repr, ninety.rows))
    chart = {"convergence": "ber", "snr": "uncoded", "rank": "adaptation"}[experiment]
    for result, metric in ((mean, "ber_predicted"), (ninety, "ber_predicted_90")):
        assert next(trace.meta["metric"] for trace in result.figure(chart).data if trace.meta) == metric


def report_of(experiment, settings):
    plan = EXPERIMENTS[experiment].plan(settings)
    return plan.report(run_to_end(plan).tallies)


def test_a_mean_that_rests_on_a_few_runs_says_so():
    def warnings(**settings):
        figure = dsuwb.run("convergence", runs=40, symbols=300, **settings).figure("ber")
        return [note.text for note in figure.layout.annotations if "few" in note.text]

    assert warnings(receivers="full_rls") == ["⚠ The mean of Full-rank RLS rests on a few bad runs"]
    assert warnings(receivers="full_rls", ber_view=90) == warnings(receivers="mmse", snr_db=0) == []


def test_coded_and_uncoded_charts_share_a_range_and_marks_keep_apart():
    result = dsuwb.run("snr", runs=2, symbols=100, points="0,30", receivers="mmse,wl_mmse")
    coded, uncoded = (result.figure(name) for name in ("coded", "uncoded"))
    assert coded.layout.yaxis.autorangeoptions == uncoded.layout.yaxis.autorangeoptions
    marks = [(trace.x, trace.y) for trace in coded.data if trace.yaxis == "y2"]
    assert len(set(marks)) == len(marks) == 3
    assert mark_lanes([[1, 9], [1.2], [5]], 0.5) == [[0, 0], [1], [0]]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (
            {"snr_db": 18.0, "seed": 5, "draw": int(RUNS["full_rls"][:, 0].argmax()) + 1},
            "the phase reference",
        ),
        ({"users": 24, "estimator.phase": "ideal"}, "the signature estimate"),
        ({"inside.receiver": "rake", "near_far_db": 20.0, "signature": "known"}, "the filter"),
        ({"snr_db": 0.0, "users": 1, "signature": "known"}, "the link"),
        (
            {"sync": "blind", "settle_symbols": 0, "symbols": 100, "inside.receiver": "wl_dd"}
            | {"channel": "awgn", "users": 1},
            "the synchronisation",
        ),
    ],
)
def test_the_inside_page_names_what_went_wrong(settings, cause):
    (table,) = report_of("inside", {"inside.receiver": "full_rls", "sir_db": None} | settings).tables
    assert table.title.endswith(cause)


def test_what_is_kept_run_by_run_stays_small():
    plan = EXPERIMENTS["convergence"].plan({"runs": 2})
    per_run = sum(tally.kept_bytes for tally in run_to_end(plan).tallies.values()) / 2
    assert 0 < 10_000 * per_run < 70e6
