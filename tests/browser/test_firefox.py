"""The main path in Firefox. Playwright drives only its own build, so this goes through Marionette."""

import json
import os
import shutil
import subprocess

import pytest
from marionette_driver import By, Keys
from marionette_driver.geckoinstance import DesktopInstance, GeckoInstance
from marionette_driver.marionette import Marionette

import dsuwb
from tests.support import eventually, values
from tests.support.handouts import SMALL_TALK, SMALL_TALKS_LINK, published
from tests.support.servers import Server, free_port, kill_tree

SMALL = {"runs": 2, "symbols": 60, "receivers": "jio_rls,mmse"}
# Without name look-ups, none of Firefox's own services can reach out. The server's address needs none.
_OFFLINE = {
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
}
_DRAWN = """const plot = document.querySelector('[data-chart="sinr"] .js-plotly-plot');
    return plot?.data?.find(({meta}) => meta?.series === "jio_rls" && meta.pin === arguments[0][0])?.y;"""


@pytest.fixture
def firefox(tmp_path):
    program = next(
        filter(None, map(shutil.which, (os.environ.get("FIREFOX", "firefox"), "firefox-esr"))), None
    )
    if program is None:
        message = "THE FIREFOX TEST DID NOT RUN. Install Firefox, or name it in FIREFOX."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(message)
    port = free_port()
    quiet = (
        GeckoInstance.required_prefs | DesktopInstance.desktop_prefs | _OFFLINE | {"marionette.port": port}
    )
    quiet |= {
        name: "" for name, value in quiet.items() if "(server)" in str(value) or "{server}" in str(value)
    }
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in quiet.items())
    (tmp_path / "user.js").write_text("".join(lines))
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", tmp_path]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        browser = Marionette("127.0.0.1", port=port)
        browser.raise_for_port(timeout=120)
        browser.start_session()
        browser.timeout.implicit = 60
        browser.set_window_rect(width=1366, height=850)
        yield browser
        browser.delete_session()
    finally:
        kill_tree(process)


def test_slide_pin_present_and_learn(firefox):
    def find(selector):
        return firefox.find_element(By.CSS_SELECTOR, selector)

    def shows(*pin, **settings):
        expected = list(values(dsuwb.run("convergence", SMALL, **settings), "jio_rls").values())
        eventually(lambda: firefox.execute_script(_DRAWN, [pin], sandbox=None) == expected)

    with Server() as server:
        firefox.navigate(server.url + "?runs=2&symbols=60&receivers=jio_rls,mmse")
        shows()
        find("#pin").click()
        find('[data-control="users"] [role="slider"]').send_keys(Keys.ARROW_RIGHT)
        shows(users=8)
        shows(0)
        find("#present").click()
        assert find('[data-focus] .curve-labels [data-series="mmse"]').text == "MMSE bound"
        find("#end-presenting").click()
        eventually(find("#about .onward").is_displayed)
        find("#about .onward").click()
        find('[data-figure="spreading"] input').send_keys(Keys.END)
        assert find('[data-figure="spreading"] dd').text == "−11.1 dB"
        assert find(".article math").rect["width"] > 0


def test_a_published_talk_opens_from_a_disk(firefox, tmp_path):
    def find(selector):
        return firefox.find_element(By.CSS_SELECTOR, selector)

    def rake():
        script = 'return document.querySelector(".js-plotly-plot")?.data?.find(own => own.name === "RAKE");'
        return firefox.execute_script(script, sandbox=None) or {}

    firefox.navigate(published(SMALL_TALK, tmp_path).as_uri())
    find('[aria-label="Next slide"]').click()
    find("#stage input").send_keys(Keys.ARROW_RIGHT)
    expected = list(values(dsuwb.run("convergence", SMALL_TALKS_LINK, users=7), "rake").values())
    eventually(lambda: rake().get("y") == pytest.approx(expected, rel=1e-4))
    find(".graph").send_keys(Keys.ARROW_RIGHT)
    assert find(".hovertext").get_property("textContent")
    find('[data-series="rake"]').click()
    eventually(lambda: rake().get("visible") == "legendonly")
