from dataclasses import replace

import numpy as np
import pytest

import dsuwb
from dsuwb.configuration.catalogue import Settings
from dsuwb.planning.cases import case_of
from dsuwb.receivers import selectable
from dsuwb.simulation.probes import OverTime
from dsuwb.simulation.trial import Trial

from .support import values

RECEIVERS = [name for name in selectable() if "mmse" not in name]


def test_it_reaches_the_linear_bound_within_250_symbols():
    found = values(dsuwb.run("convergence", receivers="wl_dd", symbols=250), "wl_dd")
    assert found[100] >= 17
    assert found[250] >= 18.6


@pytest.mark.parametrize("settings", [{"snr_db": 6}, {"users": 14}, {"sir_db": -20}])
def test_it_stays_within_a_decibel_of_the_bound_from_500_symbols_on(settings):
    result = dsuwb.run("convergence", settings, receivers="wl_dd,mmse", runs=40)
    assert (
        min(value for x, value in values(result, "wl_dd").items() if x >= 500)
        > values(result, "mmse")[500] - 1
    )


@pytest.mark.parametrize("settings", [{"near_far_db": 20}, {"sir_db": -40}])
def test_loud_interference_does_not_drown_its_acquisition(settings):
    result = dsuwb.run("convergence", settings, receivers="wl_dd,mmse", runs=20, symbols=250)
    assert values(result, "wl_dd")[250] > values(result, "mmse")[250] - 1


def outputs(receiver, change):
    case = case_of(Settings({"symbols": 400}), receiver, OverTime())
    trial = Trial(case.scenario, 0)
    trial.run = change(trial.run)
    return trial.trace(case, np.array([400])).outputs


@pytest.mark.parametrize("receiver", RECEIVERS)
def test_a_receiver_is_blind(receiver):
    def forged(run):
        statistics = replace(run.statistics, interference=0 * run.statistics.interference, noise_variance=7.0)
        return replace(run, bits=np.random.default_rng(0).permutation(run.bits), statistics=statistics)

    np.testing.assert_array_equal(outputs(receiver, forged), outputs(receiver, lambda run: run))


@pytest.mark.parametrize("last", [65, 66, 200])  # wl_dd refreshes after 66 symbols.
@pytest.mark.parametrize("receiver", RECEIVERS)
def test_a_receiver_is_causal(receiver, last):
    def other_future(run):
        samples = run.samples.copy()
        samples[32 * last + 59 :] *= -3j
        return replace(run, samples=samples)

    changed, plain = outputs(receiver, other_future), outputs(receiver, lambda run: run)
    np.testing.assert_array_equal(changed[: last + 1], plain[: last + 1])
    assert changed[last + 1] != plain[last + 1]


def test_it_borrows_nothing_but_a_sign():
    def other_truth(run):
        signature = np.random.default_rng(0).normal(size=(59, 2)) @ [1, 1j]
        return replace(
            run, response=run.response[::-1] * 1j, statistics=replace(run.statistics, signature=signature)
        )

    np.testing.assert_array_equal(
        np.abs(outputs("wl_dd", other_truth)), np.abs(outputs("wl_dd", lambda run: run))
    )
