"""Splitting the lines of a table into cells."""

import csv
import re

from .encoding import TextError

# The delimiter is judged on this much, so that a large file costs no more than a small one.
_LINES_JUDGED, _CHARACTERS_JUDGED = 50, 4000
_PADDING = re.compile(r"\s{9,}")
"""Long runs of blanks are shortened first, since searching them takes quadratic time."""


def delimiter_of(lines: list[str]) -> str:
    """Judged on the last lines, since titles stand at the top. A space stands for any run of blanks."""
    last = [
        _PADDING.sub(lambda run: "\t" if "\t" in run[0] else " ", line[:_CHARACTERS_JUDGED])
        for line in lines[-_LINES_JUDGED:]
    ]
    sample = [line.strip(" ") for line in last if re.match(r"[\s\"(,;|+-]*[.,]?\d", line)]
    sample = sample or [line.strip(" ") for line in last if re.search(r'[\s,;|]["(+-]{0,3}\.?\d', line)]

    def mostly(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in sample) > len(sample)

    for delimiter, pattern in ((";", ";"), ("\t", r"[^\s,]\s*\t\s*[^\s,]"), ("|", r"\|")):
        if mostly(pattern):
            return delimiter
    comma_separates = mostly(",") and (mostly(r',\s|",') or not mostly(r"[\dij)]\s+[-+(\d.]"))
    return "," if comma_separates else " "


def cells_of(line: str, delimiter: str) -> list[str]:
    """A line's cells without their quotation marks, up to the last cell that is not empty."""
    if delimiter == " ":
        line = " ".join(line.split())
        line = re.sub(r" (?=[\[(][a-zµμ]+[\])])", "", line, flags=re.IGNORECASE)  # Keeps "time (ns)" whole.
    try:
        cells = (
            next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            if '"' in line
            else line.split(delimiter)
        )
    except csv.Error as error:
        raise TextError(f"its quotation marks do not make a table ({error}).") from None
    cells = [cell.strip().strip("'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
