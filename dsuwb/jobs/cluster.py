"""The same batches on a Dask cluster."""

import contextlib
import pickle
import queue
import threading
import time
import warnings
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

from ..core.fingerprint import simulation_fingerprint
from ..core.settings import SettingError
from ..simulation.batch import Batch, BatchOutcome
from .remote import ClusterError, DataWanted, packed_batch, run_on_worker

_ANSWER_SECONDS = 8
_WORKER_WAIT_SECONDS = 30
_CHECK_SECONDS = 1
_SILENCE_SECONDS = 8


def import_distributed() -> Any:
    try:
        import distributed
    except ImportError:
        raise SettingError("DSUWB_SCHEDULER needs the cluster extra: pip install '.[cluster]'.") from None
    return distributed


@dataclass
class _Pending:
    batch: Batch
    abandoned: threading.Event
    remote: Any = None
    """Dask's future."""


class ClusterExecutor:
    """One thread talks to the scheduler, always with a time-out, so that a lost cluster hangs nothing."""

    def __init__(self, address: str) -> None:
        self._distributed, self._address = import_distributed(), address
        self.slots, self.waiting_for = 1, ""
        self._client: Any = None
        self._requests: queue.SimpleQueue[tuple[_Pending, Future[BatchOutcome]] | None] = queue.SimpleQueue()
        self._pending: dict[Future[BatchOutcome], _Pending] = {}
        self._heard: dict[str, tuple[float, float]] = {}
        """Each worker's latest heartbeat, by the scheduler's clock and by ours."""
        self._answering: list[str] = []
        """The workers to keep to while others are silent."""
        self._checked = self._staffed = 0.0
        warnings.filterwarnings("ignore", "Sending large graph")  # Once to each worker is meant.
        self._thread = threading.Thread(target=self._serve, name="dsuwb-cluster", daemon=True)
        self._thread.start()

    def submit(self, batch: Batch, abandoned: threading.Event) -> Future[BatchOutcome]:
        future: Future[BatchOutcome] = Future()
        self._requests.put((_Pending(batch, abandoned), future))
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

    def _send(self, pending: _Pending, future: Future[BatchOutcome]) -> None:
        if not self._pending:
            self._staffed = time.monotonic()
        self._pending[future] = pending
        if self._client is None or self._client.status != "running":
            self._disconnect()
            self.waiting_for = "Connecting to the cluster"
            self._client = self._distributed.Client(
                self._address, timeout=_ANSWER_SECONDS, set_as_default=False
            )
        self._submit(pending)

    def _submit(self, pending: _Pending, wanted: DataWanted | None = None) -> None:
        """Dask drops a batch's earlier attempt along with its future."""
        pickled, left_out = packed_batch(pending.batch)
        data = {digest: pickle.dumps(value) for digest, value in left_out.items() if wanted}
        where: dict[str, Any] = {"workers": self._answering} if self._answering else {}
        if wanted and (not where or wanted.worker in self._answering):
            where = {"workers": [wanted.worker], "allow_other_workers": True}
        pending.remote = self._client.submit(
            run_on_worker, simulation_fingerprint(), pickled, data, pure=False, **where
        )

    def _silent_workers(self, workers: dict[str, Any], now: float) -> set[str]:
        """Dask would wait minutes for a frozen one. Its clock is not ours, so we watch its stamps change."""
        for address, worker in workers.items():
            if self._heard.get(address, (None,))[0] != worker["last_seen"]:
                self._heard[address] = worker["last_seen"], now
        self._heard = {address: self._heard[address] for address in workers}
        return {address for address, (_, when) in self._heard.items() if now > when + _SILENCE_SECONDS}

    def _check(self) -> None:
        if (now := time.monotonic()) < self._checked + _CHECK_SECONDS:
            return
        identity = self._client.sync(
            self._client.scheduler.identity, n_workers=-1, callback_timeout=_ANSWER_SECONDS
        )
        workers = identity["workers"]
        silent = self._silent_workers(workers, now)
        threads = sum(worker["nthreads"] for address, worker in workers.items() if address not in silent)
        answering = sorted(set(workers) - silent) if silent else []
        if answering != self._answering:
            self._answering = answering
            for pending in self._pending.values():
                self._submit(pending)
        # A batch waiting behind each thread hides the round trip.
        self._checked, self.slots = now, max(1, 2 * threads)
        self.waiting_for = "" if threads else "Waiting for the cluster's workers"
        if silent:
            self.waiting_for = f"{len(silent)} of {len(workers)} workers silent; " + (
                "going on" if threads else "waiting"
            )
        if threads:
            self._staffed = now
        elif now > self._staffed + _WORKER_WAIT_SECONDS:
            raise ClusterError(
                f"The Dask scheduler at {self._address} has had no workers that answer "
                f"for {_WORKER_WAIT_SECONDS} s."
            )

    def _collect(self) -> None:
        for future, pending in list(self._pending.items()):
            remote = pending.remote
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
                    outcome = remote.result(timeout=_ANSWER_SECONDS)
                except TimeoutError:  # Its worker died or froze with the result, which is computed again.
                    return
                if isinstance(outcome, DataWanted):
                    self._submit(pending, outcome)
                    continue
                future.set_result(outcome)
            elif pending.abandoned.is_set():
                remote.release()  # Dask then cancels the task, which the worker notices.
                future.set_result(None)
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
                self._pending[request[1]] = request[0]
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
