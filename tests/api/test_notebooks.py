"""What someone in a notebook or a terminal sees while a run goes on, and after it."""

import base64
import re
from dataclasses import replace

import nbformat
import pytest
from nbclient import NotebookClient

import dsuwb
from dsuwb.api import progress
from dsuwb.cli import main
from dsuwb.experiments import EXPERIMENTS
from dsuwb.planning.plan import Design
from tests.support import ROOT

SMALL = {"runs": 2, "symbols": 40, "receivers": "rake"}


def test_the_example_notebook_runs_and_shows_a_chart_and_a_table(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(ROOT / "examples" / "first_look.ipynb", 4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": str(ROOT)}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert not [output for output in outputs if "Warning" in output.get("text", "")]
    first, own = (output.data["text/html"] for output in outputs if "text/html" in output.get("data", ()))
    assert base64.b64decode(re.search(r'base64,([^"]+)', first)[1]).startswith(b"\x89PNG")
    assert "<td>JIO-RLS" in first
    assert "<td>MOE-NLMS" in own


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_terminal_gets_a_bar_and_a_log_does_not(is_terminal, monkeypatch, capsys):
    monkeypatch.setattr(progress, "_DELAY_SECONDS", 0)
    monkeypatch.setattr("dsuwb.jobs.setup._PROGRESS_SECONDS", 0.01)
    monkeypatch.setattr("sys.stderr.isatty", lambda: is_terminal)
    monkeypatch.delitem(progress.sys.modules, "ipykernel", raising=False)
    monkeypatch.setenv("DSUWB_CACHE_MB", "0")
    dsuwb.run("convergence", SMALL, runs=200, seed=41)
    shown = capsys.readouterr().err
    assert ("| convergence: " in shown and " of 200 runs" in shown) if is_terminal else not shown


def test_the_finding_is_shown_everywhere_and_stays_text(monkeypatch, capsys):
    experiment = EXPERIMENTS["complexity"]

    def design(settings):
        own = experiment.design(settings)
        return Design(own.tasks, lambda tallies: replace(own.report(tallies), finding="<b>A</b> wins."))

    monkeypatch.setitem(EXPERIMENTS, "complexity", replace(experiment, design=design))
    result = dsuwb.run("complexity")
    assert result.finding in repr(result)
    assert "&lt;b&gt;A&lt;/b&gt; wins." in result._repr_mimebundle_()["text/html"]
    assert main(["run", "complexity"]) == 0
    assert capsys.readouterr().err == "<b>A</b> wins.\n"


def test_a_loaded_result_displays_its_first_rows(tmp_path):
    dsuwb.run("convergence", SMALL).save(tmp_path / "result.csv")
    assert "The first 10 of " in dsuwb.load_result(tmp_path / "result.csv")._repr_mimebundle_()["text/html"]


def test_what_the_page_warns_of_is_a_warning_at_the_callers_line():
    with pytest.warns(UserWarning, match="can lose the signal.*'jio_rls_auto.v': 1.0") as caught:
        dsuwb.run("convergence", SMALL, receivers="jio_rls_auto", v=1.5)
    assert [warning.filename for warning in caught] == [__file__]
