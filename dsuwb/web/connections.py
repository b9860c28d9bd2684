"""Serves an app with waitress, and bounds what the connections may hold.

waitress reads a whole request in its event loop before a thread sees it, and sends the reply from there too,
so a slow client costs no thread. Left to itself, though, it sets no limit on the sum of what it buffers, lets
quiet connections keep new ones out, and never closes a connection whose client has stopped reading.
"""

import contextlib
import logging
import socket
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any

from waitress import create_server, wasyncore

from ..importers.channels import MAX_FILE_BYTES

_log = logging.getLogger(__name__)

QUIET_SECONDS = 30.0
"""A connection that moves no byte for this long is closed. An idle page polls twice as often."""
_MAX_CONNECTIONS = 500
"""Windows can watch 512 sockets. Browsers open a connection again when they need it, so more pages fit."""
_CROWDED = 0.9
"""Beyond this share of the connections, quiet ones are closed early, so that there is room for new ones."""
_CROWDED_QUIET_SECONDS = 1.0
"""Even then a connection may be quiet for this long, or it could be closed before its first request."""
_MAX_BUFFERED_BYTES = 400 * 2**20
"""Of unfinished requests and unread replies, in memory and temporary files: a class's uploads all at once."""
_TIDY_SECONDS = 0.25
_READ_BYTES = 2**18
"""Every read waits for the interpreter's lock, so waitress's 8 kB would make uploads crawl under load."""
_FILES_A_CONNECTION = 3
"""Its socket, and a temporary file each for a large request and a large reply."""
_OTHER_FILES = 100


def _connection_limit() -> int:
    """As many as the system's limit on open files allows, after raising that limit if need be."""
    if sys.platform == "win32":
        return _MAX_CONNECTIONS
    import resource

    wanted = _FILES_A_CONNECTION * _MAX_CONNECTIONS + _OTHER_FILES
    allowed, ceiling = (
        wanted if limit == resource.RLIM_INFINITY else min(limit, wanted)
        for limit in resource.getrlimit(resource.RLIMIT_NOFILE)
    )
    if allowed < ceiling:
        with contextlib.suppress(OSError, ValueError):
            resource.setrlimit(
                resource.RLIMIT_NOFILE, (ceiling, resource.getrlimit(resource.RLIMIT_NOFILE)[1])
            )
            allowed = ceiling
    return (allowed - _OTHER_FILES) // _FILES_A_CONNECTION


def _buffered_bytes(channel: Any) -> int:
    request = channel.request  # The one that is still arriving.
    arrived = request.header_bytes_received + request.body_bytes_received if request else 0
    return arrived + channel.total_outbufs_len


def _close(channel: Any, reason: str) -> None:
    if _buffered_bytes(channel):
        _log.info("Closed a connection from %s part-way: %s", channel.addr[0], reason)
    if channel.request:
        channel.request.close()
    channel.handle_close()


def _tidy(channels: Sequence[Any], most: int) -> None:
    """Close quiet connections, and as many more as the limits demand: the idle first, then the quietest."""
    now, surplus = time.time(), len(channels) - most
    waiting = [(_buffered_bytes(channel), channel) for channel in channels if not channel.requests]
    surplus_bytes = sum(size for size, _ in waiting) - _MAX_BUFFERED_BYTES
    for size, channel in sorted(waiting, key=lambda pair: (pair[0] > 0, pair[1].last_activity)):
        quiet = now - channel.last_activity
        if quiet > QUIET_SECONDS:
            _close(channel, "it had gone quiet")
        elif surplus > 0 and quiet > _CROWDED_QUIET_SECONDS:
            _close(channel, "too many connections were open")
        elif surplus_bytes > 0 and size:
            _close(channel, "too many bytes were under way")
        else:
            continue
        surplus, surplus_bytes = surplus - 1, surplus_bytes - size


def serve_until(is_stopped: Callable[[], bool], app: Any, listener: socket.socket, threads: int) -> None:
    sockets: dict[int, Any] = {}
    limit = _connection_limit()
    server = create_server(
        app,
        map=sockets,
        sockets=[listener],
        threads=threads,
        connection_limit=limit,
        backlog=2048,  # A lecture hall's browsers open about six connections each, all at once.
        recv_bytes=_READ_BYTES,
        # Above the app's own limit, so that a file a little too large gets the app's clearer refusal.
        max_request_body_size=2 * MAX_FILE_BYTES,
        ident="dsuwb",
    )
    next_tidy = 0.0
    try:
        while not is_stopped():
            wasyncore.loop(_TIDY_SECONDS, use_poll=True, map=sockets, count=1)
            if time.monotonic() > next_tidy:
                _tidy(list(server.active_channels.values()), int(_CROWDED * limit))
                next_tidy = time.monotonic() + _TIDY_SECONDS
    finally:
        server.task_dispatcher.shutdown(timeout=1)
        wasyncore.close_all(sockets)
