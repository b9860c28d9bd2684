"""A batch on its way to a cluster's worker, and what the worker does with it.

Users' data, such as a measured channel, can be far larger than the rest. Whatever has a ``digest`` travels
as that digest alone, and in full only to a worker that says it lacks it.
"""

import io
import pickle
import threading
from collections import OrderedDict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

from ..core.abandonment import Abandonment
from ..core.fingerprint import simulation_fingerprint
from ..receivers import REGISTRY
from ..receivers.plugins import load_plugins
from ..simulation.batch import Batch, BatchOutcome, simulate
from .executors import keep_freed_memory, limit_blas

_KEPT_BYTES = 256 * 2**20
_WATCH_SECONDS = 0.25

_kept: OrderedDict[str, tuple[int, object]] = OrderedDict()
_kept_lock = threading.Lock()


class ClusterError(RuntimeError):
    pass


@dataclass(frozen=True)
class DataWanted:
    """A worker's answer in place of an outcome."""

    worker: str


def packed_batch(batch: Batch) -> tuple[bytes, dict[str, object]]:
    """The pickled batch, and by digest what has been left out of it."""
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


def run_on_worker(
    fingerprint: str, pickled_batch: bytes, data: Mapping[str, bytes]
) -> BatchOutcome | DataWanted:
    """The batch stays pickled until the code is known to match, since other code might misread it."""
    from distributed import get_worker

    if fingerprint != simulation_fingerprint():
        raise ClusterError(
            f"A worker runs other simulation code ({simulation_fingerprint()}, not {fingerprint}). "
            "Install the same dsuwb, NumPy and SciPy on every machine."
        )
    _prepare_worker()
    try:
        batch = _unpacked_batch(pickled_batch, data)
    except KeyError:
        return DataWanted(get_worker().address)
    for case in batch.cases:
        if case.version and (case.series not in REGISTRY or REGISTRY[case.series].version != case.version):
            raise ClusterError(
                f"A worker lacks this version of the receiver {case.series}. Give it the same DSUWB_PLUGINS."
            )
    with _until_cancelled(get_worker()) as abandonment:
        return simulate(batch, abandonment)
