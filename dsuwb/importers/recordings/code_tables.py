"""The numbers in a code's text, among comments, headings, brackets and other columns."""

import re

import numpy as np

from ...core.settings import quoted
from ..questions import RecordingError
from .limits import MIN_CHIPS

_NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
# Missing values, a spreadsheet's errors, and its brackets for a minus sign.
_NO_CHIP = re.compile(r"(?i:\b(?:nan|inf|infinity|n/a|na|null)\b)|#N/A|#[A-Z/0]+[!?]|\( ?[\d.]+ ?\)")
_COMMENT = re.compile(r"(?:#|%|//|```).*")
_ASSIGNMENT = re.compile(r"^[ \t]*[A-Za-z_]\w*[ \t]*[=:]", re.MULTILINE)
_BRACKETED = re.compile(r"[\[{(][^\[\]{}()]*[\]})]")
_CHIP_COLUMNS = ("chip", "chips", "code")


def _not_a_chip(cell: str) -> RecordingError:
    return RecordingError(f"the code holds {quoted(cell)}. Write it as 1,-1,-1,1 or +--+ or 1001.", "code")


def lines_of(text: str) -> tuple[list[str], list[str]]:
    """The headings, and the lines of chips. A list in brackets is one line, however it is wrapped."""
    if stray := _NO_CHIP.search(re.sub(r"(?:#\s|%|//).*", "", text)):
        raise _not_a_chip(stray[0])
    text = _ASSIGNMENT.sub("", _COMMENT.sub("", text.replace("−", "-")))
    lists = _BRACKETED.findall(text)
    if (
        len(lists) == 1
        and re.search(r"\d", lists[0])
        and not re.search(r"[\d+-]", text.replace(lists[0], ""))
    ):
        text = " ".join(lists[0].replace("...", " ").split())
    lines = [line.strip() for line in re.sub(r"""[\[\]{}()"']""", "", text).splitlines()]
    lines = [line.rstrip(" \t;,") for line in lines if line.strip(" \t;,")]
    first = 0
    while first < len(lines) - 1 and re.search(r"[^\W\d_eE]", lines[first]):
        first += 1
        if _chip_column(lines[first - 1]) is not None and len(re.split(r"[,;\t|]", lines[first - 1])) > 1:
            break  # Other columns may hold words.
    return lines[:first], lines[first:]


def _chip_column(heading: str) -> int | None:
    names = [name.strip().lower() for name in re.split(r"[,;\t|]", heading)]
    found = [index for index, name in enumerate(names) if name in _CHIP_COLUMNS]
    return found[0] if len(found) == 1 else None


def _cells(lines: list[str]) -> list[list[str]]:
    """A comma is a decimal one where something else parts the chips, or where each line has one chip."""
    text = "\n".join(lines)
    if re.search(r"[,;] *[,;]", text) or (len(lines) == 1 and text.startswith((",", ";"))):
        raise RecordingError("the code has an empty place where a chip should be.", "code")
    is_column = len(lines) >= MIN_CHIPS and all(
        re.fullmatch(r"[-+]?[01](,0+|,\d{2,}([eE][-+]?\d+)?)?", line) for line in lines
    )
    is_parted_otherwise = re.search(r"[;\t|]", text) or (" " in text and len(lines) == 1)
    if is_column or (is_parted_otherwise and not re.search(r",\d*,|,[\s+-]", text)):
        lines = [line.replace(",", ".") for line in lines]
    return [re.findall(r"[^\s,;|]+", line) for line in lines]


def _named_column(heading: str, lines: list[str]) -> list[str]:
    """That of the chips, if the heading has several and names it."""
    column, mark = _chip_column(heading), re.search(r"[,;\t|]", heading)
    if column is None or mark is None:
        return lines
    rows, width = [line.split(mark[0]) for line in lines], len(heading.split(mark[0]))
    if not all(column < len(row) <= width and row[column].strip() for row in rows):
        raise RecordingError(f"not every line of the code fits its heading {quoted(heading)}.", "code")
    return [row[column].strip() for row in rows]


def _without_counter(table: np.ndarray) -> np.ndarray:
    """A column or a row that counts the chips may stand beside them."""
    for pair in (table, table[::-1], table.T, table.T[::-1]):
        if (
            len(pair) == 2
            and pair.shape[1] > 2
            and np.array_equal(pair[0] - pair[0, 0], range(pair.shape[1]))
        ):
            return pair[1]
    return table


def numbers_of(headings: list[str], lines: list[str]) -> np.ndarray:
    heading = headings[-1] if headings else ""
    rows = _cells(_named_column(heading, lines))
    if strange := [cell for row in rows for cell in row if not _NUMBER.fullmatch(cell)]:
        raise _not_a_chip(strange[0])
    if len({len(row) for row in rows}) != 1:
        raise RecordingError("the code is not one row or one column of chips.", "code")
    with np.errstate(all="ignore"):
        chips = _without_counter(np.array(rows, float))
    words = re.findall(r"[^\s,;|]+", heading)
    if len(rows) > 1 and any(_NUMBER.fullmatch(word) and float(word) in chips for word in words):
        raise RecordingError(f"is {quoted(heading)} a heading or a chip? Put # before a heading.", "code")
    return chips
