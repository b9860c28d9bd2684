"""From starting the server to the first curve, in headless Chromium with an empty cache."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from typing import Any

from tests.support.servers import Server, chromium

from .measure import OPTIONS, Figure, empty_cache, sized

_HAS_CURVE = "Boolean(document.querySelector('#cards .scatterlayer .trace .js-line'))"


def start_to_first_curve(browser: Any, **environment: str) -> tuple[float, float]:
    """The seconds until the server answers, and from then until a curve is drawn."""
    with empty_cache(**environment), browser.new_page() as page:
        start = time.perf_counter()
        with Server() as server:
            answering = time.perf_counter()
            page.goto(server.url)
            page.wait_for_function(_HAS_CURVE, timeout=120_000)
            return answering - start, time.perf_counter() - answering


def figures() -> Iterator[Figure]:
    with chromium() as browser:
        usual = statistics.median(sum(start_to_first_curve(browser)) for _ in range(sized(3, 1)))
        yield Figure("Start to first curve, kernels on disk", f"{usual:.1f} s", "under 4 s", usual < 4)
        if OPTIONS.small:
            return
        with tempfile.TemporaryDirectory() as folder:
            _, cold = start_to_first_curve(browser, DSUWB_KERNEL_DIR=folder)
    yield Figure(
        "Server's first answer to first curve, while it compiles", f"{cold:.1f} s", "under 3 s", cold < 3
    )
