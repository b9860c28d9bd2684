import pytest

import dsuwb

from .support import values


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
