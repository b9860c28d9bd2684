"""How a run that nobody waits for any more is stopped part-way, in Python and in kernels."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np


class AbandonedError(BaseException):
    """Like KeyboardInterrupt, it passes the handlers that report a receiver's own failures."""


class Abandonment(threading.Event):
    """An event that compiled code can see too."""

    def __init__(self) -> None:
        super().__init__()
        self.flag = np.zeros(1, np.uint8)

    def set(self) -> None:
        super().set()  # Before the flag, so that a kernel that stops early is known to be abandoned.
        self.flag[0] = 1


_NEVER = Abandonment()
_current = ContextVar("abandonment", default=_NEVER)


@contextmanager
def abandoned_by(abandonment: Abandonment) -> Iterator[None]:
    token = _current.set(abandonment)
    try:
        yield
    finally:
        _current.reset(token)


def abandoned_flag() -> np.ndarray:
    """The flag for kernels, shape (1,). Once it is set, a kernel may return with its arrays unfinished."""
    return _current.get().flag


def stop_if_abandoned() -> None:
    if _current.get().is_set():
        raise AbandonedError
