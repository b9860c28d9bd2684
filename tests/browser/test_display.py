"""Every choice of view is in the address, and figures show what they are given."""

from urllib.parse import parse_qs, urlsplit

import pytest

import dsuwb
from tests.support.servers import Server

SMALL = {"runs": 2, "symbols": 60, "receivers": "rake,full_nsg,mmse"}
LINK = "?runs=2&symbols=60&receivers=rake,full_nsg,mmse"
PLUGIN = """
import dsuwb

@dsuwb.register_receiver("own", label='<b>"Own"</b> &amp;', parameters={"gain": dsuwb.Parameter(1, 1, 3)})
class Own:
    def __init__(self, signature, gain):
        self.filter = gain * signature

    def update(self, window, signature):
        pass
"""


def series_drawn(tab, chart):
    metas = (trace["meta"] for trace in tab.traces(chart) if trace["visible"] is True and trace["meta"])
    return {(meta["series"], meta.get("pin")) for meta in metas}


def test_a_hidden_curve_is_gone_from_every_chart_the_link_and_the_figure(tab_at):
    tab = tab_at(f"{LINK}&opening=yes").settle()
    page, labels = tab.page, tab.page.locator('[data-chart="sinr"] .curve-labels')

    def shows_only(*names, pins=(None,)):
        wanted = {(name, pin) for name in names for pin in pins}
        tab.until(lambda: series_drawn(tab, "sinr") == wanted)
        tab.until(lambda: {name for name, _ in series_drawn(tab, "ber")} == set(names))

    labels.get_by_text("RAKE").click()
    labels.get_by_text("Full-rank NSG").click()
    shows_only("mmse")
    assert tab.query["hide"] == "rake,full_nsg"
    labels.get_by_text("Full-rank NSG").click()
    shows_only("full_nsg", "mmse")
    page.go_back()
    shows_only("mmse")
    page.go_forward()
    page.reload()
    shows_only("full_nsg", "mmse")
    assert tab.query["preset"] == "best_reading"

    tab.press("Pin")
    tab.enter("snr_db", "12,5")
    tab.shows("sinr", dsuwb.run("convergence", SMALL, preset="best_reading", snr_db=12.5), "mmse", "sinr_db")
    shows_only("full_nsg", "mmse", pins=(None, 0))
    dashes = {trace["dash"] for trace in tab.traces("sinr") if "Full-rank NSG" in trace["name"]}
    assert dashes == {"3px,3px"}
    page.get_by_title("Hide or show this pin").click()
    shows_only("full_nsg", "mmse")
    assert tab.query["hide"] == "rake,pin1"

    page.locator('[data-chart="sinr"] .menu summary').click()
    with page.expect_response("**/api/figure/*") as preview:
        page.locator('[data-chart="sinr"]').get_by_role("button", name="Figure as").click()
    assert parse_qs(urlsplit(preview.value.url).query)["hide"] == ["rake", "pin1"]
    assert "--hide rake --hide pin1" in preview.value.json()["command"]


def test_a_zoom_outlasts_new_curves_and_is_in_the_link(tab_at):
    tab = tab_at(LINK).settle()

    def ranges(chart):
        plot = tab.page.locator(f'[data-chart="{chart}"] .js-plotly-plot')
        return plot.evaluate("({_fullLayout: {xaxis, yaxis}}) => [...xaxis.range, ...yaxis.range]")

    whole, zoomed = ranges("ber"), {}
    for chart in ("sinr", "ber"):
        area = tab.page.locator(f'[data-chart="{chart}"] .nsewdrag')
        corners = {"source_position": {"x": 60, "y": 40}, "target_position": {"x": 200, "y": 160}}
        area.drag_to(area, **corners, force=True)
        tab.until(lambda chart=chart: f"{chart}:" in tab.query.get("zoom", ""))
        zoomed[chart] = pytest.approx(ranges(chart), rel=1e-5)
    assert whole != zoomed["ber"]
    tab.enter("snr_db", "5")
    tab.shows("sinr", dsuwb.run("convergence", SMALL, snr_db=5), "mmse", "sinr_db")
    assert {chart: ranges(chart) for chart in zoomed} == zoomed

    link = tab.settle().page.url
    tab.move_to("nowhere").settle().move_to(link).settle()
    assert {chart: ranges(chart) for chart in zoomed} == zoomed
    area.dblclick(position={"x": 5, "y": 5}, force=True)
    tab.until(lambda: "ber:" not in tab.query["zoom"] and ranges("ber")[:2] == whole[:2])


def test_complexitys_charts_of_additions_unfold_and_stay_so(tab_at):
    tab = tab_at("complexity").settle()
    assert tab.page.locator("[data-chart]").count() == 2
    tab.page.get_by_role("button", name="Charts of additions").click()
    tab.until(lambda: tab.drawn("additions-rank", "jio_rls", "additions_by_rank"))
    assert tab.query["open"] == "additions"
    tab.page.go_back()
    tab.until(lambda: tab.page.locator("[data-chart]").count() == 2)


def test_an_axis_of_error_rates_ends_at_one(tab_at):
    tab = tab_at(
        "sweep?runs=2&symbols=40&receivers=rake,mmse&sweep.x=snr_db&points=-20,20&sweep.metric=outage"
    )
    plot = tab.settle().page.locator('[data-chart="sweep"] .js-plotly-plot')
    assert max(tab.drawn("sweep", "rake", "outage")) == 1
    assert plot.evaluate("plot => plot._fullLayout.yaxis.range[1]") <= 0


def test_sweeps_settings_are_in_groups_and_a_plugins_label_stays_text(open_tab, tmp_path):
    (tmp_path / "own.py").write_text(PLUGIN)
    label = '<b>"Own"</b> &amp;'
    with Server("--plugin", str(tmp_path / "own.py")) as server:
        tab = open_tab("sweep?runs=1&symbols=40&receivers=own&signature=known&points=1,2", at=server)
        tab.control("sweep.x").locator("input").first.click()
        groups = tab.page.locator(".mantine-Select-groupLabel:visible")
        assert {"Link", "All receivers", "JIO-RLS", label} <= set(tab.until(groups.all_inner_texts))
        tab.page.get_by_role("option", name=label).click()
        card = tab.page.locator('[data-chart="sweep"]')
        tab.until(lambda: tab.query.get("sweep.x") == "own.gain")
        tab.settle()
        assert card.locator(".xtitle").text_content().startswith(f"{label}: ")
        assert card.locator(".curve-labels button").all_text_contents() == [label]
        tab.close()
