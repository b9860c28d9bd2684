"""The live loop's server side: one request says what the viewer did, and one reply what to show."""

import hashlib
import time
from dataclasses import asdict
from functools import lru_cache
from typing import Any

from ..figures.frame import Json
from ..figures.theme import THEMES
from ..jobs.job import Job, Snapshot
from ..jobs.scheduler import BusyError, Scheduler
from ..planning.plan import Plan
from ..planning.remarks import remarks_on
from ..reporting.report import Report
from ..settings import SettingError
from . import panel, view
from .elements import with_subscripts
from .focus import Focus, focus_of, with_presentation_settled
from .page import Page, load_pages
from .poll import Poll, changed
from .progress import progress_of
from .remarks import notices_of
from .state import State
from .summary import layout_of, summary_of
from .wording import in_page_words

_WAIT_SECONDS = 0.12
_IDLE_POLL_MS = 15_000
_NOT_FOUND = Page(name="", position=0, menu="", title="No such page", lead="Pick one from the menu above.")


def _stamp(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


@lru_cache(maxsize=48)
def _report_holder(plan: Plan, version: int, finished: bool) -> list[Report]:
    return []


def report_of(plan: Plan, snapshot: Snapshot) -> Report:
    """Kept, for the finished pins and for a class that looks at one job. The runs behind it are not."""
    holder = _report_holder(plan, snapshot.version, snapshot.finished)
    if not holder:
        holder.append(plan.report(snapshot.tallies))
    return holder[0]


class LiveLoop:
    def __init__(self, scheduler: Scheduler, max_minutes: int) -> None:
        self.scheduler, self._max_minutes = scheduler, max_minutes

    def blank_state(self, page: str) -> State:
        return State(page, self._max_minutes, {})

    def answer(self, poll: Poll) -> Json:
        started = time.thread_time()
        whole = load_pages().get(poll.page, _NOT_FOUND)
        state, notices = self.blank_state(whole.name).opened(poll.query)
        reply: Json = {"notices": notices, "parts": {}}
        for change in poll.changes:
            try:
                state = changed(state, change)
            except SettingError as error:
                reply["refusal"] = {
                    "message": in_page_words(str(error)),
                    "names": [change.name, *change.values],
                }
        state = with_presentation_settled(whole, state)
        focus = focus_of(whole, state)
        page, layout_stamp = focus.narrowed(whole), _stamp(whole.name, focus, state.lesson)
        reply |= {
            "query": state.query,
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
        remarks = remarks_on(state.plan()) if page.experiment else []
        part("slot:remarks", _stamp(remarks), lambda: notices_of(remarks))
        if page.experiment is None:
            self.scheduler.watch(poll.viewer, [])
            return reply | {"next": None}
        settings, folds = state.plan().settings, panel.folds(page)
        for title in set(poll.folds) & set(folds):
            part(
                f"fold:{title}",
                _stamp(page.name),
                lambda title=title: panel.controls_of(folds[title], settings),
            )
        part(
            "controls",
            _stamp(state.query, sorted(poll.folds)),
            lambda: panel.all_props(page, settings, poll.folds),
        )
        part("summary", _stamp(state.query), lambda: summary_of(whole, state))

        plans = [state.plan(), *map(state.pin_plan, state.shown_pins)]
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
            return reply | {"progress": busy, "fresh": False, "next": 2000}
        if poll.patient or poll.changes:
            jobs[0].wait_until(lambda job: job.admitted and job.covers_all, _WAIT_SECONDS)
        is_whole = all(job.covers_all for job in jobs)
        snapshots = [job.snapshot() for job in jobs]
        fresh = is_whole or (not poll.patient and jobs[0].has_started)
        progress = progress_of(snapshots, poll, self.scheduler.executor.waiting_for)
        if (fresh and (poll.redraw or progress["status"] != "running")) or "cards" not in poll.have:
            self._draw(page, focus, state, poll, plans, snapshots, part)
        return reply | {
            "progress": progress,
            "fresh": fresh,
            "next": self._next_poll_ms(progress, jobs, time.thread_time() - started),
        }

    def _draw(
        self,
        page: Page,
        focus: Focus,
        state: State,
        poll: Poll,
        plans: list[Plan],
        snapshots: list[Snapshot],
        part: Any,
    ) -> None:
        stamp = _stamp(
            state.query, poll.theme, [(snapshot.version, snapshot.finished) for snapshot in snapshots]
        )
        if poll.have.get("results") == stamp:
            return
        theme = THEMES[poll.theme]
        report, *pinned = (report_of(plan, snapshot) for plan, snapshot in zip(plans, snapshots, strict=True))
        labels = [view.differences(plan, plans[0]) for plan in plans[1:]]
        pins = [
            (number, label, focus.shown_of(own, page))
            for number, (label, own) in enumerate(zip(labels, pinned, strict=True))
            if label
        ]
        shown = focus.shown_of(report, page)
        drawn = view.figures(shown, pins, theme)[: len(shown.charts) if focus.mode else None]
        cards_stamp = _stamp([chart.name for chart, _ in drawn])
        part("cards", cards_stamp, lambda: view.chart_cards(page, drawn))
        # New cards carry their figures themselves.
        charts = drawn if poll.have.get("cards") == cards_stamp else []
        results = {
            "charts": {
                chart.name: {
                    "title": f"{chart.title} {chart.ber_view}",
                    "heading": with_subscripts(chart.title),
                    "tools": view.ber_switch(chart),
                    "figure": figure,
                }
                for chart, figure in charts
            },
            "tables": [view.table_json(table, theme, pins) for table in shown.tables],
            "offeredCharts": [{"name": chart.name, "label": chart.title} for chart in report.charts],
        }
        part("results", stamp, lambda: results)
        if report.arrays:
            part("film", plans[0].key, lambda: view.history_json(report))

    def _next_poll_ms(self, progress: Json, jobs: list[Job], seconds_spent: float) -> int:
        """Slower as replies get dearer or viewers more, so that drawing takes a small share of the server."""
        if progress["status"] != "running":
            return _IDLE_POLL_MS
        floor = 250 if jobs[0].covers_all else 40 * self.scheduler.demand.viewers_waiting
        return round(min(1500, max(floor, 8000 * seconds_spent * self.scheduler.demand.viewers_waiting)))
