"""Where batches run: the interface, and the pool of threads on this machine."""

import contextlib
import os
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Protocol

import numpy as np
from threadpoolctl import threadpool_limits

from ..core.abandonment import Abandonment
from ..core.compiled import is_compiling
from ..simulation.batch import Batch, BatchOutcome, simulate


def limit_blas() -> threadpool_limits:
    """Hold BLAS to one thread: more would compete with our own threads, and would round differently."""
    import scipy.linalg  # noqa: F401  (Kernels call its BLAS, which must be loaded to be limited.)

    return threadpool_limits(1, "blas")


def keep_freed_memory() -> None:
    """Make glibc keep freed memory for the next run, which is quicker than asking the system again.

    Once it has seen a block of this size freed, it keeps twice as much in hand for each thread.
    """
    np.empty(16 * 2**20, np.uint8)


def _give_way() -> None:
    """Lower this thread's priority below that of replies and of a browser. Only Linux can do so by thread."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.nice(5)


class Executor(Protocol):
    @property
    def slots(self) -> int:
        """How many batches keep the executor busy. It accepts one more, so that a new job starts at once."""

    @property
    def waiting_for(self) -> str:
        """What holds batches up at present, in words for the user; usually nothing."""

    @property
    def problem(self) -> str:
        """What the server's keeper should mend, in words that name no address; usually nothing."""

    def submit(self, batch: Batch, abandoned: Abandonment) -> Future[BatchOutcome]:
        """The future raises only if the executor itself has failed."""

    def close(self) -> None: ...


class ThreadExecutor:
    problem = ""

    def __init__(self, slots: int) -> None:
        self.slots = slots
        self._blas_limit = limit_blas()
        keep_freed_memory()
        self._pool = ThreadPoolExecutor(slots + 1, thread_name_prefix="dsuwb-worker", initializer=_give_way)

    @property
    def waiting_for(self) -> str:
        return "Compiling the simulator for this machine, once only" if is_compiling() else ""

    def submit(self, batch: Batch, abandoned: Abandonment) -> Future[BatchOutcome]:
        return self._pool.submit(simulate, batch, abandoned)

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)
        self._blas_limit.restore_original_limits()
