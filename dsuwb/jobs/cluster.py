"""The same batches on a Dask cluster."""

import contextlib
import logging
import pickle
import queue
import threading
import time
import warnings
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

from ..core.settings import SettingError
from ..simulation.batch import Batch, BatchOutcome
from .remote import ClusterError, DataWanted, installation, packed_batch, run_on_worker

_log = logging.getLogger(__name__)

# Longer limits ride out a busy or restarting cluster, and shorter ones tell a viewer sooner of a lost one.
_ANSWER_SECONDS = 8
"""The scheduler counts as lost if it takes longer than this to answer."""
_WORKER_WAIT_SECONDS = 30
"""Batches fail once there has been no worker for this long."""
_SILENCE_SECONDS = 8
"""A worker counts as frozen after this long without a heartbeat."""
_CHECK_SECONDS = 1
_IDLE_CHECK_SECONDS = 5
"""How often the workers are counted with batches under way, and how often without any."""
_COLLECT_SECONDS = 0.01
"""How often finished batches are looked for."""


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
        self.slots, self.waiting_for, self.problem = 1, "", ""
        self._client: Any = None
        self._requests: queue.SimpleQueue[tuple[_Pending, Future[BatchOutcome]] | None] = queue.SimpleQueue()
        self._pending: dict[Future[BatchOutcome], _Pending] = {}
        self._heard: dict[str, tuple[float, float]] = {}
        """The time of each worker's latest heartbeat, by the scheduler's clock and by ours."""
        self._answering: list[str] = []
        """While some workers are silent, the others, which then get all batches. Otherwise it is empty."""
        self._last_checked = self._last_had_workers = 0.0
        self._other_python = ""
        """A sentence on the scheduler's version of Python, if that is not ours."""
        warnings.filterwarnings("ignore", "Sending large graph")  # An upload is, once to each worker.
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
                request = self._requests.get(
                    timeout=_COLLECT_SECONDS if self._pending else _IDLE_CHECK_SECONDS
                )
                if request is None:
                    return self._disconnect()
            except queue.Empty:
                request = None
            try:
                if request:
                    self._send(*request)
                elif not self._pending:  # An idle server must learn of a lost cluster too.
                    self._connect()
                self._check()
                self._collect()
            except Exception as error:
                self._fail_all(error)

    def _send(self, pending: _Pending, future: Future[BatchOutcome]) -> None:
        if not self._pending:
            self._last_had_workers = time.monotonic()
        self._pending[future] = pending
        self._connect()
        self._submit(future)

    def _connect(self) -> None:
        if self._client is not None and self._client.status == "running":
            return
        self._disconnect()
        self.waiting_for = "Connecting to the cluster"
        client = self._client = self._distributed.Client(
            self._address, timeout=_ANSWER_SECONDS, set_as_default=False
        )
        versions = client.sync(client.scheduler.versions, callback_timeout=_ANSWER_SECONDS)
        theirs, ours = ".".join(versions["host"]["python"].split(".")[:2]), installation()["Python"]
        self._other_python = "" if theirs == ours else f" The scheduler has Python {theirs}, not {ours}."
        self._last_checked = 0

    def _submit(self, future: Future[BatchOutcome], wanted: DataWanted | None = None) -> None:
        """Send a batch, or send it again. Dask drops the earlier attempt once nothing refers to it."""
        pending = self._pending[future]
        try:
            pickled, left_out = packed_batch(pending.batch)
            data = {digest: pickle.dumps(value) for digest, value in left_out.items() if wanted}
        except Exception as error:  # Such as a deleted recording. It is no fault of the cluster's.
            del self._pending[future]
            future.set_exception(error)
            return
        where: dict[str, Any] = {"workers": self._answering} if self._answering else {}
        if wanted and (not where or wanted.worker in self._answering):
            where = {"workers": [wanted.worker], "allow_other_workers": True}
        pending.remote = self._client.submit(
            run_on_worker, installation(), pickled, data, pure=False, **where
        )

    def _silent_workers(self, workers: dict[str, Any], now: float) -> set[str]:
        """The workers that seem frozen, for which Dask would wait minutes.

        The scheduler's clock may differ from ours, so we note when each heartbeat's time last changed.
        """
        for address, worker in workers.items():
            if self._heard.get(address, (None,))[0] != worker["last_seen"]:
                self._heard[address] = worker["last_seen"], now
        self._heard = {address: self._heard[address] for address in workers}
        return {address for address, (_, when) in self._heard.items() if now > when + _SILENCE_SECONDS}

    def _check(self) -> None:
        if (now := time.monotonic()) < self._last_checked + _CHECK_SECONDS:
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
            for future in list(self._pending):
                self._submit(future)
        # Two batches a thread, so that the next one is there when the first has finished.
        self._last_checked, self.slots = now, max(1, 2 * threads)
        self.waiting_for = "" if threads else "Waiting for the cluster's workers"
        if silent:
            self.waiting_for = f"{len(silent)} of {len(workers)} workers silent; " + (
                "going on" if threads else "waiting"
            )
        if silent:
            self._report(f"{len(silent)} of the cluster's {len(workers)} workers do not answer.")
        else:
            self._report("" if threads else "The cluster has no workers.")
        if threads or not self._pending:
            self._last_had_workers = now
        elif now > self._last_had_workers + _WORKER_WAIT_SECONDS:
            raise ClusterError(
                f"The Dask scheduler at {self._address} has had no workers that answer "
                f"for {_WORKER_WAIT_SECONDS} s."
            )

    def _report(self, problem: str) -> None:
        if problem != self.problem:
            _log.log(
                logging.WARNING if problem else logging.INFO, "%s", problem or "The cluster works again."
            )
        self.problem = problem

    def _collect(self) -> None:
        for future, pending in list(self._pending.items()):
            remote = pending.remote
            if remote.status == "error":
                error = remote.exception(timeout=_ANSWER_SECONDS)
                own = isinstance(error, ClusterError | SettingError)
                future.set_exception(
                    error
                    if own
                    else ClusterError(f"A worker failed: {type(error).__name__}: {error}{self._other_python}")
                )
            elif remote.status == "cancelled":
                raise ConnectionError
            elif remote.status == "finished":
                try:
                    outcome = remote.result(timeout=_ANSWER_SECONDS)
                except TimeoutError:  # Its worker died or froze with the result, which is computed again.
                    return
                if isinstance(outcome, DataWanted):
                    self._submit(future, outcome)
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
            _log.debug("The Dask scheduler was lost", exc_info=error)
            self._report("The Dask scheduler does not answer.")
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
        self._last_checked, self.waiting_for = 0, ""

    def _disconnect(self) -> None:
        if self._client is not None:
            with contextlib.suppress(Exception):
                self._client.close(timeout=1)
        self._client = None
