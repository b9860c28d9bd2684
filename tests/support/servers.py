"""Real servers on loopback, and a real browser. The benchmarks use them too."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import urllib.request
from contextlib import contextmanager, suppress

import psutil

from tests.support import eventually

_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def kill_tree(process):
    """SIGKILL for a process that we started, and for its children."""
    with suppress(psutil.NoSuchProcess):
        family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]
        for member in family:
            with suppress(psutil.NoSuchProcess):
                member.send_signal(getattr(signal, "SIGKILL", signal.SIGTERM))
    process.wait()


class Server:
    def __init__(self, *arguments, command=(sys.executable, "-m", "dsuwb"), cwd=None, **environment):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}/"
        self.command = [*command, "serve", "--port", str(self.port), *arguments]
        self._options = {
            "env": os.environ | {name: str(value) for name, value in environment.items()},
            "cwd": cwd,
        }

    def fetch(self, path, body=None):
        request = urllib.request.Request(
            self.url + path, body and json.dumps(body).encode(), {"Content-Type": "application/json"}
        )
        with _DIRECT.open(request, timeout=60) as response:
            return response.read()

    def health(self):
        assert self.process.poll() is None, "the server has exited"
        with suppress(OSError):
            return json.loads(self.fetch("healthz"))

    def start(self):
        self.process = subprocess.Popen(self.command, stderr=subprocess.DEVNULL, **self._options)
        eventually(self.health)
        return self

    def kill(self):
        kill_tree(self.process)
        eventually(self._port_is_free)

    def _port_is_free(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) != 0

    __enter__ = start

    def __exit__(self, *_):
        self.kill()


class NoBrowserError(Exception):
    pass


@contextmanager
def chromium():
    """CHROMIUM names a browser; otherwise one on PATH will do, or Playwright's own."""
    from playwright.sync_api import Error, sync_playwright

    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(
                executable_path=next(filter(None, map(shutil.which, names)), None)
            )
        except Error as error:
            raise NoBrowserError(str(error).splitlines()[0]) from None
        yield browser
        browser.close()
