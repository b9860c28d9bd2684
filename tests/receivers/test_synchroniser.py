"""The synchroniser's steps against what was sent, and blind receivers against borrowing ones."""

from dataclasses import replace

import numpy as np
import pytest

import dsuwb
from dsuwb.link.signal import windows_of
from dsuwb.planning.cases import case_of
from dsuwb.planning.catalogue import Settings
from dsuwb.receivers.basis import code_basis
from dsuwb.receivers.synchroniser import carrier
from dsuwb.receivers.synchroniser.change import find_change
from dsuwb.receivers.synchroniser.placement import _explained, delayed_codes, place
from dsuwb.receivers.synchroniser.search import search_timing
from dsuwb.simulation.probes.curves import OverTime
from dsuwb.simulation.scoring import Scoring
from dsuwb.simulation.trial import Trial
from tests.support import drawn, traced, values

MOVING = {"asynchronous": "yes", "carrier_offset": 0.0015}


@pytest.mark.parametrize("offset", [-0.01, 0, 0.0015])
def test_the_carrier_is_found_and_predicted(offset):
    random = np.random.default_rng(0)
    truth = 1 + 2 * np.pi * offset * np.arange(501)
    outputs = random.choice([-1, 1], 500) * np.exp(1j * truth[:-1]) + 0.2 * random.normal(size=1000).view(
        complex
    )
    found = carrier.carrier_offset(outputs)
    assert found == pytest.approx(offset, abs=4e-5)
    assert np.abs(np.sin(carrier.smoothed_phases(outputs, found) - truth[:-1])).max() < 0.08
    assert np.abs(np.sin(carrier.predicted_phases(outputs, found) - truth)[50:]).max() < 0.12


@pytest.mark.parametrize("number", range(3))
def test_the_timing_search_scores_the_true_start_highly(number):
    run = drawn(number, sync="blind", symbols=500, **MOVING)[1]
    subspace = code_basis(run.code, 80, "chips").rotation[:, :28]
    scores = search_timing(windows_of(run.samples, 32, 90), subspace).scores
    assert scores[run.delay] > 0.5 > np.min(scores)


def test_placement_finds_the_start_and_tells_our_user_from_another():
    run = drawn(symbols=500)[1]
    blocks = np.append(np.zeros(9), run.samples)[: 32 * 500].reshape(500, 32)
    ours = place(blocks, run.bits, run.code, 59, current=20, stride=1)
    assert (abs(ours.start - 9) <= 1, ours.mismatch < 0.05) == (True, True)
    assert place(blocks, np.roll(run.bits, -1), run.code, 59, current=9, stride=32).start == 9 + 32
    assert place(blocks, run.bits, run.code[::-1], 59, current=9, stride=1).mismatch > 0.5


@pytest.mark.parametrize(("first", "stride"), [(0, 1), (3, 8)])
def test_the_explained_signal_is_that_of_weighted_least_squares_at_each_start(first, stride):
    random = np.random.default_rng(0)
    code, root, g = random.normal(size=8), random.normal(size=(8, 16)).view(complex), random.normal(size=80)
    one_symbol, g = root @ root.conj().T + np.eye(8), g.view(complex)
    weighting, codes = np.kron(np.eye(5), one_symbol), delayed_codes(code, 33)
    expected = []
    for start in range(first, 23, stride):
        C = codes[:, start : start + 11]
        expected.append(g.conj() @ weighting @ C @ np.linalg.solve(C.T @ weighting @ C, C.T @ weighting @ g))
    found = _explained(one_symbol.real + one_symbol.imag, weighting @ g, code, 11, first, stride)
    np.testing.assert_allclose(found, expected)


def test_a_change_is_noticed_soon_and_not_before():
    random = np.random.default_rng(0)
    errors, powers = random.chisquare(1, 3000), random.chisquare(16, 3000) / 16
    assert find_change(errors, powers) is None
    after = np.arange(3000) >= 2000
    for noticed, began in (
        find_change(errors * (1 + 4 * after), powers),
        find_change(errors, powers / (1 + after)),
    ):
        assert 2000 < noticed < 2040
        assert began == pytest.approx(2000, abs=25)


def blind_scoring(receiver, number, **settings):
    case = case_of(Settings(MOVING | {"sync": "blind", "symbols": 300} | settings), receiver, OverTime())
    trial, points = Trial(case.scenario, number), np.arange(case.scenario.symbols + 1)
    return Scoring(trial, trial.trace(case, points), points)


@pytest.mark.parametrize("receiver", ["wl_dd", "full_rls"])
@pytest.mark.parametrize(("seed", "number"), [(1, 5), (1, 59), (2, 24), (2, 40)])
def test_the_numbering_is_carried_when_the_window_leaves_its_snapshot(receiver, seed, number):
    """In these runs the window moves out of its snapshot, one way or the other, after a good lock."""
    scoring = blind_scoring(receiver, number, seed=seed, preset="tuned")
    trace, samples = scoring.trace, scoring.trial.run.samples
    assert np.diff(trace.starts[50:] // 32).any()
    assert scoring.numbering.slips == 0
    assert not scoring.errors()[50:].any()
    windows = samples[(32 * np.arange(300) + trace.starts)[:, None] + np.arange(59)]
    np.testing.assert_allclose(np.vecdot(trace.filters[:-1], windows), trace.outputs, atol=1e-9)


def test_the_numbering_outlasts_an_old_filter_that_passes_the_next_symbol_of_a_new_channel():
    event = {"symbols": 600, "change.at": 300, "change.channel": "yes"}
    for number in (2, 8, 13):
        assert not blind_scoring("wl_dd", number, **event).errors()[400:].any()


@pytest.mark.parametrize("settings", [{"sync": "blind"}, {"amplitude": "estimated"}], ids=str)
@pytest.mark.parametrize("receiver", ["full_nsg", "jio_rls", "trained_rls"])
def test_an_estimated_amplitude_makes_the_scale_of_the_samples_irrelevant(receiver, settings):
    def trace(scale, settings):
        case = case_of(Settings({"preset": "tuned", "symbols": 200} | settings), receiver, OverTime())
        trial = Trial(case.scenario, 0)
        trial.run = replace(trial.run, samples=scale * trial.run.samples)
        return trial.trace(case, np.array([5, 100, 200]))

    plain = trace(1, settings)
    for scale in (2**-10, 32):  # Powers of two leave the rounding alone, which early fits magnify.
        scaled = trace(scale, settings)
        np.testing.assert_allclose(scaled.outputs, plain.outputs, atol=1e-5)
        np.testing.assert_allclose(scale * scaled.filters, plain.filters, atol=1e-5)
    assert not np.allclose(trace(30, {}).outputs, trace(1, {}).outputs, atol=0.1)


@pytest.mark.parametrize(
    "settings",
    [{"sync": "blind"}, {"amplitude": "estimated"}, {"amplitude": "estimated", "signature": "known"}],
)
def test_with_an_estimated_amplitude_a_weak_user_is_received_at_unit_gain_and_near_the_bound(settings):
    link = {"preset": "tuned", "power_control": "transmit", "symbols": 600, "runs": 4}
    result = dsuwb.run("convergence", link | settings, receivers="jio_rls,mmse")
    assert values(result, "jio_rls")[600] > values(result, "mmse")[600] - 1.5
    assert values(result, "jio_rls", "gain")[600] == pytest.approx(0.95, abs=0.1)


def test_blindness_costs_little_at_20_db():
    settings = MOVING | {
        "preset": "tuned",
        "symbols": 600,
        "runs": 6,
        "receivers": "wl_dd,full_rls,jio_rls,mmse",
    }
    borrowed, blind = (dsuwb.run("convergence", settings, sync=sync) for sync in ("borrowed", "blind"))
    assert values(blind, "wl_dd")[250] > values(blind, "mmse")[250] - 1
    for name in ("wl_dd", "full_rls", "jio_rls"):
        assert values(blind, name)[600] > values(borrowed, name)[600] - 1
        assert list(values(blind, name, "ber").values())[-1] < 0.005


@pytest.mark.parametrize("receiver", ["rake", "full_nsg", "jio_rls", "wl_dd"])
def test_what_is_lent_follows_a_channel_that_moves(receiver):
    settings = {"symbols": 300, "doppler": 2e-3, "carrier_offset": 0.01, "estimator.phase": "ideal"}
    run, trace, _ = traced(receiver, settings)
    overlap = np.vecdot(trace.signatures, run.signature_at(np.arange(1, 301)))
    assert (overlap.real > 0).all()
    if receiver != "wl_dd":
        np.testing.assert_allclose(overlap.imag, 0, atol=0.05)
