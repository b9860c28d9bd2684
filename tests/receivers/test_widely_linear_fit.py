"""The compiled fit of wl_dd against its formulas, with whole eigendecompositions and direct solves."""

import numba
import numpy as np
import pytest

from dsuwb.link.signal import windows_of
from dsuwb.receivers.algebra.inverse import least_eigenvector
from dsuwb.receivers.basis import code_basis
from dsuwb.receivers.widely_linear.acquisition import acquire
from dsuwb.receivers.widely_linear.fit import fit_filter
from tests.support import drawn, traced

_compiled_least_eigenvector = numba.njit(lambda matrix: least_eigenvector(matrix))


@pytest.mark.parametrize("settings", [{"symbols": 300}, {"symbols": 150, "snr_db": 8, "near_far_db": 10}])
def test_the_fit_whitens_what_stands_above_the_noise(settings):
    run = drawn(**settings)[1]
    kept, bits = run.windows.copy().view(float), run.bits.copy()
    (count, size), basis = kept.shape, code_basis(run.code, 80, "taps")
    Q = np.kron(basis.rotation[:, : basis.live], np.eye(2))
    fit = np.empty((2, size))
    outputs, directions = fit_filter(kept, kept.T @ kept / count, bits, np.eye(size), Q.T.copy(), fit, 1)

    mean = bits @ kept / count
    residuals = kept - np.outer(bits, mean)
    powers, vectors = np.linalg.eigh(residuals.T @ residuals / count)
    strong = len(directions) - 8
    noise = powers[:-strong].sum() / ((size - strong) * (1 - strong / count))
    assert 6 <= strong <= len(run.statistics.interference)
    assert noise == pytest.approx(run.statistics.noise_variance / 2, rel=0.1)

    modelled = np.append(np.full(size - strong, noise), powers[-strong:])
    inverse = vectors / modelled @ vectors.T
    signature = Q @ np.linalg.solve(Q.T @ inverse @ Q, Q.T @ inverse @ mean)
    weights = inverse @ signature / (signature @ inverse @ signature)
    np.testing.assert_allclose(fit, [weights, signature], atol=1e-7)

    leverages = (1 + (residuals @ vectors) ** 2 @ ((1 - noise / modelled) / modelled)) / count
    np.testing.assert_allclose(outputs, bits + (kept @ weights - bits) / (1 - leverages), atol=1e-6)


@pytest.mark.parametrize(
    "least", [[0.2, 1], [0.999, 1], [1e-7, 1e-3], [1e-13, 1], [0, 1], [-1e-13, 1]], ids=str
)
def test_the_least_eigenvector_is_found_however_close_the_next_or_singular_the_matrix(least):
    random = np.random.default_rng(0)
    vectors = np.linalg.qr(random.normal(size=(11, 22)).view(complex))[0]
    matrix = vectors * np.append(least, np.arange(2, 11)) @ vectors.conj().T
    found = _compiled_least_eigenvector(matrix)
    np.testing.assert_allclose(abs(vectors.conj().T @ found), np.eye(11)[0], atol=1e-7)


@pytest.mark.parametrize("power", [2, 3])
def test_acquisition_gives_the_minimum_variance_filter_of_the_least_eigenvector_at_each_start(power):
    run = drawn(symbols=300, users=2)[1]
    snapshots, Q = windows_of(run.samples, 32, 69).copy(), code_basis(run.code, 80, "taps").rotation[:, :28]
    count, parts = len(snapshots), snapshots.view(float)
    scores, filters = acquire(parts.T @ parts / count, count, Q.copy(), 5, power)

    R = snapshots.T @ snapshots.conj() / count
    level = np.trace(R).real / 69  # So low, with two users, that our power does not cap it.
    weighting = np.linalg.matrix_power(R / level + (10 / count + 0.02) * np.eye(69), -power)
    for start, score, found in zip((0, 5, 10), scores, filters, strict=True):
        moved = np.pad(Q, ((start, 10 - start), (0, 0)))
        values, vectors = np.linalg.eigh(moved.T @ weighting @ moved)
        expected = np.linalg.solve(R + level * 60 / count * np.eye(69), moved @ vectors[:, 0])
        assert score == pytest.approx(1 / values[0])
        assert abs(np.vdot(found, expected)) == pytest.approx(
            np.linalg.norm(found) * np.linalg.norm(expected)
        )


def test_a_confirmed_lock_is_checked_again_later():
    """Once our channel is drawn again, the old filter's decisions settle on whoever is left in its output."""
    settings = {"symbols": 800, "change.at": 100, "change.channel": "yes", "near_far_db": 10}
    for number in range(4):
        run, trace, _ = traced("wl_dd", settings | {"wl_dd.tracking": "no", "wl_dd.memory": 150}, number)
        assert abs(np.mean(np.sign(trace.outputs.real[720:]) * run.bits[720:])) > 0.9
