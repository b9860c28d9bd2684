"""How often a page polls and redraws, so that replies take a small share of the server however many ask."""

import time
from contextlib import suppress
from typing import NamedTuple

from ...jobs.demand import POLL_SECONDS_PER_VIEWER, Demand

IDLE_POLL_MS = 15_000
LOOKING_AHEAD_POLL_MS = 400
_DRAWING_SHARE = 0.2
"""The share of one core that redrawing unfinished curves may take, over all viewers."""
_LONGEST_REST_SECONDS = 20


def running_poll_ms(demand: Demand, has_curves: bool, is_new: bool) -> int:
    """The pause before the next poll of a running job, short enough to keep the viewer's lease."""
    crowd = POLL_SECONDS_PER_VIEWER * demand.viewers_waiting
    if has_curves:  # Viewers without curves are served first, so this viewer's will not change meanwhile.
        pause = max(0.25, crowd, min(2.5, 0.1 * demand.viewers_without_curves))
    else:
        pause = min(max(1.5, crowd), max(0.025 * demand.viewers_without_curves, 0.02 if is_new else 0.15))
    return round(1000 * pause)


class Drawing(NamedTuple):
    """The stamp of a page's curves. The page hands it back, so the server need remember nothing."""

    scene: str = ""
    """A hash of everything that decides the drawing, except the runs."""
    runs: str = ""
    """A hash of how far the jobs have come."""
    rests_until: float = 0
    """The time before which new runs alone cause no redraw."""

    @classmethod
    def read(cls, stamp: str) -> "Drawing":
        with suppress(ValueError):
            scene, runs, until = stamp.split()
            return cls(scene, runs, float(until))
        return cls()

    @property
    def stamp(self) -> str:
        return f"{self.scene} {self.runs} {self.rests_until:.2f}"

    @property
    def is_resting(self) -> bool:
        return 0 < self.rests_until - time.time() <= _LONGEST_REST_SECONDS

    def after(self, seconds_spent: float, demand: Demand) -> "Drawing":
        rest = min(_LONGEST_REST_SECONDS, seconds_spent * max(1, demand.viewers_waiting) / _DRAWING_SHARE)
        return self._replace(rests_until=time.time() + rest)
