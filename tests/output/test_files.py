import json
import shlex
import shutil
import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import loadmat

import dsuwb
from dsuwb.cli import main
from dsuwb.experiments import EXPERIMENTS
from dsuwb.output.files.documents import read_json
from dsuwb.output.files.links import read_link, read_query, write_query
from dsuwb.output.files.recipes import command_line, python_lines, shell_line
from dsuwb.planning.catalogue import Settings, as_text, catalogue, parsed
from dsuwb.web.live.state import State
from tests.support import FIXTURES
from tests.support.strategies import NAMES, TEXTS, overrides

FORMAT_1 = FIXTURES / "format1"
SMALL = {"runs": 3, "symbols": 60, "receivers": "jio_rls,mmse", "sir_db": -7.25, "v": 1.1, "seed": 9}


def assert_same_rows(found, expected, rtol=0):
    assert [row[:2] for row in found] == [row[:2] for row in expected]
    np.testing.assert_allclose([row[2:] for row in found], [row[2:] for row in expected], rtol=rtol)


@pytest.mark.parametrize("source", ["link.txt", "settings.json", "result.json", "result.mat"])
def test_stored_settings_of_format_1_give_the_stored_result(source):
    settings = (FORMAT_1 / source).read_text().strip() if source == "link.txt" else FORMAT_1 / source
    stored, fresh = dsuwb.load_result(FORMAT_1 / "result.json"), dsuwb.run("snr", settings)
    assert json.loads(json.dumps(fresh.settings)).items() >= stored.settings.items()
    # Later releases add rows and correct limits; every stored value stays.
    found = {row[:3]: (row.value, row.runs) for row in fresh.rows}
    np.testing.assert_allclose(
        [found[row[:3]] for row in stored.rows], [(row.value, row.runs) for row in stored.rows], rtol=1e-5
    )


@pytest.mark.parametrize("kind", ["csv", "mat"])
def test_exports_of_format_1_open_whole(kind):
    assert_same_rows(
        dsuwb.load_result(FORMAT_1 / f"result.{kind}").rows, dsuwb.load_result(FORMAT_1 / "result.json").rows
    )


def test_a_files_experiment_may_be_typed_loosely_but_must_exist(tmp_path):
    def loaded(experiment):
        stored = {"format": 1.0, "experiment": experiment, "settings": {"points": [5]}}
        (tmp_path / "typed.json").write_text(json.dumps(stored))
        return dsuwb.run("complexity", tmp_path / "typed.json")

    assert loaded(" Complexity").settings["points"] == [5]
    with pytest.raises(dsuwb.SettingError, match="not 'complexty'"):
        loaded("complexty")


def test_the_link_of_format_1_opens_whole_on_the_page():
    link = (FORMAT_1 / "link.txt").read_text().strip()
    state, notices = State(read_link(link)[0], 60, {}).opened(link.partition("?")[2])
    assert (state.page, notices, state.lesson) == ("snr", [], "tone")
    assert [pin["users"] for pin in state.pins] == [3]


def test_what_a_link_of_format_1_leaves_out_keeps_its_value():
    """Links omit defaults, so a changed default or preset would silently change every stored link."""
    stored = json.loads((FORMAT_1 / "defaults.json").read_text())
    for preset in ("paper", "tuned"):
        settings = Settings({"preset": preset})
        assert (
            as_text({name: settings.peek(name) for name in catalogue()}).items()
            >= (stored["paper"] | stored[preset]).items()
        )
    # A sweep has gained a receiver, which changes no other's numbers.
    sweep = stored["experiments"]["sweep"]
    sweep["receivers"] = sweep["receivers"].replace("mmse", "wl_dd,mmse")
    for name, scenario in stored["experiments"].items():
        settings, usual = EXPERIMENTS[name].settings({}), stored["paper"]
        assert as_text({setting: settings.peek(setting) for setting in usual}) == usual | scenario


@pytest.mark.parametrize("kind", ["csv", "json", "mat"])
@pytest.mark.parametrize("experiment", ["convergence", "inside"])
def test_an_export_round_trips(experiment, kind, tmp_path):
    result = dsuwb.run(experiment, SMALL | {"runs": 1, "snr_db": -20, "users": 40})
    result.save(tmp_path / f"out.{kind}")
    loaded = dsuwb.load_result(tmp_path / f"out.{kind}")
    assert_same_rows(loaded.rows, result.rows)
    assert loaded.figure("sinr_db").data
    if kind == "json":
        assert json.loads((tmp_path / "out.json").read_text(), parse_constant=pytest.fail)["format"] == 1
    if kind == "mat":
        assert loadmat(tmp_path / "out.mat")["value"].shape == (len(result.rows), 1)


@pytest.mark.skipif(not shutil.which("sh"), reason="there is no POSIX shell")
@given(st.lists(st.text("a =&?;*~#'\"$`\\!%(é\n", max_size=8), min_size=1, max_size=4))
def test_a_shell_reads_the_words_of_a_command_as_they_were(words):
    printed = subprocess.run(["sh", "-c", shell_line(["printf", "%s|", *words])], capture_output=True)
    assert printed.stdout.decode().split("|")[:-1] == words


def test_a_link_in_a_command_has_the_quotes_that_windows_knows():
    assert shell_line(["--settings", "snr?users=3&runs=2"]) == '--settings "snr?users=3&runs=2"'


def test_the_recipes_reproduce_the_result(tmp_path, empty_cache, monkeypatch):
    monkeypatch.setenv("DSUWB_CACHE_MB", "0")
    plan, expected = EXPERIMENTS["convergence"].plan(parsed(SMALL)), dsuwb.run("convergence", SMALL).rows
    assert main([*shlex.split(command_line(plan))[1:], "--out", str(tmp_path / "out.csv")]) == 0
    assert_same_rows(dsuwb.load_result(tmp_path / "out.csv").rows, expected)
    exec(python_lines(plan), names := {})
    assert_same_rows(names["result"].rows, expected)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_settings_file_survives_a_windows_editor(encoding):
    text = (FORMAT_1 / "settings.json").read_text()
    assert read_json(text.replace("\n", "\r\n").encode(encoding)) == read_json(text.encode())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"format": 2, "settings": {}}', "format '2'"),
        ("{\n,", "line 2"),
        ("[]", "no dsuwb settings"),
        ('{"format": 1}', "settings"),
        ("[" * 9999, "not JSON"),
    ],
    ids=range(5),
)
def test_a_bad_settings_file_names_the_cause(content, message):
    with pytest.raises(dsuwb.SettingError, match=message):
        read_json(content.encode())


@given(overrides(), st.lists(overrides(), max_size=5))
def test_a_link_round_trips(chosen, pins):
    query = read_query(write_query(chosen, pins))
    assert parsed(query.settings) == {"seed": 1} | chosen
    assert [parsed(pin) for pin in query.pins] == pins


@given(
    st.sampled_from(sorted(EXPERIMENTS)),
    overrides(),
    st.dictionaries(NAMES | st.text(max_size=5), TEXTS, max_size=3),
    st.text(max_size=8),
)
def test_any_link_opens_to_something_that_runs(page, good, doubtful, noise):
    text = "&".join([write_query(good), *(f"{name}={value}" for name, value in doubtful.items()), noise])
    state, _ = State(page, 60, {}).opened(text)
    assert state.plan().seconds <= 3600
    assert state.plan().settings.peek("channel_file") is None
    assert State(page, 60, {}).opened(state.query) == (state, [])
