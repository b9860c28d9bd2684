"""Judging a receiver that chose its own windows and sign."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

import dsuwb
from dsuwb.link import timeline
from dsuwb.receivers.textbook.bounds import linear_mmse
from dsuwb.receivers.trace import Trace
from dsuwb.simulation.analysis import metrics
from dsuwb.simulation.scoring import Scoring
from dsuwb.simulation.trial import Trial
from tests.support import drawn, values

POINTS = np.arange(10, 101, 10)


def blind_trial(**settings):
    scenario, _ = drawn(sync="blind", asynchronous="yes", carrier_offset=0.005, **{"symbols": 100} | settings)
    return next(trial for number in range(50) if 5 <= (trial := Trial(scenario, number)).run.delay <= 25)


def shifted_trace(trial, early, lags):
    """The MMSE filter with ``early`` zeros before it, on the windows of symbols i + lags[i]."""
    run, symbols = trial.run, np.arange(trial.scenario.symbols + 1)
    lags = np.broadcast_to(lags, len(symbols))
    filters = np.pad(linear_mmse(run.statistics_at(symbols + lags)), ((0, 0), (early, 0)))
    starts = run.delay - early + 32 * lags
    windows = run.samples[(32 * symbols + starts)[:-1, None] + np.arange(filters.shape[1])]
    return Trace(np.vecdot(filters[:-1], windows), filters[10::10], starts=starts[:-1])


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("early", "lag"), [(0, 0), (5, 0), (3, 1), (37, 1)])
def test_neither_the_window_nor_the_sign_nor_the_symbols_number_matters(early, lag, sign):
    trial = blind_trial()
    trace = shifted_trace(trial, early, lag)
    scoring = Scoring(
        trial, replace(trace, outputs=sign * trace.outputs, filters=sign * trace.filters), POINTS
    )
    statistics = trial.run.statistics_at(POINTS + lag)
    expected = metrics.filter_response(linear_mmse(statistics), statistics)
    np.testing.assert_allclose(scoring.response.sinr(), expected.sinr())
    np.testing.assert_allclose(scoring.predicted_ber(), 2 * expected.error_probability(), rtol=1e-6)
    assert not scoring.errors().any()
    np.testing.assert_array_equal(scoring.expected_signs(), np.sign(sign * trace.outputs.real))


def test_a_crowded_link_is_judged_in_parts_with_the_same_result(monkeypatch):
    trial = blind_trial()
    trace = shifted_trace(trial, 0, 1)
    trace.filters[4] = np.nan
    whole = Scoring(trial, trace, POINTS).response
    monkeypatch.setattr(timeline, "_PART_ENTRIES", 5000)
    np.testing.assert_allclose(Scoring(trial, trace, POINTS).response.leaks, whole.leaks, atol=1e-14)
    assert list(whole.sinr() > 10) == [True] * 4 + [False] * 6


@pytest.mark.parametrize(("back_at", "slips"), [(301, 1), (200, 2)])
def test_a_slip_is_counted_and_spoils_every_bit_and_filter_until_it_is_undone(back_at, slips):
    trial, points = blind_trial(symbols=300), np.arange(10, 301, 10)
    slipped = (np.arange(301) >= 80) & (np.arange(301) < back_at)
    scoring = Scoring(trial, shifted_trace(trial, 0, slipped), points)
    assert scoring.numbering == (0, slips)
    assert not scoring.errors()[~slipped[:-1]].any()
    assert scoring.errors()[slipped[:-1]].mean() == pytest.approx(0.5, abs=0.15)
    np.testing.assert_array_equal(scoring.response.sinr() < 0.1, slipped[points])


def test_guessing_before_the_first_lock_or_during_a_lost_one_is_no_slip():
    trial, points = blind_trial(symbols=300), np.arange(10, 301, 10)
    trace, random = shifted_trace(trial, 0, 1), np.random.default_rng(0)
    trace.outputs[:70], trace.outputs[150:250] = random.normal(size=70), random.normal(size=100)
    assert Scoring(trial, trace, points).numbering == (1, 0)


def test_a_window_may_move_by_most_of_a_symbol_and_keep_to_the_same_one():
    trial = blind_trial()
    old, new = shifted_trace(trial, 0, 1), shifted_trace(trial, 25, 1)
    filters = np.vstack([np.pad(old.filters[:4], ((0, 0), (0, 25))), new.filters[4:]])
    moved = Trace(old.outputs, filters, starts=np.append(old.starts[:45], new.starts[45:]))
    assert not Scoring(trial, moved, POINTS).errors().any()


def test_a_filter_on_the_wrong_chip_or_turned_by_a_right_angle_is_not_forgiven():
    trial = blind_trial()
    trace = shifted_trace(trial, 0, 0)
    for wrong in (replace(trace, starts=trace.starts + 3), replace(trace, filters=1j * trace.filters)):
        assert Scoring(trial, wrong, POINTS).response.sinr().max() < 1


def test_one_wrong_symbol_makes_two_wrong_bits_and_silence_is_a_guess():
    trial = blind_trial()
    trace = shifted_trace(trial, 0, 0)
    trace.outputs[50] *= -1
    trace.outputs[:4] = 0
    errors = Scoring(trial, trace, POINTS).errors()
    assert {index: errors[index] for index in np.flatnonzero(errors)} == {
        **dict.fromkeys((1, 2, 3, 4), 0.5),
        50: 1,
        51: 1,
    }


def test_the_true_channel_is_taken_as_the_window_sees_it():
    trial = blind_trial()
    seen = Scoring(trial, shifted_trace(trial, 2, 1), POINTS).true_responses()
    np.testing.assert_array_equal(seen[:, 6:], trial.run.response_at(POINTS + 1)[:, :-6])
    assert not seen[:, :6].any()


def test_differential_decoding_in_awgn_meets_its_closed_form():
    result = dsuwb.run(
        "snr", sync="blind", channel="awgn", users=1, receivers="mmse", points=[2, 5], runs=30, tolerance=0
    )
    for snr_db in (2, 5):
        wrong = norm.sf(np.sqrt(2 * 10 ** (snr_db / 10)))
        assert values(result, "mmse", "ber_predicted")[snr_db] == pytest.approx(
            2 * wrong * (1 - wrong), rel=1e-3
        )
        assert values(result, "mmse", "ber")[snr_db] == pytest.approx(2 * wrong * (1 - wrong), rel=0.2)
    assert values(result, "mmse", "ber_coded")[5] < values(result, "mmse", "ber")[5] / 3
