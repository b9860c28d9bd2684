"""A page cut down to a chart and a few controls, for a lesson or a projector."""

from dataclasses import dataclass, replace
from typing import Literal

from ...output.files.links import Presenting
from ...output.screen.frame import Json
from ...planning.catalogue import catalogue, owner_label
from ...planning.reporting.report import Chart, Report
from ...teaching.lessons import LESSONS
from ..live.state import State
from ..page import Page, kind_of
from . import panel
from .lesson_card import lesson_number

_MAX_MOVED_CONTROLS = 4
_FALLBACK_CONTROLS = 2
"""How many of the page's first controls a presentation shows, if none has been moved."""
_SUGGESTED_CONTROLS = 5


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
        if page.exhibits:
            return replace(page, body=page.exhibits[self.charts[0]])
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
    if state.presenting:
        return Focus("present", (state.presenting.chart,), state.presenting.controls or (), state.own_lesson)
    if state.own_lesson:
        lesson = LESSONS[state.own_lesson]
        return Focus("lesson", lesson.charts, (lesson.control,), state.own_lesson)
    return Focus()


def _in_view(page: Page, state: State, chart: str) -> list[str]:
    """The controls that the page has in plain view, with those that matter most for the chart first."""
    first = page.matters.get(chart) or page.matters.get(kind_of(chart), ())
    names = (*first, *(name for names in page.panel.values() for name in names))
    return list(filter(state.plan().settings.affects, dict.fromkeys(names)))


def with_presentation_settled(page: Page, state: State) -> State:
    """Fill in the chart and controls that a lecturer has not chosen, once, so that they then stay put.

    The default controls are the lesson's, else those in plain view that were moved, else the chart's first.
    """
    wanted = state.presenting
    if wanted is None or not (page.experiment or page.exhibits):
        return replace(state, presenting=None)
    if page.exhibits:
        figure = wanted.chart if wanted.chart in page.exhibits else next(iter(page.exhibits))
        return replace(state, presenting=Presenting(figure, at=wanted.at))
    lesson, controls = LESSONS.get(state.own_lesson), wanted.controls
    chart = wanted.chart or (lesson.charts[0] if lesson else page.presents)
    if controls is None:
        in_view = _in_view(page, state, chart)
        moved = [name for name in in_view if name in state.changed]
        usual = moved[:_MAX_MOVED_CONTROLS] or in_view[:_FALLBACK_CONTROLS]
        controls = (lesson.control,) if lesson else tuple(usual)
    return replace(state, presenting=Presenting(chart, controls))


def offered_controls(page: Page, state: State) -> list[Json]:
    """What a lecturer can choose from. The first group has the few that matter, and the page's own follow."""
    assert state.presenting
    chosen, settings = state.presenting.controls or (), state.plan().settings
    few = list(dict.fromkeys([*chosen, *_in_view(page, state, state.presenting.chart)[:_SUGGESTED_CONTROLS]]))
    headed = {**page.panel, "Above the charts": page.strip, **panel.folds(page)}
    others = {
        title: [name for name in names if settings.affects(name) and name not in few]
        for title, names in headed.items()
    }
    first = [{"name": name, "label": owner_label(name) + catalogue()[name].title} for name in few]
    return [
        {"title": "Controls", "controls": first},
        *(
            {"title": title, "controls": [{"name": name, "label": catalogue()[name].title} for name in names]}
            for title, names in others.items()
            if names
        ),
    ]
