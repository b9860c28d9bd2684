"""What the server holds on to: memory, and threads whose viewers have left."""

import gc
import threading
import weakref
from dataclasses import replace

import numpy as np
import pytest

import dsuwb
from dsuwb.core.abandonment import AbandonedError, Abandonment, abandoned_by
from dsuwb.experiments import EXPERIMENTS
from dsuwb.jobs import demand
from dsuwb.jobs.demand import BusyError, Demand
from dsuwb.jobs.job import Job
from dsuwb.link.scenario import MeasuredResponses
from dsuwb.planning.cases import case_of
from dsuwb.planning.catalogue import parsed
from dsuwb.planning.plan import Design, Experiment
from dsuwb.planning.plan_cache import PlanCache
from dsuwb.planning.reporting.report import Report
from dsuwb.simulation.batch import Batch, simulate
from dsuwb.simulation.probes.curves import OverTime
from dsuwb.simulation.trial import Trial
from dsuwb.web.live.pacing import Drawing
from dsuwb.web.live.report_cache import ReportCache
from tests.jobs.test_scheduler import plan
from tests.support import eventually

MEGABYTE = 2**20


class Channels:
    """An experiment whose ``seed`` picks one of many measured channels of a megabyte."""

    def __init__(self):
        self.alive, self.experiment = weakref.WeakValueDictionary(), Experiment("channels", self._design)
        self._task = plan(receivers="mmse").tasks[0]

    def _design(self, settings):
        seed, case = settings["seed"], self._task.case
        taps = self.alive.setdefault(seed, np.zeros((1, MEGABYTE // 16), complex))
        scenario = replace(
            case.scenario, measured=MeasuredResponses(taps, str(seed)), users=settings["users"]
        )
        task = replace(self._task, case=replace(case, scenario=scenario))
        return Design([task], lambda _: Report(arrays={"film": np.zeros(MEGABYTE // 8)}))

    def megabytes(self):
        gc.collect()
        return len(self.alive)


def test_plans_are_kept_by_their_bytes_and_a_shared_channel_counts_once():
    channels, cache = Channels(), PlanCache(5.5 * MEGABYTE)
    for seed in range(30):
        cache.plan(channels.experiment, {"seed": seed})
    assert channels.megabytes() == 5
    first, *_ = (cache.plan(channels.experiment, {"users": users}) for users in range(1, 30))
    assert cache.plan(channels.experiment, {"users": 1}) is first


def test_reports_are_kept_by_their_bytes_and_keep_no_channel():
    channels, cache = Channels(), ReportCache(3.5 * MEGABYTE)
    plans = (channels.experiment.plan({"seed": seed}) for seed in range(10))
    reports = [weakref.ref(cache.report(own, Job(own).snapshot())) for own in plans]
    assert channels.megabytes() == 0
    assert [report() is not None for report in reports] == [False] * 7 + [True] * 3


@pytest.mark.parametrize("viewer", ["the same", "another {}"])
def test_jobs_that_nobody_waits_for_are_kept_by_their_bytes(viewer, monkeypatch):
    monkeypatch.setattr(demand, "_IDLE_BYTES", 2.5 * MEGABYTE)
    monkeypatch.setattr(demand, "_WATCHED_BYTES", 3.5 * MEGABYTE)
    channels, kept = Channels(), Demand(100)
    for seed in range(30):
        kept.watch(viewer.format(seed), [channels.experiment.plan({"seed": seed})], False, False)
    kept.forget_old()
    assert channels.megabytes() == (2 + 1 if viewer == "the same" else 2 + 3)
    assert 29 in channels.alive


def test_jobs_under_way_are_refused_beyond_their_bytes(monkeypatch):
    monkeypatch.setattr(demand, "_RUNNING_BYTES", 2.5 * MEGABYTE)
    channels, kept = Channels(), Demand(100)
    for viewer, overrides in enumerate([{"seed": 1}, {"seed": 2}, {"seed": 2, "users": 3}]):
        kept.watch(str(viewer), [channels.experiment.plan(overrides)], True, False)
    with pytest.raises(BusyError, match="memory"):
        kept.watch("late", [channels.experiment.plan({"seed": 3})], True, False)


def test_the_cap_counts_all_that_makes_a_run_dear():
    def seconds(**settings):
        return EXPERIMENTS["convergence"].plan(parsed({"receivers": "rake", "runs": 1} | settings)).seconds

    loud = {"spreading_gain": 8, "delay_spread_ns": 50, "symbols": 100}
    assert seconds(**loud, users=64, snr_db=60) > 1.5 * seconds(**loud, users=64, snr_db=0)
    assert seconds(**loud, users=64, snr_db=0) > 3 * seconds(**loud, users=1, snr_db=0)
    for dearer in ({"sync": "blind"}, {"doppler": 0.01}, {"asynchronous": "yes"}, {"change.at": 500}):
        assert seconds(**dearer) > 1.1 * seconds(), dearer


def test_a_run_is_abandoned_part_way(registry):
    started, abandonment, updates = threading.Event(), Abandonment(), []

    @dsuwb.register_receiver("slow")
    class Slow:
        def __init__(self, signature):
            self.filter = signature

        def update(self, window, signature):
            updates.append(started.set())
            abandonment.wait(60)

    outcomes, batch = [], Batch((plan(receivers="slow").tasks[0].case,), range(1))
    threading.Thread(target=lambda: outcomes.append(simulate(batch, abandonment))).start()
    started.wait(60)
    abandonment.set()
    assert eventually(lambda: outcomes) == [None]
    assert len(updates) == 1


@pytest.mark.parametrize("receiver", ["mswf_rls", "jio_rls", "jio_nsg", "batch_ccm", "wl_dd", "mmse"])
def test_the_long_loops_give_up_an_abandoned_run(receiver):
    moving = {"doppler": 0.01, "symbols": 3000} if receiver == "mmse" else {"signature": "known"}
    case, points = case_of(plan(**moving).settings, receiver, OverTime()), np.array([80])
    trial, abandonment = Trial(case.scenario, 0), Abandonment()
    whole = trial.trace(case, points).filters
    abandonment.set()
    try:
        with abandoned_by(abandonment), np.errstate(all="ignore"):
            cut = trial.trace(case, points).filters
    except AbandonedError:
        cut = None
    assert not np.array_equal(cut, whole)


def test_dear_drawings_rest_longer_in_a_crowd_and_any_stamp_can_be_read():
    crowd = Demand(100)
    alone = Drawing("scene", "runs").after(0.02, crowd)
    crowd.viewers_waiting = 100
    crowded = Drawing.read(Drawing("scene", "runs").after(0.02, crowd).stamp)
    assert crowded.is_resting
    assert crowded.rests_until - alone.rests_until == pytest.approx(10, abs=2)
    assert not any(Drawing.read(stamp).is_resting for stamp in ("", "old", "a b nan", "a b 1e99", "a b c"))


@pytest.mark.parametrize(("symbols", "is_kept"), [(100, True), (20_000, False)])
def test_only_a_short_run_keeps_the_histories_of_both_estimators(symbols, is_kept):
    case = case_of(plan(symbols=symbols).settings, "rake", OverTime())
    seen = Trial(case.scenario, 0).observation(case, np.array([symbols]))
    earlier = weakref.ref(seen.history_for("conventional"))
    seen.history_for("leakage", 0.3)
    assert (earlier() is not None) == is_kept
