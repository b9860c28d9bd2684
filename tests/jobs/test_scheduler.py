import shutil
import threading
from concurrent.futures import Future
from contextlib import closing

import numpy as np
import pytest

import dsuwb
from dsuwb.experiments import EXPERIMENTS
from dsuwb.jobs import agenda, demand
from dsuwb.jobs.cache import ResultCache
from dsuwb.jobs.executors import ThreadExecutor
from dsuwb.jobs.scheduler import BusyError, Scheduler
from dsuwb.planning.catalogue import parsed
from dsuwb.simulation.analysis.tally import Block
from dsuwb.simulation.batch import simulate
from tests.support import eventually

SMALL = {"symbols": 80, "runs": 12, "receivers": "full_rls,jio_rls,wl_dd,mmse"}


def plan(experiment="convergence", **settings):
    return EXPERIMENTS[experiment].plan(parsed(SMALL | settings))


def threads(folder, count=2, limit=10**9):
    return closing(Scheduler(ThreadExecutor(count), ResultCache(folder, limit)))


def finished(scheduler, plan):
    eventually(lambda: scheduler.watch("viewer", [plan])[0].finished)
    snapshot = scheduler.watch("viewer", [plan])[0].snapshot()
    assert not snapshot.error
    return repr(plan.report(snapshot.tallies).rows())


def simulated(folder, plan, **options):
    """The rows, and how many runs a new process had to simulate for them."""
    with threads(folder, **options) as scheduler:
        return finished(scheduler, plan), scheduler.simulated_runs


class ByHand:
    """An executor that runs a batch only when the test says so."""

    waiting_for = problem = ""

    def __init__(self, slots=1):
        self.slots, self.queue = slots, []

    def submit(self, batch, abandoned):
        self.queue.append((batch, abandoned, future := Future()))
        return future

    def run(self, index=0):
        eventually(lambda: self.queue)
        batch, abandoned, future = self.queue.pop(index)
        future.set_result(simulate(batch, abandoned))
        return batch

    def run_until(self, condition):
        """Run the batches in their order, and none that was handed over after the condition came true."""
        while eventually(lambda: self.queue or condition()) and not condition():
            self.run()

    def close(self):
        pass


@pytest.fixture
def by_hand(tmp_path, monkeypatch):
    monkeypatch.setattr(demand, "LEASE_SECONDS", 600)
    with closing(Scheduler(ByHand(), ResultCache(tmp_path, 10**9), max_jobs=3)) as scheduler:
        yield scheduler


@pytest.mark.parametrize("experiment", ["convergence", "snr"])
def test_numbers_depend_on_neither_threads_nor_batches(experiment, tmp_path, monkeypatch):
    wanted = plan(experiment, points="-8,10", runs=45, tolerance=0.3)
    one, two = (simulated(tmp_path / str(count), wanted, count=count)[0] for count in (1, 2))
    monkeypatch.setattr(agenda, "block_end", lambda _, first: first + 7)
    assert one == two == simulated(tmp_path / "sevens", wanted)[0]


def test_batches_merge_in_order_whatever_their_arrival(by_hand, tmp_path):
    by_hand.executor.slots = 50
    wanted = plan(receivers="mmse")
    by_hand.watch("viewer", [wanted])
    eventually(lambda: len(by_hand.executor.queue) == 6)
    for _ in range(6):
        by_hand.executor.run(-1)
    assert finished(by_hand, wanted) == simulated(tmp_path / "other", wanted)[0]


def test_the_cache_is_kept_for_each_receiver_and_each_block(tmp_path):
    rows, runs = simulated(tmp_path, plan(runs=10))
    assert runs == 40
    assert simulated(tmp_path, plan(runs=10)) == (rows, 0)
    assert simulated(tmp_path, plan(runs=10, **{"jio_rls.rank": 5}))[1] == 10
    assert simulated(tmp_path, plan(runs=20))[1] == 40
    assert simulated(tmp_path, plan(runs=5))[1] == 0


def test_no_block_is_simulated_twice_for_several_viewers(tmp_path):
    plans = [plan(), plan(), plan(receivers="jio_rls,rake")]
    with threads(tmp_path) as scheduler:
        eventually(
            lambda: all(
                job.finished
                for job in scheduler.watch("one", plans[::2]) + scheduler.watch("two", plans[1:2])
            )
        )
        assert scheduler.simulated_runs == 5 * 12


def test_a_new_setting_supersedes_the_old_job_and_starts_at_once(by_hand):
    queue = by_hand.executor.queue
    (old,) = by_hand.watch("viewer", [plan(receivers="mmse")])
    eventually(lambda: queue)
    by_hand.watch("viewer", [new := plan(receivers="mmse", users=3)])
    eventually(lambda: len(queue) == 2)
    assert queue[0][1].is_set()
    assert [by_hand.executor.run().cases[0].scenario.users for _ in range(7)] == [7] + [3] * 6
    finished(by_hand, new)
    assert (old.snapshot().runs_done, queue) == (0, [])

    by_hand.watch("viewer", [plan(receivers="mmse")])
    assert by_hand.executor.run().runs == range(1)


def test_viewers_take_turns_and_sweep_points_refine_together(by_hand):
    by_hand.watch(
        "greedy", [plan("sweep", receivers="mmse", points="1,2,3", runs=1000, **{"sweep.x": "users"})]
    )
    early = [by_hand.executor.run() for _ in range(15)]
    assert [batch.runs.start for batch in early] == sorted([0, 1, 2, 3, 5] * 3)
    (modest,) = by_hand.watch("modest", [plan(receivers="mmse", runs=50)])
    users = [by_hand.executor.run().cases[0].scenario.users for _ in range(24)]
    assert modest.finished
    assert 3 < len(users[: len(users) - users[::-1].index(7)]) - users.count(7) < 12


def test_work_without_a_lease_gets_no_further_batches(by_hand, monkeypatch):
    by_hand.watch("viewer", [plan(receivers="mmse")])
    _, abandoned, _ = eventually(lambda: by_hand.executor.queue)[0]
    monkeypatch.setattr(demand, "LEASE_SECONDS", 0)
    eventually(abandoned.is_set)
    assert by_hand.running_jobs == 0


def test_a_full_queue_refuses_new_jobs_but_not_shared_ones(by_hand):
    for users in (1, 2, 3):
        by_hand.watch(str(users), [plan(users=users)])
    with pytest.raises(BusyError, match="queue of 3 jobs is full"):
        by_hand.watch("late", [plan(users=4)])
    assert by_hand.watch("late", [plan(users=2)]) == by_hand.watch("2", [plan(users=2)])


def test_a_batch_that_raises_harms_no_other_job(tmp_path, registry):
    broken = threading.Event()
    broken.set()

    @dsuwb.register_receiver("fragile")
    class Fragile:
        def __init__(self, signature):
            self.filter = signature

        def update(self, window, signature):
            if broken.is_set():
                raise ZeroDivisionError("on purpose")

    faulty, healthy = plan(receivers="fragile,full_rls"), plan(receivers="full_rls")
    with threads(tmp_path) as scheduler:
        job, _ = scheduler.watch("unlucky", [faulty, healthy])
        assert finished(scheduler, healthy) == simulated(tmp_path / "other", healthy)[0]
        eventually(lambda: scheduler.watch("unlucky", [faulty]) and job.finished)
        assert "fragile failed in run" in job.error
        assert "ZeroDivisionError: on purpose" in job.error
        broken.clear()
        scheduler.watch("unlucky", [faulty], retry=True)
        assert "fragile" in finished(scheduler, faulty)


def test_no_flipped_bit_passes_the_checksum(tmp_path):
    cache = ResultCache(tmp_path, 10**9)
    cache.put_block("key", Block.of([{"x": np.arange(2.0)}]))
    (path,) = (tmp_path / "results").iterdir()
    intact = path.read_bytes()
    assert cache.block("key").rows.tolist() == [[0, 1]]
    for bit in range(8 * 4, 8 * len(intact)):  # The first four bytes are the library's expiry time.
        damaged = bytearray(intact)
        damaged[bit // 8] ^= 1 << bit % 8
        path.write_bytes(damaged)
        assert cache.block("key") is None


@pytest.mark.parametrize(
    "damage", [lambda content: b"", lambda content: content[:-5], lambda content: content[::-1]]
)
def test_damaged_entries_are_recomputed(damage, tmp_path):
    first = simulated(tmp_path, plan())
    for path in (tmp_path / "results").iterdir():
        path.write_bytes(damage(path.read_bytes()))
    assert simulated(tmp_path, plan()) == first
    assert simulated(tmp_path, plan()) == (first[0], 0)


@pytest.mark.parametrize(
    "error", [OSError(28, "No space left on device"), PermissionError(13, "Permission denied")]
)
def test_a_full_or_read_only_folder_costs_no_results(error, tmp_path, monkeypatch):
    expected = simulated(tmp_path / "good", plan())

    def refuse(*_, **__):
        raise error

    monkeypatch.setattr("os.replace", refuse)
    assert simulated(tmp_path / "bad", plan()) == expected
    assert simulated(tmp_path / "good", plan()) == (expected[0], 0)


def test_a_folder_that_cannot_exist_or_is_deleted_costs_no_results(tmp_path):
    expected = simulated(tmp_path / "good", plan())
    (tmp_path / "file").touch()
    assert simulated(tmp_path / "file" / "cache", plan()) == expected
    with threads(tmp_path / "doomed") as scheduler:
        finished(scheduler, plan(users=2))
        shutil.rmtree(tmp_path / "doomed")
        assert finished(scheduler, plan()) == expected[0]
    assert simulated(tmp_path / "doomed", plan()) == (expected[0], 0)


def test_the_cache_keeps_to_its_limit_and_to_its_own_files(tmp_path):
    (tmp_path / "results").mkdir()
    (tmp_path / "results" / "notes.txt").write_text("mine")
    for users in range(1, 7):
        simulated(tmp_path, plan(users=users), limit=1_000_000)
    assert 400_000 < sum(path.stat().st_size for path in (tmp_path / "results").iterdir()) <= 1_000_000
    assert (tmp_path / "results" / "notes.txt").exists()
    assert simulated(tmp_path, plan(users=6))[1] == 0
    assert simulated(tmp_path, plan(users=1))[1] > 0


@pytest.mark.parametrize(
    ("owner", "method"), [(ThreadExecutor, "submit"), (ResultCache, "block"), (ResultCache, "tally")]
)
def test_a_retry_succeeds_after_a_fault_of_the_executor_or_the_cache(owner, method, tmp_path, monkeypatch):
    wanted, working, calls = plan(receivers="rake,mmse"), getattr(owner, method), []

    def fails_from_the_second_call(*arguments):
        calls.append(arguments)
        if len(calls) > 1:
            raise RuntimeError("can't start new thread")
        return working(*arguments)

    with threads(tmp_path, count=1) as scheduler:
        with monkeypatch.context() as patch:
            patch.setattr(owner, method, fails_from_the_second_call)
            (job,) = scheduler.watch("viewer", [wanted])
            eventually(lambda: job.finished)
            assert "can't start new thread" in job.error
        eventually(lambda: not scheduler.running_batches, 10)
        scheduler.watch("viewer", [wanted], retry=True)
        assert finished(scheduler, wanted) == simulated(tmp_path / "other", wanted)[0]


def test_a_failure_stays_for_its_viewers_but_a_newcomer_gets_a_fresh_try():
    kept, wanted = demand.Demand(10), plan()

    def job_of(viewer, running=True):
        return kept.watch(viewer, [wanted], running, retry=False)[0][0]

    job_of("first").fail("The cluster was lost.")
    assert job_of("first").error
    assert job_of("export", running=False).error
    assert not job_of("second").error
    job_of("second").fail("The cluster is still lost.")
    assert job_of("first") is job_of("second"), "two viewers must not restart a failing job in turns"
    assert job_of("first").error
