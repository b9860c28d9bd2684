"""The legend under the plot. Long entries are wrapped, and none is shortened."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.legend import Legend as DrawnLegend

from .lettering import width_of, wrapped
from .options import FigureOptions
from .pens import Key, Legend

_SAMPLE_EMS, _SAMPLE_GAP_EMS, _COLUMN_GAP_EMS = 2.2, 0.5, 1.0
_SPACING: dict[str, Any] = {
    "frameon": False,
    "borderpad": 0,
    "borderaxespad": 0,
    "labelspacing": 0.3,
    "handlelength": _SAMPLE_EMS,
    "handletextpad": _SAMPLE_GAP_EMS,
    "columnspacing": _COLUMN_GAP_EMS,
}


class _Entry(NamedTuple):
    sample: Artist
    text: str
    width: float
    """In points, with the gap that follows it."""


def _measured(key: Key, room: float, size: float) -> _Entry:
    beside = (_SAMPLE_EMS + _SAMPLE_GAP_EMS + _COLUMN_GAP_EMS) * size
    text = wrapped(key.text, room - beside)
    return _Entry(key.sample, text, beside + max(map(width_of, text.split("\n"))))


def _columns(entries: Sequence[_Entry], room: float) -> int:
    """The number of columns that fits the room with the fewest rows."""
    widths = [entry.width for entry in entries]
    counts = (math.ceil(len(entries) / rows) for rows in range(1, len(entries) + 1))
    return next((count for count in counts if sum(map(max, np.array_split(widths, count))) <= room), 1)


def _rows(entries: Sequence[_Entry], room: float) -> Iterator[list[_Entry]]:
    """The entries in rows, each filled as far as the room allows."""
    row: list[_Entry] = []
    for entry in entries:
        if row and sum(own.width for own in row) + entry.width > room:
            yield row
            row = []
        row.append(entry)
    if row:
        yield row


def _block(figure: Figure, entries: Sequence[_Entry], columns: int) -> DrawnLegend:
    samples = [entry.sample for entry in entries]
    block = figure.legend(samples, [""] * len(entries), ncols=columns, loc="upper left", **_SPACING)
    # The labels are set afterwards, since matplotlib drops any that begins with "_".
    for text, entry in zip(block.get_texts(), entries, strict=True):
        text.set_text(entry.text)
    block.set_in_layout(False)
    return block


def add_legend(figure: Figure, legend: Legend, options: FigureOptions) -> list[DrawnLegend]:
    """A table of the series and then rows of notes, as blocks that are yet to be placed."""
    room = 0.97 * options.points + 0.4 * options.type_size
    series, notes = ([_measured(key, room, options.type_size) for key in keys] for keys in legend)
    table = [_block(figure, series, _columns(series, room))] if series else []
    return [*table, *(_block(figure, row, len(row)) for row in _rows(notes, room))]
