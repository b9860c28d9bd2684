"""The quantities among a file's variables, which may be many, nested and of any shape."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from ...questions import ChannelFileError, UnprovenError, named
from ..answers import ChannelAnswers
from ..limits import MAX_SAMPLES, MAX_SPACING_NS, MIN_SPACING_NS, check_responses, check_size
from ..names import NS_PER_UNIT, Role, role_of, s_parameter, words_of
from ..reading import Table
from .columns import columns_of
from .grouping import grouped
from .naming import place_of_delays, with_named_delays
from .quantities import Quantity, states_roles, with_roles_shown, with_stated_roles
from .selection import narrowed
from .shapes import as_numbers, axis_traces, fits, value_traces

_STEPS = {"spacing", "dt", "ts"}
_RATES = {("fs",), ("fs", "hz"), ("sample", "rate"), ("sampling", "rate")}
_PEAK_OF_A_RESPONSE = 10
"""An ``h`` that peaks 20 dB over its median is in time, though the file has frequencies too."""


def stated_spacing(arrays: dict[str, np.ndarray], answers: ChannelAnswers) -> float | None:
    """The spacing in ns from a variable ``spacing_ns``, or from ``dt`` or ``fs`` if the user gave none."""
    likely = None
    for name, array in arrays.items():
        words = words_of(name.rpartition(".")[2])
        if array.size != 1 or not words:
            continue
        value = float(array.real.item())
        if words == ("spacing", "ns"):
            return value
        if words[0] in _STEPS and len(words) <= 2:
            likely = value * NS_PER_UNIT.get(words[-1], 1e9)
        elif words in _RATES and value > 0:
            likely = 1e9 / value
    is_usable = likely and MIN_SPACING_NS <= likely <= MAX_SPACING_NS
    return likely if is_usable and answers.spacing_ns is None else None


def _gathered(arrays: dict[str, np.ndarray]) -> list[Quantity]:
    """One quantity for each variable, cell array, or field of an array of structs, in its stored shape."""
    families = defaultdict(list)
    for name, array in arrays.items():
        families[re.sub(r"\{\d+\}", "", name).removeprefix(".")].append(array)
    quantities = []
    for name, pieces in families.items():
        if all(piece.size == 1 for piece in pieces):
            pieces = [np.concatenate([piece.ravel() for piece in pieces])]
        parent, _, field = name.rpartition(".")
        is_sionna_gain = field == "a" and f"{parent}.tau".lstrip(".") in families
        if max(piece.size for piece in pieces) > 1:
            quantities.append(Quantity(name, "response" if is_sionna_gain else role_of(field), pieces))
    return quantities


def _with_roles(variables: list[Quantity], answers: ChannelAnswers) -> list[Quantity]:
    flat = [replace(one, traces=[max(one.traces, key=np.size).ravel()[:MAX_SAMPLES]]) for one in variables]
    roles = [one.role for one in with_roles_shown(flat, answers)]
    return [replace(one, role=role) for one, role in zip(variables, roles, strict=True)]


def _parent(variable: Quantity) -> str:
    return variable.name.rpartition(".")[0]


def _likeliest(variables: list[Quantity], answers: ChannelAnswers) -> list[Quantity]:
    """The variables that hold the response. One that is named like it goes before the others."""
    candidates = narrowed(variables, answers)
    if answers.variable is not None:
        return candidates
    has_parts = {"re", "im"} <= {one.role for one in candidates}
    tiers: tuple[tuple[Role, ...], ...] = (
        ("re", "im") if has_parts else (),
        ("response",),
        ("re", "im", "level", "other"),
        ("metadata",),
    )
    chosen = next(filter(None, ([one for one in candidates if one.role in tier] for tier in tiers)), [])
    if not chosen:
        raise ChannelFileError("the file holds no array that could be a response.")
    chosen = [one for one in chosen if not _parent(one)] or chosen
    labels = dict.fromkeys(_parent(one) if has_parts else s_parameter(one.name) or one.name for one in chosen)
    are_parts = answers.columns == "re_im" and len(chosen) == 2
    if len(labels) > 1 and answers.columns != "responses" and not are_parts:
        raise ChannelFileError(
            f"the file holds several arrays ({named(labels)}). Which is the response?", "variable", labels
        )
    size, parent = chosen[0].traces[0].size, _parent(chosen[0])
    return chosen + [
        one
        for one in candidates
        if one.role == "phase" and (one.traces[0].size, _parent(one)) == (size, parent)
    ]


def _axes(variables: list[Quantity], chosen: list[Quantity]) -> list[Quantity]:
    """At most one axis of time and one of frequency. An axis in the response's own struct is preferred."""
    magnitudes, field = np.abs(chosen[0].traces[0]), chosen[0].name.rpartition(".")[2]
    is_in_time = field in ("h", "cir") and magnitudes.max() > _PEAK_OF_A_RESPONSE * np.median(magnitudes)
    axes = [one for one in variables if one.role == "time" or (one.role == "frequency" and not is_in_time)]
    near = [one for one in axes if _parent(one) in ("", _parent(chosen[0]))]
    near.sort(key=lambda one: not _parent(one))
    fitting: dict[Role, Quantity] = {}
    for axis in near or axes:
        if axis.role not in fitting and all(fits(one, axis) for one in chosen):
            fitting[axis.role] = axis
    if near and not fitting:
        raise ChannelFileError(
            f"the arrays {named(one.name for one in (near[0], *chosen))} differ in length."
        )
    return list(fitting.values())


def _bare(variable: Quantity, answers: ChannelAnswers) -> list[Quantity]:
    """A matrix with nothing beside it is a table without a header."""
    matrix = as_numbers(variable.traces[0], variable.name)
    if matrix.ndim == 1:
        return columns_of(Table(matrix[:, None], (variable.name,)), replace(answers, columns="auto"))
    columns = columns_of(Table(matrix, rows_are_samples=False), answers)
    if variable.role != "level":
        return columns
    return [replace(one, name=variable.name, role="level") if one.role == "other" else one for one in columns]


def _ask_about_parts(chosen: list[Quantity], found: list[Quantity], axes: list[Quantity]) -> None:
    """A real N × 2 matrix along its axis holds two responses, or the two parts of one."""
    if len(chosen) > 1 or len(chosen[0].traces) > 1 or chosen[0].role == "level" or len(found[0].traces) != 2:
        return
    matrix = chosen[0].traces[0].squeeze()
    if matrix.ndim == 2 and not matrix.imag.any() and axes[0].traces[0].size < matrix.size:
        problem = (
            f"the {len(matrix)} × {matrix.shape[1]} matrix {named([chosen[0].name])} could be the real and "
            "imaginary parts of one response, or two responses."
        )
        raise UnprovenError(problem, "columns", ["re_im", "responses"], likeliest="responses")


def _as_one_table(found: list[Quantity], spare: list[Quantity], answers: ChannelAnswers) -> list[Quantity]:
    """Vectors of one length are columns, so a ``spare`` one may say to which response each path belongs."""
    length = len(found[0].traces[0])
    if any([len(trace) for trace in one.traces] != [length] for one in found):
        if answers.group is not None:
            raise ChannelFileError(
                "its responses are apart already: they need no grouping.", "group", ["none"]
            )
        return found
    labels = [
        Quantity(one.name, role_of(one.name.rpartition(".")[2]), [one.traces[0].ravel()])
        for one in spare
        if [piece.size for piece in one.traces] == [length]
    ]
    return grouped(found, labels, answers, trusts_header=False)


def variables_of(arrays: dict[str, np.ndarray], answers: ChannelAnswers) -> list[Quantity]:
    variables = _gathered(arrays)
    if len(variables) == 1 and len(variables[0].traces) == 1:
        return _bare(variables[0], answers)
    if not place_of_delays(answers):
        variables = with_named_delays(variables, answers)
    is_timed = answers.columns.startswith("time_") and answers.unit == "auto"
    variables = _with_roles(variables, replace(answers, unit="ns") if is_timed else answers)
    chosen = _likeliest(variables, answers)
    check_responses(len(chosen) // 2)
    check_size(sum(piece.size for one in chosen for piece in one.traces), MAX_SAMPLES, "numbers")
    axes = _axes(variables, chosen)
    used = {one.name for one in (*axes, *chosen)}
    spare = [one for one in variables if one.name not in used]
    aside = [Quantity(one.name, "metadata", []) for one in spare]
    if not axes and len(chosen) == 1 and len(chosen[0].traces) == 1:
        return _bare(chosen[0], answers) + aside
    if place_of_delays(answers):
        problem = "the delays need the name of a variable here, not a place."
        raise ChannelFileError(problem, "delays", [one.name for one in (*axes, *spare)] or ["none"])

    found = [
        # The choice is made, so a name that says nothing must raise no further question.
        Quantity(
            one.name,
            "response" if one.role in ("other", "metadata") else one.role,
            value_traces(one, axes[0] if axes else None, answers),
        )
        for one in chosen
    ]
    if answers.columns == "auto":
        _ask_about_parts(chosen, found, axes)
    for axis in reversed(axes):  # Without its struct's name, in which an "s" would pass for the unit.
        found.insert(
            0, Quantity(axis.name.rpartition(".")[2], axis.role, axis_traces(chosen[0], axis, answers))
        )
    found = _as_one_table(found, spare, answers)
    return (with_stated_roles(found, answers) if states_roles(answers) else found) + aside
