"""``dsuwb serve``: gunicorn, or Werkzeug's threaded server on Windows and macOS."""

import gc
import logging
import signal
import socket
import sys
from typing import Any

from ..core.environment import Environment
from ..core.settings import SettingError
from ..jobs.cluster import import_distributed

GUNICORN_OPTIONS: dict[str, Any] = {
    # Jobs are shared within a process, so a second worker would simulate the same batches again.
    "workers": 1,
    "threads": 16,
    "graceful_timeout": 2,
    "keepalive": 20,
    "limit_request_line": 8190,
    "loglevel": "warning",
    "control_socket_disable": True,
}


def _check_free(host: str, port: int) -> None:
    if not 0 < port < 65536:
        raise SettingError(f"--port takes a whole number from 1 to 65535, not {port}.")
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        reason = (error.strerror or str(error)).partition(" (while")[0]
        raise SettingError(
            f"Cannot listen on {host}, port {port}: {reason}. Try another --host or --port."
        ) from None


def _flask_app(warm: bool) -> Any:
    gc.disable()  # Importing makes many objects and no garbage.
    from .factory import create_app

    app = create_app(warm=warm)
    gc.freeze()
    gc.enable()
    return app.server


def _serve_with_gunicorn(address: str, warm: bool) -> None:
    from gunicorn.app.base import BaseApplication
    from gunicorn.arbiter import Arbiter

    outlives_terminal = signal.getsignal(signal.SIGHUP) is signal.SIG_IGN  # As under nohup.

    class Application(BaseApplication):
        def load_config(self) -> None:
            for name, value in (GUNICORN_OPTIONS | {"bind": address}).items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            return _flask_app(warm)  # In the worker, since threads do not survive the fork.

    class Master(Arbiter):
        def handle_hup(self) -> None:
            """The terminal has closed. Left to itself, gunicorn would reload and keep the port."""
            if not outlives_terminal:
                self.handle_term()

    Master(Application()).run()


def serve(host: str, port: int, environment: Environment, warm: bool = False) -> None:
    _check_free(host, port)
    if environment.scheduler:
        import_distributed()
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    print(f"dsuwb is at http://{address}{environment.prefix}  (Ctrl+C stops it)", file=sys.stderr, flush=True)
    # Windows cannot fork, and on macOS the system's libraries may crash in a forked process.
    if sys.platform in ("win32", "darwin"):
        from werkzeug.serving import run_simple

        logging.getLogger("werkzeug").setLevel(logging.WARNING)
        run_simple(host, port, _flask_app(warm), threaded=True)
    else:
        _serve_with_gunicorn(address, warm)
