"""The charts that show a channel file's first response before it is used."""

import numpy as np

from ...importers.channels import ImportedChannel
from ...importers.channels.description import doubts_about
from ...link.pulse import TAP_NS
from ...output.screen import figure_of
from ...output.screen.frame import Json
from ...output.screen.theme import Theme
from ...planning.reporting.axes import Axis
from ...planning.reporting.report import Chart, Curve, CurveStyle

_BEFORE_NS, _AFTER_NS = 10, 50
"""The close-up's reach on either side of the first path."""
_POINTS = 1500
"""More than a chart has pixels across."""
_FLOOR_DB = -70
"""Exact zeros are drawn at this level."""
_IN_THE_FILE, _FIRST_PATH = CurveStyle("In the file", "bound"), CurveStyle("First path", 1)


def _peaks(places: np.ndarray, magnitudes: np.ndarray) -> np.ndarray:
    """Few enough of the ``places`` to draw: the strongest of each stretch, so that no path is missed."""
    stretches = np.array_split(places, min(len(places), _POINTS))
    return np.array([stretch[magnitudes[stretch].argmax()] for stretch in stretches])


def record_chart(channel: ImportedChannel) -> Chart:
    """The whole response along the file's own axis, with the first path marked and the noise as a guide."""
    record, samples = channel.records[0], channel.samples
    if samples.kind in ("paths", "sweep") or samples.start_ns is not None:
        x, axis = channel.delays_ns, Axis("Time (ns)" if samples.start_ns is not None else "Delay (ns)")
    else:
        x, axis = np.arange(len(record.magnitudes)), Axis("Sample")
    levels = 20 * np.log10(np.maximum(record.magnitudes, 10 ** (_FLOOR_DB / 20)))
    drawn, first = _peaks(np.arange(len(x)), record.magnitudes), [record.first]
    style = CurveStyle("The sweep, transformed", "bound") if samples.kind == "sweep" else _IN_THE_FILE
    curves = [
        Curve(
            "file",
            "level_db",
            style,
            x[drawn],
            levels[drawn],
            mode="markers" if samples.kind == "paths" else "line",
        ),
        Curve("first_path", "level_db", _FIRST_PATH, x[first], levels[first], mode="markers"),
    ]
    noise_db = max(20 * np.log10(record.noise), _FLOOR_DB) if record.noise else None
    return Chart("record", "", axis, Axis("Level (dB)"), curves, level=noise_db)


def close_up_chart(channel: ImportedChannel) -> Chart:
    """The file's values near the first path, and the taps that are made of them."""
    record, samples, lead = channel.records[0], channel.samples, channel.responses.lead_taps
    delays = channel.delays_ns - record.first_ns
    if record.wraps:
        period = len(delays) * samples.spacing_ns
        delays = (delays + _BEFORE_NS) % period - _BEFORE_NS
    near = np.flatnonzero((delays >= -_BEFORE_NS) & (delays <= _AFTER_NS))
    near = _peaks(near, record.magnitudes) if len(near) else np.array([record.first])
    taps = np.abs(channel.responses.taps[0])
    taps = taps[: round(_AFTER_NS / TAP_NS)] / taps.max()
    curves = [
        Curve(
            "used", "amplitude", CurveStyle("As simulated", 0), (np.arange(len(taps)) - lead) * TAP_NS, taps
        )
    ]
    if samples.kind != "sweep":
        curves.insert(
            0, Curve("file", "amplitude", _IN_THE_FILE, delays[near], record.magnitudes[near], mode="stems")
        )
    return Chart("preview", "", Axis("Delay after the first path (ns)"), Axis("Relative amplitude"), curves)


def preview_figures(channel: ImportedChannel, theme: Theme) -> dict[str, Json | list[str]]:
    """The two figures, and the warnings that stand above them."""
    record = figure_of(record_chart(channel), theme)
    for trace in record["data"]:
        if trace.get("name") == _FIRST_PATH.label:
            trace["marker"] = trace["marker"] | {"size": 13, "symbol": "diamond"}
        elif "line" in trace:  # Noise fills a chart that is drawn as boldly as a result.
            trace["line"] = trace["line"] | {"width": 1, "dash": "solid"}
    warnings = [doubt.text for doubt in doubts_about(channel)]
    return {"record": record, "figure": figure_of(close_up_chart(channel), theme), "warnings": warnings}
