"""The same batches on a Dask cluster."""

import contextlib
import pickle
import queue
import threading
import time
from concurrent.futures import Future
from functools import cache
from typing import Any

from ..fingerprint import simulation_fingerprint
from ..receivers import REGISTRY
from ..receivers.custom import load_plugins
from ..settings import SettingError
from ..simulation.batch import Batch, Outcome, simulate
from .executors import limit_blas

_ANSWER_SECONDS = 8
_WORKER_WAIT_SECONDS = 30
_CHECK_SECONDS = 1


class ClusterError(RuntimeError):
    pass


def import_distributed() -> Any:
    try:
        import distributed
    except ImportError:
        raise SettingError("DSUWB_SCHEDULER needs the cluster extra: pip install '.[cluster]'.") from None
    return distributed


@cache
def _prepare_worker() -> None:
    limit_blas()
    load_plugins()


def run_on_worker(fingerprint: str, pickled_batch: bytes) -> Outcome:
    """The batch stays pickled until the code is known to match, since other code might misread it."""
    if fingerprint != simulation_fingerprint():
        raise ClusterError(
            f"A worker runs other simulation code ({simulation_fingerprint()}, not {fingerprint}). "
            "Install the same dsuwb, NumPy and SciPy on every machine."
        )
    _prepare_worker()
    batch = pickle.loads(pickled_batch)
    for case in batch.cases:
        if case.version and (case.series not in REGISTRY or REGISTRY[case.series].version != case.version):
            raise ClusterError(
                f"A worker lacks this version of the receiver {case.series}. Give it the same DSUWB_PLUGINS."
            )
    return simulate(batch)


class ClusterExecutor:
    """One thread talks to the scheduler, always with a time-out, so that a lost cluster hangs nothing."""

    def __init__(self, address: str) -> None:
        self._distributed, self._address = import_distributed(), address
        self.slots, self.waiting_for = 1, ""
        self._client: Any = None
        self._requests: queue.SimpleQueue[tuple[Batch, Future[Outcome]] | None] = queue.SimpleQueue()
        self._pending: dict[Future[Outcome], Any] = {}
        self._checked = self._staffed = 0.0
        self._thread = threading.Thread(target=self._serve, name="dsuwb-cluster", daemon=True)
        self._thread.start()

    def submit(self, batch: Batch, abandoned: threading.Event) -> Future[Outcome]:
        future: Future[Outcome] = Future()
        self._requests.put((batch, future))
        return future

    def close(self) -> None:
        self._requests.put(None)
        self._thread.join(2 * _ANSWER_SECONDS)

    def _serve(self) -> None:
        while True:
            try:
                request = self._requests.get(timeout=0.01 if self._pending else None)
                if request is None:
                    return self._disconnect()
            except queue.Empty:
                request = None
            try:
                if request:
                    self._send(*request)
                self._check()
                self._collect()
            except Exception as error:
                self._fail_all(error)

    def _send(self, batch: Batch, future: Future[Outcome]) -> None:
        if not self._pending:
            self._staffed = time.monotonic()
        self._pending[future] = None
        if self._client is None or self._client.status != "running":
            self._disconnect()
            self.waiting_for = "Connecting to the cluster"
            self._client = self._distributed.Client(
                self._address, timeout=_ANSWER_SECONDS, set_as_default=False
            )
        self._pending[future] = self._client.submit(
            run_on_worker, simulation_fingerprint(), pickle.dumps(batch), pure=False
        )

    def _check(self) -> None:
        if (now := time.monotonic()) < self._checked + _CHECK_SECONDS:
            return
        threads = sum(self._client.nthreads(callback_timeout=_ANSWER_SECONDS).values())
        # A batch waiting behind each thread hides the round trip.
        self._checked, self.slots = now, max(1, 2 * threads)
        self.waiting_for = "" if threads else "Waiting for the cluster's workers"
        if threads:
            self._staffed = now
        elif now > self._staffed + _WORKER_WAIT_SECONDS:
            raise ClusterError(
                f"The Dask scheduler at {self._address} has had no workers for {_WORKER_WAIT_SECONDS} s."
            )

    def _collect(self) -> None:
        for future, remote in list(self._pending.items()):
            if remote.status == "error":
                error = remote.exception(timeout=_ANSWER_SECONDS)
                own = isinstance(error, ClusterError | SettingError)
                future.set_exception(
                    error if own else ClusterError(f"A worker failed: {type(error).__name__}: {error}")
                )
            elif remote.status == "cancelled":
                raise ConnectionError
            elif remote.status == "finished":
                try:
                    future.set_result(remote.result(timeout=_ANSWER_SECONDS))
                except TimeoutError:  # Its worker died with the result, and Dask is computing it again.
                    continue
            else:
                continue
            del self._pending[future]

    def _fail_all(self, error: Exception) -> None:
        if not isinstance(error, ClusterError):
            error = ClusterError(
                f"The Dask scheduler at {self._address} does not answer. Finished runs are kept."
            )
        with contextlib.suppress(queue.Empty):
            while request := self._requests.get_nowait():
                self._pending[request[1]] = None
            self._requests.put(None)  # A request to close was among them.
        for future in self._pending:
            future.set_exception(error)
        self._pending.clear()
        self._disconnect()
        self._checked, self.waiting_for = 0, ""

    def _disconnect(self) -> None:
        if self._client is not None:
            with contextlib.suppress(Exception):
                self._client.close(timeout=1)
        self._client = None
