"""What the search and the receivers found in a recording, in the file's own samples."""

import math
from collections.abc import Iterator

import numpy as np

from ...importers.recordings.contents import Truth
from ...importers.recordings.sigmf_writer import CHIP_RATE_HZ
from ...planning.reporting.curves import style_of
from ...planning.reporting.report import Curve
from ...receivers.streams.bits import Errors, count_errors, differentially_decoded, first_sent_slot
from ...simulation.analysis.tally import Tally
from ...simulation.case import Case
from ...simulation.probes.recording import Received

SIGNAL = "signal"
"""The series of all that belongs to no receiver."""


class Findings:
    def __init__(self, case: Case, tally: Tally, decoding: str) -> None:
        assert isinstance(case.probe, Received)
        recording, self.tally = case.probe.recording, tally
        self.receivers = [str(setup.series) for setup in case.probe.setups]
        self.chips, self._window = case.scenario.spreading_gain, case.scenario.window
        self.filter = case.probe.filter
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
        return not math.isnan(self.number("start"))

    @property
    def start(self) -> float:
        """The sample of the file at which the first symbol begins."""
        return (
            self._first_sample
            + (self.number("start") + self.number("sampling_phase")) * self.samples_per_chip
        )

    @property
    def first_slot(self) -> int:
        """The number of that symbol among the bits."""
        return max(int(self.number("start")), 0) // self.chips

    @property
    def working(self) -> list[str]:
        """The receivers that give bits: there is a lock, and they have kept to it."""
        return [name for name in self.receivers if self.number(f"{name}.locked")]

    def bits(self, name: str) -> np.ndarray:
        """As ±1, and 0 where there is none."""
        symbols = self.tally.mean(f"{name}.symbols").astype(int)
        return differentially_decoded(symbols) if self.is_differential else symbols

    def errors(self, name: str) -> Errors | None:
        """The search's own decisions line the bits up, since a poor receiver's might do so wrongly."""
        if self.truth is None:
            return None
        ahead = round((self.truth.start - self.start) / self.samples_per_chip / self.chips)
        sent, slack = self.truth.bits, math.ceil(self._window / self.chips)
        slot = first_sent_slot(self.tally.mean("decisions"), sent, self.first_slot + ahead, slack)
        errors = count_errors(self.tally.mean(f"{name}.symbols"), sent, slot, self.is_differential)
        return errors if len(errors.wrong) else None

    def rows(self) -> Iterator[Curve]:
        """The part of the result that no chart draws."""
        yield Curve.point(SIGNAL, "locked", 0, [float(self.locked)], 1)
        if self.locked:
            yield Curve.point(SIGNAL, "start", 0, [self.start], 1)
            for name in ("carrier_offset", "sampling_phase"):
                yield Curve.point(SIGNAL, name, 0, [self.number(name)], 1)
        for name in self.working:
            bits = self.bits(name)
            if not math.isnan(sinr_db := self.number(f"{name}.sinr_db")):
                yield Curve.point(name, "settled_sinr_db", 0, [sinr_db], 1)
            yield Curve.point(name, "unlike_search", 0, [self.number(f"{name}.unlike_search")], 1)
            if errors := self.errors(name):
                yield Curve.point(name, "errors", len(errors.wrong), [float(errors.wrong.sum())], 1)
            yield Curve(name, "bit", style_of(name), np.arange(len(bits)), bits, runs=1)
