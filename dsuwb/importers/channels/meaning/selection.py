"""Which of a file's quantities are the response, and which its axis."""

import re
from dataclasses import replace

from ...questions import ChannelFileError, in_full, named
from ..answers import ChannelAnswers
from ..names import AXES, VALUES, Role, is_worded, s_parameter, stem_of, words_of
from .quantities import Quantity

_SAYS_NOTHING = re.compile(r"(?:col|var|ch|dat|val|field|trace|re|im|cos|sin|qua|\d).*|.{0,2}")
"""First words of names, such as "col" or "Realteil", that may stand for the parts of one response."""


def _choices(candidates: list[Quantity]) -> list[str]:
    names = (s_parameter(one.name) or one.name for one in candidates if one.role not in ("im", "phase"))
    return list(dict.fromkeys(filter(None, names)))


def _parts_of(candidates: list[Quantity], parameter: str) -> list[Quantity]:
    """An S-parameter's columns. A second part that names none belongs to the column before it."""
    parts, owner = [], None
    for one in candidates:
        owner = s_parameter(one.name) or (owner if one.role in ("im", "phase") else None)
        if owner == parameter:
            parts.append(one)
    return parts


def _asked_for(candidates: list[Quantity], variable: str) -> list[Quantity]:
    """The quantities that ``channel_file_variable`` names, with their other parts or their fields."""
    chosen: dict[int, Quantity] = {}
    variable = variable.removeprefix(".")  # Earlier releases named the fields of a JSON list so.
    is_one = any(one.name == variable for one in candidates)
    for name in [variable] if is_one else dict.fromkeys(name.strip() for name in variable.split(",")):
        exact = [one for one in candidates if one.name == name]
        mates = [
            one
            for one in candidates
            if (stem_of(one.name) == stem_of(name) and (stem_of(name) or exact))
            or one.name.lower().startswith(name.lower() + ".")
            or one.name.lower() == name.lower()
        ]
        if exact:
            other_part = {"re": "im", "im": "re"}.get(exact[0].role, "phase")
            mates = exact + [one for one in mates if one.role == other_part]
        mates = _parts_of(candidates, name.upper()) or mates
        if not mates:
            raise ChannelFileError(
                f"the file holds nothing named {in_full(name)}.", "variable", _choices(candidates) or ["none"]
            )
        chosen |= {id(one): one for one in mates}
    return list(chosen.values())


def _transmission(candidates: list[Quantity]) -> list[Quantity]:
    """Of a two-port's S-parameters, S21 is the channel."""
    parameters = list(dict.fromkeys(filter(None, (s_parameter(one.name) for one in candidates))))
    if len(parameters) < 2:
        return candidates
    through = [parameter for parameter in parameters if parameter[1] != parameter[2]]
    if "S21" in through and set("".join(parameters)) <= set("S12"):
        through = ["S21"]
    if len(through) != 1:
        choices = sorted(through or parameters, key=lambda parameter: parameter[::-1][:2])
        raise ChannelFileError(
            "the file holds several S-parameters. Which is the channel?", "variable", choices
        )
    return _parts_of(candidates, through[0])


def _are_labels(columns: list[Quantity]) -> bool:
    """Whether the names are words that tell responses apart, such as desk and door."""
    return not any(_SAYS_NOTHING.fullmatch("".join(words_of(one.name)[:1])) for one in columns)


def _unclear(columns: list[Quantity], has_axis: bool) -> ChannelFileError:
    count, are_rows = len(columns), columns[0].is_row
    if any(one.role != "other" for one in columns):
        problem = f"which of the columns {named(one.name for one in columns)} hold the response?"
        return ChannelFileError(problem, "variable", _choices(columns))
    what = "with unknown names" if any(is_worded(one.name) for one in columns) else "without names"
    choices = {
        "re_im": count % 2 == 0,
        "responses": not are_rows,
        "rows": are_rows or count > 3,
        "paths": count <= 3 and not has_axis,
        "paths_polar": count == 3 and not has_axis,
        "sweep_polar": count == 2 and has_axis,
    }
    lines = "rows" if are_rows else "columns"
    problem = f"its {count} {lines} {what} could be the parts of one response, or several responses."
    return ChannelFileError(problem, "columns", [choice for choice, fits in choices.items() if fits])


def _unpaired(candidates: list[Quantity], roles: set[Role], is_settled: bool) -> list[Quantity]:
    """The columns that are a response each, and any phases. ``roles`` are those of all columns."""
    phases = [one for one in candidates if one.role == "phase"]
    plain = [one for one in candidates if one.role in ("re", "response", "other")]
    levels = [one for one in candidates if one.role == "level"]
    if len({one.name for one in levels}) > 1:  # A magnitude, and the same in dB, are one response.
        levels = list({stem_of(one.name): one for one in reversed(levels)}.values())[::-1]
    if any(one.role != "other" for one in plain):
        chosen = plain
    else:
        chosen = levels if levels and phases else levels + plain
    unknown = [one for one in chosen if one.role == "other"]
    is_clear = (
        is_settled
        or len(chosen) < 2
        or not unknown
        or all(trace.imag.any() for one in chosen for trace in one.traces)
        # Only an axis or an index beside them proves that the words are a header, and no title.
        or (len(unknown) == len(chosen) and roles & {"time", "index"} and _are_labels(chosen))
    )
    if not is_clear:
        raise _unclear(chosen, not roles.isdisjoint(AXES))
    return chosen + phases


def narrowed(quantities: list[Quantity], answers: ChannelAnswers) -> list[Quantity]:
    """The quantities that may hold the response: the user's choice, or a sweep's S21, or else all."""
    candidates = [one for one in quantities if one.role in (*VALUES, "metadata") and one.traces]
    if answers.variable is not None:
        return _asked_for(candidates, answers.variable)
    return _transmission(candidates) if any(one.role == "frequency" for one in quantities) else candidates


def selected(candidates: list[Quantity], roles: set[Role], answers: ChannelAnswers) -> list[Quantity]:
    """The quantities that hold the responses. Metadata is taken only if asked for, or if it is all."""
    if answers.variable is None:
        candidates = [one for one in candidates if one.role != "metadata"] or candidates
    unnamed = ("metadata", "re", "im") if answers.columns == "responses" else ("metadata",)
    candidates = [replace(one, role="other") if one.role in unnamed else one for one in candidates]
    real, imaginary = ([one for one in candidates if one.role == role] for role in ("re", "im"))
    if imaginary or len(real) > 1:
        if len(real) == len(imaginary):
            return real + imaginary
        problem = f"the file has {len(real)} columns of real parts, but {len(imaginary)} of imaginary parts."
        raise ChannelFileError(problem, "columns", ["re_im", "responses"])
    chosen = _unpaired(
        candidates, roles, answers.columns in ("responses", "rows") or answers.variable is not None
    )
    if all(one.role == "phase" for one in chosen):
        raise ChannelFileError("the file has no column of values" + (", only phases." if chosen else "."))
    return chosen
