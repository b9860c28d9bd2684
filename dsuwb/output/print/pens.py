"""How each series is drawn. It has a marker of its own, so that it needs no colour to be told apart."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D

from ...planning.reporting.report import Curve, CurveStyle
from ..screen.theme import THEMES
from .options import FigureOptions

Pen = dict[str, Any]
"""The keywords of a matplotlib line."""

INK = "#000000"
GUIDE = "#777777"
SHADE = "#ececec"

_PAGE = THEMES["light"]
_USUAL_MARKERS = {
    "jio_rls": "o",
    "jio_nsg": "s",
    "full_rls": "^",
    "full_nsg": "D",
    "mswf_rls": "P",
    "mswf_nsg": "X",
    "wl_dd": "*",
    "rake": ">",
    "mmse": "p",
}
"""Fixed, so that a paper's figures agree. No marker points down, since ▽ means that there were no errors."""
_MARKERS = (*_USUAL_MARKERS.values(), "<", "d", (4, 1, 0), "h", (3, 1, 0), (6, 1, 0), (4, 1, 45), (3, 1, 90))
_MARKER_SCALES: dict[object, float] = {"o": 1, "s": 0.9, "D": 0.85, "*": 1.5}
_PIN_FILLS = ("none", "left", "right", "bottom", "top")
_DASHES = {"dotted": (0, (1.5, 1.3)), "dash_dot": (0, (5, 1.5, 1, 1.5))}


class Key(NamedTuple):
    """An entry of the legend."""

    sample: Artist
    text: str


class Legend(NamedTuple):
    series: list[Key]
    notes: list[Key]
    """What the marks, bands and pins mean."""


def _lightness(colour: str) -> float:
    return float(np.dot(to_rgb(colour), (0.299, 0.587, 0.114)))


def sample_of(pen: Pen) -> Line2D:
    return Line2D([], [], **pen)


@dataclass(frozen=True)
class Pens:
    options: FigureOptions
    markers: dict[str, object]
    """By series."""
    colours: dict[str, str]
    """The printed colour for each colour on the screen."""

    @classmethod
    def for_curves(cls, curves: Sequence[Curve], options: FigureOptions) -> "Pens":
        series = dict.fromkeys(curve.series for curve in curves)
        usual = {name: _USUAL_MARKERS[name] for name in series if name in _USUAL_MARKERS}
        spare = cycle([marker for marker in _MARKERS if marker not in usual.values()])
        own = sorted({_PAGE.colour(curve.style) for curve in curves}, key=_lightness)
        printed = [f"{grey:.3f}" for grey in np.linspace(0, 0.48, len(own))] if options.greyscale else own
        markers: dict[str, object] = {name: usual.get(name) or next(spare) for name in series}
        return cls(options, markers, dict(zip(own, printed, strict=True)))

    @property
    def unit(self) -> float:
        """Lines and markers grow with the type."""
        return self.options.type_size / 8

    def colour(self, style: CurveStyle) -> str:
        return self.colours[_PAGE.colour(style)]

    def stroke(self, colour: object, marker: object, pin: int | None = None) -> Pen:
        """A live curve is bold with full markers; a pinned one is a hairline with open or half-full ones."""
        size = 3.6 * _MARKER_SCALES.get(marker, 1.15) * self.unit
        pen = {"color": colour, "marker": marker, "markersize": size}
        if pin is None:
            # A white rim sets the marker off from its line, which has the same colour.
            rim = {"markersize": 1.3 * size, "markeredgecolor": "white", "markeredgewidth": 0.35 * self.unit}
            return pen | rim | {"linewidth": self.unit, "zorder": 3}
        fill = {"markerfacecolor": "white"} if pin == 0 else {"fillstyle": _PIN_FILLS[pin]}
        edge = {"markeredgewidth": 0.45 * self.unit, "markerfacecoloralt": "white"}
        return pen | fill | edge | {"linewidth": 0.4 * self.unit, "zorder": 2}

    def pen(self, curve: Curve, pin: int | None = None) -> Pen:
        style = curve.style
        pen = self.stroke(self.colour(style), self.markers[curve.series], pin)
        if pin is None and style.line_style == "thin":
            pen["linewidth"] = 0.6 * self.unit
        dashes = _DASHES.get(style.line_style, (0, (4, 2)) if style.colour == "bound" else "solid")
        if curve.mode in ("markers", "stems"):
            return pen | {"linestyle": "none"}
        return pen | {"linestyle": dashes, "drawstyle": "steps-mid" if curve.mode == "steps" else "default"}
