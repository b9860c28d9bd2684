"""MOE and the trained receivers against direct solutions, and against their closed forms."""

import numpy as np
import pytest

import dsuwb
from dsuwb.simulation.analysis.metrics import filter_response
from tests.support import traced, values

# One path and 16 chips: M = 16, and no window overlaps another, as the closed forms assume.
INDEPENDENT = {"spreading_gain": 16, "delay_spread_ns": 0.125, "users": 5, "snr_db": 10, "symbols": 20_000}
SETTLED = slice(3000, None, 10)


def best_sinr(statistics):
    """S = pᴴ (R − p pᴴ)⁻¹ p."""
    rest = statistics.interference.T @ statistics.interference.conj() + statistics.noise_variance * np.eye(16)
    return np.vdot(statistics.signature, np.linalg.solve(rest, statistics.signature)).real


def settled_over_least_mse(receiver, settings):
    run, trace, _ = traced(receiver, INDEPENDENT | settings)
    passed = filter_response(trace.filters[SETTLED], run.statistics)
    mse = np.abs(1 - passed.gains) ** 2 + (np.abs(passed.leaks) ** 2).sum(axis=1) + passed.noises
    return mse.mean() * (1 + best_sinr(run.statistics))


def forgetting_sums(windows, forgetting, delta):
    weighted = windows.T * forgetting ** np.arange(len(windows))[::-1]
    return weighted, weighted @ windows.conj() + delta * forgetting ** len(windows) * np.eye(windows.shape[1])


def wanted_symbols(run, trace, training):
    return np.append(run.bits[:training], np.sign(trace.outputs.real[training:]))


def test_moe_is_the_minimum_variance_filter_on_the_estimated_signature():
    run, trace, _ = traced("moe_rls", {"symbols": 300, "forgetting": 0.99, "delta": 3})
    estimates = traced("rake", {"symbols": 300})[1].signatures
    for count in (1, 70, 300):
        signature = estimates[count - 1]
        whitened = np.linalg.solve(forgetting_sums(run.windows[:count], 0.99, 3)[1], signature)
        np.testing.assert_allclose(
            trace.filters[count - 1], whitened / np.vdot(signature, whitened), atol=1e-9
        )
    np.testing.assert_allclose(trace.outputs[1:], np.vecdot(trace.filters[:-1], run.windows[1:]))


@pytest.mark.parametrize("forgetting", [0.99, 0.998])
def test_moe_settles_at_its_closed_form(forgetting):
    run, trace, _ = traced("moe_rls", INDEPENDENT | {"signature": "known", "forgetting": forgetting})
    best, excess = best_sinr(run.statistics), 15 * (1 - forgetting) / (2 * forgetting)
    found = 1 / (1 / filter_response(trace.filters[SETTLED], run.statistics).output_sinr()).mean()
    assert found == pytest.approx(best / (1 + excess + excess * best), rel=0.05)


def test_trained_rls_is_least_squares_on_the_training_and_then_on_its_decisions():
    run, trace, _ = traced("trained_rls", {"symbols": 300, "training": 40, "snr_db": 3, "forgetting": 0.99})
    wanted = wanted_symbols(run, trace, 40)
    assert (wanted != run.bits).any()
    weighted, covariance = forgetting_sums(run.windows, 0.99, 0.5)
    np.testing.assert_allclose(trace.filters[-1], np.linalg.solve(covariance, weighted @ wanted), atol=1e-9)
    np.testing.assert_allclose(trace.outputs[1:], np.vecdot(trace.filters[:-1], run.windows[1:]))


def test_trained_nlms_corrects_its_share_of_each_error_along_the_window():
    run, trace, _ = traced("trained_nlms", {"symbols": 300, "training": 40, "snr_db": 3, "step": 0.3})
    wanted = wanted_symbols(run, trace, 40)
    assert (wanted != run.bits).any()
    weights = np.zeros(59, complex)
    for window, symbol in zip(run.windows, wanted, strict=True):
        weights += 0.3 * window * np.conj(symbol - np.vdot(weights, window)) / np.vdot(window, window)
    np.testing.assert_allclose(trace.filters[-1], weights, atol=1e-9)


@pytest.mark.parametrize("step", [0.1, 0.5])
def test_trained_nlms_settles_at_its_closed_form(step):
    found = settled_over_least_mse("trained_nlms", {"step": step, "training": 20_000})
    assert found - 1 == pytest.approx(step / (2 - step), rel=0.2)


@pytest.mark.parametrize("training", [100, 20_000])
@pytest.mark.parametrize("forgetting", [0.99, 0.998])
def test_trained_rls_settles_at_its_closed_form_also_on_its_own_decisions(forgetting, training):
    found = settled_over_least_mse("trained_rls", {"forgetting": forgetting, "training": training})
    assert found - 1 == pytest.approx(16 * (1 - forgetting) / (1 + forgetting), rel=0.15)


def test_they_are_off_by_default_and_training_reaches_both():
    plain = dsuwb.run("convergence", runs=1, symbols=100)
    assert not any(row.series.startswith(("moe", "trained")) for row in plain.rows)
    short, long = (
        dsuwb.run("convergence", runs=5, symbols=300, receivers="trained_nlms,trained_rls", training=training)
        for training in (1, 300)
    )
    for name in ("trained_nlms", "trained_rls"):
        assert values(long, name)[300] > values(short, name)[300] + 1
