"""Columns and variables in one form, each with the role that its name and its numbers give it."""

from dataclasses import dataclass, replace

import numpy as np

from ...questions import ChannelFileError
from ..answers import ChannelAnswers
from ..limits import FEWEST_SAMPLES
from ..names import AXES, GHZ_PER_UNIT, VALUES, Role, words_of

SURELY_HZ = 1e8
"""A frequency this large is in Hz: in kHz it would be 100 GHz."""
STEP_TOLERANCE = 0.1
"""Steps count as even within this share, since files round their times and frequencies."""
SHORTEST_RAMP = 5
"""Fewer values may rise evenly by chance."""
WIDEST_PATH = 3
"""The values that one path has at most: its delay, re and im."""
_CLEARLY_MORE_EVEN = 1.5
"""How much more even the energy must be along one side of a matrix. Below this, the user is asked."""
_LAYOUTS: dict[str, tuple[tuple[Role, ...], ...]] = {
    "re_im": (("re", "im"),),
    "time_real": (("time", "response"),),
    "time_re_im": (("time", "re", "im"),),
    "paths": (("time", "response"), ("time", "re", "im")),
    "paths_polar": (("time", "level", "phase"),),
    "sweep": (("frequency", "response"), ("frequency", "re", "im")),
    "sweep_polar": (("frequency", "level", "phase"),),
}
"""The roles that each value of ``channel_file_columns`` gives to the columns, by their number."""


@dataclass(frozen=True)
class Quantity:
    name: str
    role: Role
    traces: list[np.ndarray]
    """A vector for each response, or a single one that all share. Empty if it is only to be left aside."""
    is_row: bool = False
    """Whether it is a row of the file, so that a question about it says "row"."""


def is_ramp(values: np.ndarray) -> bool:
    """Whether the values rise in even steps. An axis does so, and a response never."""
    if len(values) < SHORTEST_RAMP or values.imag.any():
        return False
    steps = np.diff(values.real.astype(float))
    return bool(steps.mean() > 0 and np.abs(steps - steps.mean()).max() <= STEP_TOLERANCE * steps.mean())


def _counts_up(values: np.ndarray) -> bool:
    return len(values) > 2 and bool((np.diff(values) == 1).all())


def _role_shown(quantity: Quantity, has_axis: bool, answers: ChannelAnswers) -> Role:
    role, name, trace = quantity.role, quantity.name, max(quantity.traces, key=len)
    if role in AXES and trace.imag.any():
        return "other"
    is_constant = len(trace) > 2 and (trace == trace[0]).all()
    if is_constant and (role in (*AXES, "group") or (role == "other" and trace[0])):
        return "metadata"
    if role == "re" and name.lower() == "i" and _counts_up(trace):
        return "index"
    if role not in ("other", "index", "group"):
        return role
    if _counts_up(trace):
        return "index"
    if not is_ramp(trace):
        return "other"
    return "index" if has_axis or role != "other" else _axis_role(quantity, answers)


def _axis_role(quantity: Quantity, answers: ChannelAnswers) -> Role:
    in_hertz = GHZ_PER_UNIT.keys() & {answers.unit, *words_of(quantity.name)}
    return "frequency" if in_hertz or quantity.traces[0][-1].real >= SURELY_HZ else "time"


def with_roles_shown(quantities: list[Quantity], answers: ChannelAnswers) -> list[Quantity]:
    """Numbers overrule names: a ramp is an axis or an index by any name, and a constant is neither."""
    has_axis = any(one.role in AXES and _role_shown(one, True, answers) in AXES for one in quantities)
    shown = []
    for quantity in quantities:
        role = _role_shown(quantity, has_axis, answers)
        has_axis |= role in AXES
        shown.append(replace(quantity, role=role))
    indices = [place for place, one in enumerate(shown) if one.role == "index"]
    if indices and not has_axis and answers.unit != "auto":  # With a unit, 0, 1, 2, … is an axis.
        shown[indices[-1]] = replace(shown[indices[-1]], role=_axis_role(shown[indices[-1]], answers))
    return shown


def states_roles(answers: ChannelAnswers) -> bool:
    """Whether ``channel_file_columns`` says what each column holds."""
    return answers.columns in _LAYOUTS


def _cast(columns: list[Quantity], roles: tuple[Role, ...]) -> list[Quantity]:
    return [replace(column, role=role) for column, role in zip(columns, roles, strict=True)]


def _taken_apart(quantities: list[Quantity]) -> list[Quantity]:
    """A quantity for each column of a matrix of parts. Matrices that are one part each stay whole."""
    values = [one for one in quantities if one.role in VALUES]
    are_pairs = all(len(one.traces) == 2 and one.role != "im" for one in values)
    if len(values) > 1 and not are_pairs:
        return quantities
    return [replace(one, traces=[trace]) for one in quantities for trace in one.traces]


def with_stated_roles(quantities: list[Quantity], answers: ChannelAnswers) -> list[Quantity]:
    """The roles that ``channel_file_columns`` states, for all columns or else for those left open."""
    layouts, shown = _LAYOUTS[answers.columns], with_roles_shown(quantities, answers)
    present = {quantity.role for quantity in shown}
    names_suffice = layouts[0][0] in present and present & {"re", "level", "response"}
    if answers.columns in ("paths", "sweep") and names_suffice:
        return shown
    columns = _taken_apart(shown) if answers.group is None else shown
    never_parts = ("index", *AXES) if answers.columns == "re_im" else ()
    for spared in (never_parts, ("index", "metadata", *never_parts)):
        rest = [column for column in columns if column.role not in spared]
        kept = [column for column in columns if column.role in spared]
        for roles in layouts:
            if len(rest) == len(roles):
                return kept + _cast(rest, roles)
    values = [column for column in columns if column.role in VALUES]
    if answers.columns == "re_im" and values and len(values) % 2 == 0:
        return kept + _cast(values, layouts[0] * (len(values) // 2))
    count = f"{len(values)} with values" if never_parts else len(columns)
    raise ChannelFileError(
        f"{answers.columns} takes {len(layouts[-1])} columns, but the file has {count}.",
        "columns",
        ["auto"],
    )


def _evenness(energies: np.ndarray) -> float:
    """1 if all are equal, and 1 / n if one of n holds all."""
    return float(energies.sum() ** 2 / (len(energies) * (energies**2).sum()))


def lies_in_rows(matrix: np.ndarray, answers: ChannelAnswers, rows_are_likely: bool) -> bool:
    """Whether each row is a response. Energy is bunched along the delays, and even across responses."""
    rows, columns = matrix.shape
    if answers.columns in ("rows", "responses"):
        return answers.columns == "rows"
    if (rows < FEWEST_SAMPLES) != (columns < FEWEST_SAMPLES):
        return rows < columns
    if not rows_are_likely and rows >= columns:
        return False
    energies = np.abs(matrix / np.abs(matrix).max()) ** 2
    ratio = _evenness(energies.sum(axis=1)) / _evenness(energies.sum(axis=0))
    if not (ratio > _CLEARLY_MORE_EVEN or ratio < 1 / _CLEARLY_MORE_EVEN):
        raise either_way(matrix)
    return ratio > 1


def either_way(matrix: np.ndarray) -> ChannelFileError:
    shape = " × ".join(map(str, matrix.shape))
    problem = f"the {shape} matrix could have a response in each row, or in each column."
    return ChannelFileError(problem, "columns", ["rows", "responses"])
