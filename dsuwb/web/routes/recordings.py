"""Uploading a recording, and saving its bits or a simulated run.

Uploads come in parts. While a job has yet to finish, its file is answered with 202, and the page asks again.
"""

import io
from typing import Any

from flask import Blueprint, Response, request, send_file
from pydantic import BaseModel, Field

from ...core.settings import SettingError
from ...experiments import experiment_named
from ...experiments.recording import RECORDING
from ...importers.questions import RecordingError
from ...importers.recordings.codes import read_code_file
from ...importers.recordings.datatypes import type_by_ending
from ...importers.recordings.limits import MAX_FILE_BYTES, megabytes
from ...importers.recordings.sigmf_writer import archive_bytes
from ...importers.uploads import RECORDING_UPLOADS
from ...jobs.job import Snapshot
from ...jobs.setup import awaited
from ...output.files.bits import bits_csv
from ...planning.plan import Plan
from ...planning.recording_options import FILE_SETTINGS
from ...planning.recordings import chosen_recording, saved_run, saving_plan
from ..live.loop import LiveLoop, report_of
from ..live.state import State, web_value
from ..wording import as_typed
from .heavy import in_turn
from .uploading import question_of, uploaded_bytes


class _Part(BaseModel):
    token: int = Field(ge=0, lt=2**128)
    """Any number that tells this upload from others under way."""
    at: int = Field(ge=0)
    size: int = Field(ge=0)
    name: str = ""


class _Preview(BaseModel):
    values: dict[str, str]


def _described(given: dict[str, str]) -> dict[str, Any]:
    values = {
        setting.name: web_value(
            setting.name, as_typed(setting.name, given.get(setting.name, setting.default))
        )
        for setting in FILE_SETTINGS
    }
    if values["recording.file"] is None:
        raise RecordingError("choose a file.")
    return {"understood": chosen_recording(values.__getitem__).understood}


def _state(live: LiveLoop, page: str) -> State:
    state, notices = live.blank_state(experiment_named(page).name).opened(request.args.get("query", ""))
    if notices:
        raise SettingError(notices[0])
    return state


def _finished(live: LiveLoop, plan: Plan) -> Snapshot | None:
    snapshot = awaited(live.scheduler, f"save {plan.key}", plan)
    if snapshot.error:
        raise SettingError(snapshot.error)
    return snapshot if snapshot.finished else None


def recording_routes(live: LiveLoop) -> Blueprint:
    routes = Blueprint("recordings", __name__)

    @routes.post("/api/recording")
    def upload_part() -> dict[str, Any]:
        part, content = _Part.model_validate(request.args.to_dict()), uploaded_bytes()
        if part.size > MAX_FILE_BYTES:
            raise RecordingError(
                f"an upload may have {megabytes(MAX_FILE_BYTES)}. "
                "`dsuwb receive` reads parts of larger files."
            )
        name = RECORDING_UPLOADS.save_part(part.token, part.at, part.size, content)
        return {"file": name, "type": type_by_ending(part.name)}

    @routes.post("/api/recording/preview")
    def preview() -> dict[str, Any]:
        asked = _Preview.model_validate(request.get_json())
        try:
            return in_turn(lambda: _described(asked.values))
        except SettingError as error:
            return question_of(error)

    @routes.post("/api/recording/code")
    def read_code() -> dict[str, Any]:
        content = uploaded_bytes()
        try:
            return {"code": in_turn(lambda: read_code_file(content))}
        except RecordingError as error:
            return question_of(error)

    @routes.get("/api/recording/bits.csv")
    def save_bits() -> Response:
        plan = _state(live, RECORDING.name).plan()
        if (snapshot := _finished(live, plan)) is None:
            return Response(status=202)
        if (content := bits_csv(report_of(plan, snapshot))) is None:
            raise SettingError("There are no bits to save, since no receiver has locked.")
        return send_file(io.BytesIO(content), "text/csv", True, "dsuwb-bits.csv")

    @routes.get("/api/recording/<page>.sigmf")
    def save_run(page: str) -> Response:
        plan = saving_plan(experiment_named(page), _state(live, page).overrides)
        if (snapshot := _finished(live, plan)) is None:
            return Response(status=202)
        name = f"dsuwb-{page}-run{plan.settings.peek('draw')}"
        content = archive_bytes(saved_run(plan, snapshot.tallies), name)
        return send_file(io.BytesIO(content), "application/x-tar", True, f"{name}.sigmf")

    return routes
