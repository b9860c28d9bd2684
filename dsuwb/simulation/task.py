"""The runs wanted of one case, and the rule by which they may stop early."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from .analysis.tally import Tally
from .case import Case

_MIN_RUNS_TO_STOP = 30
"""No task stops early on fewer runs, whose spread could be small by chance."""
_RUNS_BETWEEN_CHECKS = 10
CODED_RATES = ("ber_coded", "ber_coded_predicted")
ERROR_RATES = ("ber", "ber_predicted", *CODED_RATES)
STOPPING_RATES = ("ber", "ber_predicted", "ber_coded")
"""The rates that decide an early stop. Adding one would change the numbers that stored links give."""


@dataclass(frozen=True, eq=False)
class Task:
    """The runs wanted of one case."""

    case: Case
    runs: range
    tolerance: float = 0
    """Stop early once the runs agree on each of the STOPPING_RATES to within this share of its mean."""
    kept: tuple[str, ...] = ()
    """The quantities to keep run by run. Of the others only means and variances are kept."""
    place: tuple[int, ...] = ()
    """For a point of a sweep, its position in the coarse-to-fine order of each axis."""
    drawing: str = ""
    """Overrides the default of ``drawn``."""

    @property
    def drawn(self) -> str:
        """The quantity whose band further runs should narrow. Like ``place``, it only orders the work."""
        return self.drawing or ("ber_predicted" if "ber_predicted" in self.kept else "sinr")

    def keeping(self, *names: str) -> "Task":
        return replace(self, kept=names)

    @cached_property
    def key(self) -> str:
        return f"{self.case.key} {self.runs} {self.tolerance} {self.kept}"

    def is_tight(self, tally: Tally) -> bool:
        """Whether to stop early. Checked only at fixed run counts, so that batch sizes cannot change it.

        Stopping favours runs that agree. The reported limits stay true because they allow for a failed
        run whatever the spread.
        """
        if not self.tolerance or tally.runs < _MIN_RUNS_TO_STOP or tally.runs % _RUNS_BETWEEN_CHECKS:
            return False
        return all(tally.half_width(name) < self.tolerance * tally.mean(name) for name in STOPPING_RATES)

    def is_done(self, tally: Tally) -> bool:
        return tally.runs == len(self.runs) or self.is_tight(tally)


Tallies = Mapping[str, Tally]
"""By task key. A task without runs so far has an empty tally."""
