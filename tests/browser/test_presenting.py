from itertools import pairwise

import pytest

import dsuwb

SMALL = {"runs": 3, "symbols": 100}


def test_one_large_labelled_chart_with_the_chosen_controls(tab_at):
    tab = tab_at("?runs=3&symbols=100&present=yes&controls=users", 1280, 720)
    page, labels = tab.page, tab.page.locator(".curve-labels button")
    tab.settle().press("Pin")
    tab.enter("users", "12")
    before, after = (dsuwb.run("convergence", SMALL, users=users) for users in (7, 12))
    tab.shows("sinr", after, "rake", "sinr_db")
    tab.shows("sinr", before, "rake", "sinr_db", pin=0)
    tab.settle().until(lambda: labels.count() == 9)

    plot = page.locator("#cards .nsewdrag").bounding_box()
    assert plot["width"] >= 900
    assert plot["y"] + plot["height"] < tab.control("users").bounding_box()["y"] < 680
    assert page.locator("[data-control]").count() == 1
    placed = "all => all.map(label => ({name: label.textContent, ...label.getBoundingClientRect().toJSON()}))"
    boxes = sorted(labels.evaluate_all(placed), key=lambda box: box["top"])
    assert all(upper["bottom"] <= lower["top"] + 0.5 for upper, lower in pairwise(boxes))
    assert all(box["height"] >= 20 and box["right"] <= 1280 for box in boxes)
    ends = {row.series: row.value for row in after.rows if (row.metric, row.x) == ("sinr_db", 100)}
    assert (max(ends, key=ends.get), boxes[0]["name"]) == ("mmse", "MMSE bound")

    pinned = next(row.value for row in before.rows if row[:3] == ("rake", "sinr_db", 100))
    _, shown, _ = (
        page.locator("tr", has_text="RAKE")
        .locator(".against-pin")
        .first.inner_text()
        .replace("−", "-")
        .split()
    )
    assert float(shown) == pytest.approx(ends["rake"] - pinned, abs=0.051)

    tab.press("Choose…")
    page.get_by_role("radio", name="Bit error rate").check()
    page.get_by_role("checkbox", name="Signal to noise").check()
    page.keyboard.press("Escape")
    tab.until(lambda: (tab.query["chart"], tab.query["controls"]) == ("ber", "users,snr_db"))
    tab.until(lambda: tab.traces("ber") and tab.control("snr_db").is_visible())
    page.keyboard.press("Escape")
    tab.until(lambda: "present" not in tab.query and tab.traces("sinr") and tab.traces("ber"))
    tab.press("Present")
    tab.until(lambda: tab.query.get("controls") == "users,snr_db")
