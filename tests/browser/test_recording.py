import numpy as np

from tests.support.recording_files import CODE, interleaved, metadata, transmission, written


def test_a_run_is_saved_from_any_page_and_opened_again(open_tab, tmp_path):
    tab = open_tab("inside?symbols=400&sir_db=-6").settle()
    tab.press("Share")
    tab.download(tab.page.get_by_role("button", name="SigMF", exact=True)).save_as(tmp_path / "run.sigmf")
    tab.open("recording").settle()
    tab.until(lambda: all(map(tab.traces, ("spectrum", "timing", "constellation", "sinr"))))
    assert [row[0] for row in tab.table("signal")] == ["Locked"]
    tab.press("Open a recording…")
    tab.page.locator("#recording-files").set_input_files(tmp_path / "run.sigmf")
    tab.press("Receive")
    tab.until(lambda: tab.table("bits")[-1][3] == "0 of 200")
    assert "A SigMF recording of cf32_le" in tab.page.locator("#remarks").inner_text()


def test_the_dialog_asks_what_the_files_leave_open_and_the_page_gives_the_bits(open_tab, tmp_path):
    samples, sent = transmission(4, 1.5)
    files = {"a.sigmf-meta": metadata("cf32_le"), "a.sigmf-data": interleaved(samples, "<f4")}
    written(tmp_path, files | {"code.txt": "\n".join(map(str, CODE)).encode()})
    tab = open_tab("recording?recording.receivers=wl_dd").settle()
    message = tab.page.locator("#recording-message")
    tab.press("Open a recording…")
    for picker, name, question in (
        ("files", "a.sigmf-meta", "metadata alone"),
        ("files", "a.sigmf-data", "no spreading code"),
        ("code-file", "code.txt", "How many are there to a chip?"),
    ):
        tab.page.locator(f"#recording-{picker}").set_input_files(tmp_path / name)
        message.get_by_text(question).wait_for()
    tab.press("4")
    tab.press("Receive")
    tab.until(lambda: "Root-raised" in str(tab.table("signal")))
    saved = tab.download(tab.page.get_by_role("button", name="Save the bits")).path()
    assert abs(np.loadtxt(saved, delimiter=",", skiprows=1)[50:400, 1] @ sent[50:]) == 350

    tab.press("Open a recording…")
    tab.press("Back to a simulated run")
    tab.until(
        lambda: [name for name in tab.query if name.startswith("recording.")] == ["recording.receivers"]
    )
