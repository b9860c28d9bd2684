"""The spectrum, the timing search, the constellation and the estimated SINR."""

from dataclasses import replace
from typing import Literal

import numpy as np

from ...planning.reporting.axes import METRIC_AXES, SYMBOLS_AXIS, Axis
from ...planning.reporting.curves import style_of
from ...planning.reporting.report import Chart, Curve, CurveStyle
from ...receivers.streams.bursts import whole_chips
from .findings import SIGNAL, Findings

CHART_NAMES = ("spectrum", "timing", "constellation", "sinr")
_UNITS = ((2e6, 1e6, "MHz"), (2e3, 1e3, "kHz"), (0, 1, "Hz"))


def _spectrum(found: Findings) -> Chart:
    levels = found.tally.mean("spectrum_db")
    span, unit = found.samples_per_chip, "chip rates"
    if rate := found.sample_rate:
        span, unit = next((rate / scale, name) for least, scale, name in _UNITS if rate >= least)
    frequencies = span * (np.arange(len(levels)) / len(levels) - 0.5)
    curve = Curve(SIGNAL, "spectrum_db", CurveStyle("All that is received", 0), frequencies, levels, runs=1)
    x, y = Axis(f"Frequency from the centre ({unit})"), Axis("Relative power (dB)")
    return Chart("spectrum", "Spectrum", x, y, [curve])


def _timing(found: Findings) -> Chart:
    scores = found.tally.mean("timing_scores")
    style, offsets = CurveStyle("Fit of the code", 0), np.arange(len(scores))
    curve = Curve(SIGNAL, "timing_score", style, offsets, scores, runs=1, mode="dotted_line")
    start = whole_chips(found.arrival) % found.chips if found.locked else None
    x, y = Axis("Start of the window within a symbol (chips)"), Axis("Score", from_zero=True)
    return Chart(
        "timing", "Timing search", x, y, [curve], best=[] if start is None else [(start, scores[start])]
    )


def _curves(found: Findings, metric: str, recorded: str, mode: Literal["line", "markers"]) -> list[Curve]:
    points = {name: found.tally.mean(f"{name}.{recorded}") for name in found.working}
    return [Curve(name, metric, style_of(name), x, y, runs=1, mode=mode) for name, (x, y) in points.items()]


def _constellation(found: Findings) -> Chart:
    curves = _curves(found, "output", "outputs", "markers")
    sizes = np.concatenate([np.abs(part) for curve in curves for part in (curve.x, curve.value)] + [[1.0]])
    reach = float(np.ceil(2.4 * np.quantile(sizes, 0.99, method="higher")) / 2)
    x, y = (Axis(title, span=(-reach, reach)) for title in ("Re y", "Im y"))
    return Chart("constellation", "Constellation", x, y, curves)


def _sinr(found: Findings) -> Chart:
    curves = _curves(found, "estimated_sinr_db", "sinr_db_over_time", "line")
    y = replace(METRIC_AXES["sinr_db"], title="Estimated SINR (dB)")
    return Chart(
        "sinr", "Estimated SINR", SYMBOLS_AXIS, y, [own for own in curves if np.isfinite(own.value).any()]
    )


def charts_of(found: Findings) -> list[Chart]:
    """Without a lock the outputs mean nothing, and only the spectrum and the timing search are left."""
    charts = _spectrum(found), _timing(found), _constellation(found), _sinr(found)
    return [chart for chart in charts if chart.curves]
