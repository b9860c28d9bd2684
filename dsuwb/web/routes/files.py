"""Downloads and uploads of results and settings files."""

import io
from dataclasses import replace
from typing import Any

from flask import Blueprint, Response, request, send_file

from ...core.settings import SettingError
from ...experiments import EXPERIMENTS
from ...output.files.documents import RESULT_TYPES, Document, read_upload, result_bytes, settings_json
from ...output.files.links import HOME, relative_link
from ..live.loop import LiveLoop
from .exported import NOTHING_YET, comparison_so_far, exported_state, plans_of
from .figures import figure_routes
from .uploading import uploaded_bytes


def file_routes(live: LiveLoop) -> Blueprint:
    routes = Blueprint("files", __name__)
    routes.register_blueprint(figure_routes(live))

    @routes.get("/api/export/<experiment>.<kind>")
    def export(experiment: str, kind: str) -> Response:
        """The result as far as it has come; its ``runs`` column says how far."""
        state = exported_state(live, experiment, kind, (*RESULT_TYPES, "settings"))
        if kind == "settings":
            own, *pins = (Document(experiment, plan.settings.in_use()) for plan in plans_of(state))
            content = settings_json(replace(own, pins=pins))
            return send_file(
                io.BytesIO(content), "application/json", True, f"dsuwb-{experiment}-settings.json"
            )

        compared, name = comparison_so_far(live, state), experiment
        chart = request.args.get("chart")
        scene = next((scene for scene in compared.scenes() if scene.chart.name == chart), None)
        document, name = (
            (compared.document_of(scene), f"{name}-{chart}") if scene else (compared.document(), name)
        )
        if not document.rows:
            raise SettingError(NOTHING_YET)
        return send_file(
            io.BytesIO(result_bytes(document, kind)), RESULT_TYPES[kind], True, f"dsuwb-{name}.{kind}"
        )

    @routes.post("/api/settings")
    def load_settings() -> dict[str, Any]:
        document = read_upload(uploaded_bytes())
        page = document.experiment or request.args.get("page", HOME)
        blank = live.blank_state(page if page in EXPERIMENTS else HOME)
        state, notices = blank.loaded(document.settings, [pin.settings for pin in document.pins])
        return {"link": relative_link(state.page, state.overrides, pins=state.pins), "notices": notices}

    return routes
