"""Links, pins, downloads and uploads."""

import shlex
from xml.etree import ElementTree

import numpy as np

import dsuwb
from dsuwb.cli import main

SMALL = {"runs": 3, "symbols": 100, "receivers": "jio_rls,mmse"}
LINK = "?runs=3&symbols=100&receivers=jio_rls,mmse"


def result(**more):
    return dsuwb.run("convergence", SMALL, **more)


def test_the_address_follows_and_back_and_forward_work(tab_at):
    tab = tab_at(f"{LINK}&users=0&colour=red").settle()
    assert "Users (K) takes a whole number" in tab.page.inner_text("#notices")
    assert "no setting 'colour'" in tab.page.inner_text("#notices")
    tab.enter("users", "3")
    tab.shows("sinr", result(users=3), "jio_rls", "sinr_db")
    assert tab.query == {
        "format": "1",
        "seed": "1",
        "users": "3",
        "runs": "3",
        "symbols": "100",
        "receivers": "jio_rls,mmse",
        "ber_view": "90",
    }

    tab.visit("rank")
    tab.shows("rank", dsuwb.run("rank", SMALL, users=3), "jio_rls", "sinr_db")
    tab.page.go_back()
    tab.shows("sinr", result(users=3), "jio_rls", "sinr_db")
    tab.page.go_back()
    tab.shows("sinr", result(), "jio_rls", "sinr_db")
    tab.until(lambda: tab.control("users").get_by_role("slider").get_attribute("aria-valuenow") == "7")
    tab.page.go_forward()
    tab.shows("sinr", result(users=3), "jio_rls", "sinr_db")


def test_pins_are_labelled_by_what_differs_and_travel_in_the_link(tab_at):
    tab = tab_at(LINK).settle()
    tab.press("Pin")
    tab.enter("users", "3")
    tab.shows("sinr", result(users=3), "jio_rls", "sinr_db")
    tab.press("Pin")
    tab.enter("v", "1")
    tab.until(lambda: "v" in tab.query)

    link = tab.page.url
    other = tab.move_to("nowhere").settle().move_to(link)
    for pin, settings in ((0, {}), (1, {"users": 3}), (None, {"users": 3, "v": 1})):
        other.shows("sinr", result(**settings), "jio_rls", "sinr_db", pin)
    labels = other.page.get_by_title("Hide or show this pin").all_inner_texts()
    assert labels == ["□ K = 7, JIO-RLS: v = 0.5", "◇ JIO-RLS: v = 0.5"]
    other.page.get_by_role("button", name="Remove this pin").first.click()
    other.shows("sinr", result(users=3), "jio_rls", "sinr_db", 0)
    assert other.page.url.count("pin=") == 1


def test_the_page_its_link_its_settings_and_its_command_give_the_same_numbers(tab_at, tmp_path, monkeypatch):
    tab = tab_at(f"{LINK}&seed=5&sir_db=-3.5&rank=2").settle()
    tab.press("Share")
    dialog = tab.page.locator("#share-dialog")
    for label, name in (
        ("Save", "settings.json"),
        ("CSV", "page.csv"),
        ("JSON", "page.json"),
        ("MATLAB", "page.mat"),
    ):
        tab.download(dialog.get_by_role("button", name=label, exact=True)).save_as(tmp_path / name)

    monkeypatch.setenv("DSUWB_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("DSUWB_CACHE_MB", "0")
    commands = (
        shlex.split(tab.page.inner_text("#share-command"))[1:],
        ["run", "convergence", "--settings", tab.page.inner_text("#share-link")],
        ["run", "convergence", "--settings", str(tmp_path / "settings.json")],
    )
    for command in commands:
        assert main([*command, "--out", str(tmp_path / "again.csv")]) == 0
        assert (tmp_path / "again.csv").read_bytes() == (tmp_path / "page.csv").read_bytes()
    exec(tab.page.inner_text("#share-python"), names := {})
    tab.shows("sinr", names["result"], "jio_rls", "sinr_db")
    for name in ("page.json", "page.mat"):
        np.testing.assert_equal(dsuwb.load_result(tmp_path / name).rows, names["result"].rows)

    other = tab_at("complexity").settle()
    other.press("Share")
    other.page.set_input_files("#share-dialog input[type=file]", tmp_path / "settings.json")
    other.shows("sinr", names["result"], "jio_rls", "sinr_db")


def test_a_chart_saves_its_own_data_and_a_players_drawing_svg_and_png(tab_at, tmp_path):
    def save(tab, chart, kind):
        card = tab.page.locator(f'[data-chart="{chart}"]')
        card.locator(".menu summary").click()
        download = tab.download(card.locator(f'[data-save="{kind}"]'))
        download.save_as(path := tmp_path / download.suggested_filename)
        return path

    tab = tab_at(LINK).settle()
    tab.shows("sinr", result(), "jio_rls", "sinr_db")
    assert dsuwb.load_result(save(tab, "sinr", "csv")).rows == [
        row for row in result().rows if row.metric == "sinr_db"
    ]
    player = tab_at("inside?symbols=50").settle()
    assert "Re y" in "".join(ElementTree.parse(save(player, "outputs", "svg")).getroot().itertext())
    picture = save(player, "outputs", "png").read_bytes()
    assert (picture[1:4], int.from_bytes(picture[16:20]), len(picture) > 30_000) == (b"PNG", 1800, True)


def test_an_upload_is_asked_about_previewed_and_used(open_tab, tmp_path):
    path = tmp_path / "<b>room.csv"
    path.write_text("Raum 2\n\n0;0\n0;0\n0,5;0,1\n-1;0,25\n0;0\n0,3;-0,3\n", encoding="utf-16")
    tab = open_tab(LINK).settle()
    tab.press("Upload a channel…")

    def says(text):
        tab.until(lambda: text in tab.page.inner_text("#channel-message"))

    tab.page.set_input_files(
        "#channel-dialog input[type=file]",
        {"name": "big.csv", "mimeType": "text/csv", "buffer": b"1\n" * 5_300_000},
    )
    says("larger than 10 MB")
    tab.page.set_input_files("#channel-dialog input[type=file]", path)
    says("2 columns without names")
    assert tab.page.inner_text("#channel-name") == path.name
    assert tab.page.is_disabled("#use-channel")
    tab.page.select_option("#channel_file_columns", "re_im")
    says("how far apart")
    tab.page.fill("#channel_file_spacing_ns", "0,5")
    says("first path is at sample 2")
    tab.page.wait_for_selector("#channel-preview .scatterlayer .trace")
    tab.press("Use this channel")
    expected = result(channel_file=path, channel_file_columns="re_im", channel_file_spacing_ns=0.5)
    tab.shows("sinr", expected, "jio_rls", "sinr_db")
    open_tab(tab.page.url).shows("sinr", expected, "jio_rls", "sinr_db")
