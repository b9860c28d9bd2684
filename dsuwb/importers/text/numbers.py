"""Numbers as people write them: with either decimal mark, grouped, or as complex literals."""

import io
import re

import numpy as np

from ...core.settings import quoted
from .encoding import TextError

Row = tuple[int, list[str]]
"""A line's number and its cells."""

_NUMBER_LIKE = re.compile(r"[(+-]*(?:[.,]?\d[\d.,' ()eij*+-]*|nan|inf(?:inity)?)", re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ ',.])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")
_LONGEST_NUMBER = 1000
"""Characters. No number needs more, and a longer cell would be slow to search."""
_OTHER_MARK = {".": ",", ",": "."}


def looks_numeric(cell: str) -> bool:
    return _NUMBER_LIKE.fullmatch(cell) is not None


def not_a_number(cell: str, line: int) -> TextError:
    return TextError(f"line {line}: {quoted(cell) if cell else 'an empty cell'} is not a number.")


def _mark_shown(cell: str) -> str | None:
    """The decimal mark that a cell proves. 1,234 proves none."""
    last = max(".,", key=cell.rfind)
    grouped = _GROUPED.fullmatch(cell)
    if grouped and grouped[1] == last:
        return _OTHER_MARK[last] if cell.count(last) > 1 else None
    return last


def decimal_mark(rows: list[Row], delimiter: str) -> str:
    """The point or comma that the cells prove, or else the usual one with that delimiter."""
    usual = "," if delimiter == ";" else "."
    if usual == "." and not any("," in "".join(cells) for _, cells in rows):
        return usual
    marked = [(number, cell) for number, cells in rows for cell in cells if "," in cell or "." in cell]
    proofs = {_mark_shown(cell): f"line {number} ({quoted(cell)})" for number, cell in reversed(marked)}
    if "." in proofs and "," in proofs:
        raise TextError(f"{proofs['.']} has a decimal point, but {proofs[',']} a decimal comma.")
    if proven := [mark for mark in proofs if mark]:
        return proven[0]
    for number, cell in marked:
        if usual not in cell:
            raise TextError(
                f"line {number}: {quoted(cell)} could be a fraction or thousands. "
                "Save the numbers without thousands separators, or with another number of decimals."
            )
    return usual


def _number(cell: str, mark: str, line: int) -> complex:
    text = cell.lower()
    if len(text) > _LONGEST_NUMBER:
        raise not_a_number(cell, line)
    if (grouped := _GROUPED.fullmatch(text)) and grouped[1] != mark:
        text = text.replace(grouped[1], "")
    literal = re.sub(r"\*?i(?=\)?$)", "j", text.replace(mark, ".")).replace("+-", "-")
    # Python brackets its complex numbers, but around a real one brackets may mean a minus.
    if _OTHER_MARK[mark] in text or (literal.startswith("(") and "j" not in literal):
        raise not_a_number(cell, line)
    try:
        value = complex(literal)
    except ValueError:
        raise not_a_number(cell, line) from None
    if not abs(value.real) + abs(value.imag) < np.inf and value != -np.inf:  # −inf is a power of 0 in dB.
        raise TextError(f"line {line}: {quoted(cell)} is not a finite number.")
    return value


def read_plain_lines(text: str, delimiter: str, mark: str) -> np.ndarray | None:
    """Many lines of real numbers at once, with little time and memory. None if the text holds more."""
    if delimiter == mark or not re.fullmatch(f"[-+0-9eE \\n{re.escape(delimiter + mark)}]*", text):
        return None
    if not re.search(r"\d", text):
        return None
    try:
        lines = io.BytesIO(text.replace(mark, ".").encode())
        values = np.loadtxt(lines, delimiter=None if delimiter == " " else delimiter, ndmin=2)
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def read_numbers(rows: list[Row], mark: str) -> np.ndarray:
    """Shape (rows, cells), real where no cell is complex. ``mark`` is the decimal mark."""
    if mark == ".":
        try:  # Plain real numbers, as most large files hold.
            values = np.array([cells for _, cells in rows], float)
            if (values < np.inf).all():
                return values
        except ValueError:
            pass
    values = np.array([[_number(cell, mark, line) for cell in cells] for line, cells in rows])
    return values if values.imag.any() else values.real
