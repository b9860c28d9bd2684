"""Building and giving a talk, and the published file with no network."""

import pytest

import dsuwb
from dsuwb.output.files.talks import read_talk
from tests.browser.tab import Tab
from tests.support import values
from tests.support.handouts import SMALL_TALK, SMALL_TALKS_LINK, exhibits_in, published

DRAWN = """name => document.querySelector(".js-plotly-plot")?.data?.find(own => own.name === name)"""


def test_a_talk_is_built_reordered_saved_and_given(open_tab):
    tab = open_tab("?runs=2&symbols=60&receivers=rake,full_rls&users=4").settle()
    page = tab.page
    tab.press("Add to talk")
    page.get_by_text("Added as slide 1").wait_for()
    tab.visit("introduction")
    figure = page.locator("figure:has([data-figure=near_far])")
    figure.get_by_role("slider").press("End")
    figure.get_by_text("Save").click()
    assert "The others are louder by 14 dB" in tab.download(figure.get_by_text("As SVG")).path().read_text()
    figure.get_by_text("Add to talk").click()
    page.get_by_role("link", name="Open your talk").click()
    tab.press("Add a slide")
    page.get_by_label("Title of slide 3").fill("<b>Hello</b>")
    tab.press("Move slide 3 up")
    tab.until(lambda: "Hello" in page.get_by_label("Title of slide 2").input_value())
    tab.press("Remove slide 1")
    tab.until(lambda: page.locator(".talk li").count() == 2)
    tab.press("Undo")
    page.get_by_label("Caption of slide 3").fill("Loud")
    page.reload()
    saved = read_talk(tab.download(page.get_by_role("button", name="Save")).path().read_bytes())
    assert [(slide.title, slide.caption) for slide in saved.slides] == [
        ("SINR of the filter in force", ""),
        ("<b>Hello</b>", ""),
        ("A loud neighbour drowns us", "Loud"),
    ]

    tab.press("Present")
    tab.control("users").get_by_role("slider").press("ArrowRight")
    tab.shows("sinr", dsuwb.run("convergence", SMALL_TALKS_LINK, users=5), "rake", "sinr_db")
    assert page.inner_text(".pager span") == "1 / 3"
    page.keyboard.press("PageDown")
    tab.until(lambda: page.inner_text("#slide h1") == "<b>Hello</b>")
    page.keyboard.press("ArrowRight")
    assert page.locator(".exhibit .leafing b").inner_text() == "14 dB"
    page.reload()
    assert page.inner_text(".caption").strip() == "Loud"
    page.keyboard.press("Escape")
    page.get_by_label("Title of slide 3").wait_for()

    page.locator(".talk input[type=file]").set_input_files(SMALL_TALK)
    page.get_by_text("Undo brings that back").wait_for()
    assert len(exhibits_in(tab.download(page.get_by_role("button", name="Publish")).path().read_bytes())) == 3


@pytest.fixture
def open_published(browser, tmp_path):
    tabs = []

    def open_published(slide, **options):
        tabs.append(Tab(browser, published(SMALL_TALK, tmp_path).as_uri(), offline=True, **options))
        return tabs[-1].open(f"#{slide}")

    yield open_published
    for tab in tabs:
        tab.close()
    assert [problem for tab in tabs for problem in tab.problems] == []


def shows_users(tab, users):
    expected = list(values(dsuwb.run("convergence", SMALL_TALKS_LINK, users=users), "rake").values())
    tab.until(lambda: (tab.page.evaluate(DRAWN, "RAKE") or {}).get("y") == pytest.approx(expected, rel=1e-4))
    return expected


def test_a_published_talk_works_by_keyboard_with_no_network(open_published):
    tab = open_published(1)
    page = tab.page
    page.wait_for_selector("body[data-slide=words]")
    page.keyboard.press("ArrowRight")
    shows_users(tab, 4)
    assert "Computed ahead" in page.inner_text("#stage")
    page.get_by_role("button", name="Full-rank RLS").press("Enter")
    page.get_by_role("slider").press("ArrowRight")
    sinr = shows_users(tab, 7)
    assert page.evaluate(DRAWN, "Full-rank RLS")["visible"] == "legendonly"
    page.locator(".graph").press("ArrowRight")
    spoken = tab.until(lambda: page.locator(".spoken").text_content()).replace("−", "-")
    assert "RAKE" in spoken
    assert float(spoken.rpartition(": ")[2]) == pytest.approx(sinr[0], abs=1e-3)
    page.keyboard.press("PageDown")
    assert page.inner_text(".exhibit .leafing b") == "10 dB"
    page.keyboard.press("PageDown")
    page.locator("#scrubber").press("End")
    assert page.inner_text("#read-out").startswith("Symbol 60")


def test_a_published_talk_answers_to_taps_on_a_phone(open_published):
    tab = open_published(2, viewport={"width": 390, "height": 780}, has_touch=True, is_mobile=True)
    page = tab.page
    shows_users(tab, 4)
    page.get_by_role("button", name="Full-rank RLS").tap()
    tab.until(lambda: page.evaluate(DRAWN, "Full-rank RLS").get("visible") == "legendonly")
    on_the_curve = """path => {
        const {x, y} = path.getPointAtLength(path.getTotalLength() / 2).matrixTransform(path.getScreenCTM());
        return [x, y];
    }"""
    page.touchscreen.tap(*page.locator(".js-line").last.evaluate(on_the_curve))
    assert "RAKE" in page.locator(".hovertext").text_content()
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.get_by_role("button", name="Next slide").tap()
    page.get_by_text("3 / 4").wait_for()
