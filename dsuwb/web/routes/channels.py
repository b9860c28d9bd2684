"""Uploading and previewing a measured channel."""

from typing import Any, Literal

from flask import Blueprint, request
from pydantic import BaseModel, ConfigDict

from ...core.settings import SettingError
from ...importers.channels.description import understood
from ...importers.channels.settings import CHANNEL_FILE_SETTINGS
from ...importers.channels.store import chosen_channel, save_upload
from ...output.screen.theme import THEMES
from ..components.channel_preview import preview_figures
from ..live.state import web_value
from .heavy import in_turn
from .uploading import question_of, uploaded_bytes


class _Preview(BaseModel):
    """The file's other settings may be given too, and otherwise have their defaults."""

    model_config = ConfigDict(extra="allow")

    channel_file: str
    channel_file_spacing_ns: str
    channel_file_columns: str
    theme: Literal["light", "dark"] = "light"


def _previewed(asked: _Preview) -> dict[str, Any]:
    given = asked.model_dump()
    try:
        values = {
            setting.name: web_value(setting.name, given.get(setting.name, setting.default))
            for setting in CHANNEL_FILE_SETTINGS
        }
        # With no file chosen, the answer is the one for an upload that is missing.
        values["channel_file"] = values["channel_file"] or "upload:" + "0" * 20
        channel = chosen_channel(values.__getitem__)
    except SettingError as error:
        return question_of(error)
    return {"understood": understood(channel), **preview_figures(channel, THEMES[asked.theme])}


def channel_routes() -> Blueprint:
    routes = Blueprint("channels", __name__)

    @routes.post("/api/channel")
    def upload_channel() -> dict[str, Any]:
        content = uploaded_bytes()
        return {"channel_file": in_turn(lambda: save_upload(content))}

    @routes.post("/api/channel/preview")
    def preview_channel() -> dict[str, Any]:
        asked = _Preview.model_validate(request.get_json())
        return in_turn(lambda: _previewed(asked))

    return routes
