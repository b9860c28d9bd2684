"""Reading a talk, and publishing it. The talk itself is kept by the browser, never by the server."""

import io
import secrets
import threading
from dataclasses import asdict

from cachetools import TTLCache
from flask import Blueprint, Response, abort, send_file

from ...core.settings import SettingError
from ...jobs.scheduler import BusyError
from ...jobs.setup import SimulationError
from ...output.files.talks import Slide, Talk, read_talk
from ...output.screen.frame import Json
from ...teaching import PAPER_TALK
from ..components.elements import SUBSCRIPT
from ..handout.publication import Publication
from ..live.loop import LiveLoop
from ..live.slides import view_of
from ..wording import control_name, in_page_words
from .heavy import in_turn
from .uploading import uploaded_bytes

MAX_HANDOUT_BYTES = 20_000_000
_MOST_PUBLICATIONS = 8
_FORGOTTEN_SECONDS = 90
"""After this long without a request, a publication gives up its place. Its runs stay in the cache."""


def _slide_json(slide: Slide, max_minutes: int) -> Json:
    known = asdict(slide) | {"opens": "", "shows": "", "faults": []}
    if not slide.link:
        return known
    try:
        view = view_of(slide.link, max_minutes)
    except SettingError as error:
        return known | {"faults": [str(error)]}
    controls = ", ".join(SUBSCRIPT.sub(r"\1", control_name(name)) for name in view.focus.controls)
    shows = " · ".join(filter(None, (view.page.menu, view.chart.replace("_", " "), controls)))
    return known | {"opens": view.state.link, "shows": shows, "faults": view.faults}


def _talk_json(talk: Talk, max_minutes: int) -> Json:
    slides = [_slide_json(slide, max_minutes) for slide in talk.slides]
    return {"preamble": talk.preamble, "slides": slides, "notices": talk.notices}


def _publication(content: bytes, max_minutes: int) -> Publication:
    publication = Publication(read_talk(content), MAX_HANDOUT_BYTES)
    if publication.seconds > 60 * max_minutes:
        raise SettingError(
            f"Publishing would take about {publication.seconds / 60:,.0f} minutes of one core; the server "
            f"allows {max_minutes}. Give the slides fewer runs, or use `dsuwb publish`, which has no limit."
        )
    return publication


def talk_routes(live: LiveLoop) -> Blueprint:
    routes, lock = Blueprint("talks", __name__), threading.Lock()
    under_way: TTLCache[str, tuple[Publication, threading.Lock]] = TTLCache(
        _MOST_PUBLICATIONS, _FORGOTTEN_SECONDS
    )

    def renewed(ticket: str) -> tuple[Publication, threading.Lock]:
        with lock:
            under_way[ticket] = found = under_way.get(ticket) or abort(
                404, "The server has forgotten this job. Publish again: the runs that were done are kept."
            )
        return found

    def forget(ticket: str) -> None:
        with lock:
            under_way.pop(ticket, None)

    @routes.get("/api/talks/paper.md")
    def paper_talk() -> Response:
        return send_file(PAPER_TALK, "text/markdown")

    @routes.post("/api/talks")
    def read() -> Json:
        content = uploaded_bytes()
        return in_turn(lambda: _talk_json(read_talk(content), live.max_minutes))

    @routes.post("/api/handouts")
    def start() -> Json:
        content, ticket = uploaded_bytes(), secrets.token_hex(16)
        publication = in_turn(lambda: _publication(content, live.max_minutes))
        with lock:
            if len(under_way) == _MOST_PUBLICATIONS:
                raise BusyError("Others are publishing their talks. Try again in a moment.")
            under_way[ticket] = publication, threading.Lock()
        return {"ticket": ticket}

    @routes.post("/api/handouts/<ticket>")
    def advance(ticket: str) -> Json:
        publication, turn = renewed(ticket)
        if turn.acquire(blocking=False):
            try:
                publication.advance(live.scheduler)
            except (SettingError, SimulationError) as error:
                forget(ticket)
                raise SettingError(in_page_words(str(error))) from None
            finally:
                turn.release()
        text = live.scheduler.executor.waiting_for or publication.progress_in_words
        return {"fraction": publication.fraction, "text": text, "bytes": len(publication.html)}

    @routes.get("/api/handouts/<ticket>")
    def download(ticket: str) -> Response:
        html = renewed(ticket)[0].html or abort(409, "The talk is still being computed.")
        forget(ticket)
        return send_file(io.BytesIO(html), "text/html", True, "talk.html")

    return routes
