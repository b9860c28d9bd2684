"""A spreading code, from text as people type or save it, or from a file of arrays."""

import re
from collections.abc import Mapping

import numpy as np

from ..arrays import ArrayFileError, read_array_file
from ..link.measured import ChannelFileError
from ..link.measured.reading.encoding import decoded
from ..settings import quoted
from .limits import MAX_CHIPS, MAX_CODE_BYTES, MIN_CHIPS
from .questions import RecordingError
from .sigmf_metadata import is_metadata, read_metadata

_CODE_NAMES = ("code", "chips", "spreading_code")
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_COMMENT = re.compile(r"(?:#|%|//).*")
_ASSIGNMENT = re.compile(r"^[ \t]*[A-Za-z_]\w*[ \t]*[=:]", re.MULTILINE)
_BRACKETED = re.compile(r"[\[{(][^\[\]{}()]*[\]})]")
_ROUNDING = 0.01


def _refusal(problem: str) -> RecordingError:
    return RecordingError(problem, "code")


def code_text(chips: np.ndarray) -> str:
    """The short form in which settings hold a code: ``+--+``, with 0 for a gap, or else ``1001``."""
    if np.atleast_1d(chips.squeeze()).ndim > 1:
        raise _refusal(f"the code is a table of {' × '.join(map(str, chips.shape))}. Keep one row or column.")
    if not MIN_CHIPS <= chips.size <= MAX_CHIPS:
        raise _refusal(f"a code has {MIN_CHIPS} to {MAX_CHIPS} chips, not {chips.size:,}.")
    if not np.isfinite(chips).all() or chips.imag.any() or not chips.any():
        raise _refusal("a code's chips are real numbers, and not all zero.")
    values = chips.real.ravel().astype(float)
    levels = values / np.abs(values).max()
    if (stray := np.abs(levels - np.sign(levels)) > _ROUNDING).any():
        raise _refusal(
            f"a code's chips are +1 and −1 at any one scale, or 0 and 1. This one has both "
            f"{values[stray][0]:g} and {values[np.abs(values).argmax()]:g}."
        )
    marks = "-01" if set(np.sign(levels)) == {0, 1} else "-0+"
    return "".join(marks[int(sign) + 1] for sign in np.sign(levels))


def chips_of(code: str) -> np.ndarray:
    """From the short form."""
    return np.array([{"+": 1.0, "1": 1.0, "0": 0.0, "-": -1.0}[mark] for mark in code])


def _cells(lines: list[str]) -> list[list[str]]:
    """A comma is a decimal one where something else parts the chips, or where each line has one chip."""
    text = "\n".join(lines)
    is_column = len(lines) >= MIN_CHIPS and all(
        re.fullmatch(r"[-+]?[01](,0+|,\d{2,}([eE][-+]?\d+)?)?", line) for line in lines[1:]
    )
    is_parted_otherwise = re.search(r"[;\t|]", text) or (" " in text and len(lines) == 1)
    if is_column or (is_parted_otherwise and not re.search(r",\d*,|,[\s+-]|,$", text)):
        lines = [line.replace(",", ".") for line in lines]
    return [re.findall(r"[^\s,;|]+", line) for line in lines]


def _without_counter(table: np.ndarray) -> np.ndarray:
    """A column that counts the chips may stand before them, or a row above them."""
    for rows in (table, table.T):
        if len(rows) == 2 and rows[0, 0] in (0, 1) and (np.diff(rows[0]) == 1).all():
            return rows[1]
    return table


def parse_code(text: str) -> str:
    """The short form of one row or column of chips, perhaps with comments, a name and brackets."""
    text = _ASSIGNMENT.sub("", _COMMENT.sub("", text.replace("−", "-")))
    if len(lists := _BRACKETED.findall(text)) == 1 and re.search(r"\d", lists[0]) and text.count("=") == 0:
        around = text.replace(lists[0], "")
        text = text if re.search(r"[\d+-]", around) else " ".join(lists[0].replace("...", " ").split())
    lines = [line.strip(" \t;,") for line in re.sub(r"""[\[\]{}()"']""", "", text).splitlines()]
    lines = [line for line in lines if line]
    while len(lines) > 1 and re.search(r"[^\W\d_eE]", lines[0]):  # Titles and headings.
        del lines[0]
    run = re.sub(r"[\s,;]", "", lines[0]) if len(lines) == 1 else "".join(lines)
    if (re.fullmatch(r"[-+0]+", run) and "+" in run) or (
        len(lines) == 1 and re.fullmatch(r"[01]+", lines[0])
    ):
        return code_text(chips_of(run))
    if any(re.search(r"[,;] *[,;]", line) for line in lines):
        raise _refusal("the code has an empty place between two chips.")
    rows = _cells(lines)
    if strange := [cell for row in rows for cell in row if not _NUMBER.fullmatch(cell)]:
        raise _refusal(f"the code holds {quoted(strange[0])}. Write it as 1,-1,-1,1 or +--+ or 1001.")
    if len({len(row) for row in rows}) != 1:
        raise _refusal("the code is not one row or one column of chips.")
    return code_text(_without_counter(np.array(rows, float)))


def field_name(name: str) -> str:
    """A variable's own name, without the struct that holds it."""
    return name.rpartition(".")[2].lower()


def code_variables(arrays: Mapping[str, np.ndarray]) -> list[str]:
    return [name for name in arrays if field_name(name) in _CODE_NAMES and arrays[name].size <= MAX_CHIPS]


def read_code_file(content: bytes) -> str:
    """The short form of the code in a text, .npy or .mat file, or in metadata that we wrote."""
    if len(content) > MAX_CODE_BYTES:
        raise _refusal(f"a code's file may have {MAX_CODE_BYTES // 1000} kB.")
    if is_metadata(content):
        return code_text(np.array(read_metadata(content).globals.code or []))
    try:
        file = read_array_file(content, 16 * MAX_CODE_BYTES)
        if file is None:
            return parse_code(decoded(content))
    except ArrayFileError as error:
        raise _refusal(str(error)) from None
    except ChannelFileError:
        raise _refusal("the code's file is not text, .npy or .mat.") from None
    names = code_variables(file.arrays) or [name for name, array in file.arrays.items() if array.size > 1]
    if len(names) != 1:
        raise _refusal("the code's file must hold one array, or one that is named code.")
    return code_text(file.arrays[names[0]])
