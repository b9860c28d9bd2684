"""How the user names a row or a column in an answer, and the one that holds the delays."""

import re
from dataclasses import replace

import numpy as np

from ...questions import ChannelFileError, UnprovenError, in_full
from ..answers import NO_DELAYS, ChannelAnswers, plain
from ..names import AXES, VALUES
from .quantities import SHORTEST_RAMP, WIDEST_PATH, Quantity


def _place(line: Quantity, index: int) -> str:
    return f"{'row' if line.is_row else 'column'} {index + 1}"


def name_at(lines: list[Quantity], index: int) -> str:
    """Its own name, or else "row 1" or "column 2". A header of bare numbers gives no names."""
    name = lines[index].name
    return name if name and not name.startswith("#") else _place(lines[index], index)


def index_of(name: str, lines: list[Quantity], answer: str) -> int:
    """Where the line is that the setting ``answer`` names: exactly, in another case, or by its place."""
    own = [line.name for line in lines]
    if name in own:
        return own.index(name)
    for index, line in enumerate(lines):
        if plain(name) in (plain(line.name), plain(line.name.rpartition(".")[2]), _place(line, index)):
            return index
    choices = [name_at(lines, index) for index in range(len(lines))]
    raise ChannelFileError(f"the file holds nothing named {in_full(name)}.", answer, choices)


def place_of_delays(answers: ChannelAnswers) -> str | None:
    """Either "row" or "column", if ``channel_file_delays`` gives a place and no name."""
    place = re.fullmatch(r"(row|column) \d+", plain(answers.delays or ""))
    return place[1] if place else None


def with_named_delays(lines: list[Quantity], answers: ChannelAnswers) -> list[Quantity]:
    """Make the line that ``channel_file_delays`` names the only axis."""
    if answers.delays is None or not answers.names_delays:
        return lines
    named = index_of(answers.delays, lines, "delays")
    if any(trace.imag.any() for trace in lines[named].traces):
        raise ChannelFileError(f"{in_full(answers.delays)} holds complex numbers, not delays.", "delays")
    lines = [replace(line, role="metadata") if line.role in AXES else line for line in lines]
    return [replace(line, role="time") if index == named else line for index, line in enumerate(lines)]


def ask_about_delays(lines: list[Quantity], answers: ChannelAnswers) -> None:
    """In a table without an axis, a first line that rises throughout is hardly a response."""
    values = [index for index, line in enumerate(lines) if line.role in VALUES]
    if answers.delays is not None or len(values) < 2 or any(line.role in AXES for line in lines):
        return
    all_unknown = all(line.role == "other" for line in lines)
    if all_unknown and len(lines) <= WIDEST_PATH and (answers.columns, answers.variable) == ("auto", None):
        return  # The question about the columns follows, and offers lists of paths.
    first, name = lines[values[0]], name_at(lines, values[0])
    rises = all(
        len(trace) >= SHORTEST_RAMP and not trace.imag.any() and (np.diff(trace.real) > 0).all()
        for trace in first.traces
    )
    if rises and first.role == "other":
        problem = f"{in_full(name)} rises throughout, unlike a response. Does it hold the delays?"
        raise UnprovenError(problem, "delays", [name, NO_DELAYS], likeliest=NO_DELAYS)
