"""The server's routes, whatever a page may send them."""

import base64
import subprocess
import sys
from contextlib import closing
from urllib.parse import quote

import pytest

from dsuwb.core.environment import Environment
from dsuwb.jobs.setup import start_scheduler
from dsuwb.planning.catalogue import catalogue
from dsuwb.web.components import panel
from dsuwb.web.components.controls import has_control
from dsuwb.web.components.lesson_card import lesson_link
from dsuwb.web.factory import create_app
from dsuwb.web.page import load_pages
from tests.support import FIXTURES, eventually

SMALL = "runs=2&symbols=40&receivers=jio_rls"
BYTES = {"content_type": "application/octet-stream"}


@pytest.fixture
def connect(monkeypatch):
    with closing(start_scheduler(Environment.read())) as scheduler:

        def connect(**environment):
            for name, value in environment.items():
                monkeypatch.setenv(name, value)
            return create_app(scheduler).server.test_client()

        yield connect


def poll(client, query=SMALL, *changes, page="convergence", **more):
    response = client.post(
        "/api/live", json={"viewer": "test", "page": page, "query": query, "changes": changes, **more}
    )
    assert response.status_code == 200, response.text
    return response.json


def setting(**values):
    return {"action": "set", "values": values}


def test_nothing_is_sent_when_nothing_has_changed(connect):
    client = connect()
    eventually(lambda: poll(client)["progress"]["status"] == "done")
    have = {name: part["stamp"] for name, part in poll(client)["parts"].items()}
    assert poll(client, have=have)["parts"] == {}
    assert list(poll(client, have=have, theme="dark")["parts"]) == ["results"]


def test_a_lesson_opens_even_if_its_start_would_be_too_much_work(connect):
    client = connect(DSUWB_MAX_JOB_MINUTES="10")
    reply = poll(client, "lesson=rank&symbols=100&runs=5000", page="rank", running=False)
    assert reply["notices"] == []
    assert reply["parts"]["summary"]["content"]["lessonStart"] == lesson_link("rank")


def test_a_bad_link_loads_the_rest(connect):
    reply = poll(connect(), f"{SMALL}&users=0&snr_db=12&colour=red&rank=60&format=7&pin=v%3D99%26users%3D3")
    assert reply["query"] == "format=1&seed=1&snr_db=12&symbols=40&runs=2&receivers=jio_rls&pin=users%3D3"
    for notice, cause in zip(
        reply["notices"],
        ("format '7'", "Users (K) takes", "'colour'", "M = 59", "Constraint (v) takes"),
        strict=True,
    ):
        assert cause in notice


def test_a_shared_slider_replaces_single_values_and_each_can_be_reset(connect):
    client = connect()
    slide = {"action": "slide", "name": "v", "position": 1.2000000000000002}
    assert poll(client, f"{SMALL}&jio_rls.v=2", slide)["query"].endswith("&v=1.2")
    assert poll(client, f"{SMALL}&v=2", {"action": "reset", "name": "jio_rls.v"})["query"].endswith(
        "&v=2&jio_rls.v=0.5"
    )
    assert "v=" not in poll(client, f"{SMALL}&v=2&jio_rls.v=1", {"action": "reset", "name": "v"})["query"]
    assert "v=" not in poll(client, f"{SMALL}&v=2", setting(preset="tuned"))["query"]


def test_a_sixth_pin_is_refused(connect):
    query = SMALL + "".join(f"&pin=runs%3D1%26users%3D{users}" for users in range(1, 6))
    reply = poll(connect(), query, {"action": "pin"}, running=False)
    assert "5 pins already" in reply["refusal"]["message"]
    assert reply["query"].count("pin=") == 5


@pytest.mark.parametrize(
    "page",
    [page for page in load_pages().values() if page.experiment and page.has_folds],
    ids=lambda page: page.name,
)
def test_every_setting_has_one_control_on_every_page(page):
    names = [
        *page.strip,
        *(name for group in (*page.panel.values(), *panel.folds(page).values()) for name in group),
    ]
    assert sorted(names) == sorted(filter(has_control, catalogue()))


def test_too_much_work_is_refused_with_what_to_reduce(connect):
    reply = poll(connect(), SMALL, setting(runs="10000", symbols="20000"), page="snr", running=False)
    assert "the server allows 60. Reduce runs, symbols" in reply["refusal"]["message"]
    assert "runs=2&" in reply["query"]


def test_oversized_and_malformed_requests_are_refused(connect):
    client = connect()
    for response, status in (
        (client.post("/api/live", json={"viewer": "x" * 70_000}), 413),
        (client.post("/api/channel", data=b"1\n" * 5_300_000, **BYTES), 413),
        (client.post("/api/channel", data=b"1\n", content_type="text/plain"), 400),
        (client.post("/api/live", json={"viewer": "x", "page": 3}), 400),
        (client.post("/api/live", data="{", content_type="application/json"), 400),
        (client.get("/api/export/convergence.exe"), 400),
    ):
        assert (response.status_code, bool(response.json["message"])) == (status, True)


@pytest.mark.parametrize("name", ["{path}", "upload:{path}", "upload:../{path.name}"])
def test_no_request_can_name_a_path_on_the_server(name, connect, tmp_path):
    path = tmp_path / "private.csv"
    path.write_text("time_ns,h\n0,1\n1,0.5\n")
    client, name = connect(DSUWB_UPLOAD_DIR=str(tmp_path / "uploads")), name.format(path=path)
    (tmp_path / "uploads").mkdir()
    preview = {"channel_file": name, "channel_file_spacing_ns": "1", "channel_file_columns": "auto"}
    answers = (
        poll(client, f"{SMALL}&channel_file={name}")["notices"][0],
        poll(client, f"{SMALL}&pin=channel_file%3D{name}", running=False)["notices"][0],
        poll(client, SMALL, setting(channel_file=name))["refusal"]["message"],
        client.get("/api/export/channel.csv", query_string={"query": f"channel_file={name}"}).json["message"],
        client.post(
            "/api/settings", data=f'{{"format": 1, "settings": {{"channel_file": "{name}"}}}}', **BYTES
        ).json["notices"][0],
        client.post("/api/channel/preview", json=preview).json["question"],
    )
    assert all("takes only an uploaded file" in answer for answer in answers)


def test_an_upload_lives_apart_from_the_cache_and_a_missing_one_says_so(connect, tmp_path):
    client = connect(DSUWB_UPLOAD_DIR=str(tmp_path))
    name = client.post("/api/channel", data=b"time_ns,h\n0,1\n1,0.5\n", **BYTES).json["channel_file"]
    assert poll(client, f"{SMALL}&channel_file={name}")["notices"] == []
    (stored,) = tmp_path.iterdir()
    stored.unlink()
    (notice,) = poll(client, f"{SMALL}&channel_file={name}&users=2")["notices"]
    assert "missing from this server" in notice


def test_the_settings_file_of_format_1_loads_on_the_page(connect):
    content = (FIXTURES / "format1" / "settings.json").read_bytes()
    reply = connect().post("/api/settings", data=content, **BYTES).json
    assert reply["notices"] == []
    assert reply["link"].startswith("snr?format=1&seed=7&users=5&sir_db=-10&")


@pytest.mark.parametrize("prefix", ["", "/lab/uwb"])
def test_the_password_guards_every_route_but_the_health_check(prefix, connect):
    client = connect(DSUWB_PASSWORD="sésame", DSUWB_URL_PREFIX=prefix)

    def basic(password):
        return {"Authorization": "Basic " + base64.b64encode(f"anyone:{password}".encode()).decode()}

    paths = {rule.rule for rule in client.application.url_map.iter_rules()} - {"/healthz"} | {
        "/assets/base.css",
        "/healthz/x",
    }
    assert len(paths) > 12
    for path in paths:
        for headers in ({}, basic("sesame"), {"Authorization": "Bearer x"}):
            assert {
                client.open(prefix + path, method=method, headers=headers).status_code
                for method in ("GET", "POST")
            } == {401}
    assert client.get(f"{prefix}/healthz").json["status"] == client.get("/healthz").json["status"] == "ok"
    assert f'src="{prefix}/assets/main.mjs' in client.get(f"{prefix}/rank", headers=basic("sésame")).text
    assert not client.application.debug


def test_the_simulator_works_without_dash_or_flask():
    check = "import sys, dsuwb; assert not {'dash', 'flask'} & set(sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0


def test_an_export_of_a_pins_chart_holds_that_chart_alone(connect):
    client, pin = connect(), f"{SMALL}&users=3"
    both = f"{SMALL}&pin={quote(pin, safe='')}"
    eventually(lambda: poll(client, both)["progress"]["status"] == "done")

    def export(query, chart, kind="csv"):
        return client.get(f"/api/export/convergence.{kind}", query_string={"query": query, "chart": chart})

    assert export(both, "sinr-pin0").text == export(pin, "sinr").text != export(SMALL, "sinr").text
    assert export(both, "sinr-pin0", "settings").json["settings"]["users"] == 3
    assert "names no pin" in export(both, "sinr-pin1").json["message"]
    assert "there is none for 'snir'" in export(both, "snir").json["message"]
