"""From starting the server to the first curve, in headless Chromium with an empty cache."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from typing import Any

from tests.support.servers import Server, chromium

from .measure import OPTIONS, Figure, empty_cache, sized

_HAS_CURVE = "Boolean(document.querySelector('#cards .scatterlayer .trace .js-line'))"


def start_to_first_curve(browser: Any, **environment: str) -> tuple[float, bool]:
    """The seconds until a curve is drawn, and whether the page said meanwhile that it was compiling."""
    with empty_cache(**environment), browser.new_page() as page:
        said, start = False, time.perf_counter()
        with Server() as server:
            page.goto(server.url)
            while not page.evaluate(_HAS_CURVE) and time.perf_counter() < start + 120:
                said = said or "Compiling" in page.inner_text("body")
                time.sleep(0.5 if environment else 0.05)
            return time.perf_counter() - start, said


def figures() -> Iterator[Figure]:
    with chromium() as browser:
        usual = statistics.median(start_to_first_curve(browser)[0] for _ in range(sized(3, 1)))
        yield Figure("Start to first curve, kernels on disk", f"{usual:.1f} s", "under 4 s", usual < 4)
        if OPTIONS.small:
            return
        with tempfile.TemporaryDirectory() as folder:
            cold, said = start_to_first_curve(browser, DSUWB_KERNEL_DIR=folder)
    yield Figure(
        "Start to first curve, the very first time",
        f"{cold:.0f} s, {'saying' if said else 'not saying'} that it compiles",
        "under 45 s",
        cold < 45 and said,
    )
