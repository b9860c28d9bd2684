"""What the values lie along: even times, even frequencies, or the delays of single paths."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from ....core.settings import quoted
from ...questions import ChannelFileError
from ..answers import ChannelAnswers
from ..limits import (
    FEWEST_SAMPLES,
    MAX_PATHS,
    MAX_SAMPLES,
    MAX_SPACING_NS,
    MAX_SWEEP_POINTS,
    MIN_SPACING_NS,
    check_size,
)
from ..names import DELAYS, GHZ_PER_UNIT, NS_PER_UNIT, is_worded, says, words_of
from .quantities import STEP_TOLERANCE, SURELY_HZ, Quantity
from .values import Values

_SURELY_SECONDS = 1e-4
"""Times that span less are in seconds: in ns, the whole response would be shorter than any sample."""
_MOST_LISTED_PATHS = 32
"""From this length on, even delays are samples: a list of paths would not be so even by chance."""
_WIDEST_UWB_SPACING_NS = 2.01
"""A UWB signal has 499.2 MHz or more, so its samples are at most 2.003 ns apart."""
_WIDEST_SWEEP_GHZ = 250
"""Transformed, a wider sweep would have samples closer than MIN_SPACING_NS."""
_SPACING_TOLERANCE = 0.01
"""Spacings this close are the same: users type 1 for the DW1000's 1.0016 ns."""
_MAX_DRIFT_OF_TIMES, _MAX_DRIFT_OF_FREQUENCIES = 0.5, 0.2
"""How many steps a place may lie off the even grid. Rounding stays under 0.1, but the small errors of a
logarithmic sweep add up. A sweep's limit is tighter, since a frequency's error turns a late path's phase."""
_LATEST_DELAY_NS = 1e13
"""Three hours. Beyond this, a number cannot place a path to a hundredth of a tap."""
_PEAK_OF_A_RESPONSE = 4
"""A response in time peaks at over this multiple of its median, and a fading spectrum hardly ever."""


@dataclass(frozen=True)
class Measurement:
    kind: Literal["response", "profile", "sweep", "paths"]
    """A ``profile`` is a sampled response of which only the powers are known."""
    responses: np.ndarray
    """Shape (responses, the longest one's samples), complex, padded with zeros."""
    lengths: list[int]
    reading: str
    """How the values were understood, in words."""
    notes: tuple[str, ...] = ()
    lacks_phases: bool = False
    spacing_ns: float = 0
    start_ns: float | None = None
    """The time of the first response's first sample, if the file gives times."""
    band_ghz: tuple[float, float] = (0, 0)
    """A sweep's first and last frequency."""
    delays_ns: list[np.ndarray] = field(default_factory=list)
    """For a list of paths, each response's delays, ascending."""


def _padded(traces: list[np.ndarray], numbers: list[int]) -> tuple[np.ndarray, list[int]]:
    """The traces as one matrix, and their lengths. ``numbers`` are their places in the file."""
    responses = np.zeros((len(traces), max(map(len, traces))), complex)
    for number, row, trace in zip(numbers, responses, traces, strict=True):
        if len(bad := np.flatnonzero(~np.isfinite(np.abs(trace)))):
            raise ChannelFileError(f"response {number} holds NaN or infinity, first in sample {bad[0] + 1}.")
        if not trace.any():
            raise ChannelFileError(f"response {number} is all zeros.")
        row[: len(trace)] = trace
    return responses, [len(trace) for trace in traces]


def _step(places: np.ndarray, max_drift: float = _MAX_DRIFT_OF_TIMES) -> float | None:
    """The step between evenly spaced places, negative if they fall. None if they are uneven."""
    steps = np.diff(places)
    step = float(steps.mean()) if len(steps) else 0.0
    if not (0 < abs(step) < np.inf and np.abs(steps - step).max() <= STEP_TOLERANCE * abs(step)):
        return None
    return step if np.abs(np.cumsum(steps - step)).max() <= max_drift * abs(step) else None


def _uneven(what: str, axis: Quantity, places: np.ndarray) -> str:
    steps = np.nan_to_num(np.diff(places))
    sample = int(np.abs(steps - np.median(steps)).argmax()) + 2 if len(steps) else 1
    return f"the {what} in {_column(axis)} do not rise in even steps (see sample {sample})."


def _column(axis: Quantity) -> str:
    return quoted(axis.name) if is_worded(axis.name) else "the first column"


def _unit(axis: Quantity, units: dict[str, float], answers: ChannelAnswers) -> float | None:
    """The size of the axis's unit, if known. The user's answer overrules the axis's name."""
    words = (
        (answers.unit, "ns") if answers.columns.startswith("time_") else (answers.unit, *words_of(axis.name))
    )
    return next((units[word] for word in words if word in units), None)


def _ns_per_unit(axis: Quantity, places: list[np.ndarray], answers: ChannelAnswers) -> float | None:
    unit = _unit(axis, NS_PER_UNIT, answers)
    if unit is None and answers.spacing_ns is None and max(np.ptp(one) for one in places) < _SURELY_SECONDS:
        return 1e9
    return unit


def _rising(places: list[np.ndarray], traces: list[np.ndarray]) -> list[np.ndarray]:
    return [
        trace if along[-1] > along[0] else trace[::-1] for along, trace in zip(places, traces, strict=True)
    ]


def _sweep(
    values: Values, axis: Quantity, places: list[np.ndarray], answers: ChannelAnswers, notes: tuple[str, ...]
) -> Measurement:
    check_size(sum(map(len, places)), MAX_SWEEP_POINTS, "frequencies")
    if values.are_real:
        raise ChannelFileError(
            "this frequency sweep has no phases, so its delays cannot be found. "
            "Save real and imaginary parts, or magnitudes and phases."
        )
    if uneven := [one for one in places if _step(one, _MAX_DRIFT_OF_FREQUENCIES) is None]:
        raise ChannelFileError(_uneven("frequencies", axis, uneven[0]) + " Save a linear sweep.")
    if any(len(one) != len(places[0]) or not np.allclose(one, places[0], atol=0) for one in places):
        raise ChannelFileError("the sweeps in this file cover different frequencies.")
    if len(places[0]) < FEWEST_SAMPLES:
        raise ChannelFileError(f"a sweep needs {FEWEST_SAMPLES} frequencies or more, not {len(places[0])}.")
    low, high = places[0].min(), places[0].max()
    unit = _unit(axis, GHZ_PER_UNIT, answers) or (1e-9 if high >= SURELY_HZ else None)
    if unit is None:
        raise ChannelFileError(
            f"the frequencies in {_column(axis)} have no unit.", "unit", ["ghz", "mhz", "khz", "hz"]
        )
    if not 1 / MAX_SPACING_NS <= (span := (high - low) * unit) <= _WIDEST_SWEEP_GHZ:
        raise ChannelFileError(
            f"the sweep spans {span:g} GHz, outside 0.05 to 250 GHz. Check its unit.", "unit"
        )
    responses, lengths = _padded(_rising(places, values.traces), values.numbers)
    return Measurement("sweep", responses, lengths, values.reading, notes, band_ghz=(low * unit, high * unit))


def _paths(
    values: Values, axis: Quantity, places: list[np.ndarray], answers: ChannelAnswers, notes: tuple[str, ...]
) -> Measurement:
    check_size(sum(map(len, places)), MAX_PATHS, "paths")
    delays, gains, numbers = [], [], []
    for number, along, trace in zip(values.numbers, places, values.traces, strict=True):
        # Lists of unlike length are padded with no gain, with NaN, or with a delay of -1 among seconds.
        padding = (trace == 0) | (np.isnan(along) & np.isnan(trace))
        present = ~(padding | ((along == -1) & (along < _SURELY_SECONDS).all()))
        if present.any():
            order = np.argsort(along[present], kind="stable")
            delays.append(along[present][order])
            gains.append(trace[present][order])
            numbers.append(number)
    if not delays:
        raise ChannelFileError("the list holds no path with a gain.")
    if len(delays) < len(places):
        notes += (f"{len(places) - len(delays)} of {len(places)} responses have no path, and are left out.",)
    unit = _unit(axis, NS_PER_UNIT, answers) or (
        1e9 if max(np.abs(one).max() for one in delays) < _SURELY_SECONDS else None
    )
    if unit is None:
        raise ChannelFileError(
            f"the delays in {_column(axis)} have no unit.", "unit", ["ns", "us", "ps", "s"]
        )
    delays = [one * unit for one in delays]
    if not all(np.isfinite(one).all() for one in delays):
        raise ChannelFileError(f"the delays in {_column(axis)} hold NaN or infinity.")
    if (latest := max(np.abs(one).max() for one in delays)) > _LATEST_DELAY_NS:
        raise ChannelFileError(
            f"the delays in {_column(axis)} reach {latest:g} ns. Count them from the pulse."
        )
    return Measurement(
        "paths", *_padded(gains, numbers), values.reading, notes, values.are_powers, delays_ns=delays
    )


def _lists_paths(values: Values, axis: Quantity, places: list[np.ndarray], answers: ChannelAnswers) -> bool:
    if answers.columns.startswith(("paths", "time_")):
        return answers.columns.startswith("paths")
    if not (says(axis.name, DELAYS) or answers.names_delays):
        return False
    steps = [abs(_step(one) or 0) for one in places]
    if not all(steps) or max(steps) > (1 + _SPACING_TOLERANCE) * min(steps):
        return True
    # A short list may be even by chance. It is samples only if they could be those of a UWB signal.
    spacing_ns = steps[0] * (_ns_per_unit(axis, places, answers) or 0)
    is_coarse = spacing_ns > _WIDEST_UWB_SPACING_NS and answers.extent == "paths"
    return len(places[0]) < _MOST_LISTED_PATHS and (is_coarse or values.are_powers)


def _agreed_spacing(own_ns: float | None, stated_ns: float | None) -> float:
    if own_ns is None and stated_ns is not None:
        return stated_ns
    if own_ns is None:
        problem = "the file does not say how far apart its samples are."
    elif not MIN_SPACING_NS <= own_ns <= MAX_SPACING_NS:
        raise ChannelFileError(
            f"its samples are {own_ns:g} ns apart, outside 0.001 to 20 ns. Check the unit of time."
        )
    elif stated_ns is not None and abs(stated_ns / own_ns - 1) > _SPACING_TOLERANCE:
        problem = f"its samples are {own_ns:g} ns apart, but channel_file_spacing_ns is {stated_ns:g}."
    else:
        return own_ns
    raise ChannelFileError(problem, "spacing_ns")


def _timing(
    axis: Quantity, places: list[np.ndarray], own_ns: float | None, answers: ChannelAnswers
) -> tuple[float | None, float | None]:
    """The spacing and the first sample's time, in ns, as far as the file gives them."""
    steps = [abs(step) for step in map(_step, places) if step]
    if len(steps) < len(places):
        uneven = next(one for one in places if _step(one) is None)
        problem = _uneven("times", axis, uneven) + " Are they the delays of single paths?"
        if answers.columns == "re_im" and axis.name:  # That answer must stay.
            raise ChannelFileError(problem, "delays", [axis.name])
        raise ChannelFileError(problem, "columns", ["paths"])
    if max(steps) > (1 + _SPACING_TOLERANCE) * min(steps):
        raise ChannelFileError("the responses in this file are sampled at different rates.")
    unit = _unit(axis, NS_PER_UNIT, answers) if own_ns else _ns_per_unit(axis, places, answers)
    if unit is not None:
        return float(f"{steps[0] * unit:.9g}"), float(places[0].min() * unit)
    if own_ns is None and answers.spacing_ns is None:
        problem = f"the time in {_column(axis)} has no unit."
        of_frequency = [] if axis.name else ["ghz", "mhz"]
        raise ChannelFileError(problem, "unit", ["ns", "ps", "us", "s", *of_frequency])
    return own_ns, None


def _axis_for(
    values: Values, axes: list[Quantity], answers: ChannelAnswers
) -> tuple[Quantity, list[np.ndarray]]:
    """The axis, and its trace for each response."""
    if len({axis.role for axis in axes}) > 1:  # The file has both times and frequencies.
        magnitudes = np.abs(values.traces[0])
        is_flat = magnitudes.max() < _PEAK_OF_A_RESPONSE * np.median(magnitudes)
        is_swept = answers.columns.startswith("sweep") or is_flat
        axes = [axis for axis in axes if (axis.role == "frequency") == is_swept]
    words = [[word for word in words_of(axis.name) if not word.isdigit()] for axis in axes]
    each_has_one = len(axes) == len(values.traces) and all(one == words[0] for one in words)
    places = [axis.traces[0] for axis in axes] if each_has_one else axes[0].traces
    places = [one.real for one in places] * (len(values.traces) // len(places))
    if [len(one) for one in places] != [len(trace) for trace in values.traces]:
        raise ChannelFileError(f"{_column(axes[0])} and the responses differ in length.")
    return axes[0], places


def along_axis(
    values: Values,
    axes: list[Quantity],
    own_ns: float | None,
    answers: ChannelAnswers,
    notes: tuple[str, ...],
) -> Measurement:
    """``own_ns`` is a spacing that the file states apart from any axis."""
    numbers, start_ns = answers.picked(len(values.traces)), None
    traces = [values.traces[number - 1] for number in numbers]
    check_size(len(traces) * max(map(len, traces)), MAX_SAMPLES, "samples")
    if len(traces) < len(values.traces):
        notes += (f"Picked: {len(traces):,} of the file's {len(values.traces):,} responses.",)
    if axes:
        axis, places = _axis_for(values, axes, answers)
        places = [places[number - 1] for number in numbers]
        values = replace(values, traces=traces, numbers=numbers)
        if axis.role == "frequency":
            return _sweep(values, axis, places, answers, notes)
        if _lists_paths(values, axis, places, answers):
            return _paths(values, axis, places, answers, notes)
        own_ns, start_ns = _timing(axis, places, own_ns, answers)
        traces = _rising(places, traces)
    return Measurement(
        "profile" if values.are_powers else "response",
        *_padded(traces, numbers),
        values.reading,
        notes,
        values.are_powers,
        _agreed_spacing(own_ns, answers.spacing_ns),
        start_ns,
    )
