import itertools

import numpy as np
import pytest

import dsuwb
from dsuwb.link.coding import CODES
from tests.support import values


# The published spectra of these punctured codes.
@pytest.mark.parametrize(
    ("name", "free", "weights"),
    [("23_35", 4, [1, 0, 124, 0, 2721]), ("7_5", 3, [1, 10, 54, 226, 853])],
)
def test_distance_spectrum(name, free, weights):
    assert CODES[name].distance_spectrum == {d: weight for d, weight in enumerate(weights, free) if weight}


def test_the_encoder_sends_the_punctured_generators():
    # (7, 5) answers a lone 1 with 11 10 11 00, and pattern 11/10 drops every fourth bit.
    assert ((1 - CODES["7_5"].encode(np.array([1, 0]))) / 2).tolist() == [1, 1, 1, 1, 1, 0]


@pytest.mark.parametrize("name", CODES)
def test_viterbi_finds_the_nearest_codeword(name):
    code, random = CODES[name], np.random.default_rng(0)
    messages = np.array(list(itertools.product([0, 1], repeat=8)))
    codewords = np.array([code.encode(message) for message in messages])
    for _ in range(100):
        soft = random.choice(codewords) + random.normal(0, 1.2, codewords.shape[1])
        np.testing.assert_array_equal(code.decode(soft), messages[np.argmax(codewords @ soft)])


@pytest.mark.parametrize(
    ("name", "snr_db", "runs", "near"),
    [("23_35", 1.8, 5, 1e-3), ("23_35", 3.4, 200, 1e-5), ("7_5", 2.5, 5, 1e-3), ("7_5", 4.6, 200, 1e-5)],
)
def test_the_predicted_coded_ber_agrees_with_the_count_in_awgn(name, snr_db, runs, near):
    link = {
        "channel": "awgn",
        "users": 1,
        "spreading_gain": 4,
        "delay_spread_ns": 0.125,
        "symbols": 30_000,
        "settle_symbols": 0,
    }
    result = dsuwb.run("snr", link, points=[snr_db], receivers="mmse", code=name, runs=runs, tolerance=0)
    counted, predicted = (
        values(result, "mmse", rate)[snr_db] for rate in ("ber_coded", "ber_coded_predicted")
    )
    assert near / 2.5 < predicted < near * 2.5
    assert counted / 2.5 < predicted < counted * 2.5


def test_the_predicted_coded_ber_falls_from_guessing_to_nothing():
    rates = CODES["23_35"].predicted_ber(np.array([0, 0.5, 1, 2, 10, np.inf]))
    assert rates[0] == pytest.approx(0.5, abs=1e-3)
    assert (np.diff(rates) < 0).all()
    assert rates[-1] == 0
