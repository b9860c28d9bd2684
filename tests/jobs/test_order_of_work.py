"""Work done before anyone asks for it, and the order of a sweep's runs."""

from collections import Counter
from contextlib import closing

import numpy as np
import pytest

from dsuwb.api import warming
from dsuwb.cli import main
from dsuwb.experiments import EXPERIMENTS
from dsuwb.jobs import demand
from dsuwb.jobs.agenda import EVEN_RUNS
from dsuwb.jobs.cache import ResultCache
from dsuwb.jobs.scheduler import Scheduler
from dsuwb.planning.cases import coarse_to_fine
from dsuwb.teaching.lessons import LESSONS
from dsuwb.web.factory import create_app
from dsuwb.web.live.look_ahead import neighbouring_plans
from dsuwb.web.live.state import State
from tests.jobs.test_scheduler import ByHand, finished, plan, simulated, threads
from tests.support import eventually


@pytest.fixture
def by_hand(tmp_path, monkeypatch):
    monkeypatch.setattr(demand, "LEASE_SECONDS", 600)
    with closing(Scheduler(ByHand(), ResultCache(tmp_path, 10**9))) as scheduler:
        yield scheduler


def opened(page, query):
    return State(page, 60, {}).opened(query)[0]


def users_of(batch):
    return batch.cases[0].scenario.users


def test_a_sweep_begins_with_its_ends_and_then_halves_the_gaps(by_hand):
    assert [coarse_to_fine(count) for count in (1, 2, 5)] == [[0], [0, 1], [0, 3, 2, 4, 1]]
    by_hand.watch("viewer", [plan("users", receivers="mmse", points="1,2,3,4,5,6,7,8,9")])
    swept = (batch for batch in iter(by_hand.executor.run, None) if batch.cases[0].series == "mmse")
    assert [users_of(next(swept)) for _ in range(9)] == [1, 9, 5, 3, 7, 2, 4, 6, 8]


def test_a_sweep_spends_its_runs_on_the_wider_band_and_ends_on_the_same_numbers(by_hand, tmp_path):
    """Alone on one tap, every run has the same SINR. With others it depends on their codes."""
    settings = {"sweep.x": "users", "points": "1,3", "channel": "awgn", "receivers": "rake", "runs": 60}
    wanted = plan("sweep", signature="known", **settings)
    by_hand.watch("viewer", [wanted])
    runs = Counter()
    while runs[3] < 50:
        batch = by_hand.executor.run()
        runs[users_of(batch)] += len(batch.runs)
    assert EVEN_RUNS <= runs[1] <= 20
    while runs.total() < 120:
        runs[0] += len(by_hand.executor.run().runs)
    assert finished(by_hand, wanted) == simulated(tmp_path / "other", wanted)[0]


def test_all_get_curves_before_any_gets_better_ones(by_hand):
    for users in range(1, 6):
        by_hand.watch(str(users), [plan(receivers="mmse", users=users)])
    batches = [by_hand.executor.run() for _ in range(5)]
    assert sorted((users_of(batch), batch.runs.start) for batch in batches) == [(k, 0) for k in range(1, 6)]


def test_after_a_lone_viewers_move_only_first_runs_start_until_the_page_has_drawn(monkeypatch):
    wanted = demand.Demand(10)

    def horizon_after(viewer, users):
        wanted.watch(viewer, [plan(users=users)], running=True, retry=False)
        return wanted.review().horizon

    monkeypatch.setattr(demand, "LEASE_SECONDS", 600)
    monkeypatch.setattr(demand, "_DRAWING_SECONDS", 600)
    assert [horizon_after("one", 2), horizon_after("one", 3), horizon_after("one", 3)] == [np.inf, 1, 1]
    with monkeypatch.context() as later:
        later.setattr(demand, "_DRAWING_SECONDS", 0)
        assert horizon_after("one", 3) == np.inf
    assert horizon_after("another", 4) == np.inf


def test_blocks_that_waited_for_others_curves_still_reach_the_cache(tmp_path):
    first, second = (plan(receivers="mmse", users=users, runs=1) for users in (2, 3))
    with closing(Scheduler(ByHand(), ResultCache(tmp_path, 10**9))) as scheduler:
        (job,) = scheduler.watch("one", [first])
        eventually(lambda: scheduler.executor.queue)
        scheduler.watch("another", [second])
        scheduler.executor.run()
        eventually(lambda: job.finished)
    assert [simulated(tmp_path, own)[1] for own in (first, second)] == [0, 1]


def test_prepared_work_gives_way_to_a_viewer_and_then_goes_on(by_hand):
    prepared = by_hand.prepare(plan(receivers="mmse", users=2))
    _, abandoned, _ = eventually(lambda: by_hand.executor.queue)[0]
    (watched,) = by_hand.watch("viewer", [plan(receivers="mmse", users=3)])
    eventually(abandoned.is_set)
    by_hand.executor.run_until(lambda: watched.finished)
    assert not prepared.has_started, "prepared work got runs while the viewer waited"
    by_hand.executor.run_until(lambda: prepared.finished)
    assert prepared.snapshot().runs_done == 12


def test_looking_ahead_ends_with_the_lease(by_hand, monkeypatch):
    by_hand.watch("viewer", [])
    assert by_hand.look_ahead("viewer", [plan(receivers="mmse")])
    _, abandoned, _ = eventually(lambda: by_hand.executor.queue)[0]
    monkeypatch.setattr(demand, "LEASE_SECONDS", 0)
    eventually(abandoned.is_set)


@pytest.mark.parametrize(
    ("query", "name", "expected"),
    [
        ("", "users", [8, 6]),
        ("users=1", "users", [2]),
        ("users=50", "users", [32]),
        ("", "sir_db", [10]),
        ("sir_db=10", "sir_db", [None, 8]),
        ("v=1.15", "v", [1.2, 1.1]),
        ("receivers=rake", "v", []),
        ("spreading_gain=8&delay_spread_ns=1&rank=11", "rank", [10]),
    ],
)
def test_the_neighbours_of_a_slider(query, name, expected):
    plans = neighbouring_plans(opened("convergence", query), name)
    assert [own.settings.peek(name) for own in plans] == expected


def test_the_next_step_of_a_slider_is_ready_before_it_is_taken(tmp_path):
    with threads(tmp_path) as scheduler:
        client = create_app(scheduler).server.test_client()

        def poll(users, *changes, **more):
            query = f"runs=20&symbols=40&receivers=mmse&users={users}"
            body = {"viewer": "test", "page": "convergence", "query": query, "changes": changes, **more}
            return client.post("/api/live", json=body).json

        poll(7, {"action": "slide", "name": "users", "position": 4}, running=False)
        eventually(lambda: poll(4)["next"] > 10_000)
        assert scheduler.simulated_runs == 20 + 2 * EVEN_RUNS
        assert [poll(users, running=False)["progress"]["runs"] for users in (2, 3, 5, 6)] == [0, 10, 10, 0]


def test_warming_covers_what_each_page_and_lesson_opens_on():
    warmed = {view.plan.key for view in warming.opening_views()}
    states = [opened(page, "") for page in EXPERIMENTS if page != "claims"]
    states += [opened(lesson.page, f"lesson={name}") for name, lesson in LESSONS.items()]
    assert [(state.page, state.lesson) for state in states if state.plan().key not in warmed] == []


def test_warming_follows_the_links_of_the_papers_figures():
    warmed = {view.plan.key for view in warming.opening_views()}
    links = [chart.verdict.opens for chart in EXPERIMENTS["paper"].plan({}).report({}).charts]
    assert {EXPERIMENTS[name].plan(settings).key for name, settings in links} <= warmed


def test_the_command_fills_the_cache_or_says_why_not(empty_cache, monkeypatch, capsys):
    monkeypatch.setattr(warming, "opening_views", lambda: [warming.View("Small", plan())])
    monkeypatch.setattr("os.nice", lambda _: 0, raising=False)
    assert main(["warm"]) == 0
    assert "Small: 12 of 12 runs" in capsys.readouterr().err
    assert simulated(empty_cache, plan())[1] == 0
    monkeypatch.setenv("DSUWB_CACHE_MB", "0")
    assert main(["warm"]) == main(["serve", "--warm"]) == 2
    assert "DSUWB_CACHE_MB is 0" in capsys.readouterr().err
