"""``receive`` on chip-rate streams with several users."""

import numpy as np
import pytest

import dsuwb
from dsuwb.api.reception import receive_all
from dsuwb.receivers import REGISTRY, Receiver, selectable
from dsuwb.receivers.streams.blind_sinr import running_sinr_db, sinr_db
from tests.support import drawn, traced

RECEIVERS = [name for name in selectable() if isinstance(REGISTRY[name], Receiver)]
PATHS = np.array([0.8, 0, 0.5j, -0.3])
SHORT = {"delay_spread_ns": 3}
SYMBOLS = 400

_random = np.random.default_rng(1)
CODES = _random.choice([-1, 1], (3, 32)) / np.sqrt(32)
BITS = _random.choice([-1, 1], (3, SYMBOLS))


def noise(samples, seed=0):
    return 0.07 * np.random.default_rng(seed).standard_normal(2 * samples).view(complex)


def on_air(first=0, stop=SYMBOLS, users=3):
    sent = sum(np.kron(bits[first:stop], code) for bits, code in zip(BITS[:users], CODES, strict=False))
    return np.convolve(sent, PATHS)[: len(sent)] + noise(len(sent), first + 1)


def turned(samples, offset):
    return samples * np.exp(2j * np.pi * offset * np.arange(len(samples)) / 32)


def with_gap(gap):
    return np.concatenate([on_air(0, 200), gap, on_air(200)])


# The samples, the sample at which the signal starts, and the silent symbols in its middle.
STREAMS = {
    "from an ADC": (4000 * on_air(), 0, 0),
    "faint": (0.01 * on_air(), 0, 0),
    "I and Q in turn": (np.round(4000 * on_air().view(float)).astype(np.int16), 0, 0),
    "I and Q unsigned": (np.round(60 * on_air().view(float) + 127.5).astype(np.uint8), 0, 0),
    "I and Q in columns": (on_air().view(float).reshape(-1, 2), 0, 0),
    "zeros in front": (np.append(np.zeros(32 * 3000), on_air()), 32 * 3000, 0),
    "noise in front": (np.append(noise(32 * 200 + 9), on_air()), 32 * 200 + 9, 0),
    "zeros in the middle": (with_gap(np.zeros(32 * 200)), 0, 200),
    "noise in the middle": (with_gap(noise(32 * 200)), 0, 200),
    "early": (np.append(noise(21), on_air()), 21, 0),
    "late": (on_air()[5:], -5, 0),
    "carrier offset": (turned(on_air(), 0.001), 0, 0),
    "carrier through a silence": (turned(with_gap(noise(32 * 200)), -0.004), 0, 200),
}


@pytest.mark.parametrize("stream", STREAMS)
def test_every_receiver_gets_the_bits(stream):
    samples, start, gap = STREAMS[stream]
    slots = max(start, 0) // 32 + np.arange(SYMBOLS) + gap * (np.arange(SYMBOLS) >= 200)
    for name, found in receive_all(samples, CODES[0], RECEIVERS, SHORT | {"preset": "tuned"}).items():
        assert (found.locked, found.start, len(found.bits)) == (True, start, slots[-1] + 1), name
        np.testing.assert_array_equal(found.bits[slots[100:]], BITS[0, 100:], name)
        assert np.count_nonzero(np.delete(found.bits, slots)) <= 2, name


@pytest.mark.parametrize("chips", [CODES[0], (CODES[0] > 0) * 1.0])
def test_zeros_and_ones_are_the_code_that_is_on_the_air(chips):
    samples = np.kron(BITS[0], chips / np.linalg.norm(chips)) + noise(32 * SYMBOLS)
    found = dsuwb.receive(samples, (CODES[0] > 0).astype(int), settings=SHORT)
    assert found.locked
    np.testing.assert_array_equal(found.bits, BITS[0])


def test_it_tells_what_it_found():
    samples = 50 * np.append(np.zeros(7), turned(on_air(users=1), 0.002))
    found = dsuwb.receive(samples, CODES[0], settings=SHORT)
    assert found.carrier_offset == pytest.approx(0.002, abs=5e-5)
    np.testing.assert_allclose(found.response, 50 * np.pad(PATHS, (0, 5)), atol=2)
    matched_bound = np.linalg.norm(np.convolve(CODES[0], PATHS)) ** 2 / (2 * 0.07**2)
    assert found.sinr_db == pytest.approx(10 * np.log10(matched_bound), abs=1)
    assert np.median(found.sinr_db_over_time) == pytest.approx(found.sinr_db, abs=1)
    assert 7 - 5 <= found.timing_scores.argmax() <= 7  # The window has five chips to spare.


@pytest.mark.parametrize("seed", range(3))
def test_it_does_not_lock_on_what_is_not_ours(seed):
    other = np.random.default_rng(seed + 10).choice([-1, 1], 32)
    size = 32 * 300
    tone = np.exp(0.001j * seed * np.arange(size)) + noise(size, seed)
    for samples in (on_air()[:size], noise(size, seed), tone, np.zeros(size)):
        found = dsuwb.receive(samples, other)
        assert (found.locked, found.start, np.isnan(found.sinr_db)) == (False, None, True)


@pytest.mark.parametrize("receiver", ["wl_dd", "full_rls"])
def test_the_last_symbol_is_kept(receiver):
    found = dsuwb.receive(on_air(), CODES[0], receiver)  # The default window reaches 27 chips past it.
    np.testing.assert_array_equal(found.bits[100:], BITS[0, 100:])


def test_the_sign_does_not_flip_when_the_first_path_is_in_quadrature():
    run = drawn(symbols=400)[1]
    along = np.vdot(run.code, run.statistics.signature[:32])
    found = dsuwb.receive(run.samples * 1j * along.conjugate(), run.code)
    assert abs(found.bits[60:] @ run.bits[60:]) == 340


@pytest.mark.parametrize("settings", [{"delay_spread_ns": 20}, {"spreading_gain": 8, "users": 1}])
def test_a_window_of_several_symbols_does_not_shift_the_bits(settings):
    run = drawn(1, symbols=400, **settings)[1]
    spread = {"delay_spread_ns": settings.get("delay_spread_ns", 10)}
    samples = np.append(np.zeros(3), run.samples)
    found = dsuwb.receive(samples, run.code, "wl_dd", spread, phase_reference=run.statistics.signature)
    assert found.start == 3
    np.testing.assert_array_equal(found.bits[150:], run.bits[150:])


def test_a_stream_too_short_to_lock_on_is_taken_as_given():
    run, trace, _ = traced("wl_dd", {"symbols": 20})
    found = dsuwb.receive(run.samples[: 9 * 32 + 59], run.code, phase_reference=run.statistics.signature)
    assert (found.locked, "too few" in found.failure) == (False, True)
    np.testing.assert_allclose(found.outputs, trace.outputs[:10], atol=1e-9)


def test_a_reception_can_be_made_of_its_first_three_fields():
    reception = dsuwb.Reception(np.array([0.5j]), np.array([1]), np.array([2.0]))
    assert (reception.filter[0], reception.locked, reception.start) == (2, False, None)


@pytest.mark.parametrize("true_db", [0, 20])
def test_the_blind_sinr_estimate_is_right_also_where_decisions_are_not(true_db):
    random = np.random.default_rng(0)
    soft = 3 * (
        random.choice([-1, 1], 20_000) + random.normal(0, np.sqrt(0.5 / 10 ** (true_db / 10)), 20_000)
    )
    assert sinr_db(soft) == pytest.approx(true_db, abs=0.3)
    assert np.nanmedian(running_sinr_db(soft)) == pytest.approx(true_db, abs=0.5)


def test_a_receiver_that_loses_the_signal_starts_afresh_or_gives_way_to_the_rake(registry):
    run = drawn(symbols=1800, users=1)[1]

    @dsuwb.register_receiver("tiring", parameters={"lasts": dsuwb.Parameter(1400, 1, 2000)})
    class Tiring:
        def __init__(self, signature, lasts):
            self.filter, self.left = signature, lasts

        def update(self, window, signature):
            self.left -= 1
            self.filter = signature * (self.left > 0)

    found = dsuwb.receive(run.samples, run.code, "tiring")
    assert (abs(found.bits @ run.bits), found.from_rake[100:].any()) == (1800, False)
    found = dsuwb.receive(run.samples, run.code, "tiring", {"tiring.lasts": 50})
    assert (abs(found.bits @ run.bits), found.from_rake[64:400].all()) == (1800, True)


@pytest.mark.parametrize(("loud", "offset"), [({"near_far_db": 20}, 0.0), ({"sir_db": -25}, 0.2)])
def test_a_user_whom_others_hide_from_a_correlator_is_found(loud, offset):
    run = drawn(symbols=300, **loud)[1]
    found = receive_all(turned(run.samples, offset), run.code, ["rake", "wl_dd"])
    assert abs(found["wl_dd"].bits[150:] @ run.bits[150:]) == 150
    assert all(doubt.stop < 200 for doubt in found["wl_dd"].doubts)
    assert sum(stop - first for first, stop, _ in found["rake"].doubts) > 270


def test_the_window_follows_a_sample_clock_that_is_off():
    bits = np.random.default_rng(2).choice([-1, 1], 3000)
    sent = np.kron(bits, CODES[0])
    samples = np.interp(np.arange(len(sent)) * (1 + 25e-6), np.arange(len(sent)), sent) + noise(len(sent))
    found = dsuwb.receive(samples, CODES[0], settings=SHORT)
    assert found.locked
    assert np.count_nonzero(found.bits[:2999] != bits[:2999]) < 5
