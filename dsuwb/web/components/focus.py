"""A page cut down to a chart and a few controls, for a lesson or a projector."""

from dataclasses import dataclass, replace
from typing import Literal

from ...output.files.links import Presenting
from ...output.screen.frame import Json
from ...planning.catalogue import catalogue
from ...planning.reporting.report import Chart, Report
from ...teaching.lessons import LESSONS
from ..live.state import State
from ..page import Page
from . import panel
from .lesson_card import lesson_number

_MAX_MOVED_CONTROLS = 4
_FALLBACK_CONTROLS = 2
"""How many of the page's first controls a presentation shows, if none has been moved."""


@dataclass(frozen=True)
class Focus:
    """The charts and controls that a page is cut down to. An empty mode means the whole page."""

    mode: Literal["", "lesson", "present"] = ""
    charts: tuple[str, ...] = ()
    controls: tuple[str, ...] = ()
    lesson: str = ""

    def narrowed(self, page: Page) -> Page:
        if not self.mode:
            return page
        page = replace(page, panel={"": self.controls}, strip=(), notes={}, body=None, has_folds=False)
        page = replace(page, after_tables=(), folded_charts={})
        if self.mode == "present":
            return page
        lead = f"Lesson {lesson_number(self.lesson)} of {len(LESSONS)}"
        return replace(page, title=LESSONS[self.lesson].question, lead=lead)

    def shown_of(self, report: Report, page: Page) -> Report:
        """The report with only the charts in focus, or with its first chart if it has none of them."""
        if not self.mode:
            return report
        charts = [self._trimmed(chart) for chart in report.charts if chart.name in self.charts]
        if not charts and not set(self.charts) & set(page.film_panels):
            charts = list(report.charts[:1])
        if self.mode == "lesson":  # The finding and the tables would give the answer away.
            return replace(report, charts=charts, tables=(), finding="")
        return replace(report, charts=charts)

    def _trimmed(self, chart: Chart) -> Chart:
        omitted = LESSONS[self.lesson].omits if self.lesson else ()
        return replace(chart, curves=[curve for curve in chart.curves if curve.series not in omitted])


def focus_of(page: Page, state: State) -> Focus:
    if page.experiment is None:
        return Focus()
    if state.presenting:
        return Focus("present", (state.presenting.chart,), state.presenting.controls or (), state.own_lesson)
    if state.own_lesson:
        lesson = LESSONS[state.own_lesson]
        return Focus("lesson", lesson.charts, (lesson.control,), state.own_lesson)
    return Focus()


def _controls_in_use(page: Page, state: State) -> dict[str, list[str]]:
    settings = state.plan().settings
    groups = {**page.panel, "Above the charts": page.strip, **panel.folds(page)}
    used = {title: list(filter(settings.affects, names)) for title, names in groups.items()}
    return {title: names for title, names in used.items() if names}


def with_presentation_settled(page: Page, state: State) -> State:
    """Fill in the chart and controls that a lecturer has not chosen, once, so that they then stay put.

    The default controls are the lesson's, else those in plain view that were moved, else the page's first.
    """
    if state.presenting is None or page.experiment is None:
        return replace(state, presenting=None)
    lesson, controls = LESSONS.get(state.own_lesson), state.presenting.controls
    if controls is None:
        in_view = [
            name for names in page.panel.values() for name in names if state.plan().settings.affects(name)
        ]
        moved = [name for name in in_view if name in state.overrides]
        controls = (
            (lesson.control,)
            if lesson
            else tuple(moved[:_MAX_MOVED_CONTROLS] or in_view[:_FALLBACK_CONTROLS])
        )
    chart = state.presenting.chart or (lesson.charts[0] if lesson else page.presents)
    return replace(state, presenting=Presenting(chart, controls))


def offered_controls(page: Page, state: State) -> list[Json]:
    """What a lecturer can choose from, under the page's own headings."""
    return [
        {"title": title, "controls": [{"name": name, "label": catalogue()[name].title} for name in names]}
        for title, names in _controls_in_use(page, state).items()
    ]
