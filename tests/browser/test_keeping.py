"""What a viewer has set or pinned stays so; and the page meets them halfway."""

import dsuwb

SMALL = {"runs": 2, "symbols": 60, "receivers": "rake,mmse"}
LINK = "?runs=2&symbols=60&receivers=rake,mmse"


def test_settings_and_pins_outlast_pages_whose_defaults_they_are(tab_at):
    chosen = {"snr_db": "18", "users": "5", "jio_rls.v": "1"}
    tab = tab_at(f"{LINK}&snr_db=18&users=5&jio_rls.v=1").settle()
    tab.press("Pin")
    tab.page.locator('[data-fold="Runs"] summary').click()
    tab.enter("runs", "50")
    tab.until(lambda: tab.query["runs"] == "50")
    for page in ("users", "sir", "sweep", "inside", "glossary", "convergence"):
        tab.visit(page)
    tab.settle()
    assert tab.query.items() >= (chosen | {"runs": "50"}).items()
    tab.shows("sinr", dsuwb.run("convergence", SMALL | chosen), "rake", "sinr_db", pin=0)


def test_a_box_refuses_a_comma_that_could_mean_two_things(tab_at):
    tab = tab_at(LINK).settle()
    tab.page.locator('[data-fold="Runs"] summary').click()
    tab.enter("symbols", "1,500")
    tab.until(lambda: "Symbols cannot tell what '1,500' means" in tab.page.inner_text("#refusal"))
    assert tab.query["symbols"] == "60"


def test_on_a_phone_a_swipe_scrolls_and_the_settings_leave_the_plot_in_sight(open_tab):
    phone = {"viewport": {"width": 390, "height": 700}, "has_touch": True, "is_mobile": True}
    tab = open_tab(LINK, **phone, color_scheme="dark").settle()

    def paper():
        return tab.page.evaluate("document.querySelector('#cards .js-plotly-plot').layout.paper_bgcolor")

    assert paper() == "#1b2027"
    tab.press("Light or dark")
    tab.until(lambda: paper() == "#ffffff")
    assert tab.page.evaluate("document.documentElement.scrollWidth") == 390
    page, area = tab.page, tab.page.locator('[data-chart="ber"] .nsewdrag').first
    area.scroll_into_view_if_needed()
    box, scrolled = area.bounding_box(), page.evaluate("scrollY")
    touch = page.context.new_cdp_session(page)
    for kind, rise in (("touchStart", 0), *(("touchMove", 20 * step) for step in range(1, 6))):
        point = {"x": box["x"] + 100, "y": box["y"] + 120 - rise}
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchCancel", "touchPoints": []})
    assert page.evaluate("scrollY") > scrolled + 50

    tab.press("Settings")

    def is_in_sight():
        plot, sheet = area.bounding_box(), page.locator("#settings-sheet").bounding_box()
        return plot["y"] >= 0 and plot["height"] > 200 and plot["y"] + plot["height"] + 40 < sheet["y"]

    tab.until(is_in_sight)
    assert tab.control("users").bounding_box()["y"] < 650
    tab.slide("users")
    tab.until(lambda: tab.query.get("users") == "8")
