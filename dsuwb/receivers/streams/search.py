"""The search of a whole stream: seeds, the easiest first, each followed as far as the signal goes."""

from collections.abc import Iterator

from .acquisition import FEWEST_SYMBOLS, LONG_BLOCK, SHORT_BLOCK, Seed, Target, peaks, seed_at
from .bursts import Sighting, sightings_in
from .subspace_search import SubspaceSearch
from .tracking import follow
from .waveform import Waveform

_CLEAR_SINR = 10.0
"""A correlator's seed under this (10 dB) may suffer from other users, so the subspace search is asked."""
_CLEARER = 2.0
"""That search's seed is then taken if its SINR is higher by this factor."""
_WEAK_STRETCHES = 4
"""Where nothing else is found, the subspace search takes this many times its usual symbols."""


class Search:
    """``subspace`` is None for a code too long for it."""

    def __init__(self, waveform: Waveform, target: Target, subspace: SubspaceSearch | None) -> None:
        self._waveform, self._target, self._subspace = waveform, target, subspace
        self.sightings: list[Sighting] = []
        self.other_modulation: list[tuple[float, float]] = []
        """The times between which our code carries something other than BPSK."""
        self._taken: list[tuple[float, float]] = []

        for gap in self._gaps(FEWEST_SYMBOLS):
            self._correlate(*gap, SHORT_BLOCK)
        if subspace is not None:
            for gap in self._gaps(target.window):
                self._whiten(*gap, subspace, subspace.usual)
            if not self._taken and waveform.duration > 1.5 * subspace.usual * target.chips:
                self._whiten(0, waveform.duration, subspace, _WEAK_STRETCHES * subspace.usual)
        for gap in self._gaps(2 * SHORT_BLOCK):
            self._correlate(*gap, LONG_BLOCK)

    def _gaps(self, fewest_symbols: int) -> Iterator[tuple[float, float]]:
        edges = [0, *(time for span in sorted(self._taken) for time in span), self._waveform.duration]
        for start, stop in zip(edges[::2], edges[1::2], strict=True):
            if stop - start >= fewest_symbols * self._target.chips:
                yield start, stop

    def _follow(self, seed: Seed, stop: float) -> float:
        """Keep what the seed leads to, and return the time at which its signal ends."""
        start = max((end for _, end in self._taken if end <= seed.times[len(seed.times) // 2]), default=0)
        track = follow(self._waveform, self._target, seed, start, stop)
        if len(track.times) < FEWEST_SYMBOLS + 2:
            return start
        sightings, others = sightings_in(self._waveform, self._target, track)
        if sightings or others:
            self.sightings += sightings
            self.other_modulation += others
            self._taken.append((track.times[1], track.times[-1]))
        return float(track.times[-1])

    def _correlate(self, start: float, stop: float, length: int) -> None:
        found, asked_until = peaks(self._waveform, self._target, start, stop, length), start
        while (peak := next(found, None)) is not None:
            if (seed := seed_at(self._waveform, self._target, peak, start, stop)) is None:
                continue
            if self._subspace and seed.sinr < _CLEAR_SINR and seed.times[-1] > asked_until:
                times = next(self._subspace.stretches(seed.times[0], stop, self._subspace.usual), None)
                rival, asked_until = (
                    (None, stop) if times is None else (self._subspace.seed_in(times), times[-1])
                )
                seed = rival if rival and rival.sinr > _CLEARER * seed.sinr else seed
            if (end := self._follow(seed, stop)) > start:
                if (start := end) > stop - FEWEST_SYMBOLS * self._target.chips:
                    return
                found = peaks(self._waveform, self._target, start, stop, length)

    def _whiten(self, start: float, stop: float, subspace: SubspaceSearch, usual: int) -> None:
        stretches = subspace.stretches(start, stop, usual)
        while (times := next(stretches, None)) is not None:
            if (seed := subspace.seed_in(times)) and (end := self._follow(seed, stop)) > times[
                0
            ] + self._target.chips:
                stretches = subspace.stretches(end, stop, usual)
