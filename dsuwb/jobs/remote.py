"""A batch on its way to a cluster's worker, and what the worker does with it.

Users' data, such as a measured channel, can be far larger than the rest. Whatever has a ``digest`` travels
as that digest alone, and in full only to a worker that says it lacks it.
"""

import io
import pickle
import sys
import threading
from collections import OrderedDict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy
import scipy

from ..core.abandonment import Abandonment
from ..core.fingerprint import simulation_fingerprint
from ..core.version import __version__
from ..receivers import REGISTRY
from ..receivers.plugins import load_plugins
from ..simulation.batch import Batch, BatchOutcome, Failure, simulate
from ..simulation.case import Case
from .executors import keep_freed_memory, limit_blas

_CODE = "the simulation code"
_KEPT_BYTES = 256 * 2**20
"""How much of users' data a worker keeps. What it has dropped must be sent to it again."""
_WATCH_SECONDS = 0.25
"""How often a worker checks whether its batch is still wanted."""

_kept: OrderedDict[str, tuple[int, object]] = OrderedDict()
_kept_lock = threading.Lock()


class ClusterError(RuntimeError):
    pass


@dataclass(frozen=True)
class DataWanted:
    """A worker's answer if it lacks data that the batch refers to."""

    worker: str


def installation() -> dict[str, str]:
    """What must be the same on the server and on every worker."""
    return {
        "Python": f"{sys.version_info.major}.{sys.version_info.minor}",
        "dsuwb": __version__,
        "NumPy": numpy.__version__,
        "SciPy": scipy.__version__,
        _CODE: simulation_fingerprint(),
    }


def _check_installation(servers: Mapping[str, str]) -> None:
    own = installation()
    differing = [name for name in own if own[name] != servers.get(name)]
    # The code's digest covers the other versions too, so it is news only when those agree.
    named = [name for name in differing if name != _CODE] or differing
    if named:
        differences = "; ".join(f"{name} {own[name]}, not {servers.get(name)}" for name in named)
        raise ClusterError(
            f"A worker differs from the server: it has {differences}. Install the same on every machine."
        )


def packed_batch(batch: Batch) -> tuple[bytes, dict[str, object]]:
    """The pickled batch, and the data that was left out of it, by digest."""
    left_out: dict[str, object] = {}

    class Pickler(pickle.Pickler):
        def persistent_id(self, value: object) -> str | None:
            if not isinstance(digest := getattr(value, "digest", None), str):
                return None
            left_out[digest] = value
            return digest

    file = io.BytesIO()
    Pickler(file).dump(batch)
    return file.getvalue(), left_out


def _unpacked_batch(pickled: bytes, data: Mapping[str, bytes]) -> Batch:
    """Raises KeyError for data that this worker lacks."""

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, digest: Any) -> object:
            _kept.move_to_end(digest)
            return _kept[digest][1]

    with _kept_lock:
        _kept.update({digest: (len(content), pickle.loads(content)) for digest, content in data.items()})
        batch = Unpickler(io.BytesIO(pickled)).load()
        while sum(size for size, _ in _kept.values()) > _KEPT_BYTES:
            _kept.popitem(last=False)
    return batch


@cache
def _prepare_worker() -> None:
    limit_blas()
    keep_freed_memory()
    load_plugins()


@contextmanager
def _until_cancelled(worker: Any) -> Iterator[Abandonment]:
    """Dask cannot stop a running task. It only marks it, so a thread watches for the mark."""
    task, abandonment = worker.state.tasks[worker.get_current_task()], Abandonment()

    def watch() -> None:
        while not abandonment.wait(_WATCH_SECONDS):
            if task.state == "cancelled":
                abandonment.set()

    threading.Thread(target=watch, name="dsuwb-cancellation", daemon=True).start()
    try:
        yield abandonment
    finally:
        abandonment.set()


def _lacks_plugin(case: Case) -> bool:
    return bool(case.version) and (
        case.series not in REGISTRY or REGISTRY[case.series].version != case.version
    )


def run_on_worker(
    servers_installation: Mapping[str, str], pickled_batch: bytes, data: Mapping[str, bytes]
) -> BatchOutcome | DataWanted:
    """The batch stays pickled until the code is known to match, since other code might misread it."""
    from distributed import get_worker

    _check_installation(servers_installation)
    _prepare_worker()
    try:
        batch = _unpacked_batch(pickled_batch, data)
    except KeyError:
        return DataWanted(get_worker().address)
    # A missing plugin fails its own cases alone, since the others may belong to other jobs.
    runnable = tuple(case for case in batch.cases if not _lacks_plugin(case))
    with _until_cancelled(get_worker()) as abandonment:
        outcome = simulate(Batch(runnable, batch.runs), abandonment) if runnable else []
    if outcome is None:
        return None
    lacking = "A worker lacks this version of the receiver {}. Give it the same DSUWB_PLUGINS."
    results = iter(outcome)
    return [
        Failure(lacking.format(case.series)) if _lacks_plugin(case) else next(results) for case in batch.cases
    ]
