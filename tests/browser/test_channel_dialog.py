import dsuwb
from tests.support.channel_files import FOLDER, H, T, table

SMALL = {"runs": 2, "symbols": 60, "receivers": "jio_rls"}
FIRST_PATH = """() => document.querySelector("#channel-record .js-plotly-plot")?._fullData
    ?.find(({name}) => name === "First path")?.x[0]"""


def test_a_file_is_asked_about_shown_used_and_explained(open_tab, tmp_path):
    tab = open_tab("/?runs=2&symbols=60&receivers=jio_rls").settle()

    def upload(name, words):
        tab.page.set_input_files("#channel-dialog input[type=file]", FOLDER / name)
        tab.until(lambda: words in tab.page.inner_text("#channel-message"))

    tab.page.click("#upload")
    upload("noise_only.csv", "No path stands out of the noise")
    assert tab.page.is_disabled("#use-channel")
    with tab.page.expect_download() as download:
        tab.page.click("#channel-template a")
    download.value.save_as(tmp_path / "template.csv")
    upload(tmp_path / "template.csv", "2 responses of 3 to 4 paths")
    (tmp_path / "sites.csv").write_text(
        table("site,delay_ns,h", [1] * 129 + [2] * 129, [*T[1:], *T[1:] + 1], [*H[:0:-1]] * 2)
    )
    upload(tmp_path / "sites.csv", "Do they tell several responses apart?")
    tab.press("site")
    tab.until(lambda: "2 of the 2 responses look reversed" in tab.page.inner_text("#channel-warnings"))
    upload("sweep_db.s2p", "Hann window")
    tab.until(lambda: round(tab.page.evaluate(FIRST_PATH) or 0) == 20)
    upload("several.mat", "Which is the response?")
    tab.press("office")
    tab.until(lambda: tab.page.evaluate(FIRST_PATH) == 5)
    tab.press("Use this channel")

    chosen = {"channel_file": FOLDER / "several.mat", "channel_file_variable": "office"}
    tab.shows("sinr", dsuwb.run("convergence", SMALL | chosen), "jio_rls", "sinr_db")
    assert "first path is at sample 10" in tab.page.inner_text("#remarks")

    again = open_tab(tab.page.url).settle()
    again.page.click("#upload")
    assert again.page.input_value("#channel_file_variable") == "office"
    again.press("Back to the model")
    again.until(lambda: not any(name.startswith(("channel_file", "estimator")) for name in again.query))
