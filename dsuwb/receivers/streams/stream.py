"""A stream that is all at hand, and what the search finds in it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...core.lazy import cached_property
from ...link.pulse import window_length
from ..basis import code_basis
from ..synchroniser.lock import clarity
from ..synchroniser.placement import delayed_codes
from .acquisition import CARRIER_RANGE, Target
from .bursts import PIECE, Burst, bursts_of, whole_chips
from .channel import LONGEST_WHITENED_CODE, window_span
from .search import Search
from .subspace_search import SubspaceSearch
from .waveform import Waveform

_SCORED_SYMBOLS = 128
"""The timing scores are only drawn, so a few symbols do."""


@dataclass(frozen=True)
class Tuning:
    """How the samples stand to the chips, and where the carrier may lie."""

    samples_per_chip: float = 1.0
    filter: str = "none"
    centre: float = 0.0
    """The frequency that is moved to zero, in cycles a sample."""
    carrier_range: float = CARRIER_RANGE


class RecordedStream:
    """Samples, shape (n,), with the unit-norm code and, if there is one, a rough signature.

    Its *slots* number the symbols, with a slot for each symbol's time in a silence too.
    """

    def __init__(
        self, samples: np.ndarray, code: np.ndarray, taps: int, reference: np.ndarray | None, tuning: Tuning
    ) -> None:
        self.samples, self.code, self.taps, self.reference, self.tuning = (
            samples,
            code,
            taps,
            reference,
            tuning,
        )
        self.chips, self.window = len(code), window_length(len(code), taps)
        self.target = Target(code, self.window - self.chips, tuning.carrier_range)
        self.waveform = Waveform(samples, tuning.samples_per_chip, tuning.filter, tuning.centre)
        self._subspace = None
        if self.chips <= LONGEST_WHITENED_CODE:
            self._subspace = SubspaceSearch(self.waveform, self.target, code_basis(code, taps, "taps"))
        search = Search(self.waveform, self.target, self._subspace)
        self.bursts = bursts_of(search.sightings, self.waveform, self.target, reference)
        self.other_modulation = search.other_modulation

    @property
    def locked(self) -> bool:
        return bool(self.bursts)

    def _mean(self, figure: Callable[[Burst], float]) -> float:
        """Over the bursts, weighted by their lengths."""
        weights = [len(burst.slots) for burst in self.bursts]
        return float(np.average(list(map(figure, self.bursts)), weights=weights)) if weights else math.nan

    @property
    def clarity(self) -> float:
        return self._mean(lambda burst: clarity(burst.run.outputs.real)) if self.locked else 0.0

    @property
    def misfit(self) -> float:
        return self._mean(lambda burst: burst.misfit) if self.locked else 1.0

    @property
    def start(self) -> int | None:
        """The chip in which the first symbol arrives."""
        return whole_chips(self.bursts[0].arrival) if self.locked else None

    @property
    def carrier_offset(self) -> float:
        return self._mean(lambda burst: burst.run.carrier)

    @property
    def clock_ppm(self) -> tuple[float, float]:
        """The clock's error over all bursts, and its standard error."""
        errors, deviations = 1e6 * np.array([burst.track.clock_error for burst in self.bursts]).T
        return float(np.average(errors, weights=deviations**-2)), float(np.sum(deviations**-2) ** -0.5)

    @property
    def response(self) -> np.ndarray:
        """The chip-spaced gains from ``start`` on, with the carrier's phase there, for the unit-norm code."""
        if not self.locked:
            return np.zeros(self.window - self.chips + 1, complex)
        first = self.bursts[0]
        phase = first.run.phases[0] + 2 * np.pi * first.run.carriers[0] * first.lead / self.chips
        gain = np.exp(1j * phase) * first.run.amplitudes[:PIECE].mean() * self.waveform.unit
        return np.pad(gain * first.responses[0, first.lead :], (0, first.lead))

    def loudest(self, symbols: int) -> float:
        """The time from which this many symbols hold the most power."""
        size = max(round(self.chips * self.tuning.samples_per_chip), 1)
        powers = np.add.reduceat(
            np.abs(self.samples / self.waveform.unit) ** 2, range(0, len(self.samples), size)
        )
        first = np.convolve(powers, np.ones(min(symbols, len(powers))), "valid").argmax()
        return float(first * size / self.tuning.samples_per_chip)

    @cached_property
    def timing_scores(self) -> np.ndarray:
        """For each chip within a symbol, on our first symbols, or else on the stream's loudest."""
        if self.locked:
            run, lead = self.bursts[0].run.part(slice(PIECE)), self.bursts[0].lead
            times, carrier = run.times + lead - (self.start or 0) % self.chips, run.carrier
            if self._subspace and self.bursts[0].track.seed.needs_whitening:
                return self._subspace.timing_scores(times, carrier)
        else:
            times, carrier = (
                (self.loudest(_SCORED_SYMBOLS) // self.chips + np.arange(PIECE)) * self.chips,
                0.0,
            )
        span = window_span(range(self.chips), self.chips)
        windows = self.waveform.windows(times[:_SCORED_SYMBOLS], self.chips, span, carrier)
        scores = (np.abs(windows @ delayed_codes(self.code, self.chips)) ** 2).sum(axis=0)
        return scores / (scores.max() or 1)

    @cached_property
    def symbols(self) -> int:
        """The slots whose chips are all there. If the stream ends with a whole window, that is the last."""
        length = whole = math.ceil(self.waveform.duration)
        if self.locked:
            last = self.bursts[-1]
            length = (
                math.ceil(self.waveform.duration - last.run.times[-1] - last.lead)
                + last.slots[-1] * self.chips
            )
        if (length - self.window) % self.chips == 0 and length % self.chips:
            count = (length - self.window) // self.chips + 1
        else:
            count = (length + (self.chips // 8 if self.locked else 0)) // self.chips
        return max(count, (whole - self.window) // self.chips + 1)

    def slots_of(self, burst: Burst) -> range:
        return range(burst.first_slot, min(burst.slots.stop, self.symbols))

    def by_slot(self, values: list[np.ndarray]) -> np.ndarray:
        """A value for each symbol of each burst, spread over the stream's slots, with zeros in silence."""
        slots = np.zeros(self.symbols, values[0].dtype)
        for burst, own in zip(self.bursts, values, strict=True):
            kept = self.slots_of(burst)
            slots[kept.start : kept.stop] = own[: len(kept)]
        return slots

    @cached_property
    def decisions(self) -> np.ndarray:
        """The tracker's own, by slot."""
        return self.by_slot([burst.run.bits for burst in self.bursts])
