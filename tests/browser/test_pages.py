"""On every page, a control is moved and the drawn data are checked."""

import pytest

import dsuwb

SMALL = "format=1&runs=2&symbols=100&receivers=jio_rls,mmse"


@pytest.mark.parametrize(
    ("page", "control", "chart", "series", "metric"),
    [
        ("snr", "users", "uncoded", "jio_rls", "ber_predicted"),
        ("users", "snr_db", "uncoded", "jio_rls", "ber_predicted"),
        ("sir", "v", "uncoded", "jio_rls", "ber_predicted"),
        ("rank", "symbols", "rank", "jio_rls", "sinr_db"),
        (
            "estimation",
            "estimator.power",
            "signature_error-spread",
            "leakage/delay_spread_ns=20",
            "signature_error",
        ),
        ("complexity", "rank", "multiplications-spread", "jio_rls", "multiplications"),
        ("channel", "user", "taps", "kept", "tap_amplitude"),
        ("sweep", "users", "sweep", "jio_rls", "sinr_db"),
        ("inside", "appendix.v", "cuts", "quadrature", "cost"),
    ],
)
def test_a_slider_moves_the_drawn_data(page, control, chart, series, metric, tab_at):
    tab = tab_at(f"{page}?{SMALL}").settle()
    tab.shows(chart, dsuwb.run(page, tab.page.url), series, metric)
    before, link = tab.drawn(chart, series, metric), tab.page.url
    tab.slide(control)
    tab.until(lambda: tab.page.url != link)
    tab.shows(chart, dsuwb.run(page, tab.page.url), series, metric)
    assert tab.drawn(chart, series, metric) != before


def test_both_channels_and_the_read_out(tab_at):
    tab = tab_at(f"snr?{SMALL}").settle()
    tab.control("both_channels").locator("label").click()
    tab.until(
        lambda: tab.drawn("uncoded-cm1", "mmse/channel=cm1", "ber_predicted") and tab.traces("coded-cm2")
    )
    tab.settle()
    needed = float(tab.table("readout")[2][1].split()[0])
    assert needed == pytest.approx(6.8, abs=0.2)  # A lone user needs what Q(sqrt(2 SNR)) says.
    tab.enter("target_ber", "1e-5")
    tab.until(lambda: float(tab.table("readout")[2][1].split()[0]) == pytest.approx(9.6, abs=0.2))


def test_complexity_shows_formulas_and_measures_on_request(tab_at):
    tab = tab_at(f"complexity?{SMALL}").settle()
    assert [row[2] for row in tab.table("formulas")][:6] == [
        "7,203",
        "17,583",
        "25,858",
        "33,488",
        "6,489",
        "11,587",
    ]
    assert tab.page.locator("#tables math").count() == 18
    tab.control("complexity.measure").locator("label").click()
    ((name, alone, _),) = tab.until(lambda: tab.table("timing"))
    assert (name, float(alone.split()[0]) > 0) == ("JIO-RLS", True)


def test_a_heat_maps_best_point_can_be_adopted(tab_at):
    tab = tab_at(f"sweep?{SMALL}&points=0.5,1&sweep.y_points=1,3").settle()
    tab.choose("sweep.metric", "SINR of complex y (dB)")
    tab.move_to(tab.until(lambda: "sweep.metric" in tab.query and tab.page.url) + "&sweep.y=rank").settle()
    heat, star = tab.until(lambda: tab.traces("heat-jio_rls"))
    assert heat["z"][star["y"][0]][star["x"][0]] == max(map(max, heat["z"]))
    tab.press("Adopt")
    tab.until(lambda: tab.table("best")[0][-1] == "In use")
    adopted = (tab.query.get("jio_rls.v", "0.5"), tab.query.get("jio_rls.rank", "3"))
    assert adopted == (("0.5", "1")[star["x"][0]], ("1", "3")[star["y"][0]])


def test_the_player_follows_the_run_without_the_server(tab_at):
    tab = tab_at("inside?symbols=300").settle()
    sinr = {row.x: row.value for row in dsuwb.run("inside", symbols=300).rows if row.metric == "sinr_db"}

    def symbol():
        return int(tab.page.inner_text("#read-out").split()[1])

    def drawings():
        return tab.page.locator(".panels .scroll svg").evaluate_all(
            "all => all.map(drawing => drawing.innerHTML)"
        )

    tab.press("Play")
    tab.until(lambda: symbol() > 3)
    tab.press("Pause")
    tab.page.context.set_offline(True)
    tab.page.fill("#scrubber", "99")
    early = drawings()
    tab.press("Step ›")
    assert tab.page.inner_text("#read-out").startswith(
        f"Symbol 100 · SINR {sinr[100]:.1f} dB".replace("-", "−")
    )
    assert len(early) == 7
    assert all(one != other for one, other in zip(early, drawings(), strict=True))
    assert "59 × 3" in early[0]
    tab.press("Play")
    tab.until(lambda: symbol() > 105)
    tab.page.context.set_offline(False)
    tab.choose("inside.receiver", "WL-DD")
    tab.until(lambda: "Filter w" in drawings()[0])
    tab.problems[:] = [problem for problem in tab.problems if "ERR_INTERNET_DISCONNECTED" not in problem]


def test_claims_answer_to_the_seed_and_link_to_their_experiments(tab_at):
    tab = tab_at("claims?runs=1&seed=0&claims.readings=default").settle()
    tab.enter("seed", "1")
    result = dsuwb.run("claims", {"claims.readings": "default"}, runs=1)
    (figure,) = (row.value for row in result.rows if row[:2] == ("fastest", "figure_90"))
    tab.until(lambda: f"{figure:.1f} dB".replace("-", "−") in tab.table("claims")[0][2])
    assert "leaves 16 undecided" in tab.page.inner_text("#finding")
    tab.page.get_by_role("link", name="undecided").first.click()
    tab.shows("ber", dsuwb.run("convergence", runs=1), "jio_rls", "ber_predicted_90")


def test_an_unknown_page_says_so(tab_at):
    tab = tab_at("nowhere").settle()
    assert tab.page.inner_text("h1") == "No such page"
