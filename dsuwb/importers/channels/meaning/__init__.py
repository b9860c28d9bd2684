"""What a file's arrays are: a sampled response, a frequency sweep or a list of paths."""

from ...questions import named
from ..answers import ChannelAnswers
from ..limits import check_responses
from ..names import AXES, VALUES, s_parameter
from ..reading import ParsedFile, Table
from .axes import Measurement, along_axis
from .columns import columns_of
from .quantities import Quantity
from .selection import narrowed, selected
from .values import values_of
from .variables import stated_spacing, variables_of

__all__ = ["Measurement", "interpret"]


def _left_aside(quantities: list[Quantity], used: list[Quantity]) -> tuple[str, ...]:
    names = {one.name for one in used}
    aside = [one.name for one in quantities if one.name and one.name not in names and one.role != "index"]
    return (f"Left aside: {named(s_parameter(name) or name for name in aside)}.",) if aside else ()


def interpret(contents: ParsedFile, answers: ChannelAnswers) -> Measurement:
    if isinstance(contents, Table):
        quantities, spacing_ns = columns_of(contents, answers), None
        candidates = narrowed(quantities, answers)
    else:
        quantities, spacing_ns = (
            variables_of(contents.arrays, answers),
            stated_spacing(contents.arrays, answers),
        )
        candidates = [one for one in quantities if one.role in VALUES]
    axes = [one for one in quantities if one.role in AXES]
    chosen = selected(candidates, {one.role for one in quantities}, answers)
    check_responses(sum(len(one.traces) for one in chosen if one.role not in ("im", "phase")))
    notes = _left_aside(quantities, axes + chosen)
    return along_axis(values_of(chosen, answers), axes, spacing_ns, answers, notes)
