"""What a server does under load and when its disk fails, and what it tells its keeper."""

import errno
import logging
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
from prometheus_client.parser import text_string_to_metric_families

from dsuwb.core.environment import Environment
from dsuwb.core.logs import start_logging
from dsuwb.core.settings import SettingError
from dsuwb.importers.uploads import RECORDING_UPLOADS
from dsuwb.jobs.executors import ThreadExecutor
from dsuwb.teaching.introduction import FIGURES
from dsuwb.web.routes import heavy
from tests.support import eventually
from tests.web.test_routes import BYTES, SMALL, connect, poll  # noqa: F401


@pytest.fixture
def client(connect, tmp_path):  # noqa: F811
    return lambda **environment: connect(DSUWB_UPLOAD_DIR=str(tmp_path), **environment)


def test_heavy_requests_of_all_kinds_share_one_queue_and_polls_pass_it(client, monkeypatch):
    app, working, release = client().application, [], threading.Event()
    eventually(lambda: poll(app.test_client())["progress"]["status"] == "done")
    monkeypatch.setattr(
        "dsuwb.web.routes.channels.save_upload", lambda content: working.append(content) or release.wait(60)
    )

    def post(path, **body):
        return app.test_client().post(path, **(body or {"data": b"1", **BYTES}))

    with ThreadPoolExecutor(heavy.MOST_ADMITTED + 3) as pool:
        try:
            uploads = [pool.submit(post, "/api/channel") for _ in range(heavy.MOST_ADMITTED + 3)]
            eventually(lambda: sum(upload.done() for upload in uploads) == 3 and len(working) == 2)
            preview = dict.fromkeys(["channel_file", "channel_file_spacing_ns", "channel_file_columns"], "")
            for refused in (
                post("/api/settings"),
                post("/api/recording/code"),
                post("/api/channel/preview", json=preview),
                post("/api/recording/preview", json={"values": {}}),
                app.test_client().get("/api/figure/convergence.pdf", query_string={"query": SMALL}),
            ):
                assert (refused.status_code, refused.headers["Retry-After"]) == (503, "1")
            assert poll(app.test_client())["title"]
            assert len(working) == 2
        finally:
            release.set()
    assert sorted(upload.result().status_code for upload in uploads) == [200] * 8 + [503] * 3


def send(client, at, part, size=6):
    return client.post(f"/api/recording?token=7&at={at}&size={size}", data=part, **BYTES).json


def test_a_part_that_is_sent_again_gets_the_same_answer(client):
    client = client()
    parts = [(0, b"ab"), (2, b"cd"), (0, b"ab"), (2, b"cd"), (4, b"ef"), (4, b"ef"), (2, b"cd")]
    names = [send(client, *part)["file"] for part in parts]
    assert names == [None] * 4 + [names[4]] * 2 + [None]
    (stored,) = RECORDING_UPLOADS.path(names[4]).parent.iterdir()
    assert stored.read_bytes() == b"abcdef"


@pytest.mark.parametrize("second", [(0, b"xy"), (4, b"ef"), (1, b"bc"), (2, b"cdefg")])
def test_a_part_that_does_not_fit_is_refused(second, client):
    client = client()
    send(client, 0, b"ab")
    assert "was lost" in send(client, *second)["message"]


def leave_free(monkeypatch, free):
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=free))


def test_an_upload_that_meets_a_full_disk_leaves_nothing(client, tmp_path, monkeypatch):
    client, opened = client(), Path.open

    def open_on_a_full_disk(path, mode="r", *more, **options):
        if mode == "ab":
            raise OSError(errno.ENOSPC, "No space left on device")
        return opened(path, mode, *more, **options)

    for fill in (
        lambda patch: patch.setattr(Path, "open", open_on_a_full_disk),
        lambda patch: leave_free(patch, 10**6),
    ):
        send(client, 0, b"ab")
        with monkeypatch.context() as patch:
            fill(patch)
            assert "No space left" in send(client, 2, b"cd")["message"]
        assert list((tmp_path / "recordings").iterdir()) == []


@pytest.mark.parametrize(
    "path",
    ["/api/introduction/{figure}", f"/api/recording/convergence.sigmf?query={SMALL.replace('&', '%26')}"],
)
def test_a_passing_failure_is_told_once_and_then_tried_again(path, client, monkeypatch, caplog):
    client, path = (
        client(),
        path.format(figure=next(name for name, figure in FIGURES.items() if figure(1).tasks)),
    )
    path += "%26seed=77" if "?" in path else "?seed=77"

    def fail(*_):
        raise RuntimeError("a passing fault")

    def ended():
        response = client.get(path)
        is_running = response.status_code == 202 or (response.json or {}).get("finished") is False
        return not is_running and response

    with monkeypatch.context() as patch:
        patch.setattr(ThreadExecutor, "submit", fail)
        assert eventually(ended).json["message"] == "a passing fault"
    eventually(lambda: "A viewer's job failed: a passing fault" in caplog.text)
    again = eventually(ended)
    assert (again.status_code, (again.json or {}).get("failed", False)) == (200, False)


def test_the_health_check_names_each_problem_and_no_path(client, tmp_path, monkeypatch):
    def problems(**environment):
        response = client(**environment).get("/healthz")
        assert (response.status_code, response.json["status"]) == (200, "ok")
        assert tmp_path.name not in response.text
        return response.json["problems"]

    leave_free(monkeypatch, 10**12)
    assert problems() == {}
    with monkeypatch.context() as patch:
        leave_free(patch, 3 * 10**6)
        assert problems()["uploads"] == "The disk of the upload folder is full: 3 MB are free."
        assert set(problems()) == {"cache", "uploads", "temporary_files"}
    with monkeypatch.context() as patch:
        patch.setattr("dsuwb.web.health.RECORDING_UPLOADS", replace(RECORDING_UPLOADS, max_bytes=5))
        assert problems() == {"uploads": "There is no room for more recordings. Delete old ones."}
    (tmp_path / "file").touch()
    assert list(problems(DSUWB_CACHE_DIR=str(tmp_path / "file" / "cache"))) == ["cache"]
    assert problems(DSUWB_CACHE_MB="0") == {}


def test_the_metrics_count_requests_by_route_and_not_by_path(client):
    client, login = client(DSUWB_PASSWORD="secret"), {"auth": ("anyone", "secret")}
    assert client.get("/metrics").status_code == 401
    for path in ("/api/export/one.csv", "/api/export/two.csv", "/made/up"):
        client.get(path, **login)
    families = text_string_to_metric_families(client.get("/metrics", **login).text)
    found = {(one.name, *one.labels.values()): one.value for family in families for one in family.samples}
    assert {key[1:]: value for key, value in found.items() if key[0] == "dsuwb_requests_total"} == {
        ("other", "401"): 1,
        ("/api/export/<experiment>.<kind>", "400"): 2,
        ("other", "200"): 1,
    }
    assert found["dsuwb_problem", "jobs"] == found["dsuwb_simulated_runs_total",] == 0


def test_the_access_log_is_off_until_asked_for_and_cannot_be_forged(client, caplog, monkeypatch):
    for name in ("dsuwb", "dsuwb.access"):
        caplog.set_level(logging.NOTSET, name)  # Puts the levels back afterwards.
    for wanted, lines in (("", []), ("yes", ["127.0.0.1 GET /a%0Aforged%20line 401"])):
        guarded = client(DSUWB_ACCESS_LOG=wanted, DSUWB_LOG_LEVEL="INFO", DSUWB_PASSWORD="secret")
        start_logging(Environment.read())
        guarded.get("/a%0Aforged line?query=private")
        assert [line.rsplit(" ", 2)[0] for line in caplog.messages] == lines
    assert logging.getLogger("dsuwb.jobs").getEffectiveLevel() == logging.INFO
    monkeypatch.setenv("DSUWB_LOG_LEVEL", "loud")
    with pytest.raises(SettingError, match="DSUWB_LOG_LEVEL takes one of debug, info"):
        Environment.read()


@pytest.mark.parametrize(
    ("name", "in_address"),
    [("a@example.org", "a@example.org"), ("j%C3%BCrgen%20b", "j%C3%BCrgen%20b"), ("jürgen", "j%C3%BCrgen")],
)
def test_the_prefixes_of_jupyterhub_work_whether_or_not_the_proxy_strips_them(name, in_address, client):
    client, prefix = client(DSUWB_URL_PREFIX=f"/user/{name}/proxy/8050/"), f"/user/{in_address}/proxy/8050/"
    assert f'<base href="{prefix}">' in client.get(f"{prefix}rank").text
    assert client.get(f"{prefix}healthz").json == client.get("/healthz").json
    assert client.get(prefix[:-1]).location == prefix


@pytest.mark.parametrize("prefix", ['/a"b/', "/a/../b/", "/a b/", "/a?b/", "/a;b/", "/100%/", "/<b>/"])
def test_a_prefix_that_would_mean_something_else_is_refused(prefix, monkeypatch):
    monkeypatch.setenv("DSUWB_URL_PREFIX", prefix)
    with pytest.raises(SettingError, match="DSUWB_URL_PREFIX takes a path"):
        Environment.read()
