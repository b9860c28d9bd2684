"""The live loop's server side: one request says what the viewer did, and one reply what to show."""

import hashlib
import math
import time
from dataclasses import asdict, replace
from functools import lru_cache
from typing import Any, Literal

from dash import html
from pydantic import BaseModel, Field, FiniteFloat

from ..experiments.plan import Plan
from ..experiments.report import Report
from ..figures.lines import PIN_MARKS
from ..figures.theme import THEMES
from ..formats.links import write_query
from ..formats.recipes import command_line, python_lines
from ..formats.sources import carried
from ..jobs.job import Job, Snapshot
from ..jobs.scheduler import BusyError, Scheduler
from ..lessons import LESSONS
from ..settings import SettingError, Value
from . import panel, view
from .controls import text_at
from .elements import with_subscripts
from .page import Page, load_pages
from .state import State, pin_key

Json = dict[str, Any]

_WAIT_SECONDS = 0.12
_IDLE_POLL_MS = 15_000
_NOT_FOUND = Page(name="", position=0, menu="", title="No such page", lead="Pick one from the menu above.")


class Change(BaseModel):
    action: Literal["set", "slide", "reset", "reset_all", "pin", "unpin", "end_lesson"]
    name: str = ""
    values: dict[str, str | list[str]] = {}
    position: FiniteFloat = 0


class Poll(BaseModel):
    viewer: str = Field(min_length=1, max_length=64)
    page: str
    query: str = Field(max_length=16_000)
    changes: list[Change] = Field([], max_length=16)
    theme: Literal["light", "dark"] = "light"
    running: bool = True
    retry: bool = False
    patient: bool = False
    """The viewer would rather keep the old curves than see some of the new ones without the others."""
    redraw: bool = True
    """Without it, the reply has curves only if they are final."""
    folds: list[str] = []
    have: dict[str, str] = {}
    """The stamp of each part of an earlier reply that the page still shows."""


def _stamp(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _changed(state: State, change: Change) -> State:
    match change.action:
        case "set":
            return state.with_values(change.values)
        case "slide":
            return state.with_values({change.name: text_at(change.name, change.position)})
        case "reset":
            return state.with_default(change.name)
        case "reset_all":
            return replace(state, overrides={})
        case "pin":
            return state.pinned()
        case "unpin":
            return state.unpinned(change.name)
        case "end_lesson":
            return replace(state, lesson="")


@lru_cache(maxsize=48)
def report_of(plan: Plan, snapshot: Snapshot) -> Report:
    """Kept, for the finished pins and for a class that looks at one job."""
    return plan.report(snapshot.tallies)


def _layout(page: Page, state: State) -> Json:
    """The children of the shell's slots."""
    settings = state.plan().settings if page.experiment else None
    return {
        "heading": [html.H1(page.title), html.P(page.lead)],
        "controls": panel.side_panel(page, settings) if settings else [],
        "strip": panel.controls_of(page.strip, settings) if settings else [],
        "body": page.body() if page.body else [],
    }


def _more_runs(plan: Plan) -> Value:
    return min(2 * plan.settings.peek("runs"), 10_000) if plan.settings.affects("runs") else None


def _summary(state: State) -> Json:
    """All that follows from the state alone, other than its controls."""
    plan = state.plan()
    pins = [
        {
            "key": pin_key(pin),
            "mark": mark,
            "label": view.differences(state.plan(pin), plan) or "the present settings",
        }
        for pin, mark in zip(state.pins, PIN_MARKS.values(), strict=False)
    ]
    measured = {
        name: plan.settings.peek(name)
        for name in ("channel_file", "channel_file_spacing_ns", "channel_file_columns")
    }
    return {
        "pins": pins,
        "live": view.differences(plan, state.plan(state.pins[-1])) if state.pins else "",
        "lesson": asdict(LESSONS[state.lesson]) if state.lesson else None,
        "changed": list(state.overrides),
        "command": command_line(plan),
        "python": python_lines(plan),
        "moreRuns": _more_runs(plan),
        "measured": measured if plan.settings.affects("channel_file") else None,
    }


def _progress(snapshots: list[Snapshot], poll: Poll, waiting_for: str) -> Json:
    unfinished = [snapshot for snapshot in snapshots if not snapshot.finished]
    shown, error = (
        (unfinished or snapshots)[0],
        next((snapshot.error for snapshot in snapshots if snapshot.error), ""),
    )
    status = "running" if poll.running else "stopped"
    text = f"{shown.runs_done:,} of {shown.runs_wanted:,} runs"
    if not unfinished:
        status = "failed" if error else "done"
        text = (
            "Failed"
            if error
            else f"Done: {shown.runs_done:,} run{'s' * (shown.runs_done != 1)}"
            if shown.runs_wanted
            else "Exact"
        )
    elif not poll.running:
        text = f"Stopped at {text}"
    elif waiting_for:
        text = f"{waiting_for}…"
    elif (left := shown.seconds_left) is not None:
        text += f", {math.ceil(left)} s left" if left < 90 else f", {round(left / 60)} min left"
    return {
        "status": status,
        "text": text,
        "fraction": shown.fraction,
        "runs": shown.runs_done,
        "error": error,
    }


class LiveLoop:
    def __init__(self, scheduler: Scheduler, max_minutes: int) -> None:
        self.scheduler, self._max_minutes = scheduler, max_minutes

    def blank_state(self, page: str) -> State:
        return State(page, self._max_minutes, {})

    def answer(self, poll: Poll) -> Json:
        started = time.thread_time()
        page = load_pages().get(poll.page, _NOT_FOUND)
        state, notices = self.blank_state(page.name).opened(poll.query)
        reply: Json = {"notices": notices, "parts": {}}
        for change in poll.changes:
            try:
                state = _changed(state, change)
            except SettingError as error:
                reply["refusal"] = {"message": str(error), "names": [change.name, *change.values]}
        reply |= {"query": state.query, "carry": write_query(carried(state.overrides)), "title": page.title}

        def part(name: str, stamp: str, build: Any) -> None:
            if poll.have.get(name) != stamp:
                reply["parts"][name] = {"stamp": stamp, "content": build()}

        part("layout", _stamp(page.name), lambda: _layout(page, state))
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
        part("summary", _stamp(state.query), lambda: _summary(state))

        plans = [state.plan(), *map(state.plan, state.pins)]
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
        progress = _progress(snapshots, poll, self.scheduler.executor.waiting_for)
        if (fresh and (poll.redraw or progress["status"] != "running")) or "cards" not in poll.have:
            self._draw(page, state, poll, plans, snapshots, part)
        return reply | {
            "progress": progress,
            "fresh": fresh,
            "next": self._next_poll_ms(progress, jobs, time.thread_time() - started),
        }

    def _draw(
        self, page: Page, state: State, poll: Poll, plans: list[Plan], snapshots: list[Snapshot], part: Any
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
            (number, label, own)
            for number, (label, own) in enumerate(zip(labels, pinned, strict=True))
            if label
        ]
        drawn = view.figures(report, pins, theme)
        cards_stamp = _stamp([chart.name for chart, _ in drawn])
        part("cards", cards_stamp, lambda: view.chart_cards(page, drawn))
        # New cards carry their figures themselves.
        charts = drawn if poll.have.get("cards") == cards_stamp else []
        results = {
            "charts": {
                chart.name: {"title": chart.title, "heading": with_subscripts(chart.title), "figure": figure}
                for chart, figure in charts
            },
            "tables": [view.table_json(table, theme) for table in report.tables],
        }
        part("results", stamp, lambda: results)
        if report.arrays:
            part("film", plans[0].key, lambda: view.film_json(report))

    def _next_poll_ms(self, progress: Json, jobs: list[Job], seconds_spent: float) -> int:
        """Slower as replies get dearer or viewers more, so that drawing takes a small share of the server."""
        if progress["status"] != "running":
            return _IDLE_POLL_MS
        floor = 250 if jobs[0].covers_all else 40 * self.scheduler.viewers_waiting
        return round(min(1500, max(floor, 8000 * seconds_spent * self.scheduler.viewers_waiting)))
