"""A spreading code, from text as people type or save it, or from a file of arrays."""

import re
from collections.abc import Mapping

import numpy as np

from ..arrays import ArrayFileError, read_array_file
from ..questions import RecordingError
from ..text import TextError, decoded
from .code_tables import lines_of, numbers_of
from .limits import MAX_CHIPS, MAX_CODE_BYTES, MIN_CHIPS
from .sigmf_metadata import is_metadata, read_metadata

_CODE_NAMES = ("code", "chips", "spreading_code")
_ROUNDING = 0.01
"""Chips may differ in size by this share, as they do when saved with few digits."""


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
    """The chips of a code in its short form."""
    return np.array([{"+": 1.0, "1": 1.0, "0": 0.0, "-": -1.0}[mark] for mark in code])


def parse_code(text: str) -> str:
    """The short form of one row or column of chips, perhaps with comments, a name and brackets."""
    headings, lines = lines_of(text)
    run = re.sub(r"[\s,;]", "", "".join(lines))
    if (re.fullmatch(r"[-+0]+", run) and "+" in run) or re.fullmatch(r"[01]+", "\n".join(lines)):
        return code_text(chips_of(run))
    return code_text(numbers_of(headings, lines))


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
    except TextError:
        raise _refusal("the code's file is not text, .npy or .mat.") from None
    names = code_variables(file.arrays) or [name for name, array in file.arrays.items() if array.size > 1]
    if len(names) != 1:
        raise _refusal("the code's file must hold one array, or one that is named code.")
    return code_text(file.arrays[names[0]])
