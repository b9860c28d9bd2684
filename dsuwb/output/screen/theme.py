"""Colours and line styles. The hues, mostly Okabe and Ito's, stay distinct under colour blindness."""

from dataclasses import dataclass

from ...planning.reporting.report import CurveStyle

_DASHES = {"solid": "solid", "dotted": "3px,3px", "dash_dot": "10px,4px,2px,4px"}
_BOUND_DASHES = {"solid": "9px,6px", "dotted": "2px,4px", "dash_dot": "14px,4px,3px,4px"}
_COLOUR_CYCLE = ("full", "jio", "mswf", "wl", "rake", "batch", "custom0", "custom1")


@dataclass(frozen=True)
class Theme:
    paper: str
    ink: str
    grid: str
    colours: dict[str, str]

    def colour(self, style: CurveStyle) -> str:
        return self.colours[
            style.colour
            if isinstance(style.colour, str)
            else _COLOUR_CYCLE[style.colour % len(_COLOUR_CYCLE)]
        ]

    def line(self, style: CurveStyle) -> dict[str, object]:
        is_bound = style.colour == "bound"
        dash = (_BOUND_DASHES if is_bound else _DASHES).get(style.line_style, "solid")
        width = 1 if style.line_style == "thin" else 1.6 if style.colour in ("bound", "alone") else 2.4
        return {"color": self.colour(style), "dash": dash, "width": width}


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


_NAMES = (
    "rake",
    "full",
    "mswf",
    "jio",
    "jio_dark",
    "wl",
    "batch",
    "bound",
    "alone",
    "faint",
    "custom0",
    "custom1",
    "custom2",
    "moe",
    "trained",
)
_LIGHT = (
    "#e69f00 #0072b2 #009e73 #d55e00 #7a3300 #c2609a #3fa7e0 #69727d #22282f #aab2bd #5d3fa8 #8a8a00 #007c89"
    " #b01ff0 #880066"
)
_DARK = (
    "#f2c14e #4aa8ee #2fc79b #ff8544 #ffc4a0 #e58cc0 #a5dbfa #a3acb8 #eef1f5 #667080 #ad93f5 #cfcf4a #4fd0dd"
    " #b84dff #e8336f"
)

THEMES = {
    "light": Theme("#ffffff", "#2a313a", "#e7eaee", dict(zip(_NAMES, _LIGHT.split(), strict=True))),
    "dark": Theme("#1b2027", "#d5dae1", "#2e353f", dict(zip(_NAMES, _DARK.split(), strict=True))),
}
