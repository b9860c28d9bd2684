import doctest

import numpy as np
import pytest

import dsuwb
from dsuwb.receivers import REGISTRY, Receiver, selectable
from tests.support import drawn, traced, values

RECEIVERS = [name for name in selectable() if isinstance(REGISTRY[name], Receiver)]


def test_the_public_names():
    released = "Parameter Reception Result Row SettingError SimulationError "
    released += "load_result receive register_receiver run"
    assert dsuwb.__all__ == released.split()


@pytest.mark.parametrize(
    "module", [dsuwb.api.experiments, dsuwb.api.results, dsuwb.api.reception, dsuwb.api.own_receivers]
)
def test_the_examples_in_the_docstrings(module, registry):
    failed, tried = doctest.testmod(module)
    assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize("receiver", [name for name in RECEIVERS if "trained" not in name])
def test_receive_on_an_array_is_the_simulators_receiver(receiver):
    run, trace, _ = traced(receiver, {"symbols": 150, "estimator.phase": "ideal"})
    found = dsuwb.receive(run.samples, np.sign(run.code), receiver, phase_reference=run.statistics.signature)
    np.testing.assert_allclose(found.outputs, trace.outputs, atol=1e-7)
    np.testing.assert_allclose(found.filter, trace.filters[-1], atol=1e-7)


def test_wl_dd_takes_any_scale_silence_and_noiseless_samples():
    run = drawn(symbols=400)[1]
    for scale in (1e-6, 1e4):
        samples = np.append(np.zeros(32 * 30), scale * run.samples)
        found = dsuwb.receive(samples, run.code, phase_reference=run.statistics.signature)
        np.testing.assert_array_equal(found.bits[-100:], run.bits[-100:])
    found = dsuwb.receive(np.kron(run.bits, run.code), run.code, "wl_dd", {"delay_spread_ns": 0.125})
    np.testing.assert_array_equal(found.bits, run.bits)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1] * 10, [1, -1] * 16), "M = 59"),
        (([np.nan] * 99, [1, -1]), "samples takes"),
        (([[1] * 99], [1, -1]), "one-dimensional"),
        (([1] * 99, [1j, 1]), "real chips"),
        (([1] * 99, [1, -1], "mmse"), "receiver takes one of"),
    ],
)
def test_receive_names_what_is_wrong(arguments, message):
    with pytest.raises(dsuwb.SettingError, match=message):
        dsuwb.receive(*arguments)


def register_matched_filter(sign):
    @dsuwb.register_receiver("mine", parameters={"gain": dsuwb.Parameter(1.0, 0.5, 2)})
    class Mine:
        def __init__(self, signature, gain):
            self.gain, self.filter = gain, signature

        def update(self, window, signature):
            self.filter = sign * self.gain * signature


def test_an_own_receiver_joins_every_experiment(registry):
    register_matched_filter(1)
    small = {"runs": 2, "symbols": 60, "mine.gain": 2}
    for experiment in ("convergence", "snr", "rank", "sweep"):
        assert values(dsuwb.run(experiment, small, points=4), "mine")
    result = dsuwb.run("convergence", small)
    assert values(result, "mine") == pytest.approx(values(result, "rake"))
    assert values(result, "mine", "gain")[60] == pytest.approx(2 * values(result, "rake", "gain")[60])
    assert values(dsuwb.run("inside", small | {"inside.receiver": "mine"}), "mine")

    register_matched_filter(np.nan)
    result = dsuwb.run("convergence", small)
    assert values(result, "mine", "diverged_runs") == {60: 2}
    assert (values(result, "mine")[60], values(result, "mine", "ber_predicted")[60]) == (-np.inf, 0.5)
    assert result.figure("sinr").data


def test_an_own_receiver_gets_as_many_training_symbols_as_the_setting_says(registry):
    told = []

    @dsuwb.register_receiver("mine", training=True)
    class Mine:
        def __init__(self, signature):
            self.filter = signature

        def update(self, window, signature, symbol):
            told.append(symbol)

    run = traced("mine", {"symbols": 30, "mine.training": 12})[0]
    assert told == [*run.bits[:12], *[None] * 18]
    with pytest.raises(ValueError, match="no parameter may have that name"):
        dsuwb.register_receiver("other", training=True, parameters={"training": dsuwb.Parameter(1, 0, 2)})


def test_an_own_receiver_may_keep_a_name_that_dsuwb_has_since_taken(registry):
    @dsuwb.register_receiver("trained_rls", parameters={"training": dsuwb.Parameter(0.5, 0.0, 1.0)})
    class Mine:
        def __init__(self, signature, training):
            self.filter = signature

        def update(self, window, signature):
            self.filter = signature

    result = dsuwb.run("convergence", receivers="trained_rls,rake", runs=1, symbols=30)
    assert values(result, "trained_rls") == pytest.approx(values(result, "rake"))


@pytest.mark.parametrize("name", ["jio_rls", "=SUM(A1)", "a.b", "sweep"])
def test_an_own_receiver_needs_a_plain_new_name(name):
    with pytest.raises(ValueError, match="must be new"):
        dsuwb.register_receiver(name)
