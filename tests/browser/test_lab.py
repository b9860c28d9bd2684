"""A server that is killed, guarded, placed under a prefix, or given a plugin."""

from types import SimpleNamespace

import dsuwb
from tests.support import eventually
from tests.support.servers import Server

PLUGIN = """
import dsuwb

@dsuwb.register_receiver("own", label="<i>Own</i>", parameters={"gain": dsuwb.Parameter(1, 1, 3)})
class Own:
    def __init__(self, signature, gain):
        if gain == 3:
            raise ValueError("too <b>loud</b>")
        self.filter = gain * signature

    def update(self, window, signature):
        pass
"""


def test_a_killed_server_resumes_and_the_page_recovers(open_tab, tmp_path):
    settings = {"runs": 300, "symbols": 500, "receivers": "jio_rls,mswf_rls,mmse"}
    with Server(DSUWB_CACHE_DIR=tmp_path, DSUWB_WORKERS=1) as server:
        tab = open_tab("?" + "&".join(f"{name}={value}" for name, value in settings.items()), at=server)
        tab.until(lambda: server.health()["simulated_runs"] >= 3 * 40)
        before = server.health()["simulated_runs"]
        server.kill()
        assert before < 3 * 300
        tab.until(lambda: "keeps trying" in tab.page.inner_text("#failure"))
        server.start()
        tab.settle().shows("sinr", dsuwb.run("convergence", settings), "jio_rls", "sinr_db")
        assert 0 < server.health()["simulated_runs"] <= 3 * 300 - 3 * 20
        assert tab.page.locator("#failure").is_hidden()
        tab.problems[:] = [problem for problem in tab.problems if problem.startswith("outside")]


def test_password_prefix_plugin_and_a_closed_tab(open_tab, tmp_path):
    (tmp_path / "own.py").write_text(PLUGIN)
    with Server(
        "--plugin", str(tmp_path / "own.py"), DSUWB_PASSWORD="secret", DSUWB_URL_PREFIX="/lab/uwb"
    ) as server:
        prefixed, credentials = (
            SimpleNamespace(url=server.url + "lab/uwb/"),
            {"username": "anyone", "password": "secret"},
        )
        tab = open_tab(
            "snr?runs=2&symbols=50&points=5,10&signature=known", at=prefixed, http_credentials=credentials
        ).settle()
        tab.visit("convergence")
        tab.until(lambda: tab.drawn("sinr", "own", "sinr_db"))
        assert "<i>Own</i>not from the paper" in [row[0] for row in tab.table("scoreboard")]

        tab.page.locator("[data-fold] summary", has_text="<i>Own</i>").click()
        tab.slide("own.gain")
        tab.until(lambda: [row[-1] for row in tab.table("details") if "Own" in row[0]] == ["2.00"])
        tab.slide("own.gain")
        tab.until(lambda: "ValueError: too <b>loud</b> (own.py, line 8)" in tab.page.inner_text("#failure"))
        assert tab.drawn("sinr", "jio_rls", "sinr_db")

        tab.open("?runs=10000&receivers=jio_rls")
        tab.until(lambda: server.health()["running_jobs"] == 1)
        tab.close()
        eventually(lambda: server.health()["running_jobs"] == 0)
        assert server.health()["simulated_runs"] < 10_000


def answer_once(tab, pattern, **response):
    """The next such request gets this answer in the server's place. Returns the requests that got it."""
    answered = []
    tab.page.route(pattern, lambda route: answered.append(route.fulfill(**response)), times=1)
    return answered


def test_the_page_waits_for_a_busy_server(open_tab):
    tab = open_tab("complexity").settle()
    busy = {"status": 503, "headers": {"Retry-After": "1"}, "json": {"message": "Busy."}}
    card = tab.page.locator("[data-chart]").first
    card.get_by_text("Save").press("Enter")
    answered = answer_once(tab, "**/api/figure/*.preview?*", **busy)
    card.get_by_role("button", name="Figure as").press("Enter")
    tab.page.wait_for_selector('#figure-preview[aria-busy="false"] img')
    answered_too = answer_once(tab, "**/api/figure/*.pdf?*", **busy)
    saved = tab.download(tab.page.get_by_role("button", name="Save PDF"))
    assert (saved.path().read_bytes()[:4], len(answered + answered_too)) == (b"%PDF", 2)
    assert tab.page.text_content("#figure-message") == ""
    tab.problems[:] = [problem for problem in tab.problems if "503" not in problem]


def test_a_figure_of_the_introduction_comes_after_a_passing_failure(open_tab):
    tab = open_tab("glossary")
    failure = {"figure": None, "finished": True, "failed": True, "message": "The cluster was lost."}
    answer_once(tab, "**/api/introduction/*", json=failure)
    tab.open("introduction")
    first = tab.page.locator("[data-figure]").first
    first.get_by_text("The cluster was lost.").wait_for()
    first.locator("input[type=range]").wait_for()
