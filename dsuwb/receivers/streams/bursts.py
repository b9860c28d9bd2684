"""From tracks to bursts: where their symbols begin and end, their numbers in the stream, and their sign."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..synchroniser.lock import clarity
from .acquisition import FEWEST_SYMBOLS, Target, best_alias
from .carrier import carrier_phases, is_bpsk, running_mean
from .channel import MeanSymbol, Paths, window_span
from .tracking import GAIN_REACH, Track
from .waveform import Waveform

PIECE = 512
"""Symbols from which one estimate of the channel is made."""

_LEAST_CLARITY = 2.3
"""Decisions on noise, whose clarity is 1.75, shape a mean symbol that fits the code. This is about −1 dB."""
_ALIKE = 0.5
"""Two responses are the same channel's when they correlate this well."""
_PATH_MARGIN = 3
"""Chips by which a first path may be misjudged."""
_FLANK = 0.01
"""A path with under this share of the next chip's power is that pulse's flank, sampled off its peak."""
_EARLY_WINDOW = 2
"""A window with room to spare begins this many chips early, in case a first path was too weak to be seen."""
_NOISE_AT_EDGE = 0.45
"""A burst's outermost symbol with less than this share of the usual amplitude is more likely noise."""
_CUT_SYMBOL = 0.2
"""A symbol that the file's start or end has cut counts if this share of its amplitude is left."""
_CUT_SINR = 1.4
"""A symbol that the file's start has cut cannot be cleared of interference, so it needs this SINR."""
_FULL_POWER = 0.7
"""The chips before the first whole symbol are no silence if they have this share of the later power."""
_EDGE_SYMBOLS = 16
"""The usual amplitude and power at a burst's edge are taken from this many symbols."""
_ROUNDING = 1 / 16
"""A symbol that is measured to arrive this little before a chip is counted to that chip."""


@dataclass(frozen=True)
class Run:
    """A track's consecutive BPSK symbols. Each array has shape (n,)."""

    times: np.ndarray
    carriers: np.ndarray
    phases: np.ndarray
    """θ at each of ``times``."""
    outputs: np.ndarray
    """y of the tracker's filter, near ±1."""
    rake: np.ndarray
    amplitudes: np.ndarray
    """By which the outputs were divided."""
    strengths: np.ndarray

    def part(self, kept: slice) -> "Run":
        return Run(**{name: values[kept] for name, values in vars(self).items()})

    @property
    def bits(self) -> np.ndarray:
        return np.copysign(1, self.outputs.real)

    @property
    def carrier(self) -> float:
        """The mean, in cycles a symbol."""
        steps = np.arange(len(self.phases)) - (len(self.phases) - 1) / 2
        return float(steps @ self.phases / (steps @ steps or 1) / (2 * np.pi))

    def windows(self, waveform: Waveform, chips: int, span: range) -> np.ndarray:
        """Without the carrier and without changes of the gain, shape (n, len(span))."""
        gains = np.exp(1j * self.phases) * self.amplitudes
        return waveform.windows(self.times, chips, span, self.carriers) / gains[:, None]

    def moved(self, delay: int, chips: int, angle: float, sign: float) -> "Run":
        """With ``delay`` added to its times, ``angle`` to its phases, and its bits times ``sign``."""
        phases = self.phases + 2 * np.pi * self.carriers * delay / chips + angle
        return replace(
            self, times=self.times + delay, phases=phases, outputs=sign * self.outputs, rake=sign * self.rake
        )


@dataclass(frozen=True)
class Sighting:
    """A run that carries our code, with the paths that it came over."""

    run: Run
    paths: Paths
    misfit: float
    track: Track
    open_ends: tuple[bool, bool]
    """Whether the run's first and last symbols are the track's, which may lie outside the signal."""


@dataclass(frozen=True)
class Burst:
    run: Run
    """Its times are those at which a receiver's windows begin."""
    first_slot: int
    lead: int
    """Chips from a window's beginning to the first path."""
    responses: np.ndarray
    """The gain at each delay in the window, for each piece of the run, shape (pieces, M − Nc + 1)."""
    continues: bool
    """Whether it came over the same channel as the burst before, whose numbering and sign it carries on."""
    misfit: float
    track: Track

    @property
    def slots(self) -> range:
        return range(self.first_slot, self.first_slot + len(self.run.times))

    @property
    def arrival(self) -> float:
        return float(self.run.times[0] + self.lead)


def stretches_of(marks: np.ndarray) -> list[range]:
    """Those in which the marks are true."""
    edges = np.flatnonzero(np.diff(marks, prepend=False, append=False)).tolist()
    return [range(*pair) for pair in zip(edges[::2], edges[1::2], strict=True)]


def whole_chips(time: float) -> int:
    return math.floor(time + _ROUNDING)


def pieces_of(count: int) -> list[slice]:
    """Of about ``PIECE`` symbols each."""
    edges = np.linspace(0, count, max(round(count / PIECE), 1) + 1).astype(int).tolist()
    return [slice(*pair) for pair in pairwise(edges)]


def _run_of(track: Track, kept: slice) -> Run:
    outputs = track.outputs[kept]
    phases = carrier_phases(outputs, track.carriers[kept])
    amplitudes = running_mean(np.abs(outputs), GAIN_REACH) + 1e-30
    gains = np.exp(1j * phases) * amplitudes
    carriers = running_mean(np.gradient(phases), PIECE // 16) / (2 * np.pi)
    return Run(
        track.times[kept],
        carriers,
        phases,
        outputs / gains,
        track.rake[kept] / gains,
        amplitudes,
        track.strengths[kept],
    )


def _sighting(waveform: Waveform, target: Target, track: Track, kept: range) -> Sighting | None:
    run, ends = _run_of(track, slice(kept.start, kept.stop)), (kept.start == 0, kept.stop == len(track.times))
    inner = slice(1, min(PIECE, len(kept) - 1))
    first, is_whitened = run.part(inner), track.seed.needs_whitening
    delays = (
        track.seed.fingers
        if is_whitened
        else target.delays_around(first.bits, max(target.echo_chips, target.row))
    )
    windows = first.windows(waveform, target.chips, window_span(delays, target.chips))
    if is_whitened:  # The synchroniser has checked the code, which only whitened windows show.
        return Sighting(
            run, MeanSymbol(windows, first.bits, target.code, delays).paths(True), 0.0, track, ends
        )
    if clarity(run.outputs.real) < _LEAST_CLARITY:
        return None
    added, mean, is_ours, misfit = best_alias(windows, first.bits, target, delays)
    if added:
        turns = 2 * np.pi * added * (np.arange(len(kept)) - inner.start)
        signs = np.cos(turns).round()
        run = replace(
            run,
            carriers=run.carriers + added,
            phases=run.phases + turns,
            outputs=run.outputs * signs,
            rake=run.rake * signs,
        )
    return Sighting(run, mean.paths(True), misfit, track, ends) if is_ours else None


def sightings_in(
    waveform: Waveform, target: Target, track: Track
) -> tuple[list[Sighting], list[tuple[float, float]]]:
    """The track's runs of BPSK with our code, and the times between which it has another modulation."""
    is_binary = np.pad(is_bpsk(track.outputs[1:-1]), 1, mode="edge")
    runs = [kept for kept in stretches_of(is_binary) if len(kept) >= FEWEST_SYMBOLS + 2]
    found = [_sighting(waveform, target, track, kept) for kept in runs]
    others = [(track.times[own[0]], track.times[own[-1]]) for own in stretches_of(~is_binary)]
    return [sighting for sighting in found if sighting], others


def _best_lag(paths: Paths, code: np.ndarray, signature: np.ndarray, lags: range) -> int | None:
    """The delay from which the paths' signature is most like this one; None if they differ at all of them."""
    own = np.convolve(paths.gains_at(range(lags.start, lags.stop + len(signature))), code)
    likeness = np.abs(np.correlate(own, signature, "valid"))[: len(lags)]
    whole = np.linalg.norm(np.convolve(paths.gains_at(paths.best_row(len(signature) - len(code) + 1)), code))
    return (
        lags[int(likeness.argmax())] if likeness.max() > _ALIKE * whole * np.linalg.norm(signature) else None
    )


def _first_path(
    sighting: Sighting, target: Target, reference: np.ndarray | None, is_filtered: bool
) -> tuple[int, int]:
    """The delay at which a symbol begins, and by how many chips a window should begin before it."""
    paths, count = sighting.paths, target.echo_chips + 1
    row = paths.best_row(count)
    seen = [delay for delay in paths.significant.tolist() if delay in row] or [row.start]
    before, after = np.abs(paths.gains_at(range(seen[0], seen[0] + 2))) ** 2
    is_flank = is_filtered and before < _FLANK * after and len(seen) > 1
    first, last = seen[1] if is_flank else seen[0], seen[-1]
    if reference is not None:
        lag = _best_lag(paths, target.code, reference, range(first - count, first + 1))
        if lag is not None:
            return lag, 0
    # A response that just fills the window at the stream's own timing has a weak first path, not a late one.
    late = whole_chips(sighting.run.times[1] + first) % target.chips
    if count - _PATH_MARGIN <= last - first + late < count and late <= _PATH_MARGIN:
        return first - late, 0
    return first, min((count - 1 - last + first) // 2, _EARLY_WINDOW)


def _on_the_air(sighting: Sighting, waveform: Waveform, chips: int, first_path: int) -> slice:
    """The run's symbols without those at its edges that are noise, or more than half cut off."""
    run, span = sighting.run, window_span(sighting.track.seed.fingers, chips)
    arrivals, sizes = run.times + first_path, np.abs(run.outputs) * run.amplitudes
    early, late = sizes / np.median(sizes[:_EDGE_SYMBOLS]), sizes / np.median(sizes[-_EDGE_SYMBOLS:])
    first, stop = int(sighting.open_ends[0]), len(sizes) - sighting.open_ends[1]
    first = max(first, int(np.searchsorted(arrivals, -0.5)))
    while early[first] < (_NOISE_AT_EDGE if arrivals[first] >= chips else _CUT_SYMBOL):
        first += 1
    while late[stop - 1] < _NOISE_AT_EDGE and run.times[stop - 1] + span.stop <= waveform.duration:
        stop -= 1
    # A filter cannot cancel interference in a window that is cut, so the tracker may have missed it.
    if stop < len(sizes) and run.times[stop] + span.stop > waveform.duration and late[stop] > _CUT_SYMBOL:
        stop += 1
    is_cut = first > 0 and min(run.times[first - 1] + span.start, arrivals[first - 1]) < 0
    if is_cut and (next_one := arrivals[first]) > chips / 2:
        share = waveform.power(0, next_one) / (
            waveform.power(next_one, next_one + _EDGE_SYMBOLS * chips) + 1e-30
        )
        if min(early[first - 1], share) > _CUT_SYMBOL or (next_one >= 0.75 * chips and share > _FULL_POWER):
            first -= 1
    if arrivals[first] >= 0:
        return slice(first, stop)
    energy = (np.linalg.norm(sighting.paths.gains) * run.amplitudes[:PIECE].mean()) ** 2
    is_drowned = energy < _CUT_SINR * waveform.power(0, min(PIECE, len(sizes)) * chips)
    earliest = -min(_PATH_MARGIN, chips / 2) if is_drowned else -chips / 2
    return slice(max(first, int(np.searchsorted(arrivals, earliest, "right"))), stop)


def _burst(
    sighting: Sighting,
    waveform: Waveform,
    target: Target,
    reference: np.ndarray | None,
    previous: Burst | None,
) -> Burst | None:
    code, chips, paths, count = target.code, target.chips, sighting.paths, target.echo_chips + 1
    lag = None
    if previous is not None:
        lags = range(paths.delays.start - count + 1, paths.delays.stop)
        lag = _best_lag(paths, code, np.convolve(previous.responses[-1], code), lags)
    if previous is not None and lag is not None:
        begins, lead = lag + previous.lead, previous.lead
    else:
        begins, lead = _first_path(sighting, target, reference, not waveform.is_chip_rate)
    run = sighting.run.part(_on_the_air(sighting, waveform, chips, begins)).moved(begins - lead, chips, 0, 1)
    response = paths.gains_at(range(begins - lead, begins - lead + count))

    if previous is not None and lag is not None:  # Across a silence, the carrier is taken to have run on.
        elapsed = (run.times[0] - previous.run.times[-1]) / chips
        slot, angle = (
            previous.slots[-1] + round(elapsed),
            float(np.angle(np.vdot(previous.responses[-1], response))),
        )
        expected = previous.run.phases[-1] + math.pi * (previous.run.carrier + run.carrier) * elapsed
        sign = math.copysign(1, math.cos(run.phases[0] + angle - expected))
        angle += math.pi * (sign < 0)
    else:
        slot, shape = (
            max(whole_chips(run.times[0] + lead), 0) // chips,
            code if reference is None else reference,
        )
        signature = np.convolve(paths.gains_at(range(begins, begins + count)), code)
        agreement = np.vdot(shape, signature[: len(shape)])
        sign = math.copysign(1, (agreement * np.exp(1j * run.phases[0])).real)
        # A real strongest path lets a receiver start from the code alone.
        angle = float(np.angle(sign * response[np.abs(response).argmax()]))

    overlap = max(previous.slots.stop - slot, 0) if previous else 0
    run = run.part(slice(overlap, None)).moved(0, chips, angle, sign)
    if len(run.times) < 2:
        return None
    responses = [sign * np.exp(-1j * angle) * response]
    for piece in pieces_of(len(run.times))[1:]:
        windows = run.part(piece).windows(waveform, chips, range(target.window))
        responses.append(MeanSymbol(windows, run.bits[piece], code, range(count)).paths(True).gains)
    return Burst(
        run, slot + overlap, lead, np.array(responses), lag is not None, sighting.misfit, sighting.track
    )


def bursts_of(
    sightings: list[Sighting], waveform: Waveform, target: Target, reference: np.ndarray | None
) -> list[Burst]:
    """In time order. ``reference`` is a rough signature, or None for a first path of phase zero."""
    bursts: list[Burst] = []
    for sighting in sorted(sightings, key=lambda own: own.run.times[0]):
        if burst := _burst(sighting, waveform, target, reference, bursts[-1] if bursts else None):
            bursts.append(burst)
    return bursts
