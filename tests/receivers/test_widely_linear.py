import numpy as np
import pytest

import dsuwb
from dsuwb.receivers.synchroniser.lock import Locker
from tests.support import traced, values


def test_it_reaches_the_linear_bound_within_250_symbols():
    found = values(dsuwb.run("convergence", receivers="wl_dd", symbols=250), "wl_dd")
    assert found[100] >= 17
    assert found[250] >= 18.6


@pytest.mark.parametrize("settings", [{"snr_db": 6}, {"users": 14}, {"sir_db": -20}])
def test_it_stays_within_a_decibel_of_the_bound_from_500_symbols_on(settings):
    result = dsuwb.run("convergence", settings, receivers="wl_dd,mmse", runs=20)
    assert (
        min(value for x, value in values(result, "wl_dd").items() if x >= 500)
        > values(result, "mmse")[500] - 1
    )


@pytest.mark.parametrize("settings", [{"near_far_db": 20}, {"sir_db": -40}])
def test_loud_interference_does_not_drown_its_acquisition(settings):
    result = dsuwb.run("convergence", settings, receivers="wl_dd,mmse", runs=20, symbols=250)
    assert values(result, "wl_dd")[250] > values(result, "mmse")[250] - 1


def test_it_recovers_when_seven_users_become_eleven():
    event = {"change.at": 400, "change.users": 4, "change.near_far_db": 6, "symbols": 650, "runs": 8}
    result = dsuwb.run("convergence", event, receivers="wl_dd,mmse")
    assert values(result, "wl_dd")[650] > values(result, "mmse")[650] - 1
    asleep = dsuwb.run("convergence", event | {"wl_dd.tracking": "no", "wl_dd.growth": 4}, receivers="wl_dd")
    assert values(asleep, "wl_dd")[650] < values(result, "mmse")[650] - 3


def test_it_forgets_a_channel_that_is_drawn_again():
    event = {"change.at": 600, "change.channel": "yes", "symbols": 800, "runs": 6}
    result = dsuwb.run("convergence", event, receivers="wl_dd,mmse")
    assert values(result, "wl_dd")[800] > values(result, "mmse")[800] - 1


@pytest.mark.parametrize(("settings", "number"), [({"users": 24}, 9), ({"delay_spread_ns": 20}, 3)])
def test_it_checks_its_lock_and_recovers_where_the_quick_fit_fails(settings, number):
    def errors(tracking):
        run, trace, _ = traced("wl_dd", settings | {"symbols": 600, "wl_dd.tracking": tracking}, number)
        return (trace.outputs.real * run.bits < 0)[400:].sum()

    assert errors("no") > 40
    assert errors("auto") == errors("yes") == 0


def test_its_recovery_uses_no_later_sample():
    settings = {"delay_spread_ns": 20, "symbols": 400}
    quick, whole = (traced("wl_dd", settings | {"wl_dd.tracking": how}, 3)[1] for how in ("no", "auto"))
    first = np.flatnonzero(quick.outputs != whole.outputs)[0]
    for symbols in (int(first), int(first) + 1):
        cut = traced("wl_dd", settings | {"symbols": symbols}, 3)[1]
        np.testing.assert_allclose(cut.outputs, whole.outputs[:symbols], atol=1e-6)


@pytest.mark.parametrize("settings", [{}, {"snr_db": 4}, {"snr_db": 12}, {"wl_dd.memory": 100}], ids=str)
def test_the_checks_leave_a_good_lock_alone(settings):
    for number in range(4):
        checked, unchecked = (
            traced("wl_dd", settings | {"symbols": 600, "wl_dd.tracking": how}, number)[1]
            for how in ("auto", "no")
        )
        np.testing.assert_array_equal(checked.outputs, unchecked.outputs)


def test_it_makes_no_search_where_noise_explains_its_doubt(monkeypatch):
    monkeypatch.setattr(Locker, "acquire", lambda *_: pytest.fail("It searched."))
    for snr_db in (0, 6, 20):
        traced("wl_dd", {"snr_db": snr_db, "symbols": 600})
