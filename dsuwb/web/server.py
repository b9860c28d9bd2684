"""``dsuwb serve``: gunicorn where it runs, and Werkzeug's threaded server on Windows."""

import gc
import logging
import os
import socket
import sys
from typing import Any

from ..environment import Environment
from ..jobs.cluster import import_distributed
from ..settings import SettingError

_REQUEST_THREADS = 16


def _check_free(host: str, port: int) -> None:
    if not 0 < port < 65536:
        raise SettingError(f"--port takes a whole number from 1 to 65535, not {port}.")
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "unknown host"
        raise SettingError(
            f"Cannot listen on {host}, port {port}: {reason}. Try another --host or --port."
        ) from None


def _flask_app() -> Any:
    gc.disable()  # Importing makes many objects and no garbage.
    from .factory import create_app

    app = create_app()
    gc.freeze()
    gc.enable()
    return app.server


def _serve_with_gunicorn(address: str) -> None:
    from gunicorn.app.base import BaseApplication

    options = {
        "bind": address,
        # Jobs are shared within a process, so a second worker would simulate the same batches again.
        "workers": 1,
        "threads": _REQUEST_THREADS,
        "graceful_timeout": 2,
        "keepalive": 20,
        "limit_request_line": 8190,
        "loglevel": "warning",
        "control_socket_disable": True,
    }

    class Application(BaseApplication):
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            return _flask_app()  # In the worker, since threads do not survive the fork.

    Application().run()


def serve(host: str, port: int, environment: Environment) -> None:
    _check_free(host, port)
    if environment.scheduler:
        import_distributed()
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    print(f"dsuwb is at http://{address}{environment.prefix}  (Ctrl+C stops it)", file=sys.stderr, flush=True)
    if sys.platform == "win32":
        from werkzeug.serving import run_simple

        logging.getLogger("werkzeug").setLevel(logging.WARNING)
        run_simple(host, port, _flask_app(), threaded=True)
    else:
        _serve_with_gunicorn(address)
