"""Touchstone files (.s1p, .s2p and so on, versions 1 and 2), as network analysers write them."""

import math
import re

import numpy as np

from ...questions import ChannelFileError
from ...text import Row, decimal_mark, read_numbers
from ..names import GHZ_PER_UNIT, LONGEST_NAME
from .table import Table

_PARTS = {"ri": ("re", "im"), "ma": ("magnitude", "deg"), "db": ("dB", "deg")}
_PARAMETERS = {"s", "y", "z", "g", "h"}
_OPTION_WORDS = {*GHZ_PER_UNIT, *_PARTS, *_PARAMETERS, "r"}
_FIRST_STATEMENT = re.compile(r"^[ \t]{0,80}([^\s!\[][^!\n]*)", re.MULTILINE)
_MAX_PORTS = 9
"""A name such as S21 has one digit for each port."""
_NOISE_WIDTH, _TWO_PORT_WIDTH = 5, 9
"""The values in a line of noise data, and in a line of a two-port's S-parameters."""


def _options(text: str) -> list[str] | None:
    """The words of the option line, which only comments and keywords may precede."""
    first = _FIRST_STATEMENT.search(text)
    if not first or not first[1].startswith("#"):
        return None
    words = [word for word in first[1][1:LONGEST_NAME].lower().split() if not word[0].isdigit()]
    if not _OPTION_WORDS.issuperset(words):
        return None
    if len(words) > 2 or {"ri", "ma"} & set(words) or text.lstrip().startswith(("!", "[")):
        return words
    # "MHz dB" could also head a table, but not one of a frequency and pairs of values.
    data = _FIRST_STATEMENT.search(text, first.end())
    width = len(data[1].split()) if data else 0
    has_pairs = width > 2 and width % 2 == 1
    return words if len(words) == 2 and has_pairs and GHZ_PER_UNIT.keys() & words else None


def _records(text: str) -> tuple[list[Row], dict[str, str]]:
    """A row for each frequency, and version 2's keywords."""
    records: list[Row] = []
    keywords: dict[str, str] = {}
    for number, line in enumerate(text.split("\n"), 1):
        line = line.partition("!")[0].strip().lower()
        if line.startswith("["):
            if records:  # Noise data, or the end.
                break
            keyword, _, value = line[1:].partition("]")
            keywords[keyword] = value.strip()
        elif line and line[0] != "#" and (not keywords or "network data" in keywords):
            cells = line.split()
            if records and _is_noise((number, cells), records[-1]):
                break
            # Only a record's first line has a frequency beside its pairs.
            if len(cells) % 2 or not records:
                records.append((number, cells))
            else:
                records[-1][1].extend(cells)
    return records, keywords


def _numbers(rows: list[Row]) -> np.ndarray:
    return read_numbers(rows, decimal_mark(rows, " "))


def _is_noise(row: Row, last: Row) -> bool:
    """A two-port's noise data begin where the frequency falls back."""
    if (len(row[1]), len(last[1])) != (_NOISE_WIDTH, _TWO_PORT_WIDTH):
        return False
    (now,), (before,) = _numbers([(number, cells[:1]) for number, cells in (row, last)]).real
    return bool(now <= before)


def read_touchstone(text: str) -> Table | None:
    if (options := _options(text)) is None:
        return None
    if other := (_PARAMETERS - {"s"}).intersection(options):
        raise ChannelFileError(
            f"this Touchstone file holds {min(other).upper()}-parameters. Save S-parameters."
        )
    records, keywords = _records(text)
    if keywords.get("matrix format", "full") != "full" or "mixed-mode order" in keywords:
        raise ChannelFileError("this Touchstone file is triangular or mixed-mode. Save the full matrix.")
    width = len(records[0][1]) if records else 0
    ports = math.isqrt(width // 2)
    if width != 1 + 2 * ports**2 or not 1 <= ports <= _MAX_PORTS:
        raise ChannelFileError(f"this Touchstone file holds no full matrix of 1 to {_MAX_PORTS} ports.")
    for number, cells in records:
        if len(cells) != width:
            raise ChannelFileError(
                f"line {number} has {len(cells)} values, where {ports} ports need {width}."
            )
    stated = keywords.get("number of frequencies", "")
    if re.fullmatch("[0-9]{1,9}", stated) and int(stated) != len(records):
        raise ChannelFileError(
            f"this Touchstone file holds {len(records)} of the {stated} frequencies that it states. "
            "Save it again."
        )

    order = [f"S{row}{column}" for row in range(1, ports + 1) for column in range(1, ports + 1)]
    if ports == 2 and keywords.get("two-port data order") != "12_21":
        order = ["S11", "S21", "S12", "S22"]
    unit = next((word for word in options if word in GHZ_PER_UNIT), "ghz")
    parts = _PARTS[next((word for word in options if word in _PARTS), "ma")]
    names = (f"frequency {unit}", *(f"{parameter} {part}" for parameter in order for part in parts))
    return Table(_numbers(records), names)
