"""The user's answers to what a channel file leaves open."""

import re
from dataclasses import dataclass

from ...core.settings import quoted
from ..questions import ChannelFileError
from .limits import MAX_RESPONSES

ONE_RESPONSE, NO_DELAYS = "one response", "no delays"
"""The values of ``group`` and ``delays`` which say that the file has no such column."""
_RANGE = re.compile(r"\s*(\d{1,9})\s*(?:[-–:]\s*(\d{1,9})\s*)?", re.ASCII)


def plain(text: str) -> str:
    """A typed answer, whatever its letter case, and with blanks for underscores."""
    return " ".join(text.lower().replace("_", " ").split())


@dataclass(frozen=True)
class ChannelAnswers:
    """Each field holds a setting: ``unit`` is ``channel_file_unit``, and so on."""

    columns: str = "auto"
    spacing_ns: float | None = None
    variable: str | None = None
    delays: str | None = None
    group: str | None = None
    responses: str | None = None
    unit: str = "auto"
    scale: str = "auto"
    phase: str = "auto"
    wraps: str = "auto"
    direction: str = "auto"
    extent: str = "paths"
    doubts: str = "ask"

    @property
    def names_delays(self) -> bool:
        return self.delays is not None and plain(self.delays) != NO_DELAYS

    def picked(self, count: int) -> list[int]:
        """Which of a file's ``count`` responses to use, counted from 1 as in ``responses``."""
        advice = [f"1-{min(count, MAX_RESPONSES)}"]
        numbers: set[int] = set()
        for part in (self.responses or f"1-{count}").split(","):
            ends = _RANGE.fullmatch(part)
            first, last = (int(ends[1]), int(ends[2] or ends[1])) if ends else (0, 0)
            if not 1 <= first <= last <= count:
                problem = f"{quoted(part)} is no number or range among the responses 1 to {count}."
                raise ChannelFileError(problem, "responses", advice)
            numbers.update(range(first, last + 1))
        if len(numbers) > MAX_RESPONSES:
            problem = f"{len(numbers):,} responses are too many: at most {MAX_RESPONSES} are taken. Which?"
            raise ChannelFileError(problem, "responses", advice)
        return sorted(numbers)
