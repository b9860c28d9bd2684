"""The range of a chart's y axis, and which points lie on it."""

import math
from collections.abc import Sequence

import numpy as np

from ...planning.reporting.report import Chart, Curve

_SHARES = ("ber", "outage", "signature_error")
"""The metrics that cannot exceed 1."""


def y_span(chart: Chart, curves: Sequence[Curve]) -> tuple[float, float] | None:
    """Rounded limits that ignore the bands, so that the axis holds still while more runs come in."""
    if chart.y.span or not curves or (chart.y.floor is None and not chart.y.log):
        return chart.y.span
    heights = np.concatenate([curve.value_or_resolution for curve in curves] + [[chart.level or math.nan]])
    heights = np.maximum(heights[~np.isnan(heights)], chart.y.floor or 1e-300)
    if chart.y.log:
        low, high = math.log10(heights.min()) - 0.05, math.log10(heights.max()) + 0.05
        steps = 1 if high - low > 2 else 4
        low, high = math.floor(steps * low) / steps, math.ceil(steps * high) / steps
        if all(curve.metric.startswith(_SHARES) for curve in curves):
            high = min(high, 0)
        return max(10.0**low, chart.y.floor or 0), 10.0**high
    low, high = 2 * math.floor(heights.min() / 2 - 0.2), 2 * math.ceil(heights.max() / 2 + 0.2)
    return max(low, chart.y.floor or 0), high


def error_free_marks(curve: Curve) -> np.ndarray:
    """The indices that get a ▽: error-free points beside one with errors, or the first if none has errors."""
    clean = curve.is_error_free
    if clean.all():
        return np.arange(len(clean))[:1]
    padded = np.pad(clean, 1, constant_values=True)
    return np.flatnonzero(clean & ~(padded[:-2] & padded[2:]))


def mark_lanes(places: Sequence[np.ndarray], gap: float) -> list[list[int]]:
    """For each mark of each curve, the lowest lane with no earlier mark within ``gap`` of it."""
    taken: list[tuple[float, int]] = []
    for x in np.concatenate([*places, []]):
        near = {lane for other, lane in taken if abs(other - x) <= gap}
        taken.append((x, min(set(range(len(near) + 1)) - near)))
    lanes = (lane for _, lane in taken)
    return [[next(lanes) for _ in own] for own in places]
