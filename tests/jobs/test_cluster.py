"""A real Dask scheduler and real worker processes, on loopback."""

import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import numpy as np
import psutil
import pytest

import dsuwb
from dsuwb.core.abandonment import Abandonment
from dsuwb.core.environment import Environment
from dsuwb.experiments import EXPERIMENTS
from dsuwb.importers.channels.store import save_upload
from dsuwb.importers.questions import RecordingError
from dsuwb.importers.uploads import RECORDING_UPLOADS
from dsuwb.jobs import cluster as cluster_module
from dsuwb.jobs import remote
from dsuwb.jobs.setup import start_scheduler
from dsuwb.planning.catalogue import parsed
from dsuwb.receivers.plugins import load_plugins
from dsuwb.simulation.batch import Batch, Failure
from tests.support import ROOT, eventually
from tests.support.servers import free_port, kill_tree

distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
yaml = pytest.importorskip("yaml", reason="it comes with the cluster extra")

SMALL = {"symbols": 200, "runs": 60, "receivers": "full_nsg,jio_rls,mmse"}


def documented(command, port):
    """The line of docs/lab.md that starts with these words, with loopback for each machine."""
    (line,) = re.findall(rf"^{command} .*", (ROOT / "docs" / "lab.md").read_text("utf-8"), re.MULTILINE)
    words = re.sub(r"10\.0\.0\.\d+", "127.0.0.1", line).replace("8786", str(port)).split()
    for option in ("--host", "--dashboard-address"):  # Without either, Dask listens on every interface.
        assert words[words.index(option) + 1].startswith("127.0.0.1")
    return words


class Cluster:
    def __init__(self, folder):
        self.port, self.folder, self.processes = free_port(), folder, []
        self.address = f"tcp://127.0.0.1:{self.port}"
        self.scheduler = self._start(*documented("dask scheduler", self.port))

    def listening_addresses(self):
        processes = [psutil.Process(process.pid) for process in self.processes]
        return {own.laddr.ip for one in processes for own in one.net_connections() if own.status == "LISTEN"}

    def _start(self, *arguments, **environment):
        command = [sys.executable, "-m", *arguments]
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
        options = ("--nthreads", "1", "--no-nanny", "--local-directory", str(self.folder))
        command = documented("dask worker", self.port)
        workers = [self._start(*command, *options, **environment) for _ in range(count)]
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

    def spy(client, function, installation, batch, data, **options):
        assert len(batch) < 5000
        sizes.append(sum(map(len, data.values())))
        return submit(client, function, installation, batch, data, **options)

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


@pytest.mark.filterwarnings("ignore:Expect the paper's receivers")
def test_the_numbers_equal_the_local_ones_until_the_scheduler_is_lost(cluster, monkeypatch):
    upload = save_upload(b"time_ns,re,im\n0,1,0\n1,0.2,-0.7\n2,0,0\n3,-0.4,0.1\n")
    cases = [SMALL | {"runs": 6}, SMALL | {"runs": 60, "channel_file": upload}, SMALL | {"runs": 120}]
    local = [repr(dsuwb.run("convergence", case).rows) for case in cases]
    workers = cluster.add_workers(2)
    assert cluster.listening_addresses() == {"127.0.0.1"}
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
    with pytest.raises(
        dsuwb.SimulationError, match="A worker differs from the server: it has the simulation code "
    ):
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


def missing_recording():
    """A batch whose recording has been deleted since it was planned."""
    name = RECORDING_UPLOADS.save(np.random.default_rng(1).standard_normal(8000).astype("<f4").tobytes())
    settings = {"file": name, "type": "cf32_le", "code": "1,-1,1,1,-1,-1,1,-1", "samples_per_chip": 1}
    plan = EXPERIMENTS["recording"].plan(parsed({f"recording.{key}": own for key, own in settings.items()}))
    RECORDING_UPLOADS.path(name).unlink()
    return Batch((plan.tasks[0].case,), range(1))


def test_one_batchs_trouble_is_its_own_and_an_idle_executor_reports_the_clusters(
    cluster, tmp_path, registry, monkeypatch
):
    monkeypatch.setattr(cluster_module, "_IDLE_CHECK_SECONDS", 0.1)
    (plugin := tmp_path / "endless.py").write_text(ENDLESS_RECEIVER)
    load_plugins([str(plugin)])
    plugin.write_bytes(plugin.read_bytes().replace(b"\n", b"\r\n"))  # As git checks it out on Windows.
    plugins = os.pathsep.join([str(tmp_path / "missing.py"), str(plugin)])
    (worker,) = cluster.add_workers(1, DSUWB_PLUGINS=plugins)
    tasks = EXPERIMENTS["convergence"].plan(parsed({"receivers": "endless", "signature": "known"})).tasks
    endless, bound = (Batch((task.case,), range(1)) for task in tasks)
    with closing(cluster_module.ClusterExecutor(cluster.address)) as executor:
        first = executor.submit(endless, abandonment := Abandonment())
        eventually((tmp_path / "started").exists)
        unknown = replace(endless.cases[0], version="another")
        waiting = executor.submit(Batch((unknown, *bound.cases), range(1)), Abandonment())
        unlucky = executor.submit(missing_recording(), Abandonment())
        abandonment.set()
        assert first.result(60) is None
        assert isinstance(unlucky.exception(60), RecordingError)
        lacking, block = waiting.result(60)
        assert lacking.message.startswith("A worker lacks this version of the receiver endless")
        assert not isinstance(block, Failure)
        assert executor.problem == ""

        monkeypatch.setattr(cluster_module, "_ANSWER_SECONDS", 2)
        worker.terminate()
        eventually(lambda: executor.problem == "The cluster has no workers.")
        kill_tree(cluster.scheduler)
        eventually(lambda: executor.problem == "The Dask scheduler does not answer.")


def test_a_workers_refusal_names_what_differs():
    own = remote.installation()
    servers = own | {"Python": "3.99", "NumPy": "9.0", "the simulation code": "other"}
    with pytest.raises(remote.ClusterError) as refusal:
        remote.run_on_worker(servers, b"", {})
    assert f"it has Python {own['Python']}, not 3.99; NumPy {own['NumPy']}, not 9.0. " in str(refusal.value)


def test_compose_binds_every_port_of_dask_and_hands_on_the_plugins():
    services = yaml.safe_load((ROOT / "compose.yaml").read_text("utf-8"))["services"]
    for name in ("scheduler", "worker"):
        assert services[name]["networks"] == ["private"]
        assert re.search("--interface eth0 .*--dashboard-address 127.0.0.1:", services[name]["command"])
    for name in ("dashboard", "worker"):
        assert "DSUWB_PLUGINS" in services[name]["environment"]
        assert services[name]["volumes"][-1].endswith(":/plugins:ro")
