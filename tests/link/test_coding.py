import itertools
import math
from collections import Counter

import numpy as np
import pytest
from scipy.stats import norm

import dsuwb
from dsuwb.link.coding import CODES
from tests.support import points


def spectrum(code, deepest):
    """Bit-error weights by distance, over paths that leave state 0 at either phase and first return to it."""
    weights = Counter()
    sent = (code.branch_symbols < 0).astype(int)
    paths = {(0, phase, 0): (1, 0) for phase in (0, 1)}
    while paths:
        longer = {}
        for (state, phase, distance), (count, ones) in paths.items():
            for bit in (0, 1) if state else (1,):
                register = bit << code.memory | state
                reached = distance + sent[register, 0] + sent[register, 1] * (phase == 0)
                if reached <= deepest and register >> 1:
                    before = longer.get(key := (register >> 1, 1 - phase, reached), (0, 0))
                    longer[key] = before[0] + count, before[1] + ones + bit * count
                elif reached <= deepest:
                    weights[reached] += ones + bit * count
        paths = longer
    return weights


# The published spectra of these punctured codes.
@pytest.mark.parametrize(
    ("name", "free", "weights"),
    [("23_35", 4, [1, 0, 124, 0, 2721, 0]), ("7_5", 3, [1, 10, 54, 226, 853, 3038])],
)
def test_distance_spectrum(name, free, weights):
    found = spectrum(CODES[name], free + 5)
    assert min(found) == free
    assert [found[free + step] for step in range(6)] == weights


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


@pytest.mark.parametrize(("name", "eb_n0_db"), [("23_35", 4), ("7_5", 5)])
def test_coded_ber_in_awgn_lies_just_under_the_union_bound(name, eb_n0_db):
    snr_db = eb_n0_db + 10 * math.log10(2 / 3)
    link = {
        "channel": "awgn",
        "users": 1,
        "spreading_gain": 4,
        "delay_spread_ns": 0.125,
        "symbols": 30_000,
        "settle_symbols": 0,
    }
    result = dsuwb.run("snr", link, points=[snr_db], receivers="mmse", code=name, runs=150, tolerance=0)
    (found,) = points(result, "mmse", "ber_coded").values()
    terms = spectrum(CODES[name], 24).items()
    bound = (
        sum(weight * norm.sf(math.sqrt(2 * distance * 10 ** (snr_db / 10))) for distance, weight in terms) / 2
    )
    assert 0.6 * bound < found.value
    assert found.low < bound
