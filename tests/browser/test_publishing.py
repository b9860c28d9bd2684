"""The figure dialog, and pins in exports."""

import shlex

import numpy as np
from axe_playwright_python.sync_playwright import Axe

import dsuwb
from dsuwb.cli import main
from tests.browser.test_accessibility import violations

SMALL = {"runs": 2, "symbols": 100, "receivers": "jio_rls,rake,mmse"}


def pinned_tab(open_tab, **options):
    tab = open_tab("?" + "&".join(f"{name}={value}" for name, value in SMALL.items()), **options).settle()
    tab.press("Pin")
    tab.enter("users", "12")
    tab.shows("sinr", dsuwb.run("convergence", SMALL), "jio_rls", "sinr_db", pin=0)
    return tab.settle()


def has_focus(element):
    return element.evaluate("element => element === document.activeElement")


def test_the_dialog_previews_and_saves_the_figure_that_its_command_draws(open_tab, tmp_path, monkeypatch):
    tab = pinned_tab(open_tab, color_scheme="dark")
    page, card = tab.page, tab.page.locator('[data-chart="sinr"]')
    card.locator(".curve-labels").get_by_text("RAKE").click()
    tab.until(lambda: tab.query.get("hide") == "rake")
    card.locator(".menu summary").press("Enter")
    card.get_by_role("button", name="Figure as").press("Enter")
    page.get_by_label("Width", exact=True).select_option("double")
    page.get_by_label("Type size").select_option("10")
    page.get_by_label("Greyscale").check()
    page.wait_for_selector('#figure-preview[aria-busy="false"] img')
    assert page.inner_text("#figure-preview").startswith("182 × ")
    assert "K = 12 users" in page.inner_text("#figure-caption")

    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(page.inner_text("#figure-command"))[1:]) == 0
    save = page.get_by_role("button", name="Save PDF")
    assert tab.download(save).path().read_bytes() == (tmp_path / "figure.pdf").read_bytes()
    assert has_focus(save)
    svg = tab.download(page.get_by_role("button", name="Save SVG")).path().read_text(encoding="utf-8")
    assert [f"{text}<" in svg for text in ("JIO-RLS", "K = 7", "K = 12", "RAKE")] == [
        True,
        True,
        True,
        False,
    ]

    page.evaluate(Axe().axe_script)
    page.add_style_tag(content="* { transition: none !important; }")
    assert violations(tab) == []
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.locator("#figure-dialog").evaluate("dialog => dialog.scrollWidth <= dialog.clientWidth")
    page.keyboard.press("Escape")
    tab.until(lambda: has_focus(card.locator(".menu summary")))


def test_pins_are_in_every_export_and_come_back_on_the_page(open_tab, tmp_path):
    tab, pinned = pinned_tab(open_tab), dsuwb.run("convergence", SMALL)
    card = tab.page.locator('[data-chart="sinr"]')
    for kind in ("csv", "json", "mat"):
        card.locator(".menu summary").press("Enter")
        tab.download(card.locator(f'[data-save="{kind}"]')).save_as(path := tmp_path / f"sinr.{kind}")
        assert has_focus(card.locator(".menu summary"))
        (pin,) = dsuwb.load_result(path).pins
        np.testing.assert_equal(pin.rows, [row for row in pinned.rows if row.metric == "sinr_db"])
    tab.press("Share")
    tab.download(tab.page.locator('[data-save="settings"]')).save_as(tmp_path / "settings.json")

    for name in ("sinr.json", "sinr.mat", "settings.json"):
        tab.open("complexity").settle().press("Share")
        tab.page.set_input_files("#share-dialog input[type=file] >> nth=-1", tmp_path / name)
        tab.shows("sinr", pinned, "jio_rls", "sinr_db", pin=0)
        assert tab.query["users"] == "12"
