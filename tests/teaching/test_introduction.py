"""What each step of the introduction says, read off its figure."""

import numpy as np
import pytest

import dsuwb
from dsuwb.jobs.setup import run_to_end
from dsuwb.teaching.introduction import FIGURES
from dsuwb.teaching.introduction.learning_figures import RUNS, SCENARIO, SYMBOLS
from tests.support import values

two_seeds = pytest.mark.parametrize("seed", [1, 2])


def frames(name, seed):
    figure = FIGURES[name](seed)
    return {frame.value: frame for frame in figure.frames(run_to_end(figure.plan()).tallies)}


def readings(name, seed):
    """For each of the figure's readings, its value at each position of the slider."""
    drawn = frames(name, seed)
    columns = zip(*([reading.value for reading in frame.readings] for frame in drawn.values()), strict=True)
    return [dict(zip(drawn, column, strict=True)) for column in columns]


@two_seeds
def test_the_receiver_in_the_room_shuts_its_neighbours_out(seed):
    neighbours, wrong = readings("room", seed)
    assert neighbours[0] > 30
    assert neighbours[SYMBOLS] < 1
    assert wrong[0] > wrong[SYMBOLS] == 0


@two_seeds
def test_spreading_sinks_the_chips_and_leaves_the_decisions_alone(seed):
    chip, decision = readings("spreading", seed)
    assert chip == pytest.approx({chips: 10 - 10 * np.log10(chips) for chips in chip})
    assert decision == pytest.approx(dict.fromkeys(chip, 10))


@two_seeds
def test_echoes_take_energy_from_the_bare_code_and_spill_it_into_later_bits(seed):
    window, collected, spilt = readings("multipath", seed)
    assert (window[0.125], collected[0.125], spilt[0.125]) == pytest.approx((32, 100, 0))
    assert window[10] == 59
    assert collected[30] < 75
    assert spilt[30] > 20


@two_seeds
def test_every_user_costs_the_rake_some_sinr(seed):
    sinr, _ = readings("other_users", seed)
    assert 18 < sinr[1] <= 20
    assert all(np.diff(list(sinr.values())) < 0)
    assert sinr[16] < 7


@two_seeds
def test_loud_neighbours_drown_the_rake_and_not_the_mmse_filter(seed):
    rake, rake_errors, mmse, mmse_errors = readings("near_far", seed)
    assert 13 < rake[0] - rake[14] < 14
    assert mmse[0] - mmse[14] < 0.5
    assert rake_errors[14] > 20
    assert mmse_errors[14] == 0


@two_seeds
def test_lowering_the_cost_leads_from_the_rake_to_about_the_mmse_filter(seed):
    cost, sinr = readings("constant_modulus", seed)
    rake, _, mmse, _ = readings("near_far", seed)
    assert cost[SYMBOLS] < cost[0] / 10
    assert sinr[0] == pytest.approx(rake[6])
    assert sinr[SYMBOLS] == pytest.approx(mmse[6], abs=1)


def test_a_few_weights_learn_soonest_unless_all_are_regularised():
    seed = 2
    early, plain, regularised = readings("reduced_rank", seed)
    best = max(early, key=early.get)
    assert 4 <= best <= 6
    assert early[5] - plain[5] == pytest.approx(10, abs=1.5)
    usual = dsuwb.run("convergence", SCENARIO, receivers="rake,full_rls", runs=RUNS, seed=seed)
    assert early[1] == pytest.approx(values(usual, "rake")[100])
    assert regularised[best] == pytest.approx(values(usual, "full_rls")[100])
    assert regularised[best] > early[best]
    ranks = {"sweep.x": "rank", "points": tuple(early), "delta": 0.1}
    late = dsuwb.run("sweep", SCENARIO | ranks, receivers="mswf_rls", runs=RUNS, seed=seed)
    assert values(usual, "full_rls")[SYMBOLS] > max(values(late, "mswf_rls").values())


def test_jio_stumbles_and_then_passes_the_mswf():
    seed = 2
    jio, mswf = readings("two_filters", seed)
    assert jio[15] < min(jio[0], mswf[15])
    assert jio[SYMBOLS] > mswf[SYMBOLS] + 3


def test_the_two_filters_that_are_drawn_multiply_to_the_whole():
    seed = 2
    figure = FIGURES["two_filters"](seed)
    tally = run_to_end(figure.plan()).tallies[figure.tasks[0].key]
    columns, reduced, filters = (tally.mean(name).view(complex) for name in ("columns", "reduced", "filters"))
    assert np.einsum("ndm,nd->nm", columns, reduced) == pytest.approx(filters)
