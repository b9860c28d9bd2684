"""The link beyond the paper's: delays, carriers, fading, events and an unknown start."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

import dsuwb
from dsuwb.link.pulse import code_matrix, sampled_pulse
from dsuwb.link.signal import draw_run, outputs_of, user_bits
from dsuwb.link.transmitter import clarke_sinusoids
from dsuwb.planning.cases import case_of
from dsuwb.planning.catalogue import Settings, parsed
from dsuwb.receivers import REGISTRY
from dsuwb.receivers.textbook import bounds
from dsuwb.simulation.analysis import metrics
from dsuwb.simulation.probes.curves import Settled
from dsuwb.simulation.trial import Trial
from tests.support import drawn, values

EVENT = {"change.at": 12, "change.users": 2, "change.near_far_db": 6, "change.channel": "yes"}
EVERYTHING = {"asynchronous": "yes", "carrier_offset": 0.01, "doppler": 0.01, "sync": "blind", **EVENT}


def noiseless(number=0, **settings):
    """The same noise, ten times weaker, cancels."""
    (scenario, loud), (_, quiet) = drawn(number, snr_db=0, **settings), drawn(number, snr_db=20, **settings)
    return scenario, replace(quiet, samples=(10 * quiet.samples - loud.samples) / 9)


@pytest.mark.parametrize("settings", [{}, {"delay_spread_ns": 30, "power_control": "transmit"}])
def test_a_blind_stream_is_the_papers_behind_an_unknown_delay(settings):
    settings = {"symbols": 30, "sir_db": -5, "near_far_db": 3, **settings}
    (_, plain), (_, blind) = drawn(**settings), drawn(sync="blind", **settings)
    assert blind.delay > 0
    np.testing.assert_allclose(blind.samples[blind.delay :][: len(plain.samples)], plain.samples, atol=1e-10)
    np.testing.assert_array_equal(blind.bits, plain.bits)
    np.testing.assert_allclose(blind.statistics.interference, plain.statistics.interference, atol=1e-12)


def test_the_start_is_any_chip_and_the_streams_length_does_not_tell_it():
    runs = [drawn(number, sync="blind", users=1, symbols=20, spreading_gain=4)[1] for number in range(30)]
    assert {run.delay for run in runs} == {0, 1, 2, 3}
    assert len({len(run.samples) for run in runs}) == 1


def test_delayed_users_with_their_own_carriers_are_a_plain_convolution():
    scenario, run = noiseless(users=4, symbols=20, asynchronous="yes", carrier_offset=0.01)
    pulse, expected, fractions = sampled_pulse(), 0, set()
    for user, transmitter in enumerate(run.timeline.transmitters):
        fraction = np.flatnonzero(transmitter.responses[0])[0]
        fractions.add(fraction)

        def received(chips, user=user, fraction=fraction):
            taps = np.convolve(np.kron(chips, pulse), np.pad(scenario.response(0, user), (fraction, 0)))
            return np.convolve(taps, pulse[::-1])[2::3]

        code = scenario.code(0, user)
        signal = received(np.kron(user_bits(scenario, 0, user, 2), code)) / np.linalg.norm(received(code))
        turn = np.exp(2j * np.pi * transmitter.carrier_offset * np.arange(len(run.samples)) / 32)
        expected += signal[3 * 32 - transmitter.delay :][: len(turn)] * turn
    assert len(fractions) > 1
    np.testing.assert_allclose(run.samples, expected, atol=1e-11)


def test_delays_and_carriers_are_uniform_and_ours_is_as_set():
    settings = {
        "users": 64,
        "symbols": 20,
        "channel": "awgn",
        "asynchronous": "yes",
        "carrier_offset": -0.004,
    }
    runs = [drawn(number, **settings)[1].timeline.transmitters for number in range(5)]
    assert {(ours.delay, ours.carrier_offset) for ours, *_ in runs} == {(0, -0.004)}
    others = [other for _, *rest in runs for other in rest]
    delays = [other.delay + other.responses[0].real.argmax() / 3 for other in others]
    assert stats.kstest(delays, "uniform", (-1 / 6, 32)).pvalue > 0.01
    assert stats.kstest([other.carrier_offset for other in others], "uniform", (-0.004, 0.008)).pvalue > 0.01


@pytest.mark.parametrize(
    "settings",
    [EVERYTHING, EVERYTHING | {"spreading_gain": 8, "change.users": -2}, EVENT | {"sync": "blind"}],
)
def test_the_statistics_in_force_explain_every_window_at_any_start(settings):
    scenario, run = noiseless(1, users=3, symbols=24, **settings)
    chips, symbols = scenario.spreading_gain, np.arange(23)
    starts = np.random.default_rng(0).integers(2 * chips, size=23)
    found = run.statistics_at(symbols, starts, 64 * chips // 32)
    bits = np.array([user_bits(scenario, 1, user, 10) for user in range(scenario.most_users)])
    for symbol, start in zip(symbols, starts, strict=True):
        sent = bits[found.sources[:, 0], scenario.neighbours + 10 + symbol + found.sources[:, 1]]
        window = run.bits[symbol] * found.signature[symbol] + sent @ found.interference[symbol]
        np.testing.assert_allclose(run.samples[symbol * chips + start :][: len(window)], window, atol=1e-11)


def test_the_response_in_force_gives_the_signature_in_force():
    _, run = drawn(symbols=24, doppler=0.01, carrier_offset=1e-5, power_control="transmit", **EVENT)
    symbols = np.arange(25)
    through_code = run.response_at(symbols) @ code_matrix(run.code, 80).T
    np.testing.assert_allclose(through_code, run.signature_at(symbols), atol=1e-4)
    in_force = run.statistics_at(symbols).signature
    np.testing.assert_allclose(run.signature_at(symbols), in_force, rtol=0, atol=1e-15)


def test_fading_has_clarkes_autocorrelation_and_becomes_rayleigh():
    random, lags = np.random.default_rng(0), np.array([0, 100, 242, 383, 610, 2000])

    def gains(start):
        frequencies, weights = clarke_sinusoids(1e-3, 40, random)
        return np.exp(2j * np.pi * np.outer(start + lags, frequencies)) @ weights

    np.testing.assert_allclose(gains(0)[0], 1)
    for start in (0, 150, 383):
        found = np.hstack([gains(start) for _ in range(300)])
        correlation = (found * found[0].conj()).mean(axis=1)
        np.testing.assert_allclose(correlation, special.j0(2e-3 * np.pi * lags), atol=0.03)
    assert stats.kstest(np.abs(found[0, ::10]) ** 2, "expon").pvalue > 0.01


def test_every_user_fades_by_itself_and_walking_changes_next_to_nothing():
    _, run = drawn(users=2, symbols=20, doppler=1e-3, channel="awgn")
    first, second = (own.response_at(np.arange(0, 9000, 100))[:, 0] for own in run.timeline.transmitters)
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.5
    assert min(np.ptp(np.abs(first)), np.ptp(np.abs(second))) > 1
    np.testing.assert_allclose(drawn(doppler=2e-7)[1].samples, drawn()[1].samples, atol=0.01)


@pytest.mark.parametrize(
    ("before", "change", "after"),
    [
        ({"near_far_db": 5}, {"change.users": 4, "change.near_far_db": 5}, {"near_far_db": 5, "users": 11}),
        ({"users": 1}, {"change.users": 2, "change.near_far_db": 9}, {"users": 3, "near_far_db": 9}),
        ({}, {"change.users": -6}, {"users": 1}),
        ({}, {"change.sir_db": -10}, {"sir_db": -10}),
        ({"sir_db": -10}, {"change.sir_db": "none"}, {}),
        (
            {"sir_db": -10, "near_far_db": 4},
            {"change.users": 1},
            {"sir_db": -10, "near_far_db": 4, "users": 8},
        ),
    ],
)
def test_an_event_passes_from_one_still_link_to_another(before, change, after):
    _, run = drawn(symbols=40, **before, **change, **{"change.at": 20})
    np.testing.assert_allclose(
        run.samples[: 20 * 32], drawn(symbols=40, **before)[1].samples[: 20 * 32], atol=1e-10
    )
    np.testing.assert_allclose(
        run.samples[21 * 32 :], drawn(symbols=40, **after)[1].samples[21 * 32 :], atol=1e-10
    )

    def bound(**settings):
        return values(dsuwb.run("convergence", receivers="mmse", runs=1, symbols=40, **settings), "mmse")

    stepping = bound(**before, **change, **{"change.at": 20})
    assert (stepping[18], stepping[21]) == pytest.approx((bound(**before)[18], bound(**after)[21]))


def test_a_new_channel_is_ours_alone_and_has_unit_energy():
    _, run = drawn(symbols=40, **{"change.at": 20, "change.channel": "yes"})
    old, last, new = run.signature_at(np.array([0, 19, 20]))
    np.testing.assert_array_equal(old, last)
    assert np.linalg.norm(new) == pytest.approx(1)
    assert abs(np.vdot(old, new)) < 0.7
    found = run.statistics_at(np.array([0, 30]))
    np.testing.assert_array_equal(*found.interference[:, found.sources[:, 0] > 0])


@pytest.mark.parametrize("name", ["mmse", "wl_mmse", "decorrelator"])
@pytest.mark.parametrize("motion", [{"doppler": 0.01}, {"carrier_offset": 0.01}, {"users": 24}])
def test_a_bound_is_solved_for_every_symbol(name, motion):
    scenario, run = drawn(symbols=24, asynchronous="yes", sir_db=0, **motion, **EVENT)
    symbols = np.arange(25)
    trace, found = bounds.bound_trace(REGISTRY[name], run, symbols), run.statistics_at(symbols)
    for symbol in (0, 9, 10, 11, 12, 13, 14, 23):
        parts = {part: getattr(found, part)[symbol] for part in ("signature", "interference", "tone")}
        direct = REGISTRY[name].solve(replace(found, **parts))
        np.testing.assert_allclose(trace.filters[symbol], direct, atol=1e-6)
    np.testing.assert_allclose(trace.outputs, outputs_of(draw_run(scenario, 0).windows, trace.filters[:-1]))


@pytest.mark.parametrize("name", ["mmse", "wl_mmse"])
def test_between_its_solutions_a_bound_stays_close_to_the_exact_one(name):
    _, run = drawn(symbols=120, doppler=2e-4, carrier_offset=2e-4, near_far_db=10)
    exact, sparse = (bounds.bound_trace(REGISTRY[name], run, np.arange(0, 121, gap)) for gap in (1, 120))
    assert 1e-7 < np.abs(sparse.outputs - exact.outputs).max() < 0.01


def test_predicted_and_counted_errors_agree_on_a_link_that_does_everything():
    settings = EVERYTHING | {"change.at": 500, "doppler": 1e-4, "snr_db": 4, "users": 3, "sir_db": 0}
    case = case_of(Settings(parsed(settings)), "mmse", Settled(500, "7_5"))
    records = [case.probe.record(Trial(case.scenario, number), case) for number in range(5)]
    counted, predicted = (np.mean([record[name] for record in records]) for name in ("ber", "ber_predicted"))
    assert counted == pytest.approx(predicted, rel=0.12)


def test_the_decorrelator_has_its_closed_form():
    statistics = drawn(symbols=20, near_far_db=10)[1].statistics
    P = np.vstack([statistics.signature, statistics.interference]).T
    found = metrics.filter_response(bounds.decorrelator(statistics)[None], statistics)
    assert found.output_sinr()[0] == pytest.approx(100 / np.linalg.inv(P.conj().T @ P)[0, 0].real)
    np.testing.assert_allclose(found.leaks, 0, atol=1e-10)


@pytest.mark.parametrize(("settings", "nulls"), [({"delay_spread_ns": 1}, True), ({"users": 30}, False)])
def test_without_full_rank_the_decorrelator_is_the_mmse_filter_without_noise(settings, nulls):
    statistics = drawn(symbols=20, **settings)[1].statistics
    assert np.linalg.matrix_rank(statistics.interference) < len(statistics.interference)
    weights = bounds.decorrelator(statistics)
    np.testing.assert_allclose(
        weights, bounds.linear_mmse(replace(statistics, noise_variance=1e-10)), atol=1e-3
    )
    assert (np.abs(statistics.interference @ weights.conj()).max() < 1e-9) == nulls


@pytest.mark.parametrize(
    ("settings", "culprit"),
    [
        ({"change.at": 1500}, "change.at"),
        ({"change.at": 9, "change.users": -7}, "change.users"),
        ({"change.at": 9, "change.users": 58}, "change.users"),
        ({"change.at": 9, "change.channel": "yes", "channel": "awgn"}, "change.channel"),
        ({"change.at": 9, "change.users": 27, "codes": "gold"}, "codes"),
        ({"sync": "blind", "signature": "known"}, "signature"),
    ],
)
def test_an_impossible_link_is_refused_by_name(settings, culprit):
    with pytest.raises(dsuwb.SettingError, match=culprit) as refusal:
        dsuwb.run("convergence", runs=1, **settings)
    assert refusal.value.setting == culprit
