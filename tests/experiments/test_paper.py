"""The paper's page: its preset, its verdicts and the words beside them."""

import pytest

import dsuwb
from dsuwb.experiments.claims.paper_claims import PAPER_CLAIMS
from dsuwb.experiments.claims.verdicts import Judgements, curves_of
from dsuwb.experiments.paper import PAPER
from dsuwb.experiments.paper.figures import PAPER_FIGURES
from dsuwb.experiments.paper.verdicts import READING, finding_of, standing, verdict_of
from dsuwb.planning.catalogue import Settings
from dsuwb.simulation.analysis.crossing import Range
from dsuwb.simulation.analysis.tally import Tally
from tests.support import values

CLAIMS = {claim.name: claim for claim in PAPER_CLAIMS}
FIGURES = {figure.number: figure for figure in PAPER_FIGURES}
HOLDS, FAILS, OPEN = Range(5, 4, 6), Range(-0.5, -0.7, -0.3), Range(1, -9, 9)

# The caption of the paper's Fig. 5, and the text of its Sections VI and VII.
PRINTED = {
    "full_nsg.step": 0.025,
    "full_rls.delta": 10,
    "full_rls.forgetting": 0.9998,
    "mswf_nsg.rank": 6,
    "mswf_nsg.step": 0.025,
    "mswf_rls.rank": 8,
    "mswf_rls.forgetting": 0.998,
    "jio_nsg.rank": 4,
    "jio_nsg.iterations": 3,
    "jio_nsg.v": 1,
    "jio_nsg.step_t": 0.075,
    "jio_nsg.step_w": 0.005,
    "jio_rls.rank": 3,
    "jio_rls.forgetting": 0.9998,
    "jio_rls.delta": 10,
    "jio_rls.v": 0.5,
    "jio_rls.estimator": "ry",
    "jio_rls_auto.rank_forgetting": 0.998,
    "estimator.power": 3,
    "estimator.basis": "taps",
} | {f"{family}_{rule}.start": "ones" for family in ("full", "mswf", "jio") for rule in ("nsg", "rls")}


def judgements(**by_reading):
    return Judgements(
        curve
        for reading, figures in by_reading.items()
        for name, figure in figures.items()
        for curve in curves_of(CLAIMS[name], reading, "90", figure, 100)
    )


def test_the_best_reading_keeps_every_printed_value():
    settings = Settings({"preset": "best_reading"})
    assert {name: settings[name] for name in PRINTED} == PRINTED


def test_the_best_reading_lifts_both_jio_receivers_on_a_seed_that_its_search_has_not_seen():
    first, best = (
        dsuwb.run("convergence", preset=preset, receivers="jio_nsg,jio_rls", runs=30, seed=2)
        for preset in ("paper", "best_reading")
    )
    gains = {name: values(best, name)[1500] - values(first, name)[1500] for name in ("jio_nsg", "jio_rls")}
    assert gains["jio_nsg"] > 3
    assert gains["jio_rls"] > 1


@pytest.mark.parametrize(
    ("cm2", "cm1", "expected"),
    [
        (HOLDS, HOLDS, "holds"),
        (HOLDS, FAILS, "holds in part"),
        (OPEN, HOLDS, "holds in part"),
        (OPEN, FAILS, "does not hold"),
        (OPEN, OPEN, "undecided"),
    ],
)
def test_a_figure_has_one_verdict_for_its_claims(cm2, cm1, expected):
    assert standing(FIGURES[6], judgements(best_reading={"snr_cm2": cm2, "snr_cm1": cm1})) == expected


def test_the_words_follow_the_figures_and_name_the_readings_that_differ():
    found = judgements(
        best_reading={"snr_cm2": FAILS, "snr_cm1": Range(0.2, 0.1, 0.3), "cheap_leakage": Range(2, 2, 2)},
        one_v={"snr_cm2": HOLDS, "snr_cm1": HOLDS},
        tuned={"snr_cm2": OPEN, "snr_cm1": OPEN},
    )
    verdict = verdict_of(FIGURES[6], found, None, ("snr", {}))
    assert verdict.text == "Does not hold"
    assert "CM2 it needs 0.5 dB more (0.3 to 0.7)" in verdict.reason
    assert "CM1 it needs 0.2 dB less (0.1 to 0.3)" in verdict.reason
    assert verdict.elsewhere == "It holds under “One v for all”."
    assert "hold for Fig. 3; do not hold for Fig. 6; are undecided for Figs. 2, 4, 5," in finding_of(found)


def test_the_stored_page_has_every_figure_in_order_and_simulates_nothing():
    plan = PAPER.plan({})
    charts = plan.report({}).charts
    assert not plan.tasks
    assert [chart.name for chart in charts] == [f"fig{number}" for number in range(2, 11)]
    assert all(chart.curves and "not arrived" not in chart.verdict.reason for chart in charts)
    assert f"snr_cm2/reading={READING}" in {row.series for row in dsuwb.run("paper").rows}


def test_a_live_page_waits_for_its_runs_and_links_to_the_runs_that_it_draws():
    plan = PAPER.plan({"paper.source": "live", "runs": 7, "seed": 3})
    charts = plan.report({task.key: Tally() for task in plan.tasks}).charts
    assert [chart.verdict.text for chart in charts] == ["Holds"] * 2 + ["Undecided"] * 7
    for figure, chart in zip(PAPER_FIGURES, charts, strict=True):
        linked = figure.experiment.plan(chart.verdict.opens[1]).tasks
        assert {task.key for task in linked if task.case.series not in figure.omits} <= {
            task.key for task in plan.tasks
        }
