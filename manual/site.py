"""Builds the manual as a site: ``make docs``. A broken link or anchor fails the build."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from .reference import GENERATED

ROOT = Path(__file__).parents[1]
_BESIDE_THE_DOCS = (
    *("README.md", "CHANGELOG.md", "CONTRIBUTING.md", "LICENSE", "CITATION.cff"),
    *("assets/channel-template.csv", "assets/icon.svg", "examples/first_look.ipynb"),
    *("dsuwb/teaching/paper_talk.md", "manual/site.css"),
)
_PLACEHOLDER = re.compile(r"<!-- generated: (\w+) -->")


def gather(folder: Path) -> None:
    """The files keep their places, so that the links that work in the repository work in the site."""
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(ROOT / "docs", folder / "text" / "docs")
    for name in _BESIDE_THE_DOCS:
        (folder / "text" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / "text" / name)
    shutil.copy(Path(__file__).with_name("zensical.toml"), folder)
    for page in (folder / "text").rglob("*.md"):
        text = _PLACEHOLDER.sub(lambda found: GENERATED[found[1]](), page.read_text(encoding="utf-8"))
        page.write_text(text, encoding="utf-8")


def build(folder: Path) -> int:
    return subprocess.run([sys.executable, "-m", "zensical", "build", "--strict"], cwd=folder).returncode


if __name__ == "__main__":
    gather(ROOT / "build" / "manual")
    if status := build(ROOT / "build" / "manual"):
        sys.exit(status)
    print("Read it with: python3 -m http.server --bind 127.0.0.1 --directory build/manual/site")
