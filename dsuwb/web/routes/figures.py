"""Figures for print, and their preview."""

import base64
import io
from typing import Any

from flask import Blueprint, Response, request, send_file

from ...core.settings import SettingError
from ...output.files.links import write_query
from ...output.files.recipes import shell_line
from ...output.print import FIGURE_TYPES, FigureOptions, figure_bytes
from ...output.print.comparison import Comparison, hideable
from ...output.screen.scenes import Scene
from ...teaching.lessons import LESSONS
from ..live.loop import LiveLoop
from ..live.state import State
from .exported import NOTHING_YET, comparison_so_far, exported_state
from .heavy import in_turn

_PREVIEW_PIXELS = 1400
"""The preview's width: sharp in the dialog on a screen of double density."""


def _options() -> FigureOptions:
    asked = request.args
    title = asked["title"] == "yes" if "title" in asked else None
    return FigureOptions.of(
        asked.get("width"), asked.get("type_size"), asked.get("greyscale") == "yes", title
    )


def _scene(compared: Comparison, state: State) -> tuple[Scene, list[str]]:
    """The chart without the curves that the viewer or the lesson has hidden, and the names of those."""
    if not compared.live.document.rows:
        raise SettingError(NOTHING_YET)
    chart = request.args.get("chart")
    unwanted = {*request.args.getlist("hide"), *(LESSONS[state.lesson].omits if state.own_lesson else ())}
    hidden = [name for name in hideable(compared.scene(chart)) if name in unwanted]
    return compared.scene(chart, hidden), hidden


def _drawn(scene: Scene, options: FigureOptions, kind: str, pixels: int | None = None) -> bytes:
    return in_turn(lambda: figure_bytes(scene, options, kind, pixels))


def _command(state: State, chart: str, options: FigureOptions, hidden: list[str]) -> str:
    link = f"{state.page}?{write_query(state.overrides, state.shown_pins)}"
    words = ["dsuwb", "run", state.page, "--settings", link, "--chart", chart]
    words += ["--width", request.args.get("width", "column"), "--type-size", f"{options.type_size:g}"]
    if options.greyscale:
        words.append("--greyscale")
    if options.title != options.is_slide:
        words.append("--title" if options.title else "--no-title")
    words += [word for name in hidden for word in ("--hide", name)]
    return shell_line([*words, "--out", "figure.pdf"])


def figure_routes(live: LiveLoop) -> Blueprint:
    routes = Blueprint("figures", __name__)

    @routes.get("/api/figure/<experiment>.<kind>")
    def figure(experiment: str, kind: str) -> Response | dict[str, Any]:
        state, options = exported_state(live, experiment, kind, (*FIGURE_TYPES, "preview")), _options()
        compared = comparison_so_far(live, state)
        scene, hidden = _scene(compared, state)
        if kind != "preview":
            name = f"dsuwb-{experiment}-{scene.chart.name}.{kind}"
            return send_file(io.BytesIO(_drawn(scene, options, kind)), FIGURE_TYPES[kind], True, name)
        picture = base64.b64encode(_drawn(scene, options, "png", _PREVIEW_PIXELS)).decode()
        return {
            "image": f"data:image/png;base64,{picture}",
            "millimetres": options.millimetres,
            "caption": compared.caption(scene),
            "command": _command(state, scene.chart.name, options, hidden),
        }

    return routes
