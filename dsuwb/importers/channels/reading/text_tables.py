"""Finding a channel file's rows of numbers, and their header among the titles and comments."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise, zip_longest
from typing import NamedTuple

import numpy as np

from ....core.settings import quoted
from ...questions import ChannelFileError
from ...text import (
    Row,
    TextError,
    cells_of,
    decimal_mark,
    delimiter_of,
    looks_numeric,
    not_a_number,
    read_numbers,
    read_plain_lines,
)
from ..limits import FEWEST_SAMPLES
from ..names import is_unit, names_a_response, role_of
from .table import Table

# A table's shape is judged on some lines at either end, so that a large file costs no more than a small one.
_MOST_LINES_ABOVE, _FIRST_ROWS_JUDGED, _LAST_ROWS_JUDGED = 50, 50, 30
_END_CHARACTERS = 20_000
"""So much at each end of a long table is read cell by cell: 50 rows of up to 400 characters."""
_MOST_TEXT_COLUMNS = 100
_LONGEST_PART_NAME = 15
"""A longer heading with the word "real" or "I" in it is that of a column of remarks."""
_COMMENT = ("#", "%", "//", "!")
_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) ?([+-]) (?=[\d.][\d.,e+-]{0,40}[ij])", re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"\s*#(N/A|DIV/0!|NAME\?|NUM!|REF!|VALUE!|NULL!)")
_SUMMARY = re.compile(r"(?:grand )?(?:total|sum|mean|average):?", re.IGNORECASE)
_PLAIN_UNIT = re.compile(r"[\[(]?(|-+|m?v|a\.?u\.?|lsb|counts?|units?|1)[\])]?", re.IGNORECASE)


def _numeric_places(cells: list[str]) -> tuple[int, ...]:
    return tuple(place for place, cell in enumerate(cells) if looks_numeric(cell))


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(_COMMENT) and not _SPREADSHEET_ERROR.match(line)


def _split(text: str, delimiter: str | None) -> tuple[list[Row], list[Row], str]:
    """The lines above the numbers, the lines of numbers, and the delimiter."""
    lines = [(number, _SPACED_COMPLEX.sub(r"\1", line)) for number, line in enumerate(text.splitlines(), 1)]
    lines = [(number, line) for number, line in lines if line.strip(' \t,;|"`')]
    if lines and lines[-1][1].strip(" \t,;").upper() == "END":  # As network analysers close a table.
        lines.pop()
    delimiter = delimiter or delimiter_of([line for _, line in lines])
    last_rows = [cells_of(line, delimiter) for _, line in lines[-_LAST_ROWS_JUDGED:] if not _is_comment(line)]
    shapes = Counter((len(cells), _numeric_places(cells)) for cells in last_rows if _numeric_places(cells))
    usual = max(shapes, key=lambda shape: (shapes[shape], len(shape[1])), default=None)

    above: list[Row] = []
    rows: list[Row] = []
    for number, line in lines:
        if _is_comment(line):
            if not rows and _may_be_names(cells := cells_of(line.lstrip("#%/! "), delimiter)):
                above.append((number, cells))
            continue
        cells = cells_of(line, delimiter)
        if not rows and (header := _counting_header(cells)):
            above.append((number, header))
            continue
        begun = (
            rows
            or all(map(looks_numeric, filter(None, cells)))
            or (len(cells), _numeric_places(cells)) == usual
        )
        (rows if begun else above).append((number, cells))
    if _is_numbered_header(rows):
        number, cells = rows.pop(0)
        above = [(number, [cell and f"#{cell}" for cell in cells])]
    if len(rows) > 1 and _SUMMARY.fullmatch("".join(rows[-1][1][:1])):
        rows.pop()
    # Split at blanks, the title "Channel response" would look like the names of two columns.
    above = [row for row in above[-_MOST_LINES_ABOVE:] if delimiter != " " or not _is_title(row[1])]
    return above, rows, delimiter


def _may_be_names(cells: list[str]) -> bool:
    """Whether a comment may be a header, or the units under one. Any other is a title."""
    known = (role_of(cell) != "other" or is_unit(cell) for cell in cells)
    return not _numeric_places(cells) and any(known)


def _is_title(cells: list[str]) -> bool:
    return len(set(cells)) > 1 and all(map(str.isalpha, cells)) and all(map(names_a_response, cells))


def _counting_header(cells: list[str]) -> list[str] | None:
    """Names for a line such as "place,0,1,2,…", in which many columns are only numbered."""
    counted = [cell for cell in cells if cell.isdecimal()]
    start = counted[:1] == ["1"]
    if len(counted) < FEWEST_SAMPLES or any(
        cell != str(number) for number, cell in enumerate(counted, start)
    ):
        return None
    is_header = len(_numeric_places(cells)) == len(counted) and (len(counted) < len(cells) or not start)
    return [f"#{cell}" if cell.isdecimal() else cell for cell in cells] if is_header else None


def _is_numbered_header(rows: list[Row]) -> bool:
    """Whether the first row is 0, 1, 2 and so on, as pandas heads columns that have no names."""
    if len(rows) < 2:
        return False
    first, later = rows[0][1], [cells for _, cells in rows[1:_FIRST_ROWS_JUDGED] if cells]
    numbers = first[1:] if first[:1] == [""] else first
    if not numbers or not later or any(cell != str(place) for place, cell in enumerate(numbers)):
        return False
    if len(numbers) < len(first):
        return all(cells[0] for cells in later)
    # Data could begin with 0, 1 too. It is a header only above fractions whose first column is no axis.
    try:
        falls = any(float(this[0]) >= float(following[0]) for this, following in pairwise(later))
    except ValueError:
        return False
    return len(first) > 1 and falls and all("." in cell for row in later for cell in row)


def _is_header(cells: list[str], width: int) -> bool:
    if len(cells) == 1:
        return width == 1 and names_a_response(cells[0])
    known = (role_of(cell) not in ("other", "group", "metadata") for cell in cells)
    return len(cells) >= width and (any(known) or "#1" in cells)


def _are_units(cells: list[str]) -> bool:
    return all(is_unit(cell) or _PLAIN_UNIT.fullmatch(cell) for cell in cells)


def _is_spoilt_row(cells: list[str], width: int, under_header: bool) -> bool:
    """Whether a line above the numbers is a row of data with a bad cell, and no title."""
    if len(cells) == 1:
        return under_header and width == 1
    return width in (1, len(cells)) and bool(_numeric_places(cells))


def _names(above: list[Row], width: int) -> list[str]:
    """The header's cells, joined with any units under them. A bad first row must not pass for a title."""
    known = [
        index
        for index, (_, cells) in enumerate(above)
        if _is_header(cells, width) and not _numeric_places(cells) and not (index and _are_units(cells))
    ]
    names = above[known[-1]][1] if known else above[-1][1] if above and len(above[-1][1]) == width else []
    unexplained = above[known[-1] + 1 :] if known else above[-1:] if width > 1 else []
    for number, cells in unexplained:
        if known and _are_units(cells):
            names = [
                f"{name} {unit}".strip() if is_unit(unit) else name
                for name, unit in zip_longest(names, cells, fillvalue="")
            ]
        elif _is_spoilt_row(cells, width, under_header=bool(known)):
            raise not_a_number(next((cell for cell in cells if not looks_numeric(cell)), cells[0]), number)
    return names


def _places_with_numbers(rows: list[Row]) -> list[int]:
    places: set[int] = set()
    for _, cells in rows:
        places.update(at for at, cell in enumerate(cells) if at not in places and looks_numeric(cell))
    return sorted(places)


def _labels(rows: list[Row], place: int) -> np.ndarray:
    numbers: dict[str, int] = {}
    return np.array(
        [numbers.setdefault("".join(cells[place : place + 1]), len(numbers)) for _, cells in rows]
    )


class _Reading(NamedTuple):
    table: Table
    line_numbers: list[int]
    delimiter: str
    mark: str


def _cell_by_cell(text: str, decimal_comma: bool) -> _Reading:
    above, rows, delimiter = _split(text, ";" if decimal_comma else None)
    if not any(any(map(looks_numeric, cells)) for _, cells in rows):
        raise ChannelFileError("the file holds no rows of numbers.")
    widths = Counter(len(cells) for _, cells in rows)
    if (
        delimiter == ","
        and max(widths) == 2
        and above
        and _is_header(above[-1][1], 1)
        and len(above[-1][1]) == 1
    ):
        return _cell_by_cell(text, decimal_comma=True)

    # Columns without any number, such as margins and remarks, are left aside.
    kept = _places_with_numbers(rows)
    width = widths.most_common(1)[0][0]
    needed = min(kept[-1] + 1, width)
    for number, cells in rows:
        if len(cells) < needed or _numeric_places(cells[width:]):
            raise ChannelFileError(f"line {number} has {len(cells)} values, where most lines have {width}.")
    names = _names(above, width)
    texts = {
        place: names[place]
        for place in sorted(set(range(min(len(names), _MOST_TEXT_COLUMNS))).difference(kept))
    }
    for name in texts.values():
        if role_of(name) in ("re", "im") and len(name) <= _LONGEST_PART_NAME:
            raise ChannelFileError(f"the column {quoted(name)} holds no numbers.")
    labels = {
        texts.get(place) or f"text column {place + 1}": _labels(rows, place)
        for place in sorted({*range(min(width, _MOST_TEXT_COLUMNS)), *texts}.difference(kept))
        if place < width or role_of(texts[place]) == "group"
    }
    numeric = [(number, [cells[place] for place in kept]) for number, cells in rows]
    mark = decimal_mark(numeric, delimiter)
    header = tuple(names[place] for place in kept) if names else None
    table = Table(read_numbers(numeric, mark), header, labels=labels)
    return _Reading(table, [number for number, _ in rows], delimiter, mark)


def _long_table(text: str, decimal_comma: bool) -> Table | None:
    """Only its ends are read cell by cell. None unless all between them is plain numbers of their form."""
    if len(text) <= 2 * _END_CHARACTERS:
        return None
    start, stop = text.find("\n", _END_CHARACTERS) + 1, text.rfind("\n", 0, -_END_CHARACTERS) + 1
    if not 0 < start < stop:
        return None
    try:
        table, line_numbers, delimiter, mark = _cell_by_cell(text[:start] + text[stop:], decimal_comma)
    except (ChannelFileError, TextError):  # Reading it whole gives the message the right line number.
        return None
    before = int(np.searchsorted(line_numbers, len(text[:start].splitlines()), side="right"))
    if table.labels or min(before, len(line_numbers) - before) < _FIRST_ROWS_JUDGED:
        return None
    middle = read_plain_lines(text[start:stop], delimiter, mark)
    if middle is None or middle.shape[1] != table.values.shape[1]:
        return None
    return replace(table, values=np.vstack([table.values[:before], middle, table.values[before:]]))


def read_table(text: str, decimal_comma: bool = False) -> Table:
    """``decimal_comma`` says that the file is one column, whose commas separate nothing."""
    return _long_table(text, decimal_comma) or _cell_by_cell(text, decimal_comma).table
