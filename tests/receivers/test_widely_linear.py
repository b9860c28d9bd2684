import pytest

import dsuwb
from tests.support import traced, values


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
def test_with_tracking_it_locks_where_it_otherwise_fails(settings, number):
    def errors(tracking):
        run, trace, _ = traced("wl_dd", settings | {"symbols": 600, "wl_dd.tracking": tracking}, number)
        return (trace.outputs.real * run.bits < 0)[400:].sum()

    assert errors("auto") > 40
    assert errors("yes") == 0
