"""From what a file holds to responses on the tap grid, with what was found on the way."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...link.channel import RESPONSE_TAPS
from ...link.pulse import TAP_NS
from ...link.scenario import MeasuredResponses
from ..questions import ChannelFileError, UnprovenError
from .answers import ChannelAnswers
from .arrivals import WEAKEST_FIRST_PATH, arrivals_of, is_noise, path_threshold
from .meaning import Measurement, interpret
from .plausibility import FEWEST_PATHS, looks_like_noise, looks_reversed
from .reading import ParsedFile, read_contents
from .taps import SWEEP_OVERSAMPLING, lead_taps, path_taps, resampled, transformed, with_made_up_phases
from .template import pointing_to_the_template
from .wrapping import wrap_of

_HANN_RISE = round(1.75 * SWEEP_OVERSAMPLING)
"""The samples in which a Hann window's pulse rises by its last 30 dB: 1.75 / bandwidth."""
_SPAN_NS = RESPONSE_TAPS * TAP_NS


@dataclass(frozen=True)
class Record:
    """One response over the file's own delays, before anything is turned or cut."""

    magnitudes: np.ndarray
    """The largest is 1."""
    first: int
    """The index of the first path's sample."""
    first_ns: float
    noise: float = 0
    """The noise's RMS magnitude; 0 where none can be measured."""
    spike: int | None = None
    wraps: bool = False
    looks_like_noise: bool = False
    looks_reversed: bool = False
    lost: float = 0
    """The share of its energy that comes too late for the taps."""


@dataclass(frozen=True)
class ImportedChannel:
    samples: Measurement
    records: list[Record]
    """One for each response that is used."""
    delays_ns: np.ndarray
    """The delay of each sample or path in the first record."""
    responses: MeasuredResponses
    """At most RESPONSE_TAPS long, each with unit energy."""
    guesses: tuple[str, ...] = ()
    """Each question that ``channel_file_doubts=guess`` has answered, with its answer."""

    @property
    def first_paths(self) -> np.ndarray:
        """For each response, the sample at which it begins, counted from 0."""
        return np.array([record.first for record in self.records])


def _late_share(magnitudes: np.ndarray, delays_ns: np.ndarray) -> float:
    return float((magnitudes[delays_ns >= _SPAN_NS] ** 2).sum() / (magnitudes**2).sum())


def _unit_energy(taps: np.ndarray, lead: int = 0) -> MeasuredResponses:
    taps /= np.linalg.norm(taps, axis=1, keepdims=True)
    if len(unusable := np.flatnonzero(~np.isfinite(taps).all(axis=1))):
        raise ChannelFileError(f"response {unusable[0] + 1} is all zeros, or beyond the range of numbers.")
    return MeasuredResponses.of(taps, lead)


def _from_paths(samples: Measurement, gains: np.ndarray, answers: ChannelAnswers) -> ImportedChannel:
    records, taps = [], []
    for delays, row in zip(samples.delays_ns, gains, strict=True):
        magnitudes = np.abs(row[: len(delays)])
        first = int(np.argmax(magnitudes >= WEAKEST_FIRST_PATH))
        excess = delays - delays[first]
        builds_up = looks_reversed(magnitudes, delays, WEAKEST_FIRST_PATH, FEWEST_PATHS)
        is_doubted, lost = builds_up and answers.direction == "auto", _late_share(magnitudes, excess)
        records.append(Record(magnitudes, first, delays[first], looks_reversed=is_doubted, lost=lost))
        taps.append(path_taps(excess, row[: len(delays)]))
    return ImportedChannel(samples, records, samples.delays_ns[0], _unit_energy(np.array(taps)))


def _clear_of_noise(
    rows: list[np.ndarray], samples: Measurement, answers: ChannelAnswers
) -> list[np.ndarray]:
    if samples.kind == "sweep":
        clear = [row for row in rows if not is_noise(row[::SWEEP_OVERSAMPLING])]
    else:
        clear = [row for row in rows if answers.extent != "paths" or not is_noise(row)]
    if 2 * len(clear) >= len(rows):
        return clear
    problem = "no path stands out of the noise"
    problem += f" in {len(rows) - len(clear)} of {len(rows)} responses." if len(rows) > 1 else "."
    if samples.kind == "sweep":
        raise ChannelFileError(problem)
    problem += " If it is a sweep, add its frequencies. Only if it is dense taps, take it as it is."
    raise ChannelFileError(problem, "extent", ["from_first_sample"])


def _top_of_pulse(response: np.ndarray, start: int) -> int:
    """The sample at which the pulse that begins at ``start`` peaks. The Hann window widens each path."""
    rise = np.abs(response[start : start + _HANN_RISE])
    return start + int(np.argmax(np.append(np.diff(rise), -1) <= 0))


def _located(
    row: np.ndarray, samples: Measurement, answers: ChannelAnswers
) -> tuple[np.ndarray, int, Record]:
    """The samples to use, turned if they wrap; the first path's place among them; and what was found."""
    is_sweep, trims, spacing_ns = samples.kind == "sweep", answers.extent == "paths", samples.spacing_ns
    shift = wrap_of(row, spacing_ns, answers.wraps, "yes" if is_sweep else "ask" if trims else "no")
    turned = np.roll(row, shift)
    found = arrivals_of(turned, spacing_ns)
    start = _top_of_pulse(turned, found.first) if is_sweep else found.first
    first, paths = (start - shift) % len(row), np.abs(turned[found.first : found.end])
    delays_ns, fewest = np.arange(len(paths)) * spacing_ns, FEWEST_PATHS * (_HANN_RISE if is_sweep else 1)
    used = (paths if trims else np.abs(turned[found.first :]))[: math.ceil(_SPAN_NS / spacing_ns)]
    builds_up = looks_reversed(paths, delays_ns, path_threshold(row, found.noise), fewest)
    record = Record(
        np.abs(row),
        first,
        first_ns=(samples.start_ns or 0) + first * spacing_ns,
        noise=found.noise,
        spike=None if found.spike is None else (found.spike - shift) % len(row),
        wraps=found.first < shift,
        looks_like_noise=looks_like_noise(used, found.noise) or (not trims and is_noise(row)),
        looks_reversed=builds_up and answers.direction == "auto",
        lost=_late_share(paths, delays_ns),
    )
    return turned[: found.end] if trims else turned, start, record


def _from_records(samples: Measurement, responses: np.ndarray, answers: ChannelAnswers) -> ImportedChannel:
    lengths, rise = samples.lengths, 1
    if samples.kind == "sweep":
        responses, spacing_ns = transformed(responses, samples.band_ghz)
        responses /= np.abs(responses).max(axis=1, keepdims=True)
        samples, answers = replace(samples, spacing_ns=spacing_ns), replace(answers, extent="paths")
        lengths, rise = [responses.shape[1]] * len(responses), _HANN_RISE
    rows = [row[:length] for row, length in zip(responses, lengths, strict=True)]
    located = (_located(row, samples, answers) for row in _clear_of_noise(rows, samples, answers))
    parts, starts, records = zip(*located, strict=True)
    used = np.array([np.pad(part, (0, responses.shape[1] - len(part))) for part in parts])
    lead = lead_taps(rise * samples.spacing_ns) if answers.extent == "paths" else 0
    taps = resampled(used, np.array(starts), samples.spacing_ns, lead)
    delays_ns = (samples.start_ns or 0) + np.arange(len(records[0].magnitudes)) * samples.spacing_ns
    return ImportedChannel(samples, list(records), delays_ns, _unit_energy(taps, lead))


def _reversed_in_time(samples: Measurement) -> Measurement:
    if samples.kind == "sweep":
        return replace(samples, responses=samples.responses.conj())
    responses = samples.responses.copy()
    for row, length in zip(responses, samples.lengths, strict=True):
        row[:length] = row[:length][::-1]
    delays_ns = [delays[0] + delays[-1] - delays[::-1] for delays in samples.delays_ns]
    return replace(samples, responses=responses, delays_ns=delays_ns)


def channel_of(contents: ParsedFile, answers: ChannelAnswers) -> ImportedChannel:
    try:
        with pointing_to_the_template():
            return _as_answered(contents, answers)
    except UnprovenError as question:
        if answers.doubts == "ask":
            raise
        answer: dict[str, Any] = {question.answer: question.likeliest}
        guess = f"{question.problem} The guess is {question.setting}={question.likeliest}."
    channel = channel_of(contents, replace(answers, **answer))
    return replace(channel, guesses=(guess, *channel.guesses))


def _as_answered(contents: ParsedFile, answers: ChannelAnswers) -> ImportedChannel:
    with np.errstate(all="ignore"):  # Extreme values end in a check for finite ones.
        samples = interpret(contents, answers)
        if answers.direction == "reversed":
            samples = replace(_reversed_in_time(samples), notes=(*samples.notes, "It is reversed in time."))
        responses = samples.responses / np.abs(samples.responses).max(axis=1, keepdims=True)
        if not np.isfinite(responses).all():
            raise ChannelFileError("its values are beyond the range of numbers.")
        if samples.lacks_phases:
            responses = with_made_up_phases(responses, samples.spacing_ns or TAP_NS)
        return (
            _from_paths(samples, responses, answers)
            if samples.kind == "paths"
            else _from_records(samples, responses, answers)
        )


def import_channel(
    content: bytes, columns: str = "auto", spacing_ns: float | None = None, **answers: str
) -> ImportedChannel:
    """The further ``answers`` are fields of :class:`ChannelAnswers`."""
    contents = read_contents(content, decimal_comma=columns == "decimal_comma")
    return channel_of(contents, ChannelAnswers(columns, spacing_ns, **answers))
