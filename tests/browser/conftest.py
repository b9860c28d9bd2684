import os

import pytest

from tests.browser.tab import Tab
from tests.support.servers import NoBrowserError, Server, chromium


@pytest.fixture(scope="session")
def browser():
    try:
        with chromium() as launched:
            yield launched
    except NoBrowserError as error:
        message = f"THE BROWSER TESTS DID NOT RUN. Install Chromium, or name it in CHROMIUM. ({error})"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(message)


@pytest.fixture(scope="session")
def server(own_folders, browser):
    with Server() as running:
        yield running


@pytest.fixture
def open_tab(browser, server):
    """Each tab is a browser of its own. All must stay free of console errors and of outside requests."""
    tabs = []

    def open_tab(link, at=server, **options):
        tabs.append(Tab(browser, at.url, **options))
        return tabs[-1].open(link)

    yield open_tab
    for tab in tabs:
        tab.close()
    assert [problem for tab in tabs for problem in tab.problems] == []


@pytest.fixture(scope="session")
def shared_tab(browser, server):
    tab = Tab(browser, server.url).open("nowhere").settle()
    yield tab
    tab.close()


@pytest.fixture
def tab_at(shared_tab):
    """One tab for many tests, far cheaper than ``open_tab``. It rests on an empty page between them."""

    def tab_at(link, width=1366, height=768):
        shared_tab.page.set_viewport_size({"width": width, "height": height})
        return shared_tab.move_to(link)

    yield tab_at
    shared_tab.page.context.set_offline(False)
    shared_tab.page.mouse.move(0, 0)
    shared_tab.move_to("nowhere").settle()
    problems, shared_tab.problems[:] = list(shared_tab.problems), []
    assert problems == []
