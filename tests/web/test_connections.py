"""Clients that go quiet, against real servers on loopback."""

import http.client
import json
import re
import select
import socket
import sys
import threading
import time
from contextlib import ExitStack, contextmanager, suppress

import pytest
from werkzeug.wrappers import Request, Response

from dsuwb.web import connections
from tests.support import ROOT, eventually
from tests.support.servers import Server

CHANNEL = b"time_ns,h\n0,1\n1,0.5\n"


def head(size=None):
    """Of an upload, which comes in chunks if it has no size."""
    length = "Transfer-Encoding: chunked" if size is None else f"Content-Length: {size}"
    lines = ["POST /api/channel HTTP/1.1", "Host: test", "Content-Type: application/octet-stream", length]
    return "\r\n".join([*lines, "", ""]).encode()


@pytest.fixture
def connect():
    with ExitStack() as sockets:

        def connect(port, sent=b""):
            client = sockets.enter_context(socket.create_connection(("127.0.0.1", port), 60))
            client.sendall(sent)
            return client

        yield connect


def answer(client):
    with http.client.HTTPResponse(client) as response:
        response.begin()
        return response.status, response.read()


def has_news(client):
    """Whether the server has answered or closed."""
    return bool(select.select([client], [], [], 0)[0])


@pytest.fixture(scope="module", params=["dsuwb serve", "gunicorn"])
def server(request, tmp_path_factory):
    uploads = tmp_path_factory.mktemp("uploads")
    server = Server(cwd=ROOT, DSUWB_UPLOAD_DIR=uploads)
    if request.param == "gunicorn":
        if sys.platform != "linux":
            pytest.skip("gunicorn serves on Linux")
        (line,) = set(
            re.findall(r"`(gunicorn [^`]*app:server)`", (ROOT / "docs" / "lab.md").read_text("utf-8"))
        )
        server.command = [sys.executable, "-m", *line.split(), "--bind", f"127.0.0.1:{server.port}"]
    server.uploads = uploads
    with server:
        yield server


def test_a_hundred_quiet_clients_hold_nobody_up_and_may_still_finish(server, connect):
    whole = head(len(CHANNEL)) + CHANNEL
    quiet = {connect(server.port, whole[:cut]): whole[cut:] for cut in [30, len(whole) - 5] * 50}
    assert json.loads(server.fetch("api/live", {"viewer": "test", "page": "complexity", "query": ""}))[
        "title"
    ]
    assert not any(map(has_news, quiet))
    for client, rest in list(quiet.items())[:2]:
        client.sendall(rest)
        assert answer(client)[0] == 200


def test_long_links_open(server):
    assert b"dsuwb" in server.fetch("snr?pin=" + "a" * 8000)


def test_an_upload_that_is_too_long_or_cut_short_is_not_stored(server, connect):
    before, chunk = set(server.uploads.iterdir()), b"0.5\n" * 250_000
    chunked = connect(server.port, head())
    with suppress(ConnectionError):  # The refusal may come before the end.
        chunked.sendall((b"%x\r\n" % len(chunk) + chunk + b"\r\n") * 12 + b"0\r\n\r\n")
    status, body = answer(chunked)
    assert (status, "10 MB" in json.loads(body)["message"]) == (413, True)

    cut = connect(server.port, head(100) + CHANNEL + b"2,0.25\n")
    cut.shutdown(socket.SHUT_WR)
    assert not cut.recv(100).startswith(b"HTTP/1.1 200")
    assert set(server.uploads.iterdir()) == before


@contextmanager
def small_server(monkeypatch, **limits):
    """One thread, which answers an upload with its length, and anything else with 30 MB."""
    for name, value in ({"_TIDY_SECONDS": 0.02} | limits).items():
        monkeypatch.setattr(connections, name, value)

    @Request.application
    def app(request):
        return Response(str(len(request.data)) if request.method == "POST" else bytes(30 * 10**6))

    with socket.create_server(("127.0.0.1", 0)) as listener:
        stopped, port = threading.Event(), listener.getsockname()[1]
        thread = threading.Thread(target=connections.serve_until, args=(stopped.is_set, app, listener, 1))
        thread.start()
        try:
            yield port
        finally:
            stopped.set()
            thread.join()


def test_quiet_connections_are_closed_while_a_slow_upload_ends(monkeypatch, connect):
    with small_server(monkeypatch, QUIET_SECONDS=1.5) as port:
        deaf = connect(port, b"GET / HTTP/1.1\r\nHost: test\r\n\r\n")
        eventually(lambda: has_news(deaf))
        time.sleep(0.3)  # So that it falls quiet before the others.
        quiet = [connect(port, sent) for sent in (b"", head(9)[:30], head(9) + b"1")]
        slow, sent = connect(port, head(10_000)), 0
        while not all(map(has_news, quiet)):
            sent += slow.send(b"1")
            time.sleep(0.02)
        slow.sendall(bytes(10_000 - sent))
        assert answer(slow) == (200, b"10000")
        assert [client.recv(1) for client in quiet] == [b""] * 3
        with pytest.raises((http.client.IncompleteRead, ConnectionError)):
            answer(deaf)


def test_at_the_limit_of_connections_the_quietest_make_room(monkeypatch, connect):
    with small_server(monkeypatch, _MAX_CONNECTIONS=30, _CROWDED_QUIET_SECONDS=0.2) as port:
        quiet = [connect(port, head(9)) for _ in range(70)]
        assert answer(connect(port, head(1) + b"1")) == (200, b"1")
        assert 40 <= sum(map(has_news, quiet)) < 70
        assert has_news(quiet[0])


def test_unfinished_uploads_hold_a_bounded_number_of_bytes(monkeypatch, connect):
    with small_server(monkeypatch, _MAX_BUFFERED_BYTES=3_500_000) as port:
        idle = connect(port)
        quiet = [connect(port, head(10**6 + 1) + bytes(10**6)) for _ in range(6)]
        eventually(lambda: sum(map(has_news, quiet)) >= 3, 20)
        assert not has_news(idle)
        kept = next(client for client in quiet if not has_news(client))
        kept.sendall(b"1")
        assert answer(kept) == (200, b"1000001")
