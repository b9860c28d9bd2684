"""What the search and the receivers found in a recording, in the file's own samples."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...importers.recordings.contents import Truth
from ...importers.recordings.sigmf_writer import CHIP_RATE_HZ
from ...planning.reporting.curves import style_of
from ...planning.reporting.report import Curve, CurveStyle
from ...receivers.streams.bits import Errors, count_errors, differentially_decoded, first_sent_slot
from ...receivers.streams.bursts import whole_chips
from ...receivers.streams.diagnosis import Cause, Failure
from ...receivers.streams.doubts import REASONS, Doubt
from ...simulation.analysis.tally import Tally
from ...simulation.case import Case
from ...simulation.probes.recording import Received

SIGNAL = "signal"
"""The series of all that belongs to no receiver."""


class FoundBurst(NamedTuple):
    first_slot: int
    symbols: int
    start: float
    """The sample of the file at which its first symbol begins."""
    carrier_offset: float
    clock_ppm: float
    clock_deviation_ppm: float
    """The standard error of ``clock_ppm``."""


class Findings:
    def __init__(self, case: Case, tally: Tally, decoding: str) -> None:
        assert isinstance(case.probe, Received)
        recording, self.tally = case.probe.recording, tally
        self.receivers = [str(setup.series) for setup in case.probe.setups]
        self.chips, self._window = case.scenario.spreading_gain, case.scenario.window
        self.filter = case.probe.tuning.filter
        self.samples_per_chip = recording.samples_per_chip if recording else 1.0
        self.sample_rate = recording.sample_rate if recording else CHIP_RATE_HZ
        self._first_sample = recording.first_sample if recording else 0
        self.truth = recording.truth if recording else Truth(tally.mean("sent"), self.number("sent_from"))
        stated = recording.is_differential if recording else case.scenario.blind
        self.is_differential = stated if decoding == "auto" else decoding == "differential"

    def number(self, name: str) -> float:
        return float(self.tally.mean(name))

    @property
    def locked(self) -> bool:
        return "bursts" in self.tally

    @property
    def failure(self) -> str:
        """Why there is no lock."""
        cause, figure = self.tally.mean("failure")
        return Failure(Cause(int(cause)), figure).in_words(self.sample_rate)

    @cached_property
    def bursts(self) -> list[FoundBurst]:
        return [
            FoundBurst(int(slot), int(count), self._first_sample + arrival * self.samples_per_chip, *rest)
            for slot, count, arrival, *rest in self.tally.mean("bursts").tolist()
        ]

    @property
    def start(self) -> float:
        """The sample of the file at which the first symbol begins."""
        return self.bursts[0].start

    @property
    def arrival(self) -> float:
        """The same in chips from the first sample that was received; negative if that symbol is cut."""
        return float(self.tally.mean("bursts")[0, 2])

    @property
    def working(self) -> list[str]:
        """The receivers that give bits: there is a lock, and they have kept to it."""
        return [name for name in self.receivers if self.locked and self.number(f"{name}.locked")]

    def doubts(self, name: str) -> list[Doubt]:
        """A differential bit rests on the symbol before it too, so each stretch is then one longer."""
        count, reasons = len(self.tally.mean("decisions")), list(REASONS)
        return [
            Doubt(first, min(stop + self.is_differential, count), reasons[reason])
            for first, stop, reason in self.tally.mean(f"{name}.doubts").astype(int).tolist()
        ]

    def doubtful_bits(self, name: str) -> int:
        """How many of the bits that the receiver gives lie in a doubtful stretch."""
        bits = self.bits(name)
        is_doubtful = np.zeros(len(bits), bool)
        for first, stop, _ in self.doubts(name):
            is_doubtful[first:stop] = True
        return int(np.count_nonzero(bits[is_doubtful]))

    def bits(self, name: str) -> np.ndarray:
        """A receiver's bits as ±1, and 0 where there is none."""
        symbols = self.tally.mean(f"{name}.symbols").astype(int)
        return differentially_decoded(symbols) if self.is_differential else symbols

    def errors(self, name: str) -> Errors | None:
        """The search's own decisions line the bits up, since a poor receiver's might do so wrongly."""
        if self.truth is None:
            return None
        ahead = round((self.truth.start - self.start) / self.samples_per_chip / self.chips)
        sent, slack = self.truth.bits, math.ceil(self._window / self.chips)
        slot = first_sent_slot(self.tally.mean("decisions"), sent, self.bursts[0].first_slot + ahead, slack)
        errors = count_errors(self.tally.mean(f"{name}.symbols"), sent, slot, self.is_differential)
        return errors if len(errors.wrong) else None

    def rows(self) -> Iterator[Curve]:
        """The part of the result that no chart draws."""
        yield Curve.point(SIGNAL, "locked", 0, [float(self.locked)], 1)
        if self.locked:
            yield Curve.point(SIGNAL, "start", 0, [self.start], 1)
            yield Curve.point(
                SIGNAL, "sampling_phase", 0, [max(self.arrival - whole_chips(self.arrival), 0)], 1
            )
            for name in ("carrier_offset", "clock_ppm", "clock_deviation_ppm"):
                yield Curve.point(SIGNAL, name, 0, [self.number(name)], 1)
            slots, *columns = np.array(self.bursts).T
            for name, column in zip(FoundBurst._fields[1:], columns, strict=True):
                yield Curve(SIGNAL, f"burst_{name}", CurveStyle(SIGNAL, 0), slots, column, runs=1)
        for name in self.working:
            bits = self.bits(name)
            if not math.isnan(sinr_db := self.number(f"{name}.sinr_db")):
                yield Curve.point(name, "settled_sinr_db", 0, [sinr_db], 1)
            for metric in ("unlike_search", "from_rake"):
                yield Curve.point(name, metric, 0, [self.number(f"{name}.{metric}")], 1)
            for reason in REASONS:
                if own := [(first, stop - first) for first, stop, why in self.doubts(name) if why == reason]:
                    firsts, lengths = np.array(own).T
                    yield Curve(name, f"doubtful_{reason}", style_of(name), firsts, lengths, runs=1)
            if errors := self.errors(name):
                yield Curve.point(name, "errors", len(errors.wrong), [float(errors.wrong.sum())], 1)
            yield Curve(name, "bit", style_of(name), np.arange(len(bits)), bits, runs=1)
