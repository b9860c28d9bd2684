"""The glossary, the introduction, the menu and the lessons."""

import dsuwb
from dsuwb.teaching.introduction import FIGURES
from dsuwb.teaching.lessons import LESSONS
from dsuwb.web.components.lesson_card import lesson_link

LINK = "?runs=2&symbols=60&receivers=rake,mswf_nsg"


def test_the_first_page_explains_itself_on_hover_focus_and_tap(open_tab):
    tab = open_tab(LINK, has_touch=True).settle()
    page = tab.page

    def tip_says(text):
        tab.until(lambda: page.locator("#tip").is_visible() and text in page.inner_text("#tip"))

    assert "arXiv:1305.2974" in page.inner_text("#about")
    page.locator("#about .term", has_text="DS-UWB").hover()
    tip_says("direct-sequence ultra-wideband")
    tab.control("receivers").get_by_role("checkbox", name="MSWF-NSG").focus()
    tip_says("MSWF: multistage Wiener filter; NSG: normalised stochastic gradient")
    page.keyboard.press("Escape")
    assert page.locator("#tip").is_hidden()
    tab.control("snr_db").locator(".term").tap()
    tip_says("In links and commands: snr_db")
    page.locator('[data-table="scoreboard"] .term', has_text="RAKE").tap()
    tip_says("matched to our signature")

    rare = tab.control("receivers").get_by_text("WL-MMSE bound")
    assert rare.is_hidden()
    tab.press("More…")
    rare.click()
    tab.until(lambda: "wl_mmse" in tab.query["receivers"])

    page.get_by_role("link", name="Read the introduction").click()
    figure = page.locator('[data-figure="near_far"]')
    drawn = figure.locator("path.dots").first.get_attribute("d")
    figure.get_by_role("slider").press("End")
    (sinr, *_) = FIGURES["near_far"](1).frames({})[-1].readings
    assert figure.locator("dd").first.inner_text() == sinr.text
    assert figure.locator("path.dots").first.get_attribute("d") != drawn
    tab.until(lambda: page.locator("[data-figure] input[type=range]").count() == len(FIGURES) == 8)
    tab.press("Draw them all again")
    (other, *_) = FIGURES["near_far"](2).frames({})[-1].readings
    tab.until(lambda: figure.locator("dd").first.inner_text() == other.text != sinr.text)


def test_a_lesson_asks_first_shows_one_chart_and_leads_on(tab_at):
    lesson = LESSONS["step"]
    tab = tab_at("?lesson=step&runs=2&symbols=100").settle()
    page = tab.page
    assert page.inner_text("h1") == lesson.question
    assert "Preset: Paper" in page.inner_text("#lesson")
    assert page.locator("#finding").is_hidden()
    assert (page.locator("[data-chart]").count(), page.locator("[data-control]").count()) == (1, 1)
    tab.enter("step", "1")
    expected = dsuwb.run("convergence", lesson.settings, step=1, runs=2, symbols=100)
    tab.shows("sinr", expected, "full_nsg", "sinr_db")
    assert page.locator(".outcome").is_hidden()
    tab.press(lesson.choices[0])
    assert page.inner_text("#verdict") == f"Not quite. The answer is: “{lesson.choices[lesson.answer]}”."
    assert page.locator(".outcome").is_visible()

    page.get_by_role("link", name="Next").click()
    lesson = LESSONS["constraint"]
    tab.press(lesson.choices[lesson.answer])
    assert page.locator(".outcome").is_hidden()
    tab.press("Do it for me")
    tab.until(lambda: "two minima" in page.inner_text('[data-chart="cost"] h2'))
    assert page.inner_text("#verdict").startswith("Your prediction was right")
    tab.press("Explore freely")
    assert "Known signature" in page.locator('[data-chart="diagram"]').text_content()
    assert "lesson" not in tab.query


def test_the_introduction_opens_on_a_figure_that_plays(tab_at):
    page = tab_at("introduction").page
    room = page.locator("[data-figure=room]")
    room.get_by_role("button", name="Play").click()
    assert room.bounding_box()["y"] < 400
    room.get_by_text("Bits heard 8").wait_for()


def test_homework_on_a_phone_shows_its_verdict_and_is_shared_from_its_start(tab_at):
    lesson = LESSONS["near_far"]
    link = lesson_link("near_far").replace("runs=40", "runs=2").replace("runs%3D40", "runs%3D2")
    tab = tab_at(link, 390, 780).settle()
    page = tab.page
    tab.press(lesson.choices[0])
    tab.press("Do it for me")
    page.locator(".curve-labels span", has_text="before").first.wait_for()
    tab.until(page.locator(".outcome").is_visible)
    chart, verdict = page.locator("main").bounding_box(), page.locator("#verdict").bounding_box()
    assert chart["y"] + chart["height"] <= verdict["y"] < 600

    page.set_viewport_size({"width": 1366, "height": 768})
    tab.press("Share")
    shared = page.inner_text("#share-link")
    assert "near_far_db=10" in page.url
    assert "lesson=near_far" in shared
    assert "near_far_db" not in shared
