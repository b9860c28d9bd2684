"""The docs' examples run, and what they copy from the product is current."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import dsuwb
from dsuwb.experiments.claims.paper_claims import PAPER_CLAIMS
from dsuwb.output.files.markdown import markdown, settings_reference
from dsuwb.receivers import REGISTRY
from dsuwb.receivers.plugins import load_plugins
from tests.support import ROOT, values

PAGES = {path.name: path for path in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]}


def text(page):
    return PAGES[page].read_text(encoding="utf-8")


def blocks(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", text(page), re.DOTALL | re.MULTILINE)
    assert found
    return found


@pytest.fixture
def plugin(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (source,) = [block for block in blocks("python.md", "python") if "register_receiver" in block]
    Path("minimum_variance.py").write_text(source, encoding="utf-8")
    return "minimum_variance.py"


def test_python_examples_run(tmp_path, monkeypatch, registry):
    monkeypatch.chdir(tmp_path)
    for block in blocks("python.md", "python"):
        exec(block, {})
    assert dsuwb.load_result("convergence.mat").rows


def test_the_example_receiver_suppresses_interference(plugin, registry):
    load_plugins([plugin])
    result = dsuwb.run("convergence", receivers="rake,min_variance,mmse", runs=4)
    rake, own, bound = (values(result, name)[1500] for name in ("rake", "min_variance", "mmse"))
    assert rake + 2 < own < bound


@pytest.mark.skipif(not shutil.which("sh"), reason="the examples are for a POSIX shell")
@pytest.mark.parametrize(
    ("page", "made"),
    [("python.md", "own.csv"), ("channels.md", "office.json"), ("recordings.md", "found.json")],
)
def test_shell_examples_run(page, made, plugin):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    subprocess.run(["sh", "-ec", "".join(blocks(page, "sh"))], env=os.environ | {"PATH": path}, check=True)
    assert dsuwb.load_result(made).rows


def test_the_example_link_and_settings_file_load(tmp_path):
    (link,), (stored,) = blocks("formats.md", "text"), blocks("formats.md", "json")
    (tmp_path / "settings.json").write_text(stored)
    for source in (link.strip(), tmp_path / "settings.json"):
        result = dsuwb.run("snr", source, runs=1, points=4, symbols=60)
        assert result.settings["users"] == json.loads(stored)["settings"]["users"]


def test_the_references_are_complete():
    assert text("settings.md").endswith(markdown(settings_reference()))
    assert all(f"`{name}" in text("python.md") for name in dsuwb.__all__)
    assert all(f"`{name}`" in text("receivers.md") for name in REGISTRY)
    assert all(claim.says in text("claims.md") for claim in PAPER_CLAIMS)
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "dsuwb").rglob("*.py"))
    assert all(f"| `{name}` |" in text("lab.md") for name in re.findall(r"DSUWB_[A-Z_]+", source))


@pytest.mark.parametrize("page", sorted(PAGES))
def test_links_lead_somewhere(page):
    assert page == "README.md" or f"(docs/{page})" in text("README.md")
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text(page)):
        target = PAGES[page].parent / file if file else PAGES[page]
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(target.name), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
