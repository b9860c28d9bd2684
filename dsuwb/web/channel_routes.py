"""Uploading and previewing a measured channel."""

from typing import Any, Literal

import numpy as np
from flask import Blueprint, request
from pydantic import BaseModel

from ..figures import figure_of
from ..figures.theme import THEMES
from ..link.measured import ChannelFileError, ImportedChannel
from ..link.measured.store import load_channel, save_upload
from ..link.pulse import TAP_NS
from ..reporting.axes import Axis
from ..reporting.report import Chart, Curve, CurveStyle
from ..settings import SettingError
from .files import uploaded_bytes
from .state import web_value

_PREVIEW_BEFORE_NS, _PREVIEW_AFTER_NS = 20, 80
_PREVIEW_POINTS = 2000


class _Preview(BaseModel):
    channel_file: str
    channel_file_spacing_ns: str
    channel_file_columns: str
    theme: Literal["light", "dark"] = "light"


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
            CurveStyle("In the file", "bound"),
            delays[near],
            magnitudes[near] / magnitudes.max(),
            mode="stems",
        ),
        Curve(
            "used",
            "amplitude",
            CurveStyle("As simulated, before the cut", 0),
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


def channel_routes() -> Blueprint:
    routes = Blueprint("channels", __name__)

    @routes.post("/api/channel")
    def upload_channel() -> dict[str, Any]:
        return {"channel_file": save_upload(uploaded_bytes())}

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
