from playwright.sync_api import expect

import dsuwb

SMALL = {"runs": 2, "symbols": 60, "receivers": "full_nsg,jio_nsg,jio_rls"}
LINK = "?runs=2&symbols=60&receivers=full_nsg,jio_nsg,jio_rls"
SLIDERS = ("users", "snr_db", "sir_db", "rank", "jio_nsg.step_t", "jio_nsg.step_w", "step", "v", "forgetting")


def expected(tab):
    return dsuwb.run("convergence", tab.page.url)


def test_curves_refine_and_can_be_stopped(tab_at):
    tab = tab_at("?seed=4242&runs=10000&receivers=jio_rls")
    first = tab.until(lambda: tab.drawn("sinr", "jio_rls", "sinr_db"))
    tab.until(lambda: tab.drawn("sinr", "jio_rls", "sinr_db") != first)

    tab.press("Stop")
    tab.until(lambda: tab.page.inner_text("#progress-text").startswith("Stopped at"))
    runs = int(tab.page.get_attribute("body", "data-runs"))
    tab.press("Resume")
    tab.until(lambda: int(tab.page.get_attribute("body", "data-runs")) > runs)


def test_each_slider_changes_the_result(tab_at):
    tab = tab_at(LINK).settle()
    watched = {"jio_nsg.step_t": "jio_nsg", "jio_nsg.step_w": "jio_nsg", "step": "full_nsg"}
    for name in SLIDERS:
        series = watched.get(name, "jio_rls")
        before = tab.until(lambda series=series: tab.drawn("sinr", series, "sinr_db"))
        tab.slide(name, "ArrowLeft")
        tab.until(lambda name=name: name in tab.query)
        tab.shows("sinr", expected(tab), series, "sinr_db")
        assert tab.drawn("sinr", series, "sinr_db") != before, name
        tab.until(lambda name=name: tab.control(name).get_by_role("textbox").input_value() == tab.query[name])

    tab.control("users").get_by_role("button").click()
    tab.until(lambda: "users" not in tab.query)
    tab.press("More runs")
    tab.until(lambda: tab.page.inner_text("#progress-text") == "Done: 4 runs")


def test_fast_dragging_ends_on_the_last_settings_curves(tab_at):
    tab = tab_at(LINK).settle()
    track, thumb = (
        tab.control("users").locator(".mantine-Slider-track").bounding_box(),
        tab.control("users").get_by_role("slider"),
    )
    thumb.hover()
    tab.page.mouse.down()
    for share in (0.9, 0.1, 0.7, 0.05, 0.8, 0.3, 0.6, 11 / 31):
        tab.page.mouse.move(track["x"] + share * track["width"], track["y"], steps=3)
        tab.page.wait_for_timeout(70)
    tab.page.mouse.up()
    tab.until(lambda: tab.query.get("users") == "12")
    tab.settle().shows("sinr", dsuwb.run("convergence", SMALL, users=12), "jio_rls", "sinr_db")
    assert thumb.get_attribute("aria-valuenow") == "12"


def reported_slides(tab):
    """A list that fills as the page reports them."""
    slides = []

    def note(request):
        if request.url.endswith("api/live"):
            slides.extend(own for own in request.post_data_json["changes"] if own["action"] == "slide")

    tab.page.on("request", note)
    return slides


def test_a_press_on_a_track_reports_only_the_place_where_the_thumb_lands(tab_at):
    tab = tab_at("?runs=1&symbols=100&receivers=jio_nsg").settle()
    slides = reported_slides(tab)
    for name, share in (("users", 0.37), ("users", 0.999), ("snr_db", 0.001), ("v", 0.71), ("sir_db", 0.5)):
        slides.clear()
        thumb = tab.control(name).get_by_role("slider")
        before = thumb.get_attribute("aria-valuenow")
        box = tab.control(name).locator(".mantine-Slider-track").bounding_box()
        tab.page.mouse.click(box["x"] + share * box["width"], box["y"] + 2)
        expect(thumb).not_to_have_attribute("aria-valuenow", before, timeout=120_000)
        tab.settle()
        assert {own["position"] for own in slides} == {float(thumb.get_attribute("aria-valuenow"))}


def test_only_the_viewers_own_moves_of_a_thumb_are_reported(open_tab):
    tab = open_tab("?runs=1&symbols=100&receivers=mmse", has_touch=True).settle()
    slides = reported_slides(tab)

    def users_are(count):
        thumb = tab.control("users").get_by_role("slider")
        tab.until(lambda: thumb.get_attribute("aria-valuenow") == tab.query.get("users", "7") == str(count))
        tab.settle()

    tab.slide("users")
    users_are(8)
    slides.clear()
    tab.page.go_back()
    users_are(7)
    tab.enter("users", "3")
    users_are(3)
    assert not slides

    tab.slide("users")
    users_are(4)
    tab.slide("users", "ArrowLeft")  # Back to where the server had put it.
    users_are(3)
    tab.control("users").locator(".mantine-Slider-track").tap()
    tab.until(lambda: 14 < int(tab.query["users"]) < 20)


def test_a_bad_value_gets_a_message_and_the_curves_stay(tab_at):
    tab = tab_at(LINK).settle()
    good = dsuwb.run("convergence", SMALL)
    for name, text, message in (
        ("rank", "60", "from 1 to M = 59, not 60"),
        ("users", "0", "Users (K) takes a whole number from 1 to 64"),
        ("snr_db", "NaN", "Signal to noise (SNR) takes a number from -20 to 60 dB"),
        ("jio_nsg.step_t", "", "not an empty value"),
        ("step", "<img src=x>", "not '<img src=x>'"),
    ):
        tab.enter(name, text)
        tab.until(lambda message=message: message in tab.page.inner_text("#refusal"))
        tab.settle().shows("sinr", good, "jio_rls", "sinr_db")
        assert tab.control(name).get_by_role("textbox").input_value() == text
    tab.enter("users", "3")
    tab.until(lambda: tab.page.locator("#refusal").is_hidden())
    tab.until(lambda: tab.control("rank").get_by_role("textbox").input_value() == "")


def test_receivers_folds_and_the_channel_model(tab_at):
    tab = tab_at(LINK).settle()
    tab.control("receivers").get_by_text("JIO-NSG").click()
    tab.until(lambda: tab.control("jio_nsg.step_t").is_hidden())
    tab.choose("channel", "CM1 (LOS)")
    tab.page.locator('[data-fold="JIO-RLS"] summary').click()
    tab.enter("jio_rls.rank", "5")
    tab.shows(
        "sinr", dsuwb.run("convergence", SMALL | {"channel": "cm1", "jio_rls.rank": 5}), "jio_rls", "sinr_db"
    )
    assert tab.drawn("sinr", "jio_nsg", "sinr_db") is None
