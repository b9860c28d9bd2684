"""Publishing as a job: it goes on only while somebody asks, so a closed page or Ctrl+C ends it."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ...core.settings import SettingError
from ...jobs.job import Snapshot
from ...jobs.scheduler import Scheduler
from ...jobs.setup import SimulationError, awaited
from ...output.files.talks import Talk
from ..live.slides import view_of
from .document import handout_html
from .exhibits import Exhibit

_STEP_SECONDS = 0.25
_ANY_MINUTES = 10**9
"""The limit on work is for the whole talk. One for each stop would drop stops without a word."""


@contextmanager
def _about_slide(index: int) -> Iterator[None]:
    try:
        yield
    except (SettingError, SimulationError) as error:
        kind = SettingError if isinstance(error, SettingError) else SimulationError
        raise kind(f"Slide {index + 1}: {error}") from None


def _exhibit(link: str) -> Exhibit:
    view = view_of(link, _ANY_MINUTES)
    if view.faults:
        # What the page would do about a fault does not apply: nothing is published.
        raise SettingError(view.faults[0].removesuffix(" It was left out.").partition(" So ")[0])
    return Exhibit(view)


class Publication:
    """Every link is checked before anything is simulated."""

    def __init__(self, talk: Talk, max_bytes: float = math.inf) -> None:
        self._talk, self._max_bytes = talk, max_bytes
        self._exhibits: dict[int, Exhibit] = {}
        self._plans = {}
        for index, slide in enumerate(talk.slides):
            if slide.link:
                with _about_slide(index):
                    self._exhibits[index] = _exhibit(slide.link)
                    self._plans[index] = self._exhibits[index].plans()
        self.seconds = sum(plan.seconds for plans in self._plans.values() for plan in plans)
        """Rough processor time with an empty cache."""
        self._data: list[str] = []
        self._snapshots: dict[str, Snapshot] = {}
        """The finished jobs of the slide in hand."""
        self._seconds_done = 0.0
        self.fraction = 0.0
        self.html = b""
        """Empty until it is finished."""

    @property
    def progress_in_words(self) -> str:
        count = len(self._talk.slides)
        return f"Slide {min(len(self._data) + 1, count)} of {count} ({self.fraction:.0%})"

    def advance(self, scheduler: Scheduler) -> None:
        """Work for a fraction of a second."""
        until = time.monotonic() + _STEP_SECONDS
        while not self.html and time.monotonic() < until:
            if len(self._data) == len(self._talk.slides):
                self._finish()
                continue
            with _about_slide(len(self._data)):
                self._step(scheduler, len(self._data))
            self._check_size(sum(map(len, self._data)))

    def _step(self, scheduler: Scheduler, index: int) -> None:
        plan = next((own for own in self._plans.get(index, ()) if own.key not in self._snapshots), None)
        if plan is None:
            self._data.append(self._exhibits[index].data(self._snapshots) if self._snapshots else "")
            self._snapshots = {}
            return
        snapshot = awaited(scheduler, f"publishing {plan.key}", plan)
        if snapshot.error:
            raise SimulationError(snapshot.error)
        self.fraction = (self._seconds_done + snapshot.fraction * plan.seconds) / (self.seconds or 1)
        if snapshot.finished:
            if not self._snapshots:
                self._exhibits[index].check(snapshot)
            self._snapshots[plan.key] = snapshot
            self._seconds_done += plan.seconds

    def _check_size(self, size: int) -> None:
        if size > self._max_bytes:
            raise SettingError(
                f"The file would be larger than this server's limit of {self._max_bytes / 1e6:g} MB. "
                "Split the talk, or use `dsuwb publish`, which has no limit."
            )

    def _finish(self) -> None:
        html = handout_html(self._talk.slides, self._data)
        self._check_size(len(html))
        self.html, self.fraction = html, 1.0
