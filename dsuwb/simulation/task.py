"""The runs wanted of one case, and the rule by which they may stop early."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from ..analysis.tally import Tally
from .case import Case

_FEWEST_RUNS = 30
_CHECK_EVERY = 10
_ERROR_RATES = ("ber", "ber_predicted", "ber_coded")


@dataclass(frozen=True, eq=False)
class Task:
    """The runs wanted of one case."""

    case: Case
    runs: range
    tolerance: float = 0
    """Stop early once every error rate's interval is within this share of it."""

    @cached_property
    def key(self) -> str:
        return f"{self.case.key} {self.runs} {self.tolerance}"

    def is_tight(self, tally: Tally) -> bool:
        """Asked at fixed run counts only, so that stopping never depends on the batches."""
        if not self.tolerance or tally.runs < _FEWEST_RUNS or tally.runs % _CHECK_EVERY:
            return False
        return all(tally.half_width(name) < self.tolerance * tally.mean(name) for name in _ERROR_RATES)

    def is_done(self, tally: Tally) -> bool:
        return tally.runs == len(self.runs) or self.is_tight(tally)


Tallies = Mapping[str, Tally]
"""By task key. A task without runs so far has an empty tally."""
