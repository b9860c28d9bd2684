import math
from collections import Counter

import numpy as np
import pytest
from scipy.linalg import toeplitz

import dsuwb
from dsuwb.experiments import EXPERIMENTS
from dsuwb.link import channel
from dsuwb.link.gold import gold_family
from dsuwb.link.pulse import code_matrix, root_raised_cosine, sampled_pulse
from dsuwb.link.scenario import model_rays
from dsuwb.link.signal import user_bits
from dsuwb.planning.remarks import remarks_on
from dsuwb.simulation.probes.delay_profile import delay_statistics
from tests.support import drawn, values


@pytest.mark.parametrize(
    ("spread", "sizes"), [(10, (80, 59, 1)), (12, (96, 64, 1)), (30, (240, 112, 3)), (0.125, (1, 32, 1))]
)
def test_sizes_follow_the_delay_spread(spread, sizes):
    scenario, run = drawn(delay_spread_ns=spread, symbols=20)
    assert (scenario.taps, scenario.window, scenario.neighbours) == sizes
    assert run.windows.shape == (20, sizes[1])


def test_the_pulse_is_a_root_of_a_nyquist_pulse():
    pulse = root_raised_cosine(np.arange(-800, 801) / 20)
    at_chips = np.correlate(pulse, pulse, "full")[1600::20][:6] / 20
    np.testing.assert_allclose(at_chips, [1, 0, 0, 0, 0, 0], atol=1e-4)


def matrix_form(scenario, code, h, shift):
    """Section II's P_r H^(g) P_t s, where H^(g) is the channel matrix of the symbol g places later."""
    chips, window, pulse = scenario.spreading_gain, scenario.window, sampled_pulse()
    P_t, P_r = np.kron(np.eye(chips), pulse[:, None]), np.kron(np.eye(window), pulse)
    lags = np.arange(3 * window)[:, None] - np.arange(3 * chips) - 3 * chips * shift
    H = np.where((lags >= 0) & (lags < len(h)), h[np.clip(lags, 0, len(h) - 1)], 0)
    return P_r @ H @ P_t @ code


@pytest.mark.parametrize(("spread", "gain"), [(10, 32), (30, 32), (10, 8)])
def test_the_stream_is_the_papers_matrix_form(spread, gain):
    settings = {
        "users": 3,
        "delay_spread_ns": spread,
        "spreading_gain": gain,
        "near_far_db": 6,
        "symbols": 20,
    }
    scenario, loud = drawn(snr_db=0, **settings)
    _, quiet = drawn(snr_db=20, **settings)
    noiseless = (10 * quiet.windows - loud.windows) / 9  # The same noise, ten times weaker.

    expected, terms, G = np.zeros_like(noiseless), {}, scenario.neighbours
    for user in range(3):
        code, h = scenario.code(0, user), scenario.response(0, user)
        amplitude = 10 ** (6 / 20 * (user > 0)) / np.linalg.norm(matrix_form(scenario, code, h, 0))
        for shift in range(-G, G + 1):
            terms[user, shift] = amplitude * matrix_form(scenario, code, h, shift)
            expected += np.outer(user_bits(scenario, 0, user)[G + shift :][:20], terms[user, shift])
    np.testing.assert_allclose(noiseless, expected, atol=1e-12)
    statistics = loud.statistics
    np.testing.assert_allclose(statistics.signature, terms[0, 0], atol=1e-12)
    np.testing.assert_allclose(
        statistics.interference, [terms[user, shift] for user, shift in statistics.sources], atol=1e-12
    )
    assert len(statistics.sources) == len(terms) - 1


def test_c_is_pr_se_and_has_rank_28():
    _, run = drawn(symbols=20)
    shaped = np.kron(run.code, sampled_pulse())
    S_e = toeplitz(np.pad(shaped, (0, 177 - len(shaped))), np.zeros(80))
    C = code_matrix(run.code, 80)
    np.testing.assert_allclose(C, np.kron(np.eye(59), sampled_pulse()) @ S_e, atol=1e-14)
    assert np.linalg.matrix_rank(C) == 28


def test_noise_and_tone_have_the_defined_powers():
    settings = {"users": 1, "channel": "awgn", "snr_db": 7, "symbols": 4000}
    (_, plain), (_, toned) = drawn(**settings), drawn(sir_db=-13, **settings)
    noise = plain.samples[: 32 * 4000] - np.kron(plain.bits, plain.code)
    assert np.mean(np.abs(noise) ** 2) == pytest.approx(10**-0.7, rel=0.015)
    assert abs(np.mean(noise**2)) < 0.003
    tone = toned.samples - plain.samples
    np.testing.assert_allclose(np.abs(tone) ** 2, 10**1.3 / 32)
    np.testing.assert_allclose(np.angle(tone[1:] / tone[:-1]), 2 * math.pi * 23e6 * 0.375e-9)
    assert 0 <= np.angle(tone[0]) < math.pi


def test_a_slider_keeps_the_other_draws():
    (_, few), (_, many) = drawn(users=3, symbols=50), drawn(users=4, symbols=80, snr_db=5)
    np.testing.assert_array_equal(few.bits, many.bits[:50])
    np.testing.assert_array_equal(few.statistics.interference, many.statistics.interference[:8])
    assert not np.array_equal(few.code, drawn(1, users=3, symbols=50)[1].code)


# Means and standard deviations over 5000 draws of the standard's 2004 reference program.
REFERENCE = {
    "cm1": [(15.8, 7.6), (16.5, 5.5), (8.3, 4.3), (8.8, 4.2), (0.51, 0.22)],
    "cm2": [(20.2, 7.2), (18.9, 3.5), (12.9, 6.4), (15.1, 7.3), (0.40, 0.20)],
}
# The same of an independent rewrite of that program, and of the IEEE 802.15.3a model, which has no cut.
REWRITTEN = {
    "cm3": [(8.8, 4.0), (10.1, 3.8), (26.7, 11.4), (37.5, 16.7), (0.72, 0.16)],
    "cm4": [(17.0, 3.9), (12.9, 1.7), (63.4, 26.4), (101.1, 46.0), (0.37, 0.14)],
    "cm5": [(24.1, 10.4), (28.7, 7.8), (29.7, 14.6), (59.8, 23.6), (0.50, 0.21)],
    "cm6": [(78.2, 30.3), (79.1, 25.5), (36.5, 17.2), (77.3, 25.1), (0.25, 0.15)],
    "3a_cm1": [(5.3, 1.9), (5.6, 1.7), (18.4, 7.8), (24.6, 9.8)],
    "3a_cm2": [(9.6, 2.3), (8.4, 1.0), (17.7, 9.2), (35.3, 13.3)],
    "3a_cm3": [(15.4, 4.9), (14.6, 3.4), (35.7, 18.0), (85.0, 36.7)],
    "3a_cm4": [(28.5, 8.0), (25.5, 5.0), (56.2, 28.2), (195, 75)],
}


@pytest.mark.parametrize("model", REFERENCE | REWRITTEN)
def test_delay_statistics_match_the_standards_reference_program(model):
    count = 4000 if model in REFERENCE else 600
    draws = (model_rays(model, 1, run, 0) for run in range(count))
    found = np.array(
        [list(delay_statistics(rays.delays_ns, np.abs(rays.gains) ** 2, 10).values()) for rays in draws]
    )
    means, deviations = np.array((REFERENCE | REWRITTEN)[model]).T
    found, rounding = found[:, : len(means)], np.array([0.05] * 4 + [0.005])[: len(means)]
    assert (
        np.abs(found.mean(axis=0) - means) < 3 * deviations * math.sqrt(1 / count + 1 / 5000) + rounding
    ).all()
    np.testing.assert_allclose(found.std(axis=0), deviations, rtol=0.07 if model in REFERENCE else 0.15)


def test_a_response_lacks_the_energy_that_comes_after_its_240_ns():
    rays = channel.Rays(np.array([50.0, 700.0]), np.array([0.6, 0.8j]), np.arange(2))
    assert np.linalg.norm(channel.sample_rays("cm6", rays)) == pytest.approx(0.6)


def test_the_real_rays_of_802_15_3a_turn_with_the_carrier():
    rays = model_rays("3a_cm2", 1, 0, 0)
    passband = rays.gains * np.exp(2j * np.pi * 6 * rays.delays_ns)
    np.testing.assert_allclose(passband.imag, 0, atol=1e-12)
    assert np.mean(passband.real > 0) == pytest.approx(0.5, abs=0.06)


@pytest.mark.parametrize(
    ("length", "counts"),
    [(31, {-9: 6, -1: 15, 7: 10}), (63, {-17: 6, -1: 47, 15: 10}), (127, {-17: 28, -1: 63, 15: 36})],
)
def test_gold_codes_have_three_valued_correlations(length, counts):
    spectra = np.fft.fft(gold_family(length))
    correlations = np.fft.ifft(spectra[:, None] * spectra.conj()).real.round()
    assert Counter(correlations[-2, -1]) == counts
    assert set(np.unique(correlations)) == {*counts, length}
    assert np.count_nonzero(correlations == length) == length + 2


@pytest.mark.parametrize(("gain", "overlap"), [(31, -1), (32, 0), (64, 0)])
def test_users_are_dealt_gold_codes_that_are_all_but_orthogonal(gain, overlap):
    scenario, _ = drawn(codes="gold", spreading_gain=gain, symbols=20)
    codes = np.array([scenario.code(0, user) for user in range(32)])
    np.testing.assert_allclose(codes @ codes.T, np.where(np.eye(32), 1, overlap / gain), atol=1e-12)
    assert not np.array_equal(codes[0], scenario.code(1, 0))


def test_gold_codes_of_other_lengths_are_cut_from_the_next_family():
    np.testing.assert_array_equal(gold_family(40), gold_family(63)[:, :40])


@pytest.mark.parametrize(("model", "kappa"), [("cm1", 1.12), ("cm2", 1.53)])
def test_a_ray_becomes_a_delay_with_the_models_tilt(model, kappa):
    delay = 100 + 5 * 0.125 / 16
    response = channel.sample_rays(
        model, channel.Rays(np.array([delay]), np.ones(1, complex), np.zeros(1, int))
    )
    offsets = np.linspace(-2.5, 2.5, 11)
    spectrum = np.exp(-2j * np.pi * np.outer(offsets, np.arange(len(response)) * 0.125)) @ response
    expected = (1 + offsets / 6) ** -kappa * np.exp(-2j * np.pi * offsets * delay)
    np.testing.assert_allclose(spectrum / spectrum[5], expected, rtol=0.01)


def test_without_tilt_a_ray_has_a_flat_spectrum():
    ray = channel.Rays(np.array([100.04]), np.ones(1, complex), np.zeros(1, int))
    spectrum = np.abs(np.fft.fft(channel.sample_rays("cm2", ray, tilt=False)))
    inside = spectrum[np.abs(np.fft.fftfreq(len(spectrum), 0.125)) < 2.5]
    np.testing.assert_allclose(inside, inside[0], rtol=0.01)
    assert not np.allclose(drawn(tilt="no", symbols=20)[1].response, drawn(symbols=20)[1].response)


def test_equal_transmit_power_leaves_the_signature_as_the_channel_makes_it():
    scenario, run = drawn(power_control="transmit", symbols=20)
    whole = channel.sample_rays("cm2", model_rays("cm2", 1, 0, 0))
    assert np.linalg.norm(whole) == pytest.approx(1)
    np.testing.assert_allclose(
        run.statistics.signature, matrix_form(scenario, run.code, whole[:80], 0), atol=1e-12
    )


def test_the_bound_with_equal_transmit_power_is_that_of_an_independent_transcription():
    result = dsuwb.run("convergence", power_control="transmit", receivers="mmse", symbols=20, runs=600)
    assert values(result, "mmse")[20] == pytest.approx(10.4, abs=0.3)


@pytest.mark.parametrize(("gain", "remedies"), [(31, []), (32, []), (40, [{"spreading_gain": 63}])])
def test_cut_gold_codes_get_a_remark(gain, remedies):
    plan = EXPERIMENTS["convergence"].plan({"codes": "gold", "spreading_gain": gain})
    assert [remark.remedy for remark in remarks_on(plan)] == remedies
