"""The server as a lab meets it: its terminal, its system's file types, and wrong passwords."""

import mimetypes
import signal
import sys
import threading
from contextlib import closing

import pytest
from werkzeug.test import Client
from werkzeug.wrappers import Response

from dsuwb.core.environment import Environment
from dsuwb.jobs.setup import start_scheduler
from dsuwb.web import access
from dsuwb.web.factory import create_app
from dsuwb.web.guesses import GuessLimiter
from tests.support import eventually
from tests.support.servers import Server


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signal")
def test_closing_the_terminal_frees_the_port():
    with Server() as server:
        server.process.send_signal(signal.SIGHUP)
        eventually(server._port_is_free, 30)
        assert server.process.wait(30) == 0


def test_scripts_are_served_as_scripts_whatever_the_system_says(monkeypatch):
    mimetypes.init()
    for suffix in (".mjs", ".css"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    with closing(start_scheduler(Environment.read())) as scheduler:
        client = create_app(scheduler).server.test_client()
        assert client.get("/assets/modules/loop.mjs").mimetype == "text/javascript"
        assert client.get("/assets/base.css").mimetype == "text/css"


def gate_with(monkeypatch, clock, sleep):
    monkeypatch.setattr(access, "GuessLimiter", lambda: GuessLimiter(clock, sleep))
    return access.Gate(Response("in"), "/", "secret")


def status(client, password, address="127.0.0.1"):
    return client.get("/", auth=("anyone", password), environ_base={"REMOTE_ADDR": address}).status_code


def test_guesses_take_a_second_each_and_lock_nobody_out(monkeypatch):
    waits = []
    gate = gate_with(monkeypatch, lambda: sum(waits), waits.append)
    student, guesser = Client(gate), Client(gate)
    assert status(student, "secret") == 200
    assert {status(guesser, f"guess {number}") for number in range(130)} == {401}
    assert sum(waits) == 100

    assert (status(student, "secret"), status(student, "wrong"), status(guesser, "guess 129")) == (
        200,
        401,
        401,
    )
    assert status(Client(gate), "secret", "127.0.0.2") == 200
    assert sum(waits) == 100
    assert status(Client(gate), "secret") == 200
    assert sum(waits) == 101, "a right guess must not give itself away by a quick answer"


def test_guesses_in_parallel_hold_few_threads(monkeypatch):
    waiting, release = [], threading.Event()
    gate = gate_with(monkeypatch, lambda: 0, lambda wait: (waiting.append(wait), release.wait(60)))
    student = Client(gate)
    assert status(student, "secret") == 200
    for number in range(34):
        threading.Thread(target=status, args=(Client(gate), f"guess {number}")).start()
    try:
        eventually(lambda: len(waiting) == 4)
        assert [status(Client(gate), password) for password in ("another", "secret")] == [429, 429]
        assert status(student, "secret") == 200
    finally:
        release.set()
