"""Charts as figures for a paper or a slide, drawn by matplotlib at their size in print."""

from ..screen.scenes import Scene
from .options import FIGURE_TYPES, FigureOptions

__all__ = ["FIGURE_TYPES", "FigureOptions", "Scene", "figure_bytes"]


def figure_bytes(scene: Scene, options: FigureOptions, kind: str, pixels: int | None = None) -> bytes:
    """A PDF, SVG or PNG file. ``pixels`` sets a PNG's width; without it, the PNG has print resolution."""
    from .sheet import file_of  # matplotlib is slow to import, and seldom needed.

    return file_of(scene, options, kind, pixels)
