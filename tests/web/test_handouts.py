"""Publishing a talk, from the command line and as the server's job."""

from contextlib import closing

import pytest

import dsuwb
from dsuwb.cli import main
from dsuwb.core.environment import Environment
from dsuwb.jobs.setup import start_scheduler
from dsuwb.web.factory import create_app
from dsuwb.web.handout import exhibits
from dsuwb.web.live.slides import view_of
from dsuwb.web.routes import talks
from tests.support import eventually, values
from tests.support.handouts import SMALL_TALK, SMALL_TALKS_LINK, exhibits_in, published

BYTES = {"content_type": "application/octet-stream"}


@pytest.fixture
def scheduler():
    with closing(start_scheduler(Environment.read())) as running:
        yield running


@pytest.fixture
def client(scheduler):
    return create_app(scheduler).server.test_client()


def outcome(client, talk):
    """The file, or the reply that refused it."""
    started = client.post("/api/handouts", data=talk, **BYTES)
    if started.status_code != 200:
        return started
    address = f"/api/handouts/{started.json['ticket']}"
    last = eventually(lambda: (reply := client.post(address)).json.get("bytes", True) and reply)
    return client.get(address) if last.status_code == 200 else last


def test_each_stop_of_a_slider_is_the_simulation_at_that_setting(tmp_path):
    users, neighbour, run = exhibits_in(published(SMALL_TALK, tmp_path).read_bytes())
    assert [stop["text"] for stop in users["stops"]] == ["1", "4", "7", "10", "13", "16", "19"]
    assert users["start"] == 1
    for stop in users["stops"]:
        expected = values(dsuwb.run("convergence", SMALL_TALKS_LINK, users=stop["text"]), "rake")
        (drawn,) = (own for own in stop["figures"]["dark"]["data"] if own.get("name") == "RAKE")
        assert drawn["y"] == pytest.approx(list(expected.values()), rel=1e-4)
    assert len({str(stop["figures"]["light"]["layout"]["yaxis"]) for stop in users["stops"]}) == 1
    assert neighbour["figure"]["frames"][neighbour["figure"]["start"]]["text"] == "10 dB"
    assert all("outputs" in stop["film"] and "filters" not in stop["film"] for stop in run["stops"])


def test_the_server_makes_the_same_file_as_the_command(client, tmp_path):
    assert outcome(client, SMALL_TALK.read_bytes()).data == published(SMALL_TALK, tmp_path).read_bytes()


def test_ten_slides_stay_under_8_mb_because_a_large_one_loses_stops(tmp_path, monkeypatch):
    whole = published(SMALL_TALK, tmp_path).read_bytes()
    assert len(whole) + 10 * exhibits._SLIDE_BYTES < 8e6
    monkeypatch.setattr(exhibits, "_SLIDE_BYTES", 1)
    users, *_ = exhibits_in(published(SMALL_TALK, tmp_path).read_bytes())
    assert ([stop["text"] for stop in users["stops"]], users["start"]) == (["4"], 0)


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        ("?users=0", "takes a whole number from 1 to 64"),
        ("?colour=red&users=3", "no setting 'colour'"),
        ("trackin?users=3", "no page 'trackin'"),
        ("?runs=1&symbols=40&receivers=rake&chart=snir&controls=", "and not 'snir'"),
        ("?controls=colour", "no control 'colour'"),
        ("introduction?chart=cat", "and not 'cat'"),
        ("introduction?chart=near_far&at=11", "stops at -10, -8"),
    ],
)
def test_a_faulty_link_names_its_slide_and_publishes_nothing(link, cause, tmp_path, capsys):
    (tmp_path / "talk.md").write_text(f"# Words\n\n# Chart\n\nhttp://localhost:8050/{link}\n")
    assert main(["publish", str(tmp_path / "talk.md")]) == 2
    message = capsys.readouterr().err
    assert "Slide 2: " in message
    assert cause in message
    assert not (tmp_path / "talk.html").exists()


def test_the_server_limits_work_and_size(client, monkeypatch):
    long = b"# A\n\nhttp://localhost:8050/?runs=10000&symbols=3000\n" * 20
    assert "the server allows" in outcome(client, long).json["message"]
    monkeypatch.setattr(talks, "MAX_HANDOUT_BYTES", 1_000_000)
    assert "limit of 1 MB" in outcome(client, b"# Words").json["message"]
    assert client.post("/api/handouts/unknown").status_code == 404


def test_the_next_slide_is_computed_while_this_one_shows(client, scheduler):
    ahead = "./?format=1&runs=3&symbols=47&receivers=rake"
    request = {"viewer": "lecturer", "page": "talk", "query": "", "ahead": ahead}
    eventually(lambda: client.post("/api/live", json=request).json["next"] is None)
    (job,) = scheduler.watch("onlooker", view_of(ahead, 60).plans(), running=False)
    eventually(lambda: job.admitted)
    assert job.finished
