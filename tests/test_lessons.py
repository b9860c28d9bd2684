"""Each lesson, loaded and moved as it says, shows what it says to look for."""

import json

import numpy as np
import pytest

import dsuwb
from dsuwb.lessons import LESSONS

from .support import values


def moved(lesson, **move):
    return dsuwb.run(LESSONS[lesson].page, LESSONS[lesson].settings, **move)


def change(lesson, series, x, **move):
    return values(moved(lesson, **move), series)[x] - values(moved(lesson), series)[x]


def lead(result, series, other, x=1500):
    return values(result, series)[x] - values(result, other)[x]


def test_near_far():
    assert -10 < change("near_far", "rake", 1500, near_far_db=10) < -9
    assert abs(change("near_far", "mmse", 1500, near_far_db=10)) < 0.3
    assert abs(change("near_far", "full_rls", 1500, near_far_db=10)) < 1


def test_nsg_rls():
    gaps = [lead(moved("nsg_rls", users=users), "full_rls", "full_nsg", 250) for users in (3, 14)]
    assert gaps == pytest.approx([1, 5], abs=0.5)


def test_step():
    assert change("step", "full_nsg", 100, step=1) > 2
    assert change("step", "full_nsg", 1500, step=1) < -2
    small = values(moved("step", step=0.025), "full_nsg")
    assert small[1500] > small[1250] + 0.3


def test_constraint(tmp_path):
    def quadrature_and_sinr(v):
        result = moved("constraint", v=v)
        result.save(tmp_path / "run.json")
        outputs = np.array(json.loads((tmp_path / "run.json").read_text())["arrays"]["outputs"])
        return outputs[-120:, 1].std(), values(result, "full_rls")[1500]

    (tight, high), (spread, low) = quadrature_and_sinr(1.2), quadrature_and_sinr(0.5)
    assert tight < 0.2
    assert spread > 0.5
    assert low < high - 3


@pytest.mark.parametrize("symbols", [1500, 250])
def test_rank(symbols):
    result = moved("rank", symbols=symbols, points="1,2,4,8")
    mswf, jio = values(result, "mswf_rls"), values(result, "jio_rls")
    assert mswf[1] == pytest.approx(values(result, "rake")[1])
    assert mswf[4] > mswf[1] + 5
    assert max(jio.values()) < jio[1] + 0.2


def test_tone():
    assert all(change("tone", name, 1500, sir_db=-20) < -5 for name in ("rake", "full_nsg"))
    assert change("tone", "full_rls", 1500, sir_db=-20) > -1


@pytest.mark.parametrize("receiver", ["full_rls", "jio_rls"])
def test_blind(receiver):
    assert change("blind", receiver, 100, signature="known") == pytest.approx(2, abs=0.5)
    assert 0 < change("blind", receiver, 1500, signature="known") < 0.5


def test_widely_linear():
    crowded, alone = moved("widely_linear", users=14), moved("widely_linear", users=1)
    assert lead(crowded, "wl_dd", "mmse") == pytest.approx(2, abs=0.5)
    assert lead(crowded, "wl_dd", "wl_mmse") < 0
    assert max(abs(lead(alone, "wl_dd", bound)) for bound in ("mmse", "wl_mmse")) < 0.1


def test_every_lesson_has_its_test():
    assert all(f"test_{name}" in globals() for name in LESSONS)


def test_the_tuned_preset_improves_every_receiver_on_a_fresh_seed():
    names = ["full_nsg", "full_rls", "mswf_nsg", "mswf_rls", "jio_nsg", "jio_rls", "jio_rls_auto"]
    paper, tuned = (
        dsuwb.run("convergence", preset=preset, receivers=names, seed=77, runs=15)
        for preset in ("paper", "tuned")
    )
    for name in names:
        assert all(values(tuned, name)[x] > values(paper, name)[x] for x in (250, 500, 1500)), name
