"""Tables of numbers as people and spreadsheets save them."""

import codecs
import csv
import re
import unicodedata
from collections import Counter
from itertools import zip_longest

from ...settings import quoted
from .columns import is_unit, names_a_response, role_of
from .grid import ChannelFileError, Grid
from .numbers import Row, looks_numeric, not_a_number, read_numbers

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "\ufeff": "", "\u200b": "", "\x1a": ""})
_COMMENT = ("#", "%", "//", "!")
_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) ?([+-]) (?=[\d.][\d.,e+-]{0,40}[ij])", re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"\s*#(N/A|DIV/0!|NAME\?|NUM!|REF!|VALUE!|NULL!)")
_PLAIN_UNIT = re.compile(r"[\[(]?(|-+|m?v|a\.?u\.?|lsb|counts?|units?|1)[\])]?", re.IGNORECASE)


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
    return unicodedata.normalize("NFKC", text.rstrip("\0")).translate(_TYPOGRAPHY)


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


def _numeric_places(cells: list[str]) -> tuple[int, ...]:
    return tuple(place for place, cell in enumerate(cells) if looks_numeric(cell))


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(_COMMENT) and not _SPREADSHEET_ERROR.match(line)


def _split(text: str, delimiter: str | None) -> tuple[list[Row], list[Row], str]:
    """The lines above the numbers, the lines of numbers, and the delimiter."""
    lines = [(number, _SPACED_COMPLEX.sub(r"\1", line)) for number, line in enumerate(text.splitlines(), 1)]
    lines = [(number, line) for number, line in lines if line.strip(' \t,;|"`')]
    delimiter = delimiter or _delimiter([line for _, line in lines])
    last_rows = [_cells(line, delimiter) for _, line in lines[-30:] if not _is_comment(line)]
    shapes = Counter((len(cells), _numeric_places(cells)) for cells in last_rows if _numeric_places(cells))
    usual = max(shapes, key=lambda shape: (shapes[shape], len(shape[1])), default=None)

    above: list[Row] = []
    rows: list[Row] = []
    for number, line in lines:
        if _is_comment(line):
            above += [] if rows else [(number, _cells(line.lstrip("#%/! "), delimiter))]
            continue
        cells = _cells(line, delimiter)
        begun = (
            rows
            or all(map(looks_numeric, filter(None, cells)))
            or (len(cells), _numeric_places(cells)) == usual
        )
        (rows if begun else above).append((number, cells))
    return above, rows, delimiter


def _is_header(cells: list[str], width: int) -> bool:
    if len(cells) == 1:
        return width == 1 and names_a_response(cells[0])
    return len(cells) >= width and any(role_of(cell) != "other" or names_a_response(cell) for cell in cells)


def _is_spoilt_row(cells: list[str], width: int, under_header: bool) -> bool:
    if len(cells) == 1:
        return under_header and width == 1
    return width in (1, len(cells)) and bool(_numeric_places(cells))


def _names(above: list[Row], width: int) -> list[str]:
    """The header's cells, joined with any units under them. A bad first row must not pass for a title."""
    known = [
        index
        for index, (_, cells) in enumerate(above)
        if _is_header(cells, width) and not _numeric_places(cells)
    ]
    names = above[known[-1]][1] if known else above[-1][1] if above and len(above[-1][1]) == width else []
    for number, cells in above[known[-1] + 1 :] if known else above[-1:] * (width > 1):
        is_units = all(is_unit(cell) or _PLAIN_UNIT.fullmatch(cell) for cell in cells)
        if is_units and known:
            names = [
                f"{name} {unit * is_unit(unit)}".strip()
                for name, unit in zip_longest(names, cells, fillvalue="")
            ]
        elif _is_spoilt_row(cells, width, under_header=bool(known)):
            raise not_a_number(next((cell for cell in cells if not looks_numeric(cell)), cells[0]), number)
    return names


def read_text(content: bytes, decimal_comma: bool = False) -> Grid:
    """``decimal_comma`` says that the file is one column, whose commas separate nothing."""
    try:
        above, rows, delimiter = _split(_decode(content), ";" if decimal_comma else None)
    except csv.Error as error:
        raise ChannelFileError(f"its quotation marks do not make a table ({error}).") from None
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
        return read_text(content, decimal_comma=True)

    # Columns without any number, such as margins and remarks, are left aside.
    kept = [
        place
        for place in range(max(widths))
        if any(looks_numeric("".join(cells[place : place + 1])) for _, cells in rows)
    ]
    width = widths.most_common(1)[0][0]
    needed = min(kept[-1] + 1, width)
    for number, cells in rows:
        if len(cells) < needed or _numeric_places(cells[width:]):
            raise ChannelFileError(f"line {number} has {len(cells)} values, where most lines have {width}.")
    names = _names(above, width)
    for place, name in enumerate(names):
        if place not in kept and role_of(name) in ("re", "im") and len(name) < 16:
            raise ChannelFileError(f"the column {quoted(name)} holds no numbers.")
    values = read_numbers([(number, [cells[place] for place in kept]) for number, cells in rows], delimiter)
    return Grid(values, tuple(names[place] for place in kept) if names else None)
