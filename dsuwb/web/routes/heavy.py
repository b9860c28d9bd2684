"""One queue for the requests that take seconds or much memory: reading a user's file, drawing a figure."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from ...jobs.scheduler import BusyError

Returned = TypeVar("Returned")

_AT_ONCE = 2
"""Two, so that one slow file does not hold up all others. More would only share the interpreter."""
MOST_ADMITTED = 8
"""Working or waiting. Each holds a request's thread and its upload, so further ones are told to come back."""

_places = threading.BoundedSemaphore(MOST_ADMITTED)
_workers = ThreadPoolExecutor(_AT_ONCE, thread_name_prefix="dsuwb-heavy")


def in_turn(work: Callable[[], Returned]) -> Returned:
    """Wait for a turn, and do the work. It runs on another thread, so it cannot read the request."""
    if not _places.acquire(blocking=False):
        raise BusyError("The server is busy with others' files and figures. Try again in a moment.")
    try:
        return _workers.submit(work).result()
    finally:
        _places.release()
