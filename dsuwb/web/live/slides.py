"""What a slide's link shows: one chart of a page with its controls, or a figure of the introduction."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from urllib.parse import urlsplit

from ...core.settings import SettingError, quoted
from ...output.files.links import read_query
from ...output.files.talks import page_of
from ...planning.plan import Plan
from ...teaching.introduction import FIGURES
from ..components.focus import Focus, focus_of, with_presentation_settled
from ..page import Page, load_pages
from .state import State, unknown_controls


@dataclass(frozen=True)
class SlideView:
    page: Page
    state: State
    faults: list[str]
    """What the link asks for in vain."""

    @cached_property
    def focus(self) -> Focus:
        return focus_of(self.page, self.state)

    @property
    def chart(self) -> str:
        return self.focus.charts[0]

    @property
    def seed(self) -> int:
        return int(self.state.plan().settings.peek("seed"))

    def plans(self) -> list[Plan]:
        return [FIGURES[self.chart](self.seed).plan()] if self.page.exhibits else self.state.plans()


def _figure_at(page: Page, anchor: str) -> str:
    """The figure of the introduction's step that an address such as ``introduction#step-4`` leads to."""
    step = re.fullmatch(r"step-(\d)", anchor)
    return dict(enumerate(page.exhibits)).get(int(step[1]), anchor) if step else ""


def view_of(link: str, max_minutes: int) -> SlideView:
    name, parts = page_of(link), urlsplit(link)
    if name not in load_pages():
        raise SettingError(f"There is no page {quoted(name or parts.path)}.")
    page, query = load_pages()[name], read_query(parts.query)
    state, faults = State(name, max_minutes, {}).opened(parts.query)
    wanted = query.presenting
    if query.present != "yes":  # A slide heeds its chart and controls all the same.
        faults += unknown_controls(wanted)
    if page.exhibits:
        wanted = replace(wanted, chart=wanted.chart or _figure_at(page, parts.fragment))
        if wanted.chart and wanted.chart not in page.exhibits:
            faults.append(f"The figures are {', '.join(page.exhibits)}, and not {quoted(wanted.chart)}.")
    return SlideView(page, with_presentation_settled(page, state.presented(wanted)), faults)
