import math

import numpy as np
import pytest
from scipy import stats

import dsuwb
from benchmarks import hard_cases
from dsuwb.experiments.claims.checks import ClaimCheck, link_of
from dsuwb.experiments.claims.evidence import Evidence
from dsuwb.experiments.claims.paper_claims import PAPER_CLAIMS
from dsuwb.simulation.analysis.crossing import Range
from dsuwb.simulation.analysis.paired import Resampling
from tests.support import values
from tests.support.tallies import tally_of, tally_of_records

CLAIMS = {claim.name: claim for claim in PAPER_CLAIMS}


def test_a_verdict_follows_from_the_interval():
    verdicts = {
        Range(2, 1.6, 3): "holds",
        Range(2, 1, 3): "undecided",
        Range(1.5, 1.5, 1.5): "undecided",
        Range(1, 0, 1.4): "does not hold",
        Range(math.nan, -math.inf, math.inf): "undecided",
        Range(math.nan, -math.inf, 0): "does not hold",
    }
    assert {figure: CLAIMS["snr_cm2"].verdict(figure) for figure in verdicts} == verdicts


def test_pairing_gives_the_interval_of_the_differences():
    random, resampling = np.random.default_rng(1), Resampling(200)
    shared = random.normal(20, 5, 200)
    one, other = shared + random.normal(1, 1, 200), shared
    found = resampling.limits(resampling.mean(one) - resampling.mean(other))
    assert found[1:] == pytest.approx(stats.ttest_rel(one, other).confidence_interval(), abs=0.02)
    assert resampling.quantile(shared)[0, 0] == np.sort(shared)[179]


def test_a_paired_ratio_of_means_covers_the_truth_of_real_runs():
    stored, random, resampling = np.load(hard_cases.FILE), np.random.default_rng(2), Resampling(200)
    ours, theirs = (stored[name][:, 1].astype(float) for name in ("jio_rls", "full_rls"))
    hits = []
    for runs in random.integers(len(ours), size=(200, 200)):
        ratio = resampling.mean(theirs[runs], "rival", 0.25) / resampling.mean(ours[runs], "favourite", 0.25)
        hits.append(
            resampling.limits(ratio).low <= theirs.mean() / ours.mean() <= resampling.limits(ratio).high
        )
    assert np.mean(hits) >= 0.9


@pytest.mark.parametrize(("coded", "rate"), [("counted", "ber_coded"), ("predicted", "ber_coded_predicted")])
@pytest.mark.parametrize(("name", "shift", "expected"), [("snr_cm2", 3, 3), ("users_cm2", -4, 4)])
def test_a_margin_is_the_shift_between_two_known_curves(name, shift, expected, coded, rate):
    claim = CLAIMS[name]
    comparison = claim.compare(
        claim.experiment.settings(link_of(claim, {}, "mean")[1] | {"claims.coded": coded})
    )
    tallies = {}
    for measured in comparison.measurements:
        scenario, delay = measured.task.case.scenario, shift * (measured.task.case.series != "jio_rls")
        ease = scenario.snr_db - delay if name == "snr_cm2" else 20 + delay - scenario.users
        tallies[measured.task.key] = tally_of([10 ** (-ease / 3)] * 200, rate)
    resampling = Resampling(200)
    figure = resampling.limits(comparison.figure(Evidence(tallies, resampling, "mean")))
    assert figure.value == pytest.approx(expected)
    assert claim.verdict(figure) == "undecided", "one failed run would lift either mean over the target"
    if coded == "predicted":
        assert comparison.figure(Evidence(tallies, resampling, "90"))[0, 0] == pytest.approx(expected)


def test_claims_take_their_figures_from_the_linked_experiments():
    claims = dsuwb.run("claims", {"claims.readings": "default,transmit_power"}, runs=1)
    assert len(claims.rows) == 2 * 4 * len(PAPER_CLAIMS)
    assert values(claims, "cheap_rls", "verdict") == {1: 1}
    for series, reading in (
        ("nsg_ahead", {}),
        ("nsg_ahead/reading=transmit_power", {"power_control": "transmit"}),
    ):
        curves = dsuwb.run(*link_of(CLAIMS["nsg_ahead"], reading | {"runs": 1}, "mean"))
        rates = {name: values(curves, name, "ber_predicted")[1500] for name in curves.settings["receivers"]}
        best = min(rates[name] for name in ("full_nsg", "full_rls", "mswf_nsg", "mswf_rls"))
        assert values(claims, series, "figure") == {
            0: pytest.approx(10 * math.log10(best / rates["jio_nsg"]))
        }


@pytest.mark.parametrize("name", [name for name in CLAIMS if not name.startswith("cheap")])
def test_a_claims_link_shows_the_runs_that_it_is_judged_by(name):
    def simulated(task):
        return task.case.scenario, task.case.series, task.case.settings, task.case.estimation, task.runs

    reading = {"preset": "best_reading", "v": 0.5, "runs": 200}
    check = ClaimCheck(CLAIMS[name], reading)
    linked = CLAIMS[name].experiment.plan(link_of(CLAIMS[name], reading, "90")[1])
    assert set(map(simulated, check.tasks)) <= set(map(simulated, linked.tasks))


def test_no_errors_with_and_without_the_code_are_a_tie():
    claim, resampling = CLAIMS["coding_helps"], Resampling(50)
    comparison = claim.compare(claim.experiment.settings({}))
    tallies = {each.task.key: tally_of([0.0] * 50, each.quantity) for each in comparison.measurements}
    assert resampling.limits(comparison.figure(Evidence(tallies, resampling, "90"))) == (0, 0, 0)


@pytest.mark.parametrize(("uncoded", "verdict"), [(1e-4, "undecided"), (0.05, "holds")])
def test_the_code_helps_the_mean_only_if_one_failed_run_could_not_undo_it(uncoded, verdict):
    claim, resampling = CLAIMS["coding_helps"], Resampling(200)
    comparison = claim.compare(claim.experiment.settings({}))
    records = [{"ber": uncoded, "ber_coded": 0.0}] * 200
    tallies = {each.task.key: tally_of_records(records) for each in comparison.measurements}
    figure = comparison.figure(Evidence(tallies, resampling, "mean"))
    assert claim.verdict(resampling.limits(figure)) == verdict
