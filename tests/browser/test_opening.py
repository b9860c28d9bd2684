"""The first screen, and the opening view on its way through the pages."""

import dsuwb
from dsuwb.experiments.stored import stored_run
from tests.support.servers import Server

SIX = "full_nsg,full_rls,mswf_rls,jio_nsg,jio_rls,mmse"
SLIDERS = ("users", "snr_db", "sir_db", "rank", "jio_nsg.step_t", "jio_nsg.step_w", "step", "v", "forgetting")
SMALL = "opening=yes&runs=2&symbols=60"


def test_the_first_screen_answers_from_the_stored_run_and_all_of_it_is_in_sight(open_tab, tmp_path):
    stored = stored_run("opening").report
    with Server(DSUWB_CACHE_DIR=tmp_path, DSUWB_WORKERS=1) as server:
        tab = open_tab("", at=server, viewport={"width": 1280, "height": 720})
        page = tab.page
        tab.press("Stop")
        tab.until(lambda: page.inner_text("#progress-text").startswith("Stored curves · Stopped"))
        tab.until(lambda: tab.drawn("ber", "jio_rls", "ber_predicted_90"))
        assert tab.drawn("sinr", "jio_rls", "sinr_db") == list(stored.curves()["jio_rls", "sinr_db"].value)
        assert page.inner_text("#finding") == stored.finding
        assert (tab.query["preset"], tab.query["receivers"]) == ("best_reading", SIX)
        assert page.is_disabled("#reset-all")

        floor = page.locator("#side > footer").bounding_box()["y"]
        for box in (tab.control(name).bounding_box() for name in SLIDERS):
            assert 0 < box["y"] < box["y"] + box["height"] <= floor
        for chart in ("ber", "sinr"):
            card = page.locator(f'[data-chart="{chart}"]')
            plot = card.locator(".nsewdrag").bounding_box()
            assert plot["height"] >= 300
            assert plot["y"] + plot["height"] < 680
            assert (card.locator(".curve-labels button").count(), card.locator(".legend").count()) == (6, 0)
        scoreboard = page.locator('[data-table="scoreboard"]').bounding_box()["y"]
        assert scoreboard < min(750, page.locator('[data-chart="runs"]').bounding_box()["y"])
        tab.close()


def test_the_opening_view_outlasts_a_slider_the_menu_back_and_a_reset(tab_at):
    def shows(page, **wanted):
        tab.until(lambda: tab.query.items() >= wanted.items() and "format" in tab.query)
        assert tab.page.get_attribute("body", "data-page") == page

    tab = tab_at(f"?{SMALL}").settle()
    tab.slide("users")
    shows("convergence", users="8", preset="best_reading", receivers=SIX)
    tab.settle().visit("snr")
    five = SIX.removeprefix("full_nsg,")
    shows("snr", users="8", preset="best_reading", receivers=five, points="2,5,8,11,14,17")
    tab.page.go_back()
    tab.shows("sinr", dsuwb.run("convergence", tab.page.url), "jio_nsg", "sinr_db")
    shows("convergence", users="8", preset="best_reading", receivers=SIX)

    tab.control("preset").get_by_text("Tuned", exact=True).click()
    shows("convergence", preset="tuned")
    tab.until(lambda: "Every value tuned" in tab.control("preset").inner_text())
    tab.press("Reset all (4)")
    tab.until(lambda: "users" not in tab.query)
    shows("convergence", preset="best_reading", receivers=SIX)


def test_the_charts_stay_put_when_the_finding_gets_shorter(tab_at):
    tab = tab_at(f"?{SMALL}", width=1000).settle()
    finding, card = tab.page.inner_text("#finding"), tab.page.locator('[data-chart="ber"]')
    top = card.bounding_box()["y"] - tab.page.locator("#strip").bounding_box()["height"]
    tab.move_to("?runs=2&symbols=60&receivers=mmse").settle()
    assert len(tab.page.inner_text("#finding")) < len(finding)
    assert card.bounding_box()["y"] - tab.page.locator("#strip").bounding_box()["height"] == top


def test_a_shared_slider_shows_each_receivers_value_and_no_box_is_clipped(tab_at):
    tab = tab_at("?runs=1&symbols=40&preset=tuned&receivers=full_rls,mswf_rls,jio_rls_auto").settle()
    marks = tab.control("forgetting").get_by_role("img")
    assert marks.all_inner_texts() == ["0.99975", "0.999975", "0.99998"]
    assert marks.first.get_attribute("title") == "Full-rank RLS: 0.99975"
    box = tab.control("forgetting").get_by_role("textbox")
    assert box.input_value() == ""
    tab.enter("forgetting", "0.999975")
    tab.until(lambda: marks.count() == 0)
    assert box.evaluate("box => [box.value, box.scrollWidth <= box.clientWidth]") == ["0.999975", True]
