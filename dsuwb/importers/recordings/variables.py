"""Which of the arrays in a .npy or .mat file holds the samples, and how."""

from collections.abc import Mapping

import numpy as np

from ...core.settings import quoted
from ..arrays import ArrayFile
from ..questions import RecordingError
from .answers import RecordingAnswers
from .codes import code_text, code_variables, field_name
from .contents import Contents, Facts, IqViews, channel_index
from .limits import MAX_CHANNELS, MAX_SAMPLES_PER_CHIP

_PARTS = {"i": "q", "re": "im", "real": "imag"}
_RATES = ("fs", "sample_rate", "samp_rate", "samplerate")
_MOST_SIDE_VALUES = 128
"""A variable this small is taken for a code or a parameter, whatever its name, and not for samples."""


def _candidates(arrays: Mapping[str, np.ndarray]) -> list[str]:
    """The variables that could hold samples, the likeliest first. I and Q of one length go together."""
    codes = code_variables(arrays)
    long = {name: own for name, own in arrays.items() if own.size > _MOST_SIDE_VALUES and name not in codes}
    long = long or dict(arrays)
    by_field = {field_name(name): name for name in long}
    pairs = [
        (by_field[first], by_field[second])
        for first, second in _PARTS.items()
        if first in by_field and second in by_field
        if long[by_field[first]].shape == long[by_field[second]].shape
    ]
    paired = {name for pair in pairs for name in pair}
    single = sorted(long.keys() - paired, key=lambda name: (np.isrealobj(long[name]), -long[name].size, name))
    return [*map(",".join, pairs), *single]


def _chosen_names(arrays: Mapping[str, np.ndarray], variable: str | None) -> list[str]:
    candidates = _candidates(arrays)
    if variable is None and len(candidates) > 1:
        raise RecordingError("several variables could hold the samples. Which one?", "variable", candidates)
    wanted = candidates[0] if variable is None else variable
    names = [wanted] if wanted in arrays else [name.strip() for name in wanted.split(",")]
    if len(names) > 2 or not all(name in arrays for name in names):
        choices = [name or "none" for name in candidates]
        raise RecordingError(f"the file holds no variable {quoted(wanted)}.", "variable", choices)
    return names


def _by_channel(array: np.ndarray) -> np.ndarray:
    """Shape (channels, n): time runs along the longer axis."""
    table = np.atleast_2d(array.squeeze())
    if table.ndim > 2 or min(table.shape) > MAX_CHANNELS:
        shape = " × ".join(map(str, array.shape))
        raise RecordingError(f"the array has the shape {shape}. Save the samples as one row or column.")
    return table if table.shape[0] <= table.shape[1] else table.T


def _piece(tables: list[np.ndarray], answers: RecordingAnswers) -> tuple[IqViews, str]:
    """The samples, and in words how they were taken."""
    table, layout = tables[0], answers.layout
    if len(tables) == 2 and (table.shape != tables[1].shape or any(map(np.iscomplexobj, tables))):
        raise RecordingError("I and Q must be real, and of one length.", "variable")
    is_open = len(tables) == 1 and np.isrealobj(table)
    if is_open and layout == "auto":
        shape = "two real columns" if len(table) == 2 else "real numbers"
        raise RecordingError(f"the array holds {shape}. Are they I and Q?", "layout", ("iq", "real"))
    if is_open and layout == "iq" and len(table) == 2:
        channel_index(1, answers.channel)
        return (table[0], table[1]), ", with its two columns as I and Q"
    channel = channel_index(len(table), answers.channel)
    row, which = table[channel], f", channel {channel + 1} of {len(table)}" if len(table) > 1 else ""
    if len(tables) == 2:
        return (row, tables[1][channel]), f", as I and Q{which}"
    if not is_open:
        return (row.real, row.imag), which
    if layout == "real":
        return (row, None), which
    return (row[: len(row) // 2 * 2 : 2], row[1::2]), f"{which}, as I and Q in turn"


def _number(
    arrays: Mapping[str, np.ndarray], names: tuple[str, ...], low: float, high: float
) -> float | None:
    """The value that all variables of these names agree on, if it is in range."""
    found = {
        float(array.item())
        for name, array in arrays.items()
        if field_name(name) in names and array.size == 1 and np.isrealobj(array)
    }
    return value if len(found) == 1 and low <= (value := found.pop()) <= high else None


def read_variables(file: ArrayFile, answers: RecordingAnswers) -> Contents:
    arrays = file.arrays
    names = _chosen_names(arrays, answers.variable)
    piece, how = _piece([_by_channel(arrays[name]) for name in names], answers)
    codes = code_variables(arrays) if answers.code is None else []
    facts = Facts(
        sample_rate=_number(arrays, _RATES, 1e3, 1e15),  # A lower one is in some other unit than Hz.
        code=code_text(arrays[codes[0]]) if len(codes) == 1 else None,
        samples_per_chip=_number(arrays, ("samples_per_chip",), 1, MAX_SAMPLES_PER_CHIP),
    )
    named = " and ".join(map(quoted, names)) if any(names) else "The array"
    return Contents(f"{named} in this {file.format} file{how}", [piece], facts)
