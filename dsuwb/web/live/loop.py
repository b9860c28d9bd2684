"""The live loop's server side: one request says what the viewer did, and one reply what to show."""

import hashlib
import time
from dataclasses import asdict
from typing import Any

from ...core.settings import SettingError
from ...experiments.opening import stored_opening
from ...jobs.job import Snapshot
from ...jobs.scheduler import BusyError, Scheduler
from ...output.files.display import Display
from ...output.screen.frame import Json
from ...output.screen.theme import THEMES
from ...planning.plan import Plan
from ...planning.remarks import remarks_on
from ...planning.reporting.report import Report
from ..components import panel
from ..components.elements import with_subscripts
from ..components.focus import Focus, focus_of, with_presentation_settled
from ..page import Page, kind_of, load_pages
from ..wording import in_page_words
from . import view
from .displaying import displayed_figure, shown_scenes
from .look_ahead import LookAhead
from .pacing import IDLE_POLL_MS, LOOKING_AHEAD_POLL_MS, Drawing, running_poll_ms
from .poll import Poll, changed
from .progress import progress_of
from .report_cache import ReportCache
from .state import State
from .summary import layout_of, notices_of, summary_of

_WAIT_SECONDS = 0.12
"""How long a reply may wait for the first curves, which saves the page another poll."""
_FEW_VIEWERS = 4
_BUSY_POLL_MS = 2000
_REPORTS = ReportCache()
_NOT_FOUND = Page(name="", position=0, menu="", title="No such page", lead="Pick one from the menu above.")


def _stamp(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def report_of(plan: Plan, snapshot: Snapshot) -> Report:
    """The opening view's stored report stands in until its own runs are all done."""
    stored = None if snapshot.finished else stored_opening(plan)
    return stored or _REPORTS.report(plan, snapshot)


class LiveLoop:
    def __init__(self, scheduler: Scheduler, max_minutes: int) -> None:
        self.scheduler, self.max_minutes = scheduler, max_minutes
        self._look_ahead = LookAhead(scheduler)

    def blank_state(self, page: str) -> State:
        return State(page, self.max_minutes, {})

    def answer(self, poll: Poll) -> Json:
        full_page = load_pages().get(poll.page, _NOT_FOUND)
        state, notices = self.blank_state(full_page.name).opened(poll.query)
        reply: Json = {"notices": notices, "parts": {}}
        for change in poll.changes:
            try:
                state = changed(state, change)
            except SettingError as error:
                reply["refusal"] = {
                    "message": in_page_words(str(error)),
                    "names": [change.name, *change.values],
                }
        state = with_presentation_settled(full_page, state)
        self._look_ahead.note(poll, state)
        focus, query = focus_of(full_page, state), state.query
        page, layout_stamp = focus.narrowed(full_page), _stamp(full_page.name, focus, state.lesson)
        reply |= {
            "query": query,
            "carry": state.carried_query,
            "title": page.title,
            "focus": asdict(focus),
        }
        if poll.have.get("layout", layout_stamp) != layout_stamp:  # A new layout starts empty.
            poll = poll.model_copy(update={"have": {}, "folds": []})

        def part(name: str, stamp: str, build: Any) -> None:
            if poll.have.get(name) != stamp:
                reply["parts"][name] = {"stamp": stamp, "content": build()}

        part("layout", layout_stamp, lambda: layout_of(page, state, focus))
        plans = state.plans()
        remarks = remarks_on(plans[0]) if plans else []
        part("slot:remarks", _stamp(remarks), lambda: notices_of(remarks))
        if page.experiment is None:
            self.scheduler.watch(poll.viewer, [])
            is_ahead = self._look_ahead.next_slide(poll, state, [])
            return reply | {"next": LOOKING_AHEAD_POLL_MS if is_ahead else None}
        settings, folds = state.for_controls(), panel.folds(page) if poll.folds else {}
        for title in set(poll.folds) & set(folds):
            part(
                f"fold:{title}",
                _stamp(page.name),
                lambda title=title: panel.controls_of(folds[title], settings),
            )
        part(
            "controls",
            _stamp(query, sorted(poll.folds)),
            lambda: panel.all_props(page, settings, poll.folds),
        )
        part("summary", _stamp(query), lambda: summary_of(full_page, state))

        try:
            jobs = self.scheduler.watch(poll.viewer, plans, poll.running, poll.retry)
        except BusyError as error:
            busy = {
                "status": "running",
                "text": "Waiting for a place",
                "fraction": 0,
                "runs": 0,
                "error": str(error),
            }
            return reply | {"progress": busy, "fresh": False, "next": _BUSY_POLL_MS}
        demand = self.scheduler.demand
        is_stored = [stored_opening(plan) is not None for plan in plans]
        is_eager = (poll.patient or poll.changes) and not is_stored[0]
        # Waiting blocks one of the server's few threads, so with many viewers the reply goes at once.
        if is_eager and demand.viewers_without_curves <= _FEW_VIEWERS:
            jobs[0].wait_until(lambda job: job.admitted and job.covers_all, _WAIT_SECONDS)
        has_all_curves = all(stored or job.covers_all for stored, job in zip(is_stored, jobs, strict=True))
        snapshots = [job.snapshot() for job in jobs]
        fresh = has_all_curves or (not poll.patient and (is_stored[0] or jobs[0].has_started))
        progress = progress_of(snapshots, poll, self.scheduler.executor.waiting_for, plans[0])
        is_running, on_page = progress["status"] == "running", Drawing.read(poll.have.get("results", ""))
        drawing = Drawing(
            _stamp(query, poll.theme, fresh, has_all_curves),
            _stamp(
                [
                    (0 if stored and not own.finished else own.version, own.finished)
                    for stored, own in zip(is_stored, snapshots, strict=True)
                ]
            ),
        )
        is_resting = on_page.scene == drawing.scene and on_page.is_resting
        is_due = not is_running or (poll.redraw and not is_resting)
        if on_page[:2] != drawing[:2] and ((fresh and is_due) or "cards" not in poll.have):
            started = time.thread_time()
            results = self._results(page, focus, state.display, poll, plans, snapshots, part)
            part("results", drawing.after(time.thread_time() - started, demand).stamp, lambda: results)
        is_ahead = self._look_ahead.next_slide(poll, state, jobs)
        if is_running:
            pause = running_poll_ms(demand, fresh, poll.patient)
        else:
            is_ahead = is_ahead or self._look_ahead.proceed(poll, state)
            pause = LOOKING_AHEAD_POLL_MS if is_ahead else IDLE_POLL_MS
        return reply | {"progress": progress, "fresh": fresh, "next": pause}

    def _results(
        self,
        page: Page,
        focus: Focus,
        display: Display,
        poll: Poll,
        plans: list[Plan],
        snapshots: list[Snapshot],
        part: Any,
    ) -> Json:
        """The figures and tables. Through ``part``, also adds the chart cards and the film if new."""
        theme = THEMES[poll.theme]
        reports = [report_of(plan, snapshot) for plan, snapshot in zip(plans, snapshots, strict=True)]
        report, shown = reports[0], focus.shown_of(reports[0], page)
        scenes, pins = shown_scenes(page, focus, display, plans, reports)
        folds = {name: name in display.open for name in page.folded_charts}
        scenes = [scene for scene in scenes if folds.get(kind_of(scene.chart.name), True)]
        charts = [scene.chart for scene in scenes]
        cards_stamp = _stamp([chart.name for chart in charts], folds)
        part("cards", cards_stamp, lambda: view.chart_cards(page, charts, folds))
        if report.arrays:
            part("film", plans[0].key, lambda: view.history_json(report))
        return {
            "charts": {
                chart.name: {
                    "title": _stamp(chart.title, chart.ber_view, chart.verdict),
                    "heading": with_subscripts(chart.title),
                    "tools": view.ber_switch(chart),
                    "verdict": view.verdict_parts(chart),
                    "figure": displayed_figure(scene, theme, display, page.has_legends),
                }
                for chart, scene in zip(charts, scenes, strict=True)
            },
            "finding": shown.finding,
            "tables": [
                view.table_json(table, theme, pins) | {"open": table.name in display.open}
                for table in shown.tables
            ],
            "offeredCharts": [{"name": chart.name, "label": chart.title} for chart in report.charts],
        }
