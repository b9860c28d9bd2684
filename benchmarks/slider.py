"""From a click on a slider to painted curves, in headless Chromium, against the release."""

import statistics
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

from tests.support import eventually
from tests.support.servers import chromium

from .measure import Figure, empty_cache, sized
from .release import Tree, against_release, both_trees

_CURVES = """() => ["ber", "sinr"].map((name) =>
    document.querySelector(`[data-chart=${name}] .js-plotly-plot`)
    ?._fullData?.find((trace) => trace.meta?.series === "jio_rls")?.y.join())"""

# From the release of the mouse until both charts have been painted with other data.
_WATCH = f"""(complete) => {{
    const curves = {_CURVES}, before = curves();
    window.wait = new Promise((resolve) => addEventListener("mouseup", ({{timeStamp}}) => {{
        (function check() {{
            const {{fresh, status}} = document.body.dataset;
            const shown = fresh === "true" && curves().every((value, index) => value !== before[index]);
            if ((shown && (!complete || status === "done")) || performance.now() > timeStamp + 120000)
                setTimeout(() => resolve(performance.now() - timeStamp));
            else requestAnimationFrame(check);
        }})();
    }}, {{once: true, capture: true}}));
}}"""


class Waits(NamedTuple):
    """Medians, in seconds."""

    first_curves: float
    seen_before: float
    next_step: float


def settle(page: Any) -> None:
    done = f"document.body.dataset.status === 'done' && ({_CURVES})().every(Boolean)"
    eventually(lambda: page.evaluate(done), 120)


def click_users(page: Any, users: int, complete: bool = False, pause: float = 0.7) -> float:
    time.sleep(pause)
    track = page.locator("[data-control=users] .mantine-Slider-track").bounding_box()
    page.evaluate(_WATCH, complete)
    page.mouse.click(track["x"] + track["width"] * (users - 1) / 31, track["y"] + 2)
    return float(page.evaluate("window.wait")) / 1000


def waits(browser: Any, tree: Tree) -> Waits:
    with empty_cache(), tree.server() as server, browser.new_page() as page:
        page.set_viewport_size({"width": 1440, "height": 900})
        page.goto(f"{server.url}?runs={sized(200, 10)}")
        settle(page)
        click_users(page, 12)
        settle(page)
        seen = [click_users(page, users, complete=True) for users in (7, 12) * sized(4, 1)]
        new = [click_users(page, users) for users in (3, 9, 5, 15, 2, 10, 4, 16)[: sized(8, 2)]]

        page.goto(f"{server.url}?runs={sized(20, 10)}&seed=2")
        settle(page)
        steps = []
        for users in range(4, sized(10, 7)):
            steps.append(click_users(page, users, pause=2.5))
            settle(page)
    return Waits(*map(statistics.median, (new, seen, steps[1:])))


def figures() -> Iterator[Figure]:
    with chromium() as browser:
        rounds = [[waits(browser, tree) for tree in both_trees()] for _ in range(sized(3, 1))]
    for measure, wait, aim in (
        ("Slider to first curves", "first_curves", ""),
        ("Slider to curves seen before", "seen_before", ""),
        ("The next step of a slider", "next_step", "under 0.1 s"),
    ):
        yield against_release(measure, [[getattr(own, wait) for own in pair] for pair in rounds], 1, aim)
