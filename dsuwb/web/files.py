"""Downloads and uploads of results and settings files."""

import io
from typing import Any

from flask import Blueprint, Response, request, send_file

from ..experiments import EXPERIMENTS
from ..formats.documents import RESULT_TYPES, Document, document_of, read_json, result_bytes, settings_json
from ..formats.links import HOME, relative_link
from ..link.measured import MAX_FILE_BYTES
from ..reporting.report import Report
from ..settings import SettingError, quoted
from .live import LiveLoop, report_of


def uploaded_bytes() -> bytes:
    # Another site's form cannot send this type without the browser asking us first.
    if request.mimetype != "application/octet-stream":
        raise SettingError("Send the file's bytes as application/octet-stream.")
    request.max_content_length = MAX_FILE_BYTES
    return request.get_data()


def file_routes(live: LiveLoop) -> Blueprint:
    routes = Blueprint("files", __name__)

    @routes.get("/api/export/<experiment>.<kind>")
    def export(experiment: str, kind: str) -> Response:
        """The result as far as it has come; its ``runs`` column says how far."""
        if experiment not in EXPERIMENTS or kind not in (*RESULT_TYPES, "settings"):
            raise SettingError(f"There is no export {quoted(f'{experiment}.{kind}')}.")
        state, notices = live.blank_state(experiment).opened(request.args.get("query", ""))
        if notices:
            raise SettingError(notices[0])
        chart_name, is_pin, pin = request.args.get("chart", "").partition("-pin")
        pins = {str(number): overrides for number, overrides in enumerate(state.pins)}
        plan = state.pin_plan(pins[pin]) if is_pin and pin in pins else state.plan()
        if kind == "settings":
            content = settings_json(Document(experiment, plan.settings.in_use()))
            return send_file(
                io.BytesIO(content), "application/json", True, f"dsuwb-{experiment}-settings.json"
            )

        (job,) = live.scheduler.watch("export", [plan], running=False)
        job.wait_until(lambda job: job.admitted, 2)
        report, name = report_of(plan, job.snapshot()), experiment
        if chart := next((chart for chart in report.charts if chart.name == chart_name), None):
            report, name = Report([chart]), f"{experiment}-{chart.name}"
        document = document_of(plan, report)
        if not document.rows:
            raise SettingError("There is nothing to save yet: the first runs are still under way.")
        return send_file(
            io.BytesIO(result_bytes(document, kind)), RESULT_TYPES[kind], True, f"dsuwb-{name}.{kind}"
        )

    @routes.post("/api/settings")
    def load_settings() -> dict[str, Any]:
        document = read_json(uploaded_bytes())
        page = document.experiment or request.args.get("page", HOME)
        state, notices = live.blank_state(page if page in EXPERIMENTS else HOME).loaded(document.settings)
        return {"link": relative_link(state.page, state.overrides), "notices": notices}

    return routes
