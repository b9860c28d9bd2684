"""Remakes the manual's pictures from the guides' own examples: ``make pictures``."""

import shutil
import tempfile
from pathlib import Path

from PIL import Image

from tests.browser.tab import Tab
from tests.support.servers import Server, chromium

from .examples import follow
from .site import ROOT

_PICTURES = ROOT / "docs" / "pictures"
_TUNED = (
    "tune?preset=best_reading&receivers=full_rls,jio_rls&runs=40&users=12&snr_db=12&symbols=300&rank=4"
    "&tune.hold=rank"
)
_FIGURE_PIXELS = 560


def _take(tab: Tab, name: str) -> None:
    tab.page.mouse.move(0, 0)
    tab.page.wait_for_timeout(1000)
    tab.page.screenshot(path=_PICTURES / f"{name}.png")


def _screenshots(tab: Tab, folder: Path) -> None:
    for name, link in {"convergence": "", "tune": _TUNED, "recording": "recording"}.items():
        _take(tab.open(link).settle(), name)
    tab.open("?runs=5").settle().press("Upload a channel…")
    tab.page.locator("#channel-dialog input[type=file]").set_input_files(folder / "office.csv")
    tab.page.wait_for_selector("#channel-dialog .scatterlayer .trace")
    _take(tab, "channel")
    tab.open("talk").page.locator(".talk input[type=file]").set_input_files(folder / "talk.md")
    tab.press("Show slide 2")
    tab.page.wait_for_selector(".curve-labels button")
    _take(tab.settle(), "talk")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for guide in ("teaching", "channels", "plugins", "figures"):
            follow(ROOT / "docs" / f"{guide}.md", folder)
        for made, kept in {"own.png": "plugin.png", "figure.png": "figure.png"}.items():
            shutil.copy(folder / made, _PICTURES / kept)
        with chromium() as browser, Server(DSUWB_UPLOAD_DIR=folder / "uploads") as server:
            _screenshots(Tab(browser, server.url, viewport={"width": 1440, "height": 810}), folder)
    for path in _PICTURES.glob("*.png"):
        picture = Image.open(path).convert("RGB")
        if path.stem in ("plugin", "figure"):
            picture.thumbnail((_FIGURE_PIXELS, _FIGURE_PIXELS), Image.Resampling.LANCZOS)
        picture.save(path, optimize=True)


main()
