"""Downloads and uploads: results, settings files and measured channels."""

import io
from typing import Any, Literal

import numpy as np
from flask import Blueprint, Response, request, send_file
from pydantic import BaseModel

from ..api import document_of
from ..experiments import EXPERIMENTS
from ..experiments.axes import Axis
from ..experiments.report import Chart, Curve, Look, Report
from ..figures import figure_of
from ..figures.theme import THEMES
from ..formats.documents import RESULT_TYPES, Document, read_json, result_bytes, settings_json
from ..formats.links import HOME, relative_link
from ..link.measured import MAX_FILE_BYTES, ChannelFileError, ImportedChannel
from ..link.measured.store import load_channel, save_upload
from ..link.pulse import TAP_NS
from ..settings import SettingError, quoted
from .live import LiveLoop, report_of
from .state import web_value

_PREVIEW_BEFORE_NS, _PREVIEW_AFTER_NS = 20, 80
_PREVIEW_POINTS = 2000


class _Preview(BaseModel):
    channel_file: str
    channel_file_spacing_ns: str
    channel_file_columns: str
    theme: Literal["light", "dark"] = "light"


def _uploaded_bytes() -> bytes:
    # Another site's form cannot send this type without the browser asking us first.
    if request.mimetype != "application/octet-stream":
        raise SettingError("Send the file's bytes as application/octet-stream.")
    request.max_content_length = MAX_FILE_BYTES
    return request.get_data()


def _preview_chart(channel: ImportedChannel) -> Chart:
    magnitudes, spacing = np.abs(channel.samples.responses[0]), channel.samples.spacing_ns
    delays = (np.arange(len(magnitudes)) - channel.first_paths[0]) * spacing
    near = np.flatnonzero((delays >= -_PREVIEW_BEFORE_NS) & (delays <= _PREVIEW_AFTER_NS))
    near = near[:: len(near) // _PREVIEW_POINTS + 1]
    taps = np.abs(channel.responses.taps[0, : round(_PREVIEW_AFTER_NS / TAP_NS)])
    curves = [
        Curve(
            "file",
            "amplitude",
            Look("In the file", "bound"),
            delays[near],
            magnitudes[near] / magnitudes.max(),
            mode="stems",
        ),
        Curve(
            "used",
            "amplitude",
            Look("As simulated, before the cut", 0),
            np.arange(len(taps)) * TAP_NS,
            taps / taps.max(),
        ),
    ]
    return Chart("preview", "", Axis("Delay after the first path (ns)"), Axis("Relative amplitude"), curves)


def _understood(channel: ImportedChannel) -> str:
    count, length = channel.samples.responses.shape
    whose = (
        "It becomes our user's channel; the others keep the model."
        if count == 1
        else "Every user draws one; the first is shown."
    )
    return (
        f"{count} response{'s' * (count > 1)} of {length:,} samples, "
        f"{channel.samples.spacing_ns:g} ns apart, read as {channel.samples.reading}. "
        f"The first path is at sample {channel.first_paths[0]}, counting from 0. {whose}"
    )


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
        plan = state.plan(pins.get(pin) if is_pin else None)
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
        document = read_json(_uploaded_bytes())
        page = document.experiment or request.args.get("page", HOME)
        state, notices = live.blank_state(page if page in EXPERIMENTS else HOME).loaded(document.settings)
        return {"link": relative_link(state.page, state.overrides), "notices": notices}

    @routes.post("/api/channel")
    def upload_channel() -> dict[str, Any]:
        return {"channel_file": save_upload(_uploaded_bytes())}

    @routes.post("/api/channel/preview")
    def preview_channel() -> dict[str, Any]:
        asked = _Preview.model_validate(request.get_json())
        try:
            name, columns, spacing = (
                web_value(name, getattr(asked, name))
                for name in ("channel_file", "channel_file_columns", "channel_file_spacing_ns")
            )
            channel = load_channel(str(name or "upload:" + "0" * 20), str(columns), spacing)  # type: ignore[arg-type]
        except SettingError as error:
            problem = error.problem if isinstance(error, ChannelFileError) else str(error)
            return {"question": problem, "setting": error.setting}
        return {
            "understood": _understood(channel),
            "figure": figure_of(_preview_chart(channel), THEMES[asked.theme]),
        }

    return routes
