"""The sentence that heads a result, on cases whose answer is known."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import dsuwb
from dsuwb.experiments import EXPERIMENTS
from dsuwb.planning.reporting.curves import entry_of, style_of
from dsuwb.planning.reporting.findings import (
    SINR,
    Contender,
    Measure,
    finding_of,
    measure_of,
    sinr_score,
    standing_of,
)
from dsuwb.planning.reporting.report import Curve
from dsuwb.planning.reporting.sweep_findings import Point, best_finding, finding_over_links
from dsuwb.planning.reporting.target_findings import Swept, target_finding
from dsuwb.simulation.analysis import numbering
from dsuwb.simulation.analysis.error_rates import quantile_limits
from dsuwb.simulation.analysis.leads import Score, lead
from dsuwb.simulation.analysis.tally import Tally, final
from tests.support import values
from tests.support.tallies import tally_of

SNR = Measure("an SNR of {}", " dB", verb="needs")
SMALL = {"runs": 20, "symbols": 200}


def linear(decibels):
    return 10 ** (np.asarray(decibels) / 10)


def entered(label, decibels, **more):
    return Contender(label, sinr_score(linear(decibels)), **more)


def point(label, sinrs):
    score, tally = sinr_score(sinrs), Tally(runs=len(sinrs), kept={final("sinr"): sinrs})
    return Point(label, Curve.point(label, "sinr_db", 0, (score.value, score.low, score.high)), 0, tally)


def sentence(*contenders):
    return finding_of("Here", contenders, SINR)


def report_of(experiment, settings):
    return dsuwb.run(experiment, settings)._live.report


def links(runs, seed=0):
    """Each run's SINR in dB, as its channel and codes make it for every receiver."""
    return np.random.default_rng(seed).normal(12, 3, runs)


def test_for_plain_means_the_limits_are_students_paired_ones():
    first = links(30)
    second = first - np.random.default_rng(1).normal(1, 0.5, 30)
    scores = [Score(*map(float, tally_of(own).interval("x")), own) for own in (first, second)]
    assert lead(*scores)[1:] == pytest.approx(stats.ttest_rel(first, second).confidence_interval())
    assert lead(*scores, 10)[1:] == pytest.approx(stats.ttest_rel(first, second).confidence_interval(0.99))


def test_pairing_reveals_a_lead_far_smaller_than_the_spread_between_runs():
    leader, rival = entered("A", links(200) + 0.3), entered("B", links(200))
    assert leader.score.low < rival.score.value
    assert sentence(rival, leader).endswith("0.3 dB above B, and 200 runs settle it.")
    unpaired = entered("B", links(200)[::-1])
    assert sentence(unpaired, leader).endswith("0.3 dB above B, but 200 runs are too few to say which leads.")


@pytest.mark.parametrize("receivers", [2, 8])
def test_equal_receivers_seldom_get_a_leader(receivers):
    random, verdicts = np.random.default_rng(receivers), Counter()
    for seed in range(400):
        equals = [entered("", links(100, seed) + random.normal(0, 2, 100)) for _ in range(receivers)]
        verdicts[standing_of(equals, SINR).verdict] += 1
    assert verdicts["settled"] <= 0.07 * 400


def test_the_best_of_many_equal_points_is_no_leader():
    """A has 40 noisy points and B one exact one, all with the same true mean."""

    random, said = np.random.default_rng(0), []
    for _ in range(40):
        many = [point("A", random.gamma(1, 10, 400)) for _ in range(40)]
        said.append(best_finding("Here", [many, [point("B", np.full(400, 10.0))]], "sinr_db"))
    assert all(text.startswith("Here A") for text in said)
    assert sum("settle it" in text for text in said) <= 4


def test_a_lead_that_rare_failures_undo_is_seldom_settled():
    """A gains 0.1 dB in most runs and fails in 3%, which leaves it behind. Half the samples miss that."""
    random, wrong = np.random.default_rng(0), 0
    for seed in range(200):
        rival = links(25, seed)
        leader = np.where(random.random(25) < 0.03, -30, rival + 0.1)
        wrong += "A leads" in sentence(entered("A", leader), entered("B", rival))
    assert wrong <= 10


def test_a_tie_is_told_from_too_few_runs():
    def said(runs):
        noise = np.random.default_rng(1).normal(0, 0.3, runs)
        return sentence(
            entered("A", links(runs) + noise), entered("B", links(runs)), entered("C", links(runs) - 5)
        )

    assert re.search(r"(A and B|B and A) tie for the lead .*: 400 runs put them within 0\.1 dB\.$", said(400))
    assert "6 runs are too few" in said(6)
    assert "one run is too few" in said(1)


def test_a_noisy_third_keeps_the_lead_open():
    third = np.where(np.arange(60) < 2, links(60) + 13, -10)
    said = sentence(entered("A", links(60)), entered("B", links(60) - 1), entered("C", third))
    assert "above C, but 60 runs are too few" in said


def test_bounds_lone_receivers_and_failures():
    bound, own = entered("MMSE bound", [20] * 9, is_bound=True), entered("A", [15] * 9)
    dead = Contender("B", sinr_score(np.zeros(9)), diverged=9)
    assert sentence() == ""
    assert sentence(bound, own) == "Here A has an SINR of 15.0 dB, 5.0 dB below the MMSE bound, over 9 runs."
    assert sentence(bound) == "Here the MMSE bound has an SINR of 20.0 dB; it is a yardstick, not a receiver."
    assert sentence(bound, dead) == "Here B gets no signal through in 9 runs; B diverged in 9 runs."
    assert sentence(bound, dead, own).startswith("Here A leads with an SINR of 15.0 dB, against −∞ dB for B")
    assert sentence(replace(own, label="{0} of under <b>")).startswith("Here {0} of under <b> has")


def test_receivers_without_errors_are_not_ranked():
    clean = [Contender(label, Score(0, 0, 0.02, np.zeros(50))) for label in "AB"]
    said = finding_of("Here", clean, measure_of("ber"))
    assert said == "Here A and B have a counted BER of 0 over 50 runs, so none of them leads."


def test_leads_are_counted_link_by_link():
    swept = [
        {"A": [point("A", linear(links(400) + gain))], "B": [point("B", linear(links(400)))]}
        for gain in (3, 1, 0, -2)
    ]
    assert finding_over_links("Here", swept, "sinr_db") == (
        "Here A leads at 2 by 1.0 to 3.0 dB, B leads at 1, the best tie at 1, and 400 runs settle it."
    )


def swept(name, losses_db, snrs=(4, 6, 8, 10, 12, 14)):
    """A receiver that loses so much in each run against Q(√(2 SNR)), which needs 6.8 dB for 10⁻³."""
    rates = stats.norm.sf(np.sqrt(2 * linear(np.subtract.outer(snrs, losses_db))))
    curve = Curve(name, "ber_predicted_90", style_of(name), np.array(snrs), *quantile_limits(rates.T))
    return Swept(name, curve, [Tally(runs=len(own), kept={"ber_predicted": own}) for own in rates])


def test_the_snr_saved_is_read_at_the_target():
    losses = np.linspace(0, 3, 201)  # Nine runs in ten lose 2.7 dB or less.

    def said(*more_losses, target=1e-3):
        curves = [
            swept(name, losses + more) for name, more in zip(("rake", "wl_dd"), more_losses, strict=True)
        ]
        return target_finding("Here", [*curves, swept("mmse", 0 * losses)], target, SNR)

    assert said(2, 0) == "Here WL-DD leads with an SNR of 9.4 dB, 2.0 dB below RAKE, and 201 runs settle it."
    assert "tie for the lead" in said(0, 0)
    assert "RAKE leads with an SNR of 9.4 dB, against over 14.0 dB for WL-DD" in said(0, 9)
    assert "RAKE leads with an SNR under 4.0 dB, against 9.4 dB for WL-DD" in said(-9, 0)
    assert "RAKE and WL-DD do well enough at every point" in said(-9, -8)
    assert said(9, 8).startswith("None meets the target uncoded; at 14 dB, WL-DD leads with a predicted BER")


def test_equal_receivers_seldom_save_snr():
    random, settled = np.random.default_rng(0), 0
    for _ in range(200):
        shared = random.exponential(1, 100)
        curves = [swept(name, shared + random.normal(0, 0.4, 100)) for name in ("rake", "wl_dd")]
        settled += "settle it" in target_finding("Here", curves, 1e-3, SNR)
    assert settled <= 0.07 * 200


def test_no_rate_is_printed_under_the_floor():
    assert entry_of("ber_predicted", 4.8e-35, 1e-40, 3e-30).text == "< 10⁻¹²"
    assert entry_of("ber_predicted", 4.8e-35, 1e-40, 3e-30).detail == ""
    assert entry_of("ber_predicted", 2e-11, 1e-14, 3e-9).detail == "at most 3.0 × 10⁻⁹"


def test_convergence_names_the_top_receiver_of_its_sorted_scoreboard():
    result = dsuwb.run("convergence", SMALL, receivers="rake,full_rls,mmse", near_far_db=10)
    report, (rake, rls) = result._live.report, (values(result, name)[200] for name in ("rake", "full_rls"))
    assert [row[0].text for row in report.tables[0].rows] == ["MMSE bound", "Full-rank RLS", "RAKE"]
    assert (
        f"Full-rank RLS leads with an SINR of {rls:.1f} dB, {rls - rake:.1f} dB above RAKE" in report.finding
    )


def test_two_receivers_that_are_one_filter_tie():
    """A lone user in AWGN leaves nothing to adapt to, and a tiny step keeps NSG at the RAKE's filter."""
    link = {"channel": "awgn", "users": 1, "signature": "known", "symbols": 20, "runs": 40, "step": 1e-4}
    said = report_of("convergence", link | {"receivers": "rake,full_nsg", "start": "signature"}).finding
    assert "tie for the lead" in said


def test_slips_are_reported_where_there_are_any(monkeypatch, empty_cache):
    blind = {"runs": 2, "symbols": 100, "receivers": "wl_dd", "sync": "blind", "users": 1}
    assert "Slips" not in report_of("convergence", blind).tables[0].columns
    monkeypatch.setattr("dsuwb.simulation.scoring.numbering_of", lambda *_: numbering.Numbering(0, slips=2))
    slipped = dsuwb.run("convergence", blind, seed=2)
    table = slipped._live.report.tables[0]
    assert values(slipped, "wl_dd", "slips") == {100: 4}
    assert (table.columns[-1], table.rows[0][-1].text) == ("Slips", "4")


@pytest.mark.parametrize(
    ("experiment", "settings", "expected"),
    [
        (
            "complexity",
            {},
            "JIO-NSG needs the fewest multiplications: 6,489 a symbol, against 7,203 for Full",
        ),
        ("channel", {"channel": "awgn", "runs": 2}, "spread of 0.0 ns, and the cut at 10 ns keeps 100%"),
        (
            "inside",
            {"inside.receiver": "rake", "channel": "awgn", "users": 1, "sir_db": None, "signature": "known"},
            "In run 1, RAKE ends at an SINR of 20.0 dB, and makes no error",
        ),
        (
            "rank",
            SMALL | {"receivers": "mswf_rls", "points": "1,4", "near_far_db": 10},
            "MSWF-RLS (D = 4) leads",
        ),
        (
            "estimation",
            SMALL | {"estimation.estimators": "conventional", "estimation.powers": "1,3", "points": 10},
            "Conventional (m = 3) leads",
        ),
        (
            "users",
            SMALL | {"receivers": "rake,wl_dd", "points": "1,4,12", "ber_view": "90", "runs": 40},
            "WL-DD leads with over 12.0 users",
        ),
        (
            "sweep",
            SMALL | {"receivers": "rake,wl_dd", "sweep.x": "near_far_db", "points": "5,10"},
            "Of the 2 links swept, WL-DD leads at 2",
        ),
    ],
)
def test_each_experiment_says_what_is_known_of_it(experiment, settings, expected):
    assert expected in report_of(experiment, settings).finding


@pytest.mark.parametrize(
    "name", ["convergence", "snr", "users", "sir", "rank", "sweep", "estimation", "inside"]
)
def test_nothing_is_said_before_the_first_run(name):
    plan = EXPERIMENTS[name].plan({})
    assert plan.report({task.key: Tally() for task in plan.tasks}).finding == ""
