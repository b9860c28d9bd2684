"""The size and the look of a printed figure, and the kinds of file."""

import math
from dataclasses import dataclass
from pathlib import Path

from ...core.settings import SettingError, quoted
from ..files.documents import RESULT_TYPES

FIGURE_TYPES = {"pdf": "application/pdf", "svg": "image/svg+xml", "png": "image/png"}

_NARROWEST_IN_EMS = 17
"""The least width of a figure, in multiples of its type size. In less, the labels crowd out the plot."""


@dataclass(frozen=True)
class Width:
    label: str
    millimetres: float
    type_size: float


WIDTHS = {
    "column": Width("One column", 88.9, 8),
    "double": Width("Two columns", 181.9, 8),
    "slide": Width("Slide", 300, 16),
}


def file_kind(path: Path) -> str:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in (*RESULT_TYPES, *FIGURE_TYPES):
        raise SettingError(
            "A result's file name ends in .csv, .json or .mat, and a figure's in .pdf, .svg or .png, "
            f"unlike {quoted(path.name)}."
        )
    return kind


def _number(raw: str | float, unit: str, low: float, high: float, takes: str) -> float:
    try:
        number = float(str(raw).strip().removesuffix(unit).replace(",", "."))
    except ValueError:
        number = math.nan
    if not low <= number <= high:
        raise SettingError(f"{takes} {low} to {high} {unit}, not {quoted(raw)}.")
    return number


@dataclass(frozen=True)
class FigureOptions:
    millimetres: float = WIDTHS["column"].millimetres
    type_size: float = WIDTHS["column"].type_size
    """In points, of all text but exponents and subscripts."""
    greyscale: bool = False
    title: bool = False
    is_slide: bool = False

    @classmethod
    def of(
        cls,
        width: str | float | None = None,
        type_size: str | float | None = None,
        greyscale: bool | None = None,
        title: bool | None = None,
    ) -> "FigureOptions":
        """Check the options that a user gave. Those left out follow from the width."""
        name = "column" if width is None else str(width).strip().lower()
        takes = f"The width is {', '.join(WIDTHS)}, or"
        chosen = WIDTHS.get(name) or Width(name, _number(name, "mm", 50, 500, takes), cls.type_size)
        size = chosen.type_size if type_size is None else _number(type_size, "pt", 5, 36, "The type size is")
        is_slide = name == "slide"
        options = cls(
            chosen.millimetres, size, bool(greyscale), is_slide if title is None else title, is_slide
        )
        if size > (largest := math.floor(options.points / _NARROWEST_IN_EMS)):
            raise SettingError(
                f"Type of {size:g} pt leaves no room for the plot in {chosen.millimetres:.0f} mm. "
                f"Take {largest} pt at most, or a wider figure."
            )
        return options

    @property
    def points(self) -> float:
        """The figure's width in points."""
        return self.millimetres / 25.4 * 72
