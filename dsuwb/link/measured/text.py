"""Tables of numbers as people and spreadsheets save them."""

import codecs
import csv
import re
from collections import Counter

import numpy as np

from ...settings import quoted
from .columns import is_unit, names_a_response
from .grid import ChannelFileError, Grid

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TYPOGRAPHY = str.maketrans(
    {"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\ufeff": "", "\u200b": "", "\x1a": ""}
)
_COMMENT = ("#", "%", "//", "!")
_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) ?([+-]) (?=[\d.][\d.,e+-]{0,40}[ij])", re.IGNORECASE)
_NUMBER_LIKE = re.compile(r"[(+-]*(?:[.,]?\d[\d.,' ()eij*+-]*|nan|inf(?:inity)?)", re.IGNORECASE)
_SPACE_GROUPED = re.compile(r"[+-]?\d{1,3}(?:[ ']\d{3})+(?:[.,]\d*)?")

Row = tuple[int, list[str]]
"""A line's number and its cells."""


def _decode(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    head = content[:400]
    if encoding == "utf-8" and head.count(0) > len(head) // 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        # Digits are the same in every code page, so a wrong one can spoil only a title.
        text = content.decode("cp1252", errors="replace")
    if "\0" in text.rstrip("\0"):
        raise ChannelFileError("this is not a text, .npy or .mat file. Save it as CSV.")
    return text.rstrip("\0").translate(_TYPOGRAPHY)


def _delimiter(lines: list[str]) -> str:
    """Judged on the last lines, since titles stand at the top. A space stands for any run of blanks."""
    sample = [line.strip(" ") for line in lines[-50:] if re.match(r"[\s\"(,;|+-]*[.,]?\d", line)]

    def mostly(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in sample) > len(sample)

    for delimiter, pattern in ((";", ";"), ("\t", r"[^\s,]\s*\t\s*[^\s,]"), ("|", r"\|")):
        if mostly(pattern):
            return delimiter
    comma_separates = mostly(",") and (mostly(r',\s|",') or not mostly(r"[\dij)]\s+[-+(\d.]"))
    return "," if comma_separates else " "


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = " ".join(line.split())
        line = re.sub(r" (?=[\[(][a-zµμ]+[\])])", "", line, flags=re.IGNORECASE)  # Keeps "time (ns)" whole.
    cells = (
        next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        if '"' in line
        else line.split(delimiter)
    )
    cells = [cell.strip().strip("'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _decimal_mark(rows: list[Row], delimiter: str) -> str:
    """Point or comma. A file in which 1,234 could be either is refused."""
    marked = [(number, cell) for number, cells in rows for cell in cells if "," in cell or "." in cell]
    votes: dict[str, tuple[int, str]] = {}
    for number, cell in marked:
        mark = "," if cell.rfind(",") > cell.rfind(".") else "."
        if mark not in votes and not re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+", cell):
            votes[mark] = number, cell
    if len(votes) == 2:
        (first, point), (second, comma) = votes["."], votes[","]
        raise ChannelFileError(
            f"line {first} has a decimal point ({quoted(point)}) "
            f"but line {second} a decimal comma ({quoted(comma)})."
        )
    if votes:
        return next(iter(votes))
    usual = "," if delimiter == ";" else "."
    for number, cell in marked:
        if usual not in cell:
            raise ChannelFileError(
                f"line {number}: {quoted(cell)} could be a fraction or thousands. "
                "Save the numbers without thousands separators, or with another number of decimals."
            )
    return usual


def _number(cell: str, mark: str, line: int) -> complex:
    text, grouping = cell.lower(), "." if mark == "," else ","
    if _SPACE_GROUPED.fullmatch(text):
        text = text.replace(" ", "").replace("'", "")
    text = text.replace(grouping, "").replace(mark, ".")
    try:
        value = complex(re.sub(r"\*?i(?=\)?$)", "j", text).replace("+-", "-"))
    except ValueError:
        raise ChannelFileError(
            f"line {line}: {quoted(cell) if cell else 'an empty cell'} is not a number."
        ) from None
    if not abs(value.real) + abs(value.imag) < np.inf:
        raise ChannelFileError(f"line {line}: {quoted(cell)} is not a finite number.")
    return value


def _values(rows: list[Row], delimiter: str) -> np.ndarray:
    mark = (
        _decimal_mark(rows, delimiter)
        if delimiter == ";" or any("," in "".join(cells) for _, cells in rows)
        else "."
    )
    if mark == ".":
        try:  # Plain real numbers, as most large files hold.
            values = np.array([cells for _, cells in rows], float)
            if np.isfinite(values).all():
                return values
        except ValueError:
            pass
    values = np.array([[_number(cell, mark, line) for cell in cells] for line, cells in rows])
    return values if values.imag.any() else values.real


def _header(above: list[Row], width: int) -> tuple[str, ...] | None:
    """The last line above the numbers that is as wide as they are, joined with a line of units under it."""
    fitting = [cells for _, cells in above if len(cells) == width]
    if len(fitting) > 1 and any(map(is_unit, fitting[-1])) and all(len(cell) < 6 for cell in fitting[-1]):
        return tuple(
            f"{name} {unit if is_unit(unit) else ''}" for name, unit in zip(*fitting[-2:], strict=True)
        )
    return tuple(fitting[-1]) if fitting else None


def _split(text: str, delimiter: str | None) -> tuple[list[Row], list[Row], str]:
    """The lines above the numbers, the lines of numbers, and the delimiter."""
    lines = [(number, _SPACED_COMPLEX.sub(r"\1", line)) for number, line in enumerate(text.splitlines(), 1)]
    lines = [(number, line) for number, line in lines if line.strip(' \t,;|"')]
    delimiter = delimiter or _delimiter([line for _, line in lines])
    above: list[Row] = []
    rows: list[Row] = []
    for number, line in lines:
        is_comment = line.lstrip().startswith(_COMMENT) and not (
            rows and re.match(r"\s*#[A-Z/0]+[!?]?(\W|$)", line)
        )
        cells = _cells(line.lstrip("#%/! ") if is_comment else line, delimiter)
        filled = [cell for cell in cells if cell]
        numeric = sum(bool(_NUMBER_LIKE.fullmatch(cell)) for cell in filled) if not rows else len(filled)
        if not is_comment and (rows or numeric == len(filled)):
            rows.append((number, cells))
        elif not rows:
            above.append((number, cells))
    return above, rows, delimiter


def read_text(content: bytes, decimal_comma: bool = False) -> Grid:
    """``decimal_comma`` says that the file is one column, whose commas separate nothing."""
    try:
        above, rows, delimiter = _split(_decode(content), ";" if decimal_comma else None)
    except csv.Error as error:
        raise ChannelFileError(f"its quotation marks do not make a table ({error}).") from None
    if not rows:
        raise ChannelFileError("the file holds no rows of numbers.")
    width = Counter(len(cells) for _, cells in rows).most_common(1)[0][0]
    last_above = above[-1][1] if above else []
    if delimiter == "," and width <= 2 and len(last_above) == 1 and names_a_response(last_above[0]):
        return read_text(content, decimal_comma=True)
    if 1 < len(last_above) == width and any(_NUMBER_LIKE.fullmatch(cell) for cell in last_above):
        rows.insert(0, above.pop())  # A first row with a bad cell, not a header.
    for number, cells in rows:
        if len(cells) != width:
            raise ChannelFileError(f"line {number} has {len(cells)} values, where most lines have {width}.")

    names = _header(above, width)
    margin = next(column for column in range(width) if any(cells[column] for _, cells in rows))
    values = _values([(number, cells[margin:]) for number, cells in rows], delimiter)
    return Grid(values, names[margin:] if names else None)
