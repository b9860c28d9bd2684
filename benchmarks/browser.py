"""The waits that a user sees, in headless Chromium on the same cores as the server."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from typing import Any

from tests.browser.tab import Tab
from tests.servers import Server, chromium

from .measure import Figure, empty_cache, seconds

_CURVES = """() => [...document.querySelectorAll("#cards .js-plotly-plot")].map(
    (plot) => plot._fullData?.find((trace) => trace.meta?.series === "jio_rls")?.y.at(-1))"""

# From the release of the mouse until both charts have been painted with other data.
_WATCH = f"""(complete) => {{
    const curves = {_CURVES}, before = curves();
    window.wait = new Promise((resolve) => addEventListener("mouseup", ({{timeStamp}}) => {{
        (function check() {{
            const {{fresh, status}} = document.body.dataset;
            const shown = fresh === "true" && curves().every((value, index) => value !== before[index]);
            if (shown && (!complete || status === "done"))
                setTimeout(() => resolve(performance.now() - timeStamp));
            else requestAnimationFrame(check);
        }})();
    }}, {{once: true, capture: true}}));
}}"""
_ANY_CURVE = "document.querySelector('#cards .scatterlayer .trace')"


def click_users(tab: Tab, users: int, complete: bool) -> float:
    time.sleep(0.7)
    track = tab.control("users").locator(".mantine-Slider-track").bounding_box()
    tab.page.evaluate(_WATCH, complete)
    tab.page.mouse.click(track["x"] + track["width"] * (users - 1) / 31, track["y"] + 2)
    return float(tab.page.evaluate("window.wait")) / 1000


def start_to_first_curve(browser: Any, **environment: str) -> tuple[float, bool]:
    """Also whether the page said that it was compiling."""
    with empty_cache(**environment):
        server, said = Server(), False
        tab, start = Tab(browser, server.url), time.perf_counter()
        with server:
            tab.open("")
            while not tab.page.evaluate(f"Boolean({_ANY_CURVE})"):
                said = said or "Compiling" in tab.page.inner_text("body")
                time.sleep(0.5 if environment else 0.05)
            waited = time.perf_counter() - start
            tab.close()
    return waited, said


def _spread(times: list[float]) -> str:
    return f"{statistics.median(times):.2f} s; slowest {max(times):.2f} s"


def figures() -> Iterator[Figure]:
    with chromium() as browser:
        with empty_cache(), Server() as server:
            tab = Tab(browser, server.url).open("")
            tab.until(lambda: tab.traces("sinr"))
            whole = seconds(lambda: (click_users(tab, 12, False), tab.settle()))
            yield Figure(
                "Slider released to 200 runs drawn", f"{whole:.1f} s", "under 12 s; aim 6", whole < 12
            )
            click_users(tab, 7, True)
            seen = [click_users(tab, users, True) for users in (12, 7) * 5]
            new = [click_users(tab, users, False) for users in (3, 9, 5, 14, 8, 2, 10, 4, 13, 6)]
            tab.close()
        yield Figure(
            "Slider released to first new curves",
            _spread(new),
            "under 1 s; aim 0.5",
            statistics.median(new) < 1,
        )
        yield Figure(
            "A setting seen before, to complete curves",
            _spread(seen),
            "under 0.3 s",
            statistics.median(seen) < 0.3,
        )

        warm = [start_to_first_curve(browser)[0] for _ in range(3)]
        yield Figure(
            "Start to first curve, kernels on disk, empty browser cache",
            _spread(warm),
            "under 4 s",
            statistics.median(warm) < 4,
        )
        with tempfile.TemporaryDirectory() as folder:
            cold, said = start_to_first_curve(browser, DSUWB_KERNEL_DIR=folder)
        yield Figure(
            "Start to first curve, the very first time",
            f"{cold:.0f} s, {'saying' if said else 'not saying'} that it compiles",
            "under 45 s",
            cold < 45 and said,
        )
