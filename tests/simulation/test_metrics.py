import itertools
import math

import numpy as np
import pytest
from scipy import stats

from dsuwb.simulation.analysis import metrics
from dsuwb.simulation.analysis.crossing import carried, needed
from dsuwb.simulation.analysis.error_probability import error_probability
from tests.support import drawn
from tests.support.tallies import tally_of


def enumerated(gain, leaks, tone, noise):
    sums = np.array(list(itertools.product([-1, 1], repeat=len(leaks)))) @ leaks
    tones = tone * np.cos(2 * np.pi * (np.arange(1000) + 0.5) / 1000) if tone else np.zeros(1)
    return stats.norm.sf((gain + sums[:, None] + tones) / math.sqrt(noise)).mean()


def test_predicted_ber_equals_brute_force_enumeration():
    random, depths = np.random.default_rng(0), []
    for case in range(400):
        leaks = random.normal(size=random.integers(1, 9)) * 10 ** random.uniform(-2, 0)
        gain, tone = random.choice([1, 1, 1, -0.3, 0.05]), random.uniform(0, 1.2) * (case % 3 == 0)
        noise = 10 ** random.uniform(-4, 0)
        expected = enumerated(gain, leaks, tone, noise)
        if expected > 1e-60:
            found = error_probability(*(np.array([part]) for part in (gain, leaks, tone, noise)))[0]
            assert found == pytest.approx(expected, rel=0.01, abs=0), case
            depths.append(expected)
    assert sum(depth < 1e-10 for depth in depths) > 20


def test_sinr_and_ber_equal_what_a_fixed_filter_measures():
    run = drawn(symbols=40_000, snr_db=10, sir_db=-6)[1]
    w = run.statistics.signature * np.exp(0.3j)
    found, y = metrics.filter_response(w[None], run.statistics), run.windows @ w.conj()
    rest = y - found.gains[0] * run.bits
    assert found.sinr()[0] == pytest.approx(math.cos(0.3) ** 2 / (2 * rest.real.var()), rel=0.03)
    assert found.output_sinr()[0] == pytest.approx(math.cos(0.3) ** 2 / rest.var(), rel=0.03)
    assert found.error_probability()[0] == pytest.approx(np.mean(y.real * run.bits < 0), rel=0.12)


def test_a_diverged_filter_guesses_from_there_on():
    statistics = drawn(symbols=20)[1].statistics
    p = statistics.signature
    found = metrics.filter_response(np.array([p, p * np.nan, p]), statistics)
    assert found.sinr()[0] > 1
    assert found.sinr()[1:].tolist() == [0, 0]
    assert found.error_probability()[1:].tolist() == [0.5, 0.5]
    soft = metrics.soft_decisions(np.array([1, -1, np.inf, 1], complex))
    assert metrics.bit_errors(soft, np.ones(4)).tolist() == [0, 1, 0.5, 0.5]


def test_the_interval_is_students():
    samples = np.random.default_rng(1).normal(5, 2, 12)
    _, low, high = tally_of(samples).interval("x")
    assert (low, high) == pytest.approx(stats.t.interval(0.95, 11, samples.mean(), stats.sem(samples)))


def test_intervals_of_skewed_means_cover_the_truth():
    _, low, high = tally_of(np.random.default_rng(2).exponential(size=(100, 2000))).positive_interval("x")
    assert np.mean((low < 1) & (high > 1)) == pytest.approx(0.95, abs=0.015)


def test_crossings_interpolate_on_a_log_scale_and_admit_what_lies_outside():
    x, rates = np.array([0.0, 2, 4]), np.array([1e-1, 1e-2, 1e-4])
    assert needed(x, rates, rates / 10, rates * 10, 1e-3) == pytest.approx((3, 2, 4))
    assert carried(x, rates[::-1], rates[::-1], rates[::-1], 1e-3) == pytest.approx((1, 1, 1))
    assert needed(x, rates, rates, rates, 1e-6) == pytest.approx((math.nan, 4, math.inf), nan_ok=True)
