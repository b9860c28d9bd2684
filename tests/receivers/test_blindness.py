"""A receiver's outputs depend on the past samples, on what the settings lend, and on nothing else."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import dsuwb
from dsuwb.planning.cases import case_of
from dsuwb.planning.catalogue import Settings
from dsuwb.receivers import REGISTRY, Receiver, selectable
from dsuwb.receivers.trace import Trace
from dsuwb.simulation.probes.curves import OverTime
from dsuwb.simulation.trial import Trial

RECEIVERS = [name for name in selectable() if isinstance(REGISTRY[name], Receiver)]


def outputs(receiver, change=lambda run: run, **settings):
    case = case_of(Settings({"symbols": 300} | settings), receiver, OverTime())
    trial = Trial(case.scenario, 0)
    trial.run = change(trial.run)
    return trial.trace(case, np.array([300])).outputs


def is_blind(receiver, **settings):
    """Whether the outputs stay, up to a sign, when all the truth is forged that is not openly lent."""
    training = dict(case_of(Settings(settings), receiver, OverTime()).settings).get("training", 0)

    def forged(run):
        random = np.random.default_rng(0)
        response, signature = (random.normal(size=(size, 2)) @ [1, 1j] for size in (80, 59))
        response[0] = 3 * run.response[0]  # Its phase is lent.
        bits = np.append(run.bits[:training], random.permutation(run.bits[training:]))
        statistics = replace(
            run.statistics,
            signature=signature,
            interference=0 * run.statistics.interference,
            noise_variance=7.0,
        )
        return replace(run, bits=bits, response=response, statistics=statistics)

    changed, plain = outputs(receiver, forged, **settings), outputs(receiver, **settings)
    return np.allclose(changed**2, plain**2, rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("receiver", RECEIVERS)
def test_a_receiver_uses_no_more_of_the_truth_than_it_is_lent(receiver):
    assert is_blind(receiver)


def test_the_amplitude_is_estimated_from_earlier_samples_alone():
    assert is_blind("jio_rls", amplitude="estimated")
    for last in (5, 65):

        def louder(run, last=last):
            return replace(
                run, samples=run.samples * np.where(np.arange(len(run.samples)) < 32 * last + 59, 1, 3)
            )

        changed, plain = (outputs("jio_rls", how, amplitude="estimated") for how in (louder, lambda run: run))
        np.testing.assert_array_equal(changed[: last + 1], plain[: last + 1])


def test_that_check_catches_a_receiver_that_reads_the_signature(registry):
    def pry(observation, _):
        signs = observation.borrowed.sign(np.eye(59), np.zeros(59, int))
        return Trace(observation.windows @ signs, signs[None])

    REGISTRY["prying"] = replace(REGISTRY["rake"], name="prying", run=pry, version="1")
    assert not is_blind("prying")
    assert not is_blind("rake", signature="known")
    assert not is_blind("rake", **{"estimator.phase": "ideal"})


@pytest.mark.parametrize("last", [65, 66, 200])  # wl_dd refreshes after 66 symbols.
@pytest.mark.parametrize("receiver", RECEIVERS)
def test_a_receiver_is_causal(receiver, last):
    def other_future(run):
        samples = run.samples.copy()
        samples[32 * last + 59 :] *= -3j
        return replace(run, samples=samples)

    changed, plain = outputs(receiver, other_future), outputs(receiver)
    np.testing.assert_array_equal(changed[: last + 1], plain[: last + 1])
    assert changed[last + 1] != plain[last + 1]


@pytest.mark.parametrize("receiver", ["full_nsg", "jio_rls"])
def test_the_strongest_path_is_found_from_the_first_hundred_windows_alone(receiver):
    settings = {"estimator.start": "strongest_path", "estimator.phase": "strongest_chip"}

    def other_future(run):
        samples = run.samples.copy()
        samples[32 * 99 + 59 :] *= -3j
        return replace(run, samples=samples)

    changed, plain = outputs(receiver, other_future, **settings), outputs(receiver, **settings)
    np.testing.assert_array_equal(changed[:100], plain[:100])
    assert is_blind(receiver, **{"estimator.start": "strongest_path"})


BLIND = {"sync": "blind", "asynchronous": "yes", "carrier_offset": 0.004, "symbols": 200}


def blind_traces(change):
    """Every receiver's trace, and a plugin's, from a run of which ``change`` leaves what it likes."""

    @dsuwb.register_receiver("mine", training=True)
    class Mine:
        def __init__(self, signature):
            self.filter = signature

        def update(self, window, signature, symbol):
            self.filter = signature + 0.01 * (symbol or 0) * window

    cases = {name: case_of(Settings(BLIND), name, OverTime()) for name in [*RECEIVERS, "mine"]}
    trial = Trial(cases["mine"].scenario, 2)
    change(trial)
    return trial, {name: trial.trace(case, np.arange(201)) for name, case in cases.items()}


def test_blind_receivers_run_with_the_truth_out_of_reach(registry):
    def withhold(trial):
        trial.run = SimpleNamespace(samples=trial.run.samples.copy(), code=trial.run.code.copy())
        lengths = ("spreading_gain", "window", "taps", "symbols", "blind", "is_plain")
        trial.scenario = SimpleNamespace(**{name: getattr(trial.scenario, name) for name in lengths})
        trial.number = None

    (trial, usual), (_, withheld) = blind_traces(lambda trial: None), blind_traces(withhold)
    for name, trace in withheld.items():
        np.testing.assert_array_equal(trace.outputs, usual[name].outputs)
        # The filters, by which a receiver is judged, are those that made its outputs from the raw samples.
        windows = trial.run.samples[(32 * np.arange(200) + trace.starts)[:, None] + np.arange(59)]
        np.testing.assert_allclose(np.vecdot(trace.filters[:200], windows), trace.outputs, atol=1e-9)
    decided = np.sign(withheld["wl_dd"].outputs.real)[100:190]
    assert max(abs(decided @ trial.run.bits[100 + lag :][:90]) for lag in (-1, 0, 1)) == 90


@pytest.mark.parametrize("last", [15, 66, 140])  # The synchroniser refreshes after 16 and 66 symbols.
def test_blind_receivers_use_no_sample_past_their_window(last, registry):
    usual = blind_traces(lambda trial: None)[1]

    def other_future(trial):
        samples = trial.run.samples.copy()
        samples[32 * last + usual["wl_dd"].starts[last] + 59 :] *= -3j
        trial.run = replace(trial.run, samples=samples)

    for name, trace in blind_traces(other_future)[1].items():
        np.testing.assert_array_equal(trace.outputs[: last + 1], usual[name].outputs[: last + 1])
        assert not np.array_equal(trace.outputs[last + 1 :], usual[name].outputs[last + 1 :])
