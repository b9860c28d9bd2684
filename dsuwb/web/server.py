"""``dsuwb serve``: opens the port, serves the dashboard, and stops on a signal."""

import gc
import os
import signal
import socket
import sys
import threading
from typing import Any

from ..core.environment import Environment
from ..core.settings import SettingError
from ..jobs.scheduler import Scheduler
from ..jobs.setup import start_scheduler
from .connections import serve_until
from .routes.heavy import MOST_ADMITTED

_LIGHT_THREADS = 16
"""Threads that heavy requests cannot take. Few polls wait for anything, so more would only share the core."""
_STOPPING_SECONDS = 2
"""The time given to write the last results. A kernel that is being compiled is not waited for."""


def _listen(host: str, port: int) -> socket.socket:
    if not 0 < port < 65536:
        raise SettingError(f"--port takes a whole number from 1 to 65535, not {port}.")
    try:
        if ":" not in host:
            return socket.create_server((host, port))
        takes_ipv4_too = host == "::" and socket.has_dualstack_ipv6()
        return socket.create_server((host, port), family=socket.AF_INET6, dualstack_ipv6=takes_ipv4_too)
    except OSError as error:
        reason = (error.strerror or str(error)).partition(" (while")[0]
        raise SettingError(
            f"Cannot listen on {host}, port {port}: {reason}. Try another --host or --port."
        ) from None


def _flask_app(scheduler: Scheduler, warm: bool) -> Any:
    gc.disable()  # Importing makes many objects and no garbage.
    from .factory import create_app, load_kernels

    app = create_app(scheduler, warm=warm)
    load_kernels()
    gc.freeze()
    gc.enable()
    return app.server


def _stop_signals() -> list[int]:
    """Ctrl+C, a request to end, and the closing of the terminal, unless ``nohup`` has us ignore that."""
    signals = [signal.SIGINT, signal.SIGTERM]
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:
        signals.append(signal.SIGHUP)
    return list(signals)


def serve(host: str, port: int, environment: Environment, warm: bool = False) -> None:
    with _listen(host, port) as listener:
        scheduler, stopped = start_scheduler(environment), threading.Event()
        for number in _stop_signals():
            signal.signal(number, lambda *_: stopped.set())
        address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
        greeting = f"dsuwb is at http://{address}{environment.prefix}  (Ctrl+C stops it)"
        print(greeting, file=sys.stderr, flush=True)
        serve_until(stopped.is_set, _flask_app(scheduler, warm), listener, _LIGHT_THREADS + MOST_ADMITTED)
    deadline = threading.Timer(_STOPPING_SECONDS, os._exit, [0])
    deadline.daemon = True
    deadline.start()
    scheduler.close()
