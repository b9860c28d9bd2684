"""Downloads and uploads of results and settings files."""

import io
from dataclasses import replace
from typing import Any

from flask import Blueprint, Response, request, send_file

from ...core.settings import SettingError, quoted
from ...experiments import EXPERIMENTS
from ...output.files.documents import RESULT_TYPES, Document, read_upload, result_bytes, settings_json
from ...output.files.links import HOME, relative_link
from ...output.print.comparison import Comparison
from ..live.loop import LiveLoop
from .exported import NOTHING_YET, comparison_so_far, exported_state
from .figures import figure_routes
from .heavy import in_turn
from .uploading import uploaded_bytes


def _pin_in(chart: str, pins: int) -> tuple[str, int | None]:
    """``sinr-pin0`` names the first pin's chart ``sinr``. Returns that chart's name and the pin's number."""
    name, is_pin, number = chart.partition("-pin")
    if is_pin and number not in map(str, range(pins)):
        raise SettingError(
            f"The chart {quoted(chart)} names no pin. They count from 0, and there are {pins}."
        )
    return name, int(number) if is_pin else None


def _data_of(compared: Comparison, chart: str) -> Document:
    """The rows of one chart, or all of them if none is named."""
    name, pin = _pin_in(chart, len(compared.pins))
    if pin is not None:
        compared = Comparison(compared.pins[pin])
    if not compared.live.document.rows:
        raise SettingError(NOTHING_YET)
    # The player's panels have names too, but no rows of their own: they save the whole run.
    if compared.live.report.arrays and name not in (own.name for own in compared.live.report.charts):
        name = ""
    document = compared.document_of(compared.scene(name)) if name else compared.document()
    if not document.rows:
        raise SettingError(NOTHING_YET)
    return document


def file_routes(live: LiveLoop) -> Blueprint:
    routes = Blueprint("files", __name__)
    routes.register_blueprint(figure_routes(live))

    @routes.get("/api/export/<experiment>.<kind>")
    def export(experiment: str, kind: str) -> Response:
        """The result as far as it has come; its ``runs`` column says how far."""
        state = exported_state(live, experiment, kind, (*RESULT_TYPES, "settings"))
        chart = request.args.get("chart", "")
        if kind == "settings":
            own, *pins = (Document(experiment, plan.settings.in_use()) for plan in state.plans())
            _, pin = _pin_in(chart, len(pins))
            content = settings_json(replace(own, pins=pins) if pin is None else pins[pin])
            return send_file(
                io.BytesIO(content), "application/json", True, f"dsuwb-{experiment}-settings.json"
            )

        document = _data_of(comparison_so_far(live, state), chart)
        name = f"{experiment}-{chart}" if chart else experiment
        return send_file(
            io.BytesIO(result_bytes(document, kind)), RESULT_TYPES[kind], True, f"dsuwb-{name}.{kind}"
        )

    @routes.post("/api/settings")
    def load_settings() -> dict[str, Any]:
        content = uploaded_bytes()
        document = in_turn(lambda: read_upload(content))
        page = document.experiment or request.args.get("page", HOME)
        blank = live.blank_state(page if page in EXPERIMENTS else HOME)
        state, notices = blank.loaded(document.settings, [pin.settings for pin in document.pins])
        return {"link": relative_link(state.page, state.overrides, pins=state.pins), "notices": notices}

    return routes
