"""The scales and ticks of a chart's axes in matplotlib."""

import math

from matplotlib.axes import Axes
from matplotlib.axis import Axis as DrawnAxis
from matplotlib.axis import XAxis
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from ...planning.reporting.axes import Axis
from ..screen.frame import places
from .lettering import width_of


def _plain(value: float, _place: object = None) -> str:
    return f"{value:z.10g}".replace("-", "−")


def _power(value: float, _place: object = None) -> str:
    mantissa, exponent = f"{value:.1e}".split("e")
    factor = "" if mantissa == "1.0" else rf"{float(mantissa):g}{{\times}}"
    return rf"$\mathdefault{{{factor}10^{{{int(exponent)}}}}}$"


def set_log_ticks(drawn: DrawnAxis, ems: float) -> None:
    """Tick the decades, or round numbers on a short range. ``ems`` is the axis's length in type sizes."""
    low, high = sorted(drawn.get_view_interval())
    decades, most = math.log10(high / low), max(3, int(ems / (3 if isinstance(drawn, XAxis) else 1.5)))
    if decades > 1.8:
        stride = math.ceil(decades / most)
        exponents = range(math.floor(math.log10(high) + 1e-9), math.ceil(math.log10(low) - 1e-9) - 1, -stride)
        drawn.set_ticks([10.0**exponent for exponent in exponents])
    else:
        drawn.set_major_locator(LogLocator(subs=(1, 2, 5)) if decades > 0.7 else MaxNLocator(4))
    drawn.set_major_formatter(FuncFormatter(_plain if decades <= 1.8 and 1e-3 <= low < 1e4 else _power))
    drawn.set_minor_formatter(NullFormatter())


def _set_given_ticks(drawn: DrawnAxis, axis: Axis, points: float, size: float) -> None:
    """Draw every tick that the axis lists, and label those that have room beside the previous label."""
    at, scale = places(axis, axis.ticks), drawn.get_transform().transform
    low, high = scale(drawn.get_view_interval())
    labels, free_from = [], -math.inf
    for tick, middle in zip(axis.ticks, points * (scale(at) - low) / (high - low), strict=True):
        half = (width_of(_plain(tick)) if isinstance(drawn, XAxis) else size) / 2 + 0.2 * size
        has_room = middle - half >= free_from
        labels.append(_plain(tick) if has_room else "")
        free_from = middle + half if has_room else free_from
    drawn.set_ticks(at, labels)
    drawn.set_ticks([], minor=True)


def set_scales(axes: Axes, x: Axis, y: Axis) -> None:
    """Call this before anything is drawn."""
    axes.set_xscale("log" if x.log and not x.evenly else "linear")
    axes.set_yscale("log" if y.log and not y.evenly else "linear")


def set_ticks(drawn: DrawnAxis, axis: Axis, points: float, size: float) -> None:
    """Call this once the range is known. The axis is about ``points`` long, and its type is ``size``."""
    if axis.ticks:
        _set_given_ticks(drawn, axis, points, size)
    elif axis.log:
        set_log_ticks(drawn, points / size)
    else:
        most = int(points / size / (3 if isinstance(drawn, XAxis) else 1.7))
        drawn.set_major_locator(MaxNLocator(min(max(most, 3), 9), steps=[1, 2, 5, 10]))
        drawn.set_major_formatter(FuncFormatter(lambda value, _: _plain(round(value, 12))))
