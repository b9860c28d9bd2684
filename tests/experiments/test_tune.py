import json
import math

import numpy as np
import pytest

import dsuwb
from dsuwb.core.settings import SettingError
from dsuwb.experiments.tune import TUNE
from dsuwb.experiments.tune.search import ROUND_RUNS, search
from dsuwb.experiments.tune.space import Space
from dsuwb.jobs.setup import run_to_end
from dsuwb.output.files.documents import read_document
from dsuwb.planning.catalogue import parsed
from dsuwb.receivers import REGISTRY
from tests.jobs.test_scheduler import simulated
from tests.support import points, values

SMALL = {"symbols": 120, "spreading_gain": 16, "delay_spread_ns": 2, "users": 4, "runs": 6}


def tuned(**settings):
    plan = TUNE.plan(parsed(SMALL | settings))
    return plan.report(run_to_end(plan).tallies)


def figure(report, series, metric):
    return report.curves()[series, metric].value[0]


def cells(report):
    (table,) = report.tables
    return {row[0].text: dict(zip(table.columns, row, strict=True)) for row in table.rows}


def searched(name, height, held=(), window=59, **present):
    """The search's result on a made-up landscape, and all that it has tried."""
    own = tuple(
        (setting.name, present.get(setting.name, setting.default)) for setting in REGISTRY[name].settings
    )
    rounds, scores, tried = search(Space.of(REGISTRY[name], own, held, window)), None, []
    for _ in ROUND_RUNS:
        candidates = rounds.send(scores).candidates
        scores = {candidate: height(**dict(candidate)) for candidate in candidates}
        tried += map(dict, candidates)
    with pytest.raises(StopIteration) as end:
        rounds.send(scores)
    return dict(end.value.value), tried


@pytest.mark.parametrize("seed", range(8))
def test_the_search_climbs_a_narrow_slanting_peak_far_from_any_preset(seed):
    peak = np.random.default_rng(seed).uniform([0.4, 2, -0.5, 1], [1.8, 4.5, 2.5, 3.5])

    def height(v, forgetting, delta, rank, start):
        a, b, c, d = (
            np.array([v, -math.log10(1.00001 - forgetting), math.log10(delta), math.log2(rank)]) - peak
        )
        loss = 60 * a**2 + b**2 + 2 * (c - b / 2) ** 2 + d**2 / 2 + (start == "ones")
        return -10 * math.log10(1 + loss / 4)

    best, _ = searched("mswf_rls", height)
    assert height(**best) > -0.2


def test_the_search_keeps_within_the_window_and_leaves_held_settings_alone():
    def height(rank_min, rank_max, delta, **_):
        return rank_min - rank_max / 2 + math.log(delta)

    best, tried = searched(
        "jio_rls_auto", height, ("v", "jio_rls_auto.forgetting", "jio_rls.delta"), 9, v=0.77
    )
    assert all(1 <= own["rank_min"] <= own["rank_max"] <= 9 for own in tried)
    assert {(own["v"], own["forgetting"]) for own in tried} == {(0.77, 0.9998)}
    assert best["delta"] > 1000  # Beyond its slider.


def test_more_arithmetic_or_training_cannot_buy_a_score():
    best, _ = searched("jio_nsg", lambda iterations, rank, **_: iterations + rank / 1000, rank=16)
    assert (best["iterations"], best["rank"]) == (3, 1)
    assert searched("trained_rls", lambda training, **_: training)[0]["training"] == 200


def test_present_settings_that_no_other_candidate_matches_are_kept():
    assert searched("full_rls", lambda v, **_: float(v == 1.2345), v=1.2345)[0]["v"] == 1.2345


@pytest.mark.parametrize("link", [{"seed": 1}, {"seed": 2, "users": 6, "snr_db": 12, "sir_db": -5}])
def test_it_comes_within_a_fifth_of_a_decibel_of_a_grid(link):
    link = SMALL | link | {"receivers": "full_rls", "runs": 50, "start": "signature"}
    report = tuned(**link, **{"tune.hold": "forgetting,start"})
    axes = {
        "points": np.arange(0.6, 1.25, 0.1),
        "sweep.y": "delta",
        "sweep.y_points": [1, 3, 10, 30, 100],
    }
    grid = [row.value for row in dsuwb.run("sweep", link | axes).rows if row.metric == "sinr_db"]
    assert max(grid) - np.median(grid) > 0.5
    assert figure(report, "full_rls", "sinr_db") > max(grid) - 0.2


def test_the_best_settings_give_the_ranked_figures_on_other_pages(tmp_path):
    chosen = SMALL | {"receivers": "rake,jio_nsg,mmse", "v": 0.3, "rank": 2, "tune.hold": "rank"}
    result = dsuwb.run("tune", chosen)
    result.save(tmp_path / "best.json")
    best = json.loads((tmp_path / "best.json").read_text())["best"]
    assert best["jio_nsg.rank"] == 2
    for settings, metric in ((chosen | best, "sinr_db"), (chosen, "present_sinr_db")):
        elsewhere = dsuwb.run("convergence", settings)
        for name in ("rake", "jio_nsg", "mmse"):
            assert points(result, name, metric)[120][3:] == pytest.approx(points(elsewhere, name)[120][3:])
    gain = values(result, "jio_nsg")[120] - values(result, "jio_nsg", "present_sinr_db")[120]
    assert values(result, "jio_nsg", "gain_db")[120] == pytest.approx(gain)
    assert f"JIO-NSG gains {gain:.1f} dB" in result.finding

    dsuwb.load_result(tmp_path / "best.json").save(tmp_path / "again.mat")
    assert read_document(tmp_path / "again.mat").best == best

    before, after = tuned(**chosen), tuned(**chosen | best)
    assert cells(before)["JIO-NSG"][""].adopts == best == after.best
    assert cells(after)["JIO-NSG"][""].text == "In use"
    ranked = [row["SINR"].value for row in cells(before).values()]
    assert (len(ranked), ranked) == (3, sorted(ranked, reverse=True))


def test_the_search_sees_none_of_the_runs_that_are_reported():
    plan = TUNE.plan(parsed(SMALL | {"receivers": "full_rls", "tune.hold": "v,delta,start"}))
    tallies = run_to_end(plan).tallies
    best = plan.report(tallies).best
    fresh = [key for key in tallies if "range(0," in key]
    swapped = dict(zip(fresh, [tallies[key] for key in reversed(fresh)], strict=True))
    assert len(fresh) > 3
    assert plan.report(tallies | swapped).best == best


def test_threads_and_the_cache_change_no_number(tmp_path):
    plan = TUNE.plan(parsed(SMALL | {"receivers": "full_nsg,mmse", "runs": 3}))
    rows, runs = simulated(tmp_path / "one", plan, count=1)
    assert simulated(tmp_path / "three", plan, count=3) == (rows, runs)
    for file in sorted((tmp_path / "one" / "results").iterdir())[::2]:
        file.unlink()
    again, fewer = simulated(tmp_path / "one", plan)
    assert (again, 0 < fewer < runs) == (rows, True)


def test_quick_is_the_mean_over_the_first_250_symbols_and_simulates_no_more():
    chosen = SMALL | {"receivers": "rake", "symbols": 5000, "tune.goal": "quick"}
    assert {task.case.scenario.symbols for task in TUNE.plan(parsed(chosen)).tasks} == {250}
    curve = values(dsuwb.run("convergence", chosen, symbols=250), "rake")
    mean = np.mean([10 ** (curve[symbols] / 10) for symbols in range(5, 250, 10)])
    assert figure(tuned(**chosen), "rake", "sinr_db") == pytest.approx(10 * math.log10(mean))
    assert tuned(**chosen | {"change.at": 400, "change.users": 1}).tables[0].rows


def register(name, filter_of, **parameters):
    @dsuwb.register_receiver(name, parameters=parameters)
    class Fixed:
        def __init__(self, signature, **own):
            self.filter = filter_of(signature, **own)

        def update(self, window, signature):
            pass


LONE_USER = {"users": 1, "symbols": 20, "signature": "known"}


def test_a_plugin_is_tuned_even_if_some_values_break_it(registry):
    def turned(signature, angle):
        return signature * np.exp(1j * (angle - 2.2)) if angle < 2.9 else 1 / 0

    register("turned", turned, angle=dsuwb.Parameter(1.0, 0.0, 4.0))
    report = tuned(**LONE_USER, receivers="turned", snr_db=0)
    assert report.best["turned.angle"] == pytest.approx(2.2, abs=0.1)
    curve = report.curves()["turned/setting=angle", "change_db"]
    angles = report.curves()["turned/setting=angle", "setting"].value
    expected = 20 * np.log10(np.cos(angles - 2.2) / np.cos(report.best["turned.angle"] - 2.2))
    np.testing.assert_allclose(curve.value[:4], expected[:4], atol=0.1)
    assert curve.value[4] == -math.inf


def test_settings_that_fail_often_come_with_a_warning(registry):
    register("moody", lambda signature: signature * np.sign(signature[3].real))
    report = tuned(**LONE_USER, receivers="moody", runs=20)
    share = figure(report, "moody", "failed_share")
    assert 0.2 < share < 0.8
    assert f"moody fails in {share:.0%} of runs" in report.finding
    assert cells(report)["moody"]["Failed runs"].emphasis == "bad"


def test_a_gain_that_fresh_runs_contradict_is_shown_as_a_loss():
    plan = TUNE.plan(
        parsed(SMALL | {"receivers": "full_rls", "v": 0.2, "tune.hold": "forgetting,delta,start"})
    )
    tallies = run_to_end(plan).tallies
    gain = figure(plan.report(tallies), "full_rls", "gain_db")
    present = plan.tasks[0].key
    fresh = {key: tally for key, tally in tallies.items() if "range(0," in key}
    found = max(fresh, key=lambda key: fresh[key].mean("sinr"))
    report = plan.report(tallies | dict.fromkeys(fresh, fresh[present]) | {present: fresh[found]})
    assert figure(report, "full_rls", "gain_db") <= -gain < -1
    assert cells(report)["Full-rank RLS"]["Gain"].text.startswith("−")
    assert "no gain" in report.finding


@pytest.mark.parametrize("held", ["rnak", "users", "jio_rls.step", 3])
def test_only_a_receivers_setting_can_be_held(held):
    with pytest.raises(SettingError, match="hold takes a comma list of receivers"):
        dsuwb.run("tune", {"tune.hold": held})
