"""Complex amplitudes from real and imaginary parts, magnitudes and phases, powers or decibels."""

from dataclasses import dataclass, field

import numpy as np

from ....core.settings import quoted
from ...questions import ChannelFileError, UnprovenError, named
from ..answers import ChannelAnswers
from ..names import (
    AMPLITUDES,
    DECIBELS,
    DEGREES,
    LINEAR,
    LOSSES,
    POWERS,
    RADIANS,
    is_worded,
    s_parameter,
    says,
    stem_of,
)
from .quantities import Quantity

_SCALE_WORDS = {"amplitude": "magnitudes", "power": "linear powers", "db": "dB"}
# Amplitudes and linear powers crowd near zero, and decibels do not. These shares of the largest value say
# what "near" is. Stricter ones ask more often, and looser ones risk a wrong scale.
_NEGATIVE_POWER_SHARE = 0.1
"""Subtracting a noise floor leaves linear powers a little below zero, but no further than this."""
_NEAR_ZERO_SHARE, _FAR_FROM_ZERO_SHARE = 0.05, 0.2
_LEAST_DB_SPAN = 3
"""Values within ±3 are ordinary amplitudes. As dB, they would leave all paths about equally strong."""
_SKEW_OF_POWERS = 2
"""A few strong paths lift the mean of linear powers to this multiple of their median, but not that of dB."""
_MOST_DB = 200
"""No radio measures a level or a loss beyond this."""
_FEWEST_TO_CROWD = 32
"""Fewer values may be a list of paths, which has no floor to crowd at."""
_FULL_TURN_RAD = 6.3
"""2π, rounded up as files do."""
_JUMP_OF_DEGREES = 30
"""Unwrapped radians step by under π, so a step this large is one of degrees."""


@dataclass(frozen=True)
class Values:
    traces: list[np.ndarray]
    """A complex vector for each response."""
    reading: str
    """How they were understood, in words."""
    are_real: bool = False
    are_powers: bool = False
    """Whether the file gave powers without phases. The traces are then the powers' roots."""
    numbers: list[int] = field(default_factory=list)
    """Once the responses are picked, the place of each in the file, counted from 1."""


def _subject(quantity: Quantity) -> str:
    return f"the values of {quoted(quantity.name)}" if quantity.name else "its values"


def _finite(quantity: Quantity) -> np.ndarray:
    values = np.concatenate(quantity.traces).real
    return values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)


def _could_be_db(name: str, values: np.ndarray, has_phase: bool) -> bool:
    """Whether values that would pass for amplitudes would pass for dB too."""
    median, largest = np.median(values), np.abs(values).max()
    if largest > _MOST_DB or len(values) == 1:
        return False
    if (has_phase and values.min() < 0) or (values.max() <= 0 and largest > 1):
        return True
    if largest <= _LEAST_DB_SPAN:
        return False
    if len(values) < _FEWEST_TO_CROWD:
        return not says(name, AMPLITUDES)
    if 0 <= values.min() < _NEAR_ZERO_SHARE * largest:  # Magnitudes fade towards zero, and never pass it.
        return False
    return bool(abs(median) > _FAR_FROM_ZERO_SHARE * largest and (median < 0 or not says(name, AMPLITUDES)))


def _scale(quantity: Quantity, has_phase: bool, answers: ChannelAnswers) -> str:
    """Whether the values are amplitudes, powers or dB, as a value of ``channel_file_scale``."""
    if answers.scale != "auto":
        return answers.scale
    name, values = quantity.name if quantity.role == "level" else "", _finite(quantity)
    if says(name, DECIBELS):
        return "db"
    median, largest = np.median(values), np.abs(values).max()
    if says(name, POWERS | LOSSES):
        if values.min() < -_NEGATIVE_POWER_SHARE * largest:
            if abs(median) > _NEAR_ZERO_SHARE * largest:
                return "db"
            raise ChannelFileError(
                f"{_subject(quantity)} could be dB or amplitudes.", "scale", ["db", "amplitude"]
            )
        is_skewed = values.mean() > _SKEW_OF_POWERS * median
        is_proven = is_skewed and (len(values) >= _FEWEST_TO_CROWD or largest > _MOST_DB)
        if says(name, LINEAR) or largest <= 1 or is_proven:
            return "power"
        question = f"{_subject(quantity)} could be linear powers or dB.", "scale", ["power", "db"]
        raise UnprovenError(*question, likeliest="power") if is_skewed else ChannelFileError(*question)
    is_far_below_zero = median < -max(_LEAST_DB_SPAN, _FAR_FROM_ZERO_SHARE * largest)
    if is_far_below_zero and values.max() < -median and len(values) > 2:
        if has_phase:
            return "db"
        raise ChannelFileError(
            f"{_subject(quantity)} look like dB, but nothing says so.", "scale", ["db", "amplitude"]
        )
    if _could_be_db(quantity.name, values, has_phase):
        problem = f"{_subject(quantity)} could be amplitudes or dB."
        raise UnprovenError(problem, "scale", ["amplitude", "db", "power"], likeliest="amplitude")
    return "amplitude"


def _magnitudes(trace: np.ndarray, scale: str, name: str) -> np.ndarray:
    """Linear magnitudes. Levels in dB count from the highest, so that none overflows."""
    if scale == "amplitude":
        return trace.real
    if scale == "power":
        powers = np.maximum(trace.real, 0)
        return np.sqrt(1 / powers if says(name, LOSSES) else powers)
    # A loss is written as a positive number of dB, or else as the gain that it is.
    levels = -trace.real if says(name, LOSSES) and (trace.real >= 0).all() else trace.real
    return 10 ** ((levels - levels[np.isfinite(levels)].max(initial=-1e300)) / 20)


def _phase_unit(phase: Quantity, answers: ChannelAnswers) -> str:
    if answers.phase != "auto":
        return answers.phase
    if says(phase.name, DEGREES | RADIANS):
        return "deg" if says(phase.name, DEGREES) else "rad"
    values = _finite(phase)
    if np.abs(values).max() <= _FULL_TURN_RAD:
        return "rad"
    if (
        np.abs(values).max() <= 360
        and np.abs(np.diff(phase.traces[0].real)).max(initial=0) > _JUMP_OF_DEGREES
    ):
        return "deg"
    raise ChannelFileError(f"{_subject(phase)} could be degrees or radians.", "phase", ["deg", "rad"])


def _paired(firsts: list[Quantity], seconds: list[Quantity]) -> list[tuple[Quantity, Quantity]]:
    """Each first part with its second: by the stems of their names if all match, or else in order."""
    stems = [stem_of(first.name) for first in firsts]
    if sorted(stems) == sorted(stem_of(second.name) for second in seconds) and len(set(stems)) == len(stems):
        seconds = sorted(seconds, key=lambda second: stems.index(stem_of(second.name)))
    pairs = list(zip(firsts, seconds, strict=True))
    for first, second in pairs:
        own = stem_of(second.name)
        if own != stem_of(first.name) and own and stems.count(own) == 1:
            problem = f"{named([first.name, second.name])} are not of one response. Which is to be used?"
            raise ChannelFileError(problem, "variable", [firsts[stems.index(own)].name])
        if [len(trace) for trace in first.traces] != [len(trace) for trace in second.traces]:
            raise ChannelFileError(f"the arrays {named([first.name, second.name])} differ in length.")
    return pairs


def _source(*parts: list[Quantity]) -> str:
    names = [s_parameter(one.name) or one.name for part in parts for one in part if is_worded(one.name)]
    return f" from {named(names)}" if names else ""


def _polar(levels: list[Quantity], phases: list[Quantity], answers: ChannelAnswers) -> Values:
    if len(phases) > len(levels):  # The others are angles of some other kind.
        stems = {stem_of(level.name) for level in levels}
        phases = [
            one for one in phases if says(one.name, frozenset({"phase"})) and stem_of(one.name) in stems
        ] or [one for one in phases if stem_of(one.name) in stems]
    if len(phases) != len(levels):
        problem = (
            f"the phases do not pair off with {named(one.name for one in levels)}. Which is the response?"
        )
        raise ChannelFileError(problem, "variable", [one.name for one in levels])
    traces = []
    for level, phase in _paired(levels, phases):
        scale, unit = _scale(level, True, answers), _phase_unit(phase, answers)
        for magnitudes, angles in zip(level.traces, phase.traces, strict=True):
            radians = np.radians(angles.real) if unit == "deg" else angles.real
            traces.append(_magnitudes(magnitudes, scale, level.name) * np.exp(1j * radians))
    angle = "degrees" if unit == "deg" else "radians"
    return Values(traces, f"{_SCALE_WORDS[scale]} and {angle}{_source(levels)}")


def values_of(chosen: list[Quantity], answers: ChannelAnswers) -> Values:
    firsts = [one for one in chosen if one.role not in ("im", "phase")]
    if imaginary := [one for one in chosen if one.role == "im"]:
        traces = [
            real.real + 1j * other.real
            for first, second in _paired(firsts, imaginary)
            for real, other in zip(first.traces, second.traces, strict=True)
        ]
        return Values(traces, "real and imaginary parts" + _source(firsts, imaginary))
    if any(trace.imag.any() for one in firsts for trace in one.traces):
        if any(says(one.name, DECIBELS | POWERS) and one.role == "level" for one in firsts):
            raise ChannelFileError(f"{_subject(firsts[0])} are complex, which powers and dB cannot be.")
        return Values(
            [trace.astype(complex) for one in firsts for trace in one.traces],
            "complex values" + _source(firsts),
        )
    if phases := [one for one in chosen if one.role == "phase"]:
        return _polar(firsts, phases, answers)

    scales = [_scale(one, False, answers) for one in firsts]
    if "amplitude" in scales and len(set(scales)) > 1:
        problem = f"{named(one.name for one in firsts)} mix amplitudes and powers. Which is the response?"
        raise ChannelFileError(problem, "variable", [one.name for one in firsts])
    traces = [
        _magnitudes(trace, scale, one.name).astype(complex)
        for one, scale in zip(firsts, scales, strict=True)
        for trace in one.traces
    ]
    words = {"amplitude": "real values", "db": "powers in dB", "power": "linear powers"}[scales[0]]
    return Values(traces, words + _source(firsts), are_real=True, are_powers=scales[0] != "amplitude")
