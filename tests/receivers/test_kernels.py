"""Each kernel against the transcription, symbol by symbol, and the identities that the receivers obey."""

import numpy as np
import pytest

import dsuwb
from dsuwb.experiments import experiment_named
from dsuwb.link.pulse import chip_response, code_matrix
from dsuwb.planning.cases import case_of
from dsuwb.planning.catalogue import Settings, parsed
from dsuwb.planning.remarks import remarks_on
from dsuwb.receivers import REGISTRY
from dsuwb.receivers.basis import code_basis
from dsuwb.receivers.estimators.settings import ESTIMATOR_SETTINGS
from dsuwb.receivers.estimators.start import strongest_chip
from dsuwb.receivers.observe import observe
from dsuwb.receivers.paper import batch_ccm
from dsuwb.receivers.textbook import bounds
from dsuwb.simulation.analysis.metrics import filter_response
from dsuwb.simulation.probes.curves import OverTime
from dsuwb.simulation.trial import Trial
from tests.support import drawn, traced, transcription, values

PAPERS = ("rake", "full_nsg", "full_rls", "mswf_nsg", "mswf_rls", "jio_nsg", "jio_rls", "jio_rls_auto")
SMALL = {"spreading_gain": 8, "delay_spread_ns": 2, "users": 2}
STRONGEST = {"estimator.start": "strongest_path", "estimator.phase": "strongest_chip"}
CASES = {
    "paper": {"symbols": 200},
    "chips": {"symbols": 100, "estimator.basis": "chips", "estimator.power": 2, "v": 1.2, "sir_db": -10},
    "ideal": {
        "symbols": 100,
        "estimator.phase": "ideal",
        "estimator.power": 4,
        "channel": "cm1",
        "forgetting": 0.98,
    },
    "first_chip": {"symbols": 100, "estimator.phase": "first_chip", "leakage_step": 1},
    "strongest": {"symbols": 120, **STRONGEST},
    "strongest_in_chips": {"symbols": 120, "estimator.basis": "chips", **STRONGEST},
    "known": {"symbols": 100, "signature": "known", "delay_spread_ns": 15, "near_far_db": 6},
    "small": {
        "symbols": 300,
        **SMALL,
        "estimator.power": 1,
        "estimator.basis": "chips",
        "estimator.phase": "ideal",
    },
}


def estimator_for(run, settings):
    if settings.get("signature") == "known":
        return transcription.Known(run.statistics.signature)
    options = (
        settings.get(f"estimator.{name}", usual)
        for name, usual in (("power", 3), ("basis", "taps"), ("phase", "first_tap"), ("start", "first_tap"))
    )
    chip = strongest_chip(run.windows, code_basis(run.code, len(run.response), "taps"), 3)
    matrix = code_matrix(run.code, len(run.response))
    return transcription.Estimator(matrix, run.response, *options, settings.get("leakage_step", 0.3), chip)


def transcribed(receiver, run, settings, own):
    options = {
        name: value for name, value in own.items() if name not in ("start", "estimator", "leakage_step")
    }
    if own.get("estimator") == "conventional":
        options["own_inverse"] = False
    return getattr(transcription, receiver)(run.windows, estimator_for(run, settings), **options)


def assert_agree(found, expected, tolerance=1e-8):
    """Relative to each symbol's own filter, or to the outputs' typical size."""
    scale = np.linalg.norm(expected, axis=1, keepdims=True) if expected.ndim == 2 else np.abs(expected).mean()
    assert (np.abs(found - expected) / scale).max() < tolerance


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("receiver", PAPERS)
def test_a_kernel_agrees_with_the_printed_equations(receiver, case):
    run, trace, own = traced(receiver, CASES[case])
    outputs, filters = transcribed(receiver, run, CASES[case], own)
    assert_agree(trace.outputs, outputs)
    assert_agree(trace.filters, filters)


@pytest.mark.parametrize(
    ("receiver", "settings"),
    [
        ("jio_rls", {"symbols": 1500}),
        ("full_nsg", {"symbols": 800, **SMALL}),
        ("mswf_rls", {"symbols": 100, "rank": 14, "sir_db": -30}),
        ("jio_rls", {"symbols": 100, "jio_rls.estimator": "conventional"}),
        ("jio_rls", {"symbols": 100, "rank": 1}),
        ("jio_rls", {"symbols": 60, "rank": 18, "v": 1}),
        ("jio_nsg", {"symbols": 100, "rank": 1}),
        ("jio_nsg", {"symbols": 60, "rank": 18}),
        ("mswf_nsg", {"symbols": 60, "rank": 1}),
    ],
)
def test_agreement_holds_over_a_whole_run_and_at_the_edges(receiver, settings):
    run, trace, own = traced(receiver, settings)
    assert_agree(trace.filters, transcribed(receiver, run, settings, own)[1])


@pytest.mark.parametrize("rank", [1, 4, 18])
def test_with_its_short_filter_frozen_jio_nsg_is_full_rank_nsg(rank):
    scenario, run = drawn(symbols=300)
    estimation = {setting.name: setting.default for setting in ESTIMATOR_SETTINGS}
    seen = observe(scenario, run, estimation, np.arange(301))
    shared = {"v": 1.0, "start": "signature", "leakage_step": 1.0}
    full = REGISTRY["full_nsg"].run(seen, shared | {"step": 0.1})
    jio = REGISTRY["jio_nsg"].run(
        seen, shared | {"rank": rank, "step_t": 0.1, "step_w": 0.0, "iterations": 1}
    )
    assert_agree(jio.filters, full.filters, 1e-13)


@pytest.mark.parametrize("link", [{}, {"near_far_db": 10}, {"sir_db": -20}])
def test_the_path_found_blindly_is_among_the_strongest(link):
    shares = []
    for number in range(20):
        _, run = drawn(number, symbols=100, **link)
        powers = np.abs(chip_response(run.response)) ** 2
        shares.append(powers[strongest_chip(run.windows, code_basis(run.code, 80, "taps"), 3)] / powers.max())
    assert np.median(shares) == 1
    assert np.mean(shares) > 0.85


@pytest.mark.parametrize("start", [{}, STRONGEST])
@pytest.mark.parametrize("basis", ["taps", "chips"])
def test_channel_mse_is_that_of_the_full_response(basis, start):
    settings = {"symbols": 80, "estimator.basis": basis, **start}
    run, _, _ = traced("rake", settings)
    estimator = estimator_for(run, settings)
    transcription.rake(run.windows, estimator)
    case = case_of(Settings(parsed(settings)), "rake", OverTime())
    found = case.probe.record(Trial(case.scenario, 0), case)["channel_mse"]
    assert found[-1] == pytest.approx(np.linalg.norm(estimator.h - estimator.h_true) ** 2, rel=1e-8)


@pytest.mark.parametrize("start", ["ones", "signature"])
@pytest.mark.parametrize("receiver", PAPERS[1:-1])
def test_the_constraint_holds_after_every_update(receiver, start):
    _, trace, own = traced(receiver, {"symbols": 300, "start": start})
    np.testing.assert_allclose(np.vecdot(trace.filters, trace.signatures), own["v"], atol=1e-9)


@pytest.mark.parametrize("receiver", PAPERS[1:-1])
def test_the_signature_start_is_the_matched_filter(receiver):
    run, trace, own = traced(receiver, {"symbols": 20, "start": "signature", "signature": "known"})
    assert trace.outputs[0] == pytest.approx(own["v"] * np.vdot(run.statistics.signature, run.windows[0]))


def test_the_recursive_inverse_equals_a_direct_solve_after_a_long_run():
    run, trace, _ = traced("full_rls", {"symbols": 5000, "forgetting": 0.99, "signature": "known", "v": 1.2})
    weights = 0.99 ** np.arange(5000)[::-1]
    R = (
        run.windows.T * weights * np.abs(trace.outputs) ** 2
    ) @ run.windows.conj() + 10 * 0.99**5000 * np.eye(59)
    d = run.windows.T @ (weights * trace.outputs.conj())
    direct = transcription.constrained_solution(np.linalg.inv(R), d, run.statistics.signature, 1.2)
    assert_agree(trace.filters[-1:], direct[None])


@pytest.mark.parametrize(("receiver", "estimator"), [("mswf_rls", "rake"), ("mswf_nsg", "full_nsg")])
def test_mswf_at_rank_one_is_the_rake(receiver, estimator):
    signatures = traced(estimator, {"symbols": 100})[1].signatures
    filters = traced(receiver, {"symbols": 100, "rank": 1})[1].filters
    assert_agree(filters, signatures / np.linalg.norm(signatures, axis=1, keepdims=True) ** 2)


def test_mswf_at_full_rank_is_full_rank_rls():
    settings = {**SMALL, "symbols": 200, "forgetting": 0.998, "mswf_rls.rank": 13}
    filters = traced("mswf_rls", settings)[1].filters
    assert filters.shape[1] == 13
    assert_agree(filters, traced("full_rls", settings)[1].filters, 1e-7)


def test_a_jio_nsg_step_of_t_is_a_full_rank_step():
    random = np.random.default_rng(3)
    T, w, r, p = (random.normal(size=(*shape, 2)) @ [1, 1j] for shape in ((12, 4), (4,), (12,), (12,)))
    stepped = transcription.nsg_update_of_t(T, w, r, p, 0.3, 1.1) @ w
    np.testing.assert_allclose(stepped, transcription.nsg_update(T @ w, r, p, 0.3, 1.1))
    # At D = 1 the step of w_bar is idle, so the kernels themselves must coincide.
    settings = {
        "symbols": 200,
        "start": "signature",
        "rank": 1,
        "step": 0.2,
        "jio_nsg.step_t": 0.2,
        "jio_nsg.iterations": 1,
    }
    assert_agree(traced("jio_nsg", settings)[1].filters, traced("full_nsg", settings)[1].filters)


@pytest.mark.parametrize("settings", [{}, {"sir_db": -20, "users": 12}])
@pytest.mark.parametrize(
    ("solve", "metric"), [(bounds.linear_mmse, "output_sinr"), (bounds.widely_linear_mmse, "sinr")]
)
def test_a_bound_is_the_peak_of_its_sinr(solve, metric, settings):
    """Steps go both ways and are tiny, so one of each pair climbs unless the slope is zero."""
    statistics = drawn(symbols=20, **settings)[1].statistics
    best, steps = solve(statistics), np.random.default_rng(0).normal(size=(20, 59, 2)) @ [1e-6, 1e-6j]
    found = getattr(filter_response(np.vstack([best, best + steps, best - steps]), statistics), metric)()
    assert found[0] > found[1:].max()


@pytest.mark.parametrize("receiver", [*PAPERS[1:], "wl_dd", "moe_rls", "trained_nlms", "trained_rls"])
def test_an_adaptive_receiver_suppresses_what_the_matched_filter_lets_through(receiver):
    gained = []
    for number in range(3):
        run, trace, _ = traced(receiver, {"preset": "tuned", "users": 10}, number)
        filters = np.array([trace.filters[-1], run.statistics.signature])
        adapted, matched = filter_response(filters, run.statistics).sinr()
        gained.append(10 * np.log10(adapted / matched))
    assert np.median(gained) > 3


def test_the_printed_rank_rule_drops_the_signal_on_a_short_channel():
    settings = {"delay_spread_ns": 1.125, "users": 3, "symbols": 1500}
    run, trace, own = traced("jio_rls_auto", settings, 1)
    outputs, filters = transcribed("jio_rls_auto", run, settings, own)
    assert_agree(trace.outputs, outputs, 1e-4)
    assert np.median(np.abs(filters[500:].conj() @ run.statistics.signature)) < 0.1
    untruncated = traced("jio_rls", settings | {"rank": 8}, 1)[1].filters[-1]
    assert np.vdot(untruncated, run.statistics.signature).real > 2**0.5


@pytest.mark.parametrize(
    "settings", [{"delay_spread_ns": 1.125, "users": 3}, {"v": 2.0}, {"v": 2.0, "signature": "known"}]
)
def test_that_collapse_is_remarked_on_and_its_remedy_works(settings):
    def outcome(chosen):
        chosen = chosen | {"receivers": "jio_rls_auto", "runs": 5, "symbols": 600}
        remarks = remarks_on(experiment_named("convergence").plan(parsed(chosen)))
        return remarks, values(dsuwb.run("convergence", chosen), "jio_rls_auto", "ber_predicted")[600]

    (remark,), ber = outcome(settings)
    assert ber > 0.1
    remarks, ber = outcome(settings | remark.remedy)
    assert not remarks
    assert ber < 0.01
    assert not remarks_on(experiment_named("rank").plan({}))


def test_the_linear_bound_has_its_closed_form():
    statistics = drawn(symbols=20, sir_db=-10)[1].statistics
    rest = np.vstack([statistics.interference, statistics.tone])
    R = rest.T @ rest.conj() + 0.01 * np.eye(59)
    found = filter_response(bounds.linear_mmse(statistics)[None], statistics).output_sinr()[0]
    assert found == pytest.approx(np.vdot(statistics.signature, np.linalg.inv(R) @ statistics.signature).real)


def test_the_batch_design_minimises_the_cost_whatever_the_rank():
    run = drawn()[1]
    windows, p = np.array(run.windows), run.statistics.signature
    filters = [batch_ccm.design(windows, p, 1.3 * p, rank, 1.3) for rank in (1, 3, 8)]
    assert_agree(np.array(filters[1:]), np.array(filters[:1] * 2))

    def free_gradient(w):
        y = windows @ w.conj()
        gradient = windows.T @ ((np.abs(y) ** 2 - 1) * y.conj())
        return np.linalg.norm(gradient - p * np.vdot(p, gradient))

    assert np.vdot(filters[0], p) == pytest.approx(1.3)
    assert free_gradient(filters[0]) < 0.01 * free_gradient(1.3 * p)
