"""The quantities in a table, which may hold its responses side by side, in rows, or one below another."""

import re
from collections import defaultdict

import numpy as np

from ...questions import ChannelFileError
from ..answers import ChannelAnswers
from ..limits import FEWEST_SAMPLES, MAX_RESPONSES, check_responses, check_size
from ..names import AXES, DECIBELS, LONGEST_NAME, Role, role_of, says, words_of
from ..reading import Table
from .grouping import grouped
from .naming import ask_about_delays, place_of_delays, with_named_delays
from .quantities import (
    WIDEST_PATH,
    Quantity,
    either_way,
    is_ramp,
    lies_in_rows,
    states_roles,
    with_roles_shown,
    with_stated_roles,
)

_MAX_COLUMNS = 8 * MAX_RESPONSES
"""Each response may bring its own axis, parts and notes."""
_MOST_RESPONSES_A_SAMPLE = 4
"""Numbered columns beside an axis are responses, unless they outnumber the rows by more than this."""
_NUMBER = re.compile(r"(?<!\d)\d{1,9}(?=\D*$)")


def _numbered_runs(names: tuple[str, ...]) -> dict[str, list[int]]:
    """The places of columns such as CIR0, CIR1 and so on, in the order of their numbers, by their stem."""
    runs = defaultdict(list)
    for place, name in enumerate(names):
        if number := _NUMBER.search(name[:LONGEST_NAME]):
            stem = name[: number.start()] + name[number.end() :]
            runs[stem.strip("#_ []()")].append((int(number[0]), place))
    return {
        stem: [place for _, place in sorted(run)] for stem, run in runs.items() if len(run) >= FEWEST_SAMPLES
    }


def _named_rows(values: np.ndarray, names: tuple[str, ...], answers: ChannelAnswers) -> list[Quantity] | None:
    """A response in each row, if numbered columns hold their samples. The others describe the row."""
    runs = _numbered_runs(names)
    inside = {place for places in runs.values() for place in places}
    others = [place for place in range(len(names)) if place not in inside]
    has_axis = any(role_of(names[place]) in AXES and is_ramp(values[:, place]) for place in others)
    if not runs or states_roles(answers) or answers.names_delays or answers.group is not None:
        return None
    described = any(names[place] and role_of(names[place]) != "index" for place in others)
    if (
        has_axis
        and len(values) >= len(inside) / len(runs) / _MOST_RESPONSES_A_SAMPLE
        and answers.columns != "rows"
    ):
        return None
    if not lies_in_rows(values[:, max(runs.values(), key=len)], answers, described):
        return None
    check_responses(len(values))
    quantities = [Quantity(names[place], "metadata", []) for place in others]
    for stem, places in runs.items():
        role: Role = "other" if role_of(stem) in ("index", "group") else role_of(stem)
        quantities.append(Quantity(stem, role, list(values[:, places])))
    return quantities


def _upright(table: Table, answers: ChannelAnswers) -> tuple[np.ndarray, tuple[str, ...]]:
    """The values with a sample in each row, and a name for each column."""
    values, names = table.values, table.names
    rows, width = values.shape
    if answers.columns == "rows" or place_of_delays(answers) == "row":
        notes = [bool(name) and role_of(name) in ("index", "group", "metadata") for name in names or ()]
        return (values[:, ~np.array(notes)] if any(notes) and not all(notes) else values).T, ("",) * rows
    if not names and width > 1 and answers.columns != "responses" and not place_of_delays(answers):
        is_one_response = rows == 1 and width > WIDEST_PATH and not states_roles(answers)
        if is_one_response or rows < FEWEST_SAMPLES <= width:
            values = values.T
        elif not table.rows_are_samples and (rows < FEWEST_SAMPLES) == (width < FEWEST_SAMPLES):
            if is_ramp(values[0]) and not is_ramp(values[:, 0]):
                values = values.T
            elif not is_ramp(values[:, 0]) and not states_roles(answers):
                raise either_way(values)
    return values, names or ("",) * values.shape[1]


def _lone(name: str, values: np.ndarray) -> Quantity:
    """A file's only column. A ``name`` of many words is a title, and says nothing about the values."""
    if is_ramp(values):
        raise ChannelFileError("its only numbers rise in even steps, like times. It holds no response.")
    is_name = len(words_of(name)) <= 2 or (says(name, DECIBELS) and not re.search(r"\d", name))
    if is_name and role_of(name) in ("level", "phase"):
        return Quantity(name, role_of(name), [values])
    return Quantity(name if is_name else "", "response", [values])


def columns_of(table: Table, answers: ChannelAnswers) -> list[Quantity]:
    if table.names and (rows := _named_rows(table.values, table.names, answers)):
        return rows
    values, names = _upright(table, answers)
    check_responses(len(names))
    if any(names):
        check_size(len(names), _MAX_COLUMNS, "columns")
    if len(names) == 1 and not (states_roles(answers) or answers.names_delays or answers.group):
        return [_lone(names[0], values[:, 0])]
    are_rows = values is not table.values
    columns = [Quantity(name, role_of(name), [values[:, at]], are_rows) for at, name in enumerate(names)]
    texts = [
        Quantity(name, "group" if role_of(name) == "group" else "other", [numbers])
        for name, numbers in table.labels.items()
        if not are_rows
    ]
    trusts_header = not states_roles(answers) or answers.columns in ("paths", "sweep")
    columns = grouped(with_named_delays(columns, answers), texts, answers, trusts_header)
    if states_roles(answers):
        return with_stated_roles(columns, answers)
    columns = with_roles_shown(columns, answers)
    ask_about_delays(columns, answers)
    return columns
