"""Plans that add tasks once earlier ones are done."""

from contextlib import closing

import pytest

from dsuwb.jobs.cache import ResultCache
from dsuwb.jobs.scheduler import Scheduler
from dsuwb.planning.cases import case_of
from dsuwb.planning.catalogue import parsed
from dsuwb.planning.plan import Design, Experiment, Stage
from dsuwb.planning.reporting.report import Report
from dsuwb.simulation.probes.goal import Goal
from dsuwb.simulation.task import Task
from dsuwb.web.live.state import State
from tests.jobs.test_scheduler import ByHand, threads
from tests.support import eventually


def task(settings, name, runs=2):
    return Task(case_of(settings, name, Goal()), range(runs))


def staged(*later, **chosen):
    """Opens with the RAKE and the bound. Each of ``later`` turns the settings and the tallies into tasks."""

    def design(settings):
        settings["target_ber"]
        stages = [Stage(lambda tallies, own=own: own(settings, tallies), 1.0) for own in later]
        return Design([task(settings, "rake"), task(settings, "mmse")], lambda _: Report(), later=stages)

    return Experiment("staged", design).plan(parsed({"symbols": 40} | chosen))


def more_of_the_better(settings, tallies):
    best = max(("rake", "mmse"), key=lambda name: tallies[task(settings, name).key].mean("sinr"))
    return [task(settings, best, 7)]


def nothing_new(settings, _):
    return [task(settings, "rake")]


def ended(scheduler, plan):
    eventually(lambda: scheduler.watch("viewer", [plan])[0].finished)
    return scheduler.watch("viewer", [plan])[0].snapshot()


def test_a_stage_builds_on_the_earlier_ones_and_the_cache_serves_them_all(tmp_path):
    plan = staged(nothing_new, more_of_the_better, nothing_new)
    for simulated in (2 + 2 + 5, 0):
        with threads(tmp_path) as scheduler:
            snapshot = ended(scheduler, plan)
            assert scheduler.simulated_runs == simulated
        assert snapshot.tallies[task(plan.settings, "mmse", 7).key].runs == 7
        assert (len(snapshot.tallies), snapshot.fraction, snapshot.runs_in_words) == (3, 1, "7 of 7 runs")


def test_a_job_is_neither_finished_nor_blank_between_its_stages(tmp_path):
    plan, executor, seen = staged(more_of_the_better), ByHand(), []
    with closing(Scheduler(executor, ResultCache(tmp_path, 0))) as scheduler:
        job = scheduler.prepare(plan)
        while eventually(lambda: executor.queue or job.finished) is not True:
            seen.append((job.snapshot(), job.covers_all))
            executor.run()
    fractions = [snapshot.fraction for snapshot, _ in seen]
    assert fractions == sorted(fractions)
    assert not any(snapshot.finished for snapshot, _ in seen)
    assert {covers_all for snapshot, covers_all in seen if snapshot.runs_in_words == "2 of 2 stages"} == {
        True
    }


def test_a_later_stage_is_abandoned_with_its_viewer(tmp_path):
    plan, executor = staged(more_of_the_better), ByHand()
    with closing(Scheduler(executor, ResultCache(tmp_path, 0))) as scheduler:
        while scheduler.watch("viewer", [plan])[0].is_opening:
            if executor.queue:
                executor.run()
        _, abandoned, _ = eventually(lambda: executor.queue)[-1]
        scheduler.watch("viewer", [])
        assert eventually(abandoned.is_set)


def test_a_stage_that_raises_ends_its_own_job_alone(tmp_path):
    broken, sound = staged(lambda *_: 1 / 0, nothing_new), staged(more_of_the_better, seed=2)
    with threads(tmp_path) as scheduler:
        jobs = scheduler.watch("viewer", [broken, sound])
        eventually(lambda: all(job.finished for job in scheduler.watch("viewer", [broken, sound])))
    assert "ZeroDivisionError" in jobs[0].error
    assert not jobs[1].error


def test_plans_that_differ_only_in_a_later_stage_do_not_share_a_job():
    keys = [staged().key, staged(nothing_new).key, staged(nothing_new, target_ber=0.1).key]
    assert len(set(keys)) == 3
    assert staged(target_ber=0.1).key == keys[0]


def test_the_cap_counts_the_later_stages():
    with pytest.raises(ValueError, match="the server allows 10"):
        State("tune", 10, {"runs": 3000}).plan()
    assert staged(nothing_new, nothing_new).seconds == pytest.approx(staged().seconds + 2)
