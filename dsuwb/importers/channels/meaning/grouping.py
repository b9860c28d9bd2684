"""Telling apart responses that stand one below another in a table."""

from dataclasses import replace

import numpy as np

from ...questions import UnprovenError, named
from ..answers import ONE_RESPONSE, ChannelAnswers, plain
from ..limits import check_responses
from ..names import AXES, VALUES, says
from .naming import index_of, name_at
from .quantities import Quantity, is_ramp

_WITHIN_A_RESPONSE = frozenset({"cluster"})


def _restarts(values: np.ndarray) -> np.ndarray | None:
    """The number of each row's response, where an axis or an index begins again and again."""
    falls = np.append(False, np.diff(values.real) < 0)
    starts = np.flatnonzero(falls)
    if not len(starts) or (values[starts] != values[0]).any() or not is_ramp(values[: starts[0]]):
        return None
    return falls.cumsum()


def _is_whole(values: np.ndarray) -> bool:
    return bool((values == values.real.round()).all())


def _repeats(values: np.ndarray) -> bool:
    """Whether the average value stands in two rows or more."""
    return 2 * len(np.unique(values)) <= len(values)


def _is_named_label(line: Quantity) -> bool:
    return line.role == "group" and _is_whole(line.traces[0]) and _repeats(line.traces[0])


def _owners(labels: list[Quantity]) -> np.ndarray:
    """The number of each row's response. Rows belong together where all their labels are equal."""
    return np.unique([label.traces[0].real for label in labels], axis=1, return_inverse=True)[1].ravel()


def _split(columns: list[Quantity], owners: np.ndarray, labels: list[Quantity]) -> list[Quantity]:
    check_responses(owners.max() + 1)
    order, ends = np.argsort(owners, kind="stable"), np.bincount(owners).cumsum()[:-1]
    return [
        replace(column, traces=np.split(column.traces[0][order], ends))
        for column in columns
        if not any(column is label for label in labels)
    ]


def _may_be_label(line: Quantity, beside: list[Quantity], lists_paths: bool) -> bool:
    """Whether a column could say whose row it is. ``beside`` are the columns that could hold values."""
    values, beside = line.traces[0], [column for column in beside if column is not line]
    if line.role not in ("group", "index", "metadata", "other") or not beside or values.imag.any():
        return False
    count = len(np.unique(values))
    if count in (1, len(values)) or says(line.name, _WITHIN_A_RESPONSE):
        return False
    in_blocks = np.count_nonzero(values[1:] != values[:-1]) == count - 1
    if line.role == "group":
        return bool(lists_paths or in_blocks)
    is_spare = line.role == "other" and any(column.role != "other" for column in beside)
    return lists_paths and _repeats(values) and bool(in_blocks or (is_spare and _is_whole(values)))


def _ask_about_labels(
    columns: list[Quantity], lines: list[Quantity], labels: list[Quantity], answers: ChannelAnswers
) -> None:
    """Ask if one of the ``lines`` would split the rows further than the ``labels`` do."""
    axes = [column.traces[0] for column in columns if column.role in AXES]
    lists_paths = bool(axes) and not any(is_ramp(axis) or is_ramp(axis[::-1]) for axis in axes)
    beside = [column for column in columns if column.role in VALUES]
    further = [
        name_at(lines, index)
        for index, line in enumerate(lines)
        if (lists_paths or line.role == "group")
        and line.name != answers.variable
        and _may_be_label(line, beside, lists_paths)
        and (not labels or _owners([*labels, line]).max() > _owners(labels).max())
    ]
    if further:
        known = [label.name for label in labels]
        choices = [",".join([*known, *more]) for more in (*([name] for name in further), further)]
        as_it_is = ",".join(known) or ONE_RESPONSE
        problem = f"the values in {named(further)} repeat. Do they tell several responses apart?"
        raise UnprovenError(problem, "group", [as_it_is, *dict.fromkeys(choices)], likeliest=as_it_is)


def grouped(
    columns: list[Quantity], labels: list[Quantity], answers: ChannelAnswers, trusts_header: bool
) -> list[Quantity]:
    """The columns with a trace for each response. ``labels`` are further columns, which hold no values.

    With ``trusts_header``, an axis that restarts or a name such as "link" settles it without a question.
    """
    lines = columns + labels
    if answers.group is not None:
        if plain(answers.group) == ONE_RESPONSE:
            return columns
        is_one_name = any(line.name == answers.group for line in lines)
        names = [answers.group] if is_one_name else answers.group.split(",")
        stated = [lines[index_of(name.strip(), lines, "group")] for name in dict.fromkeys(names)]
        return _split(columns, _owners(stated), stated)

    known: list[Quantity] = []
    if trusts_header and any(column.role in VALUES for column in columns):
        named_labels = [line for line in lines if _is_named_label(line)]
        for column in columns:
            if column.role in (*AXES, "index") and (owners := _restarts(column.traces[0])) is not None:
                return _split(columns, owners, named_labels)
        axes = [column.traces[0] for column in columns if column.role in AXES]
        known = named_labels if axes and not any(map(is_ramp, axes)) else []
    _ask_about_labels(columns, lines, known, answers)
    return _split(columns, _owners(known), known) if known else columns
