"""Text for matplotlib: escaped, measured and wrapped."""

import re

from matplotlib.cbook import is_math_text
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from ...planning.catalogue import catalogue

_BREAK = re.compile(r"(?<![=×<]) (?![=×†]|dB|ns\b)")
"""A space that is not within a number, an equation or a quantity."""


def escaped(text: str) -> str:
    """Text that matplotlib shows literally, except that the paper's symbols, such as T_DS, get subscripts."""
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    if "$" in text or "\\" in text:
        return text.replace("$", r"\$")
    symbols = {"R_y"} | {word for setting in catalogue().values() for word in setting.symbol.split()}

    def lowered(found: re.Match[str]) -> str:
        return rf"{found[1]}$_\mathrm{{{found[2]}}}$" if found[0] in symbols else found[0]

    return re.sub(r"\b(\w)_([A-Za-z]+)\b", lowered, text)


def width_of(text: str) -> float:
    """The width in points of one line that is already escaped."""
    return text_to_path.get_text_width_height_descent(text, FontProperties(), is_math_text(text))[0]


def wrapped(text: str, points: float) -> str:
    """The escaped text in lines at most ``points`` wide. A word is split only if it fits no line."""
    lines, rest = [], text.strip()
    while len(rest) > 1 and (width := width_of(escaped(rest[:300]))) > points:
        fits = max(1, int(min(len(rest), 300) * points / width))
        while fits > 1 and width_of(escaped(rest[:fits])) > points:
            fits -= 1
        spaces = [space.start() for space in _BREAK.finditer(rest) if space.start() <= fits]
        end = spaces[-1] if spaces else fits
        lines.append(rest[:end])
        rest = rest[end:].lstrip()
    return "\n".join(map(escaped, [*lines, rest]))
