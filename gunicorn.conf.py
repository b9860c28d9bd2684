"""The options of ``gunicorn app:server``, when it is started in this folder."""

import socket
from typing import Any

# Jobs are shared within a process, so a second worker would simulate the same batches again.
workers = 1
# gunicorn gives a connection a thread while its request arrives, so there must be threads to spare.
threads = 128
graceful_timeout = 2
keepalive = 20  # Longer than an idle page's pause between polls.
limit_request_line = 8190  # The most that gunicorn allows. A link with pins is long.
loglevel = "warning"
control_socket_disable = True

_KEEPALIVE_PROBES = {"TCP_KEEPIDLE": 30, "TCP_KEEPINTVL": 10, "TCP_KEEPCNT": 3}


def post_worker_init(worker: Any) -> None:
    """Have the system drop a connection a minute after its client has vanished, which frees its thread."""
    for listener in worker.sockets:  # Each connection inherits these options.
        if listener.family in (socket.AF_INET, socket.AF_INET6):
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            for name, value in _KEEPALIVE_PROBES.items():
                if hasattr(socket, name):
                    listener.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
