"""What went wrong in a run. It is run again with one part after another replaced by the truth."""

from dataclasses import dataclass

import numpy as np

from ...planning.cases import case_of, settling_time
from ...planning.catalogue import Settings
from ...planning.reporting.report import Entry, Table, scientific
from ...simulation.probes.curves import Settled
from ...simulation.task import Tallies, Task


@dataclass(frozen=True)
class _Cause:
    name: str
    remedy: str
    """The column heading for the rerun in which this cause and all earlier ones are removed."""
    explanation: str


_SYNC = _Cause(
    "the synchronisation",
    "With timing and phase lent",
    "The receiver had to find timing, carrier and phase by itself, and each slip costs two bits.",
)
_PHASE = _Cause(
    "the phase reference",
    "With an ideal phase",
    "A blind estimate has no phase of its own, and borrows that of the channel's first tap. Here that "
    "tap is a poor guide, so the outputs are turned off the real axis.",
)
_SIGNATURE = _Cause(
    "the signature estimate",
    "With the true signature",
    "The filter protects the estimated signature, and suppresses whatever of our signal that misses.",
)
_FILTER = _Cause(
    "the filter",
    "With the MMSE filter",
    "A good linear filter exists for this run, but the receiver did not find it.",
)
_LINK = _Cause("the link", "", "Even the MMSE filter, which knows everything, makes many of these errors.")

_LENT = {
    _SYNC: {"sync": "borrowed"},
    _PHASE: {"sync": "borrowed", "estimator.phase": "ideal"},
    _SIGNATURE: {"sync": "borrowed", "signature": "known"},
}


@dataclass(frozen=True)
class Diagnosis:
    tasks: dict[_Cause | None, Task]
    """The original run under None, and then each rerun under the cause that it removes."""
    settle: int

    @classmethod
    def of(cls, settings: Settings, name: str, run: int) -> "Diagnosis":
        probe = Settled(settling_time(settings), settings.default("code"))
        cases = {None: case_of(settings, name, probe)} | {
            cause: case_of(settings.varied(lent), name, probe) for cause, lent in _LENT.items()
        }
        cases[_FILTER] = case_of(settings.varied(_LENT[_SYNC]), "mmse", probe)
        # A remedy that does not apply, or is in force already, repeats an earlier case and is dropped.
        firsts = {case.key: cause for cause, case in reversed(cases.items())}
        distinct = {cause: case for cause, case in cases.items() if firsts[case.key] is cause}
        return cls({cause: Task(case, range(run, run + 1)) for cause, case in distinct.items()}, probe.settle)

    def _rates(self, tallies: Tallies) -> np.ndarray | None:
        """The BER of each task, once all have run."""
        if not all(tallies[task.key].runs for task in self.tasks.values()):
            return None
        return np.array([tallies[task.key].mean("ber") for task in self.tasks.values()])

    def _main_cause(self, rates: np.ndarray) -> tuple[int, _Cause]:
        """The step that removes the most errors names the cause. Also that step's place among the steps."""
        place = int(np.argmax(-np.diff(np.minimum.accumulate(rates), append=0)))
        return place, [*filter(None, self.tasks), _LINK][place]

    def in_words(self, tallies: Tallies) -> str:
        """The end of a sentence about the run; empty until the reruns are done."""
        if (rates := self._rates(tallies)) is None:
            return ""
        after = f"after symbol {self.settle:,}"
        if not rates[0]:
            return f", and makes no error {after}"
        _, cause = self._main_cause(rates)
        return f"; its BER {after} is {scientific(rates[0])}, and the main cause is {cause.name}"

    def tables(self, tallies: Tallies) -> list[Table]:
        """A run without errors needs no table."""
        if (rates := self._rates(tallies)) is None or not rates[0]:
            return []
        steps = [cause for cause in self.tasks if cause]
        place, cause = self._main_cause(rates)
        row = [
            Entry(
                scientific(rate) if rate else "no errors",
                emphasis="bad" if index == 0 else "good" if index == place + 1 else "",
            )
            for index, rate in enumerate(rates)
        ]
        title = f"What went wrong in run {self.tasks[None].runs.stop}: {cause.name}"
        columns = (f"BER after {self.settle:,} symbols", *(step.remedy for step in steps))
        return [Table("diagnosis", title, columns, [row], cause.explanation)]
