"""Each lesson, loaded and moved as it says, shows what it says."""

import json
from functools import cache

import numpy as np
import pytest

import dsuwb
from dsuwb.teaching.lessons import LESSONS
from tests.support import values

SEED = 1


@cache
def scene(lesson, **changes):
    return dsuwb.run(LESSONS[lesson].page, LESSONS[lesson].settings, seed=SEED, **changes)


def moved(name, **changes):
    lesson = LESSONS[name]
    return scene(name, **dict.fromkeys((lesson.control, *lesson.along), lesson.target), **changes)


def change(lesson, series, x=1500, **changes):
    return values(moved(lesson, **changes), series)[x] - values(scene(lesson, **changes), series)[x]


def lead(result, series, other, x=1500):
    return values(result, series)[x] - values(result, other)[x]


def test_near_far():
    assert 0 < lead(scene("near_far"), "full_rls", "mmse") < 0.5
    assert change("near_far", "rake") < -9
    assert change("near_far", "full_rls", 100) < -3
    assert -1 < change("near_far", "full_rls") < 0


def test_nsg_rls():
    results = scene("nsg_rls", users=3), scene("nsg_rls"), moved("nsg_rls")
    assert [lead(own, "full_rls", "full_nsg", 250) for own in results] == pytest.approx([1, 2, 5], abs=0.5)


def test_step():
    assert lead(scene("step"), "full_nsg", "mmse", 750) < 0 < lead(scene("step"), "full_nsg", "mmse")
    assert change("step", "full_nsg", 100) > 3
    assert change("step", "full_nsg") < -2
    small = values(scene("step", step=0.025), "full_nsg")
    assert small[1500] > small[1250] + 0.3


def test_constraint(tmp_path):
    def outputs(result):
        result.save(tmp_path / "run.json")
        return np.array(json.loads((tmp_path / "run.json").read_text())["arrays"]["outputs"])[-120:]

    def cheapest_leak(result):
        cut = values(result, "quadrature", "cost")
        return abs(min(cut, key=cut.get))

    tight, spread = outputs(scene("constraint")), outputs(moved("constraint"))
    assert tight[:, 1].std() < 0.2
    assert spread[:, 1].std() > 0.5
    assert 0.65 < np.median(np.hypot(*spread.T)) < 1.1
    assert cheapest_leak(scene("constraint")) == 0
    assert cheapest_leak(moved("constraint")) == pytest.approx(np.sqrt(1 - 0.5**2), abs=0.03)


def test_rank():
    long, short = scene("rank", points="1,2,4,8"), moved("rank", points="1,2,4,8")
    for result in (long, short):
        mswf, jio = values(result, "mswf_rls"), values(result, "jio_rls")
        assert mswf[1] == pytest.approx(values(result, "rake")[1])
        assert mswf[4] > mswf[1] + 5
        assert max(jio.values()) < jio[1] + 0.2
    assert all(values(short, name)[4] < values(long, name)[4] for name in ("mswf_rls", "jio_rls"))


def test_one_filter():
    learning, frozen = scene("one_filter", points="1,2,4,10"), moved("one_filter", points="1,2,4,10")
    leads = [lead(learning, "jio_nsg", "full_nsg", rank) for rank in (1, 2, 4, 10)]
    assert leads[0] == pytest.approx(0, abs=1e-9)
    assert max(leads[1:]) < -1
    assert values(frozen, "jio_nsg") == pytest.approx(values(frozen, "full_nsg"), abs=0.05)


def test_tone():
    assert all(change("tone", name) < -5 for name in ("rake", "full_nsg"))
    assert change("tone", "full_rls") > -1
    assert change("tone", "mmse") > -0.3


@pytest.mark.parametrize("receiver", ["full_rls", "jio_rls"])
def test_blind(receiver):
    assert change("blind", receiver, 100) == pytest.approx(2, abs=0.6)
    assert 0 < change("blind", receiver) < 0.5


def test_widely_linear():
    usual, crowded, alone = scene("widely_linear"), moved("widely_linear"), scene("widely_linear", users=1)
    assert 0.7 < lead(usual, "wl_dd", "mmse") < 1
    assert 2 * lead(usual, "wl_dd", "mmse") < lead(crowded, "wl_dd", "mmse") < 2.6
    assert lead(crowded, "wl_dd", "wl_mmse") < 0
    assert max(abs(lead(alone, "wl_dd", bound)) for bound in ("mmse", "wl_mmse")) < 0.1


def test_trained():
    assert lead(scene("trained"), "trained_rls", "full_rls", 50) == pytest.approx(3, abs=0.7)
    assert abs(lead(scene("trained"), "trained_rls", "full_rls", 250)) < 0.5
    assert lead(scene("trained"), "moe_rls", "full_rls", 500) < -5
    assert all(lead(moved("trained"), "trained_rls", "full_rls", x) < -2 for x in (250, 500))
    assert sum(ber > 0.3 for ber in values(moved("trained"), "trained_rls", "ber_run").values()) > 8
    assert lead(scene("trained", training=30), "trained_rls", "full_rls", 500) > -0.6


def test_tracking():
    assert lead(scene("tracking", runs=8), "full_rls", "mmse", 3000) < -2
    assert -0.5 < change("tracking", "full_rls", 950, runs=8) < 0
    assert change("tracking", "full_rls", 3000, runs=8) > 1
    short = scene("tracking", forgetting=0.99, runs=8)
    assert lead(short, "full_rls", "mmse", 950) < -2
    assert values(short, "full_rls")[2000] > values(short, "full_rls")[950] - 0.7


def test_synchronisation():
    for name in ("wl_dd", "mmse"):
        before, after = (
            values(own("synchronisation", runs=5), name, "ber_predicted_90")[500] for own in (scene, moved)
        )
        assert after / before == pytest.approx(2, abs=0.4)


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
