"""The manual's examples run, and what it names of the product is complete."""

import json
import re
import shlex
import shutil
import urllib.error

import pytest

import dsuwb
from dsuwb.experiments import EXPERIMENTS
from dsuwb.planning.catalogue import catalogue
from dsuwb.receivers import REGISTRY
from dsuwb.receivers.plugins import load_plugins
from manual import reference
from manual.examples import follow
from tests.support import ROOT, values
from tests.support.servers import Server

needs_a_shell = pytest.mark.skipif(not shutil.which("sh"), reason="the examples are for a POSIX shell")
DOCS = ROOT / "docs"


def text(page):
    return (DOCS / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text(page), re.DOTALL | re.MULTILINE)


@needs_a_shell
@pytest.mark.parametrize("page", [page.name for page in sorted(DOCS.glob("*.md")) if blocks(page.name, "sh")])
def test_the_examples_run(page, tmp_path):
    assert follow(DOCS / page, tmp_path)
    assert any(tmp_path.iterdir())


def test_the_example_receiver_suppresses_interference(tmp_path, registry):
    (tmp_path / "own.py").write_text(*blocks("plugins.md", "python"), encoding="utf-8")
    load_plugins([str(tmp_path / "own.py")])
    result = dsuwb.run("convergence", receivers="rake,min_variance,full_rls", runs=4)
    rake, own, rls = (values(result, name)[1500] for name in ("rake", "min_variance", "full_rls"))
    assert rake + 2 < own < rls


def test_the_example_server_asks_for_its_password():
    variable, _, _, *options = shlex.split(blocks("lab.md", "text")[0].replace("0.0.0.0", "127.0.0.1"))
    with Server(*options, **dict([variable.split("=")])) as server:
        assert server.health()["status"] == "ok"
        with pytest.raises(urllib.error.HTTPError, match="401"):
            server.fetch("")


def test_the_example_link_and_settings_file_load(tmp_path):
    (link,), (stored,) = blocks("formats.md", "text"), blocks("formats.md", "json")
    (tmp_path / "settings.json").write_text(stored)
    for source in (link.strip(), tmp_path / "settings.json"):
        result = dsuwb.run("snr", source, runs=1, points=4, symbols=60)
        assert result.settings["users"] == json.loads(stored)["settings"]["users"]


def test_the_references_are_complete():
    assert all(f"## {name}\n" in reference.api() for name in dsuwb.__all__)
    assert "- `locked` Whether a signal" in reference.api()
    assert all(f"| `{name}` |" in reference.settings() for name in catalogue())
    assert all(f"`{name}`" in text("receivers.md") for name in REGISTRY)
    assert all(f"`{name}`" in text("start.md") for name in EXPERIMENTS)
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "dsuwb").rglob("*.py"))
    variables = re.findall(r"DSUWB_[A-Z_]+", source)
    assert all(f"| `{name}` |" in text("server-reference.md") for name in variables)


@pytest.mark.parametrize("contents", ["README.md", "manual/zensical.toml"])
def test_every_page_is_listed(contents):
    listed = (ROOT / contents).read_text(encoding="utf-8")
    assert [page.name for page in DOCS.glob("*.md") if f"docs/{page.name}" not in listed] == []
