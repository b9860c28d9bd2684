"""The chips in a code's text, among comments, headings, brackets and other columns."""

import re
from itertools import groupby

import numpy as np

from ...core.settings import quoted
from ..questions import RecordingError
from ..text import TextError, cells_of, delimiter_of, looks_numeric, read_numbers
from .limits import MIN_CHIPS

# Missing values, a spreadsheet's errors, and its brackets for a minus sign.
_NO_CHIP = re.compile(r"(?i:\b(?:nan|inf|infinity|n/a|na|null)\b)|#N/A|#[A-Z/0]+[!?]|\( ?[\d.]+ ?\)")
_COMMENT = re.compile(r"(?:#|%|//|```).*")
_ASSIGNMENT = re.compile(r"^[ \t]*[A-Za-z_]\w*[ \t]*[=:]", re.MULTILINE)
_BRACKETED = re.compile(r"[\[{(][^\[\]{}()]*[\]})]")
_HEADING_MARK = re.compile(r"[,;\t|]")
_DECIMAL_COMMA_CHIP = re.compile(r"[-+]?[01](,0+|,\d{2,}([eE][-+]?\d+)?)?")
"""1,0 or 0,25, but not 1,1, which may be two chips."""
_LONE_CHIP = re.compile(r"[-+]|[-+]?[\d.]+([eE][-+]?\d+)?|" + _DECIMAL_COMMA_CHIP.pattern)
_SEPARATING_COMMA = re.compile(r",\d*,|,[\s+-]")
_PADDING = " \t;,"
_CHIP_COLUMNS = ("chip", "chips", "code")


def _not_a_chip(cell: str) -> RecordingError:
    return RecordingError(f"the code holds {quoted(cell)}. Write it as 1,-1,-1,1 or +--+ or 1001.", "code")


def _empty_place(where: str = "") -> RecordingError:
    return RecordingError(f"the code has an empty place where a chip should be{where}.", "code")


def _check_no_chip_is_blank(text: str) -> None:
    """A spreadsheet saves a column's empty cell as an empty line. Only regular empty lines are layout."""
    lines = [line.strip(_PADDING) for line in text.splitlines()]
    cells = {
        number: _COMMENT.sub("", line).strip(_PADDING + "[]{}()\"'")
        for number, line in enumerate(lines, 1)
        if not _COMMENT.match(line)
    }
    chips = [number for number, cell in cells.items() if _LONE_CHIP.fullmatch(cell)]
    if len(chips) < MIN_CHIPS:
        return
    empty = [number for number in cells if lines[number - 1] == '""' and number >= chips[0] - 1]
    inner = [number for number in cells if chips[0] <= number <= chips[-1]]
    groups = [list(run) for is_filled, run in groupby(inner, lambda at: bool(lines[at - 1])) if is_filled]
    sizes = [len(group) for group in groups]
    is_regular = len(sizes) > 2 and set(sizes[:-1]) == {max(sizes)}
    if len(groups) > 1 and not is_regular:
        empty.append(groups[0][-1] + 1)
    if empty:
        raise _empty_place(f", in line {min(empty)}. Fill that line or remove it")


def lines_of(text: str) -> tuple[list[str], list[str]]:
    """The headings, and the lines of chips. A list in brackets is one line, however it is wrapped."""
    if stray := _NO_CHIP.search(re.sub(r"(?:#\s|%|//).*", "", text)):
        raise _not_a_chip(stray[0])
    whole = text = text.replace("−", "-")
    text = _ASSIGNMENT.sub("", _COMMENT.sub("", text))
    lists = _BRACKETED.findall(text)
    if (
        len(lists) == 1
        and re.search(r"\d", lists[0])
        and not re.search(r"[\d+-]", text.replace(lists[0], ""))
    ):
        text = " ".join(lists[0].replace("...", " ").split())
    else:
        _check_no_chip_is_blank(whole)
    lines = [line.strip() for line in re.sub(r"""[\[\]{}()"']""", "", text).splitlines()]
    lines = [line for line in lines if line.strip(_PADDING)]
    first = 0
    while first < len(lines) - 1 and re.search(r"[^\W\d_eE]", lines[first]):
        first += 1
        if _chip_column(lines[first - 1]) is not None and len(_names(lines[first - 1])) > 1:
            break  # Other columns may hold words.
    if first and len(lines) == first + 1:
        _check_last_cell(lines[first - 1], lines[first])
    lines = [line.rstrip(_PADDING) for line in lines]
    return lines[:first], lines[first:]


def _names(heading: str) -> list[str]:
    return [name.strip().lower() for name in _HEADING_MARK.split(heading.rstrip(_PADDING))]


def _check_last_cell(heading: str, row: str) -> None:
    """A row may end in a stray separator, but not where its heading names one more chip."""
    if MIN_CHIPS <= len(_names(row)) < len(_names(heading)):
        raise _empty_place(f", under {quoted(_names(heading)[len(_names(row))])}")


def _chip_column(heading: str) -> int | None:
    found = [index for index, name in enumerate(_names(heading)) if name in _CHIP_COLUMNS]
    return found[0] if len(found) == 1 else None


def _named_column(heading: str, lines: list[str]) -> list[str]:
    """The column of the chips, if the heading has several columns and names one so. Otherwise all lines."""
    column, mark = _chip_column(heading), _HEADING_MARK.search(heading)
    if column is None or mark is None:
        return lines
    rows, width = [cells_of(line, mark[0]) for line in lines], len(cells_of(heading, mark[0]))
    if not all(column < len(row) <= width and row[column] for row in rows):
        raise RecordingError(f"not every line of the code fits its heading {quoted(heading)}.", "code")
    return [row[column] for row in rows]


def _rows(lines: list[str]) -> list[list[str]]:
    """The cells of each line, with decimal points. Typed chips may come in groups: 1,-1 1,1."""
    text = "\n".join(lines)
    if re.search(r"[,;] *[,;]", text) or (len(lines) == 1 and text.startswith((",", ";"))):
        raise _empty_place()
    is_column = len(lines) >= MIN_CHIPS and all(map(_DECIMAL_COMMA_CHIP.fullmatch, lines))
    has_other_separator = re.search(r"[;\t|]", text) or (" " in text and len(lines) == 1)
    if is_column or (has_other_separator and not _SEPARATING_COMMA.search(text)):
        lines = [line.replace(",", ".") for line in lines]
    delimiter = delimiter_of(lines)
    rows = [cells_of(line, delimiter) for line in lines]
    if delimiter == "\t" and len(rows) == 1 and "" in rows[0]:
        raise _empty_place()
    return [[chip for group in row for chip in re.findall(r"[^\s,;|]+", group)] for row in rows]


def _number(cell: str) -> float | None:
    try:
        number = read_numbers([(1, [cell])], ".").item() if looks_numeric(cell) else None
    except TextError:
        return None
    return number if isinstance(number, float) else None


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
    rows = _rows(_named_column(heading, lines))
    numbers = {cell: _number(cell) for cell in dict.fromkeys(cell for row in rows for cell in row)}
    if strange := [cell for cell, number in numbers.items() if number is None]:
        raise _not_a_chip(strange[0])
    if len({len(row) for row in rows}) != 1:
        raise RecordingError("the code is not one row or one column of chips.", "code")
    with np.errstate(all="ignore"):
        chips = _without_counter(np.array([[numbers[cell] for cell in row] for row in rows], float))
    in_heading = [_number(word) for word in re.findall(r"[^\s,;|]+", heading)]
    if len(rows) > 1 and any(number is not None and number in chips for number in in_heading):
        raise RecordingError(f"is {quoted(heading)} a heading or a chip? Put # before a heading.", "code")
    return chips
