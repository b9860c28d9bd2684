"""A real Dask scheduler and real worker processes, on loopback."""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import closing

import pytest

import dsuwb
from dsuwb.core.abandonment import Abandonment
from dsuwb.core.environment import Environment
from dsuwb.experiments import EXPERIMENTS
from dsuwb.importers.channels.store import save_upload
from dsuwb.jobs import cluster as cluster_module
from dsuwb.jobs.setup import start_scheduler
from dsuwb.planning.catalogue import parsed
from dsuwb.receivers.plugins import load_plugins
from dsuwb.simulation.batch import Batch
from tests.support import ROOT, eventually
from tests.support.servers import free_port, kill_tree

distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")

SMALL = {"symbols": 200, "runs": 60, "receivers": "full_nsg,jio_rls,mmse"}


class Cluster:
    def __init__(self, folder):
        port, self.folder, self.processes = free_port(), folder, []
        self.address = f"tcp://127.0.0.1:{port}"
        self.scheduler = self._start("scheduler", "--port", str(port), "--dashboard-address", "127.0.0.1:0")

    def _start(self, *arguments, **environment):
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
        # Workers get no uploads of their own: a measured channel has to reach them in the batch.
        environment = (
            os.environ
            | {"DSUWB_UPLOAD_DIR": str(self.folder / "nothing"), "PYTHONPATH": str(ROOT)}
            | environment
        )
        self.processes.append(
            subprocess.Popen(command, env=environment, cwd=self.folder, stderr=subprocess.DEVNULL)
        )
        return self.processes[-1]

    def add_workers(self, count, **environment):
        options = (
            "--nthreads",
            "1",
            "--no-nanny",
            "--dashboard-address",
            "127.0.0.1:0",
            "--local-directory",
            str(self.folder),
        )
        workers = [self._start("worker", self.address, *options, **environment) for _ in range(count)]
        with distributed.Client(self.address, timeout=90) as client:
            client.wait_for_workers(count, timeout=90)
        return workers


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    monkeypatch.setenv("DSUWB_CACHE_MB", "0")
    monkeypatch.setenv("DSUWB_CACHE_DIR", str(tmp_path / "cache"))
    started = Cluster(tmp_path)
    yield started
    for process in started.processes:
        kill_tree(process)


def spy_on_sent_data(monkeypatch):
    sizes, submit = [], distributed.Client.submit

    def spy(client, function, fingerprint, batch, data, **options):
        assert len(batch) < 5000
        sizes.append(sum(map(len, data.values())))
        return submit(client, function, fingerprint, batch, data, **options)

    monkeypatch.setattr(distributed.Client, "submit", spy)
    return sizes


def interrupted(settings, interruption, said=None):
    """The rows and the error of a job during which something happens."""
    plan = EXPERIMENTS["convergence"].plan(parsed(settings))
    with closing(start_scheduler(Environment.read())) as scheduler:

        def snapshot():
            if said is not None:
                said.add(scheduler.executor.waiting_for)
            return scheduler.watch("viewer", [plan])[0].snapshot()

        eventually(lambda: snapshot().runs_done >= 2)
        assert not snapshot().finished
        interruption()
        eventually(lambda: snapshot().finished)
        return plan.report(snapshot().tallies).rows(), snapshot().error


def test_the_numbers_equal_the_local_ones_until_the_scheduler_is_lost(cluster, monkeypatch):
    upload = save_upload(b"time_ns,re,im\n0,1,0\n1,0.2,-0.7\n2,0,0\n3,-0.4,0.1\n")
    cases = [SMALL | {"runs": 6}, SMALL | {"runs": 60, "channel_file": upload}, SMALL | {"runs": 120}]
    local = [repr(dsuwb.run("convergence", case).rows) for case in cases]
    workers = cluster.add_workers(2)
    sizes = spy_on_sent_data(monkeypatch)
    monkeypatch.setenv("DSUWB_SCHEDULER", cluster.address)
    assert [repr(dsuwb.run("convergence", case).rows) for case in cases[:2]] == local[:2]

    assert 0 < sum(map(bool, sizes)) <= 6 < len(sizes) / 2, (
        "the channel goes along only until workers have it"
    )

    monkeypatch.setattr(cluster_module, "_SILENCE_SECONDS", 2)
    monkeypatch.setattr(cluster_module, "_ANSWER_SECONDS", 4)
    said = set()
    rows, error = interrupted(cases[2], lambda: workers[0].send_signal(signal.SIGSTOP), said)
    assert (repr(rows), error) == (local[2], "")
    assert "1 of 2 workers silent; going on" in said

    workers[0].send_signal(signal.SIGCONT)
    rows, error = interrupted(cases[2], lambda: kill_tree(workers[0]))
    assert (repr(rows), error) == (local[2], "")

    monkeypatch.setattr(cluster_module, "_ANSWER_SECONDS", 2)
    _, error = interrupted(SMALL | {"runs": 5000}, lambda: kill_tree(cluster.scheduler))
    assert f"scheduler at {cluster.address} does not answer" in error
    with pytest.raises(dsuwb.SimulationError, match="does not answer"):
        dsuwb.run("convergence", SMALL)


def test_no_workers_and_workers_with_other_code_get_a_message(cluster, tmp_path, monkeypatch):
    monkeypatch.setenv("DSUWB_SCHEDULER", cluster.address)
    distributed.Client(cluster.address, timeout=90).close()
    with monkeypatch.context() as patch:
        patch.setattr(cluster_module, "_WORKER_WAIT_SECONDS", 1)
        with pytest.raises(dsuwb.SimulationError, match="has had no workers"):
            dsuwb.run("convergence", SMALL)

    shutil.copytree(ROOT / "dsuwb", tmp_path / "other" / "dsuwb")
    with (tmp_path / "other" / "dsuwb" / "link" / "signal.py").open("a") as file:
        file.write("TONE_OFFSET_GHZ = 0.024\n")
    cluster.add_workers(1, PYTHONPATH=str(tmp_path / "other"))
    with pytest.raises(dsuwb.SimulationError, match="A worker runs other simulation code"):
        dsuwb.run("convergence", SMALL)


ENDLESS_RECEIVER = """
import pathlib, time, dsuwb

@dsuwb.register_receiver("endless")
class Endless:
    def __init__(self, signature):
        self.filter = signature
        pathlib.Path("started").touch()

    def update(self, window, signature):
        time.sleep(0.5)
"""


def test_an_abandoned_batch_frees_its_worker(cluster, tmp_path, registry):
    (plugin := tmp_path / "endless.py").write_text(ENDLESS_RECEIVER)
    load_plugins([str(plugin)])
    plugin.write_bytes(plugin.read_bytes().replace(b"\n", b"\r\n"))  # As git checks it out on Windows.
    cluster.add_workers(1, DSUWB_PLUGINS=str(plugin))
    tasks = EXPERIMENTS["convergence"].plan(parsed({"receivers": "endless", "signature": "known"})).tasks
    endless, bound = (Batch((task.case,), range(1)) for task in tasks)
    with closing(cluster_module.ClusterExecutor(cluster.address)) as executor:
        first = executor.submit(endless, abandonment := Abandonment())
        eventually((tmp_path / "started").exists)
        abandonment.set()
        assert first.result(60) is None
        assert len(executor.submit(bound, Abandonment()).result(60)) == 1
