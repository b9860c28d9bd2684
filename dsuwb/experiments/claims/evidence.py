"""The runs behind a claim, and the paired statistics that its figure is made of."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ...planning.cases import over_time_task, settled_probe, task_of
from ...planning.catalogue import Settings
from ...planning.reporting.estimates import half_a_run, in_view, resolution
from ...simulation.analysis.crossing import falls_below
from ...simulation.analysis.error_rates import FAILED_RUN_BER, SHARE_OF_RUNS
from ...simulation.analysis.paired import Resampling, Side
from ...simulation.probes.curves import checkpoints
from ...simulation.task import CODED_RATES, Tallies, Task


@dataclass(frozen=True)
class Measurement:
    """One number from each run."""

    task: Task
    quantity: str
    place: int | None = None
    """Among the checkpoints, for a quantity that is recorded over time."""


def settled(
    settings: Settings, receiver: str, quantity: str, changes: Mapping[str, object] = {}
) -> Measurement:
    point = settings.varied(changes)
    return Measurement(task_of(point, receiver, settled_probe(point)).keeping(quantity), quantity)


def after(settings: Settings, receiver: str, symbols: int) -> Measurement:
    """The error probability of the filter in force after so many symbols."""
    place = checkpoints(settings["symbols"]).tolist().index(symbols)
    return Measurement(over_time_task(settings, receiver).keeping("ber_predicted"), "ber_predicted", place)


def _failed_run(measured: Measurement, side: Side) -> np.ndarray | float:
    """The error rate of a failed run. After decoding it lies between the uncoded rate and guessing."""
    if measured.quantity not in CODED_RATES:
        return FAILED_RUN_BER
    return np.array([[0.5], [FAILED_RUN_BER]]) if side == "both" else 0.5


@dataclass(frozen=True)
class Evidence:
    """Its statistics have the shape and the meaning that :mod:`dsuwb.simulation.analysis.paired` gives."""

    tallies: Tallies
    resampling: Resampling
    view: str

    def _values(self, measured: Measurement) -> np.ndarray:
        values = self.tallies[measured.task.key].per_run(measured.quantity)[: self.resampling.runs]
        return values if measured.place is None else values[:, measured.place]

    def _error(self, measured: Measurement, side: Side, zero_as: str = "") -> np.ndarray:
        values, metric = self._values(measured), in_view(zero_as or measured.quantity, self.view)
        if self.view == "90":
            errors = self.resampling.quantile(values)
        else:
            errors = self.resampling.mean(values, side, _failed_run(measured, side))
        return np.maximum(errors, np.maximum(resolution(measured.task.case, metric, len(values)), 1e-300))

    def error_db(self, measured: Measurement, side: Side, zero_as: str = "") -> np.ndarray:
        """As 10 log₁₀. A count of zero is half an error: of its own kind, or of the kind ``zero_as``."""
        return 10 * np.log10(self._error(measured, side, zero_as))

    def sinr_db(self, measured: Measurement) -> np.ndarray:
        values = self._values(measured)
        sinr = -self.resampling.quantile(-values) if self.view == "90" else self.resampling.mean(values)
        return 10 * np.log10(np.maximum(sinr, 1e-300))

    def needed(self, curve: Mapping[float, Measurement], target: float, side: Side) -> np.ndarray:
        """The least x that meets the target. Beyond the points, their edge or infinity bounds it."""
        x = np.array(sorted(curve))
        if self.view == "90" and curve[x[0]].quantity == "ber_coded":
            # A run's count drops to zero in one step, while the share of runs that miss falls smoothly.
            shares = [self.resampling.mean(self._values(curve[at]) > target) for at in x]
            rates, target = np.maximum(shares, half_a_run(self.resampling.runs)), 1 - SHARE_OF_RUNS + 1e-9
        else:
            rates = np.array([self._error(curve[at], side) for at in x])
        against, in_favour = falls_below(x, np.moveaxis(rates, 0, -1), target)
        if side == "favourite":
            return np.array([np.maximum(against, x[0]), np.minimum(in_favour, x[-1])])
        return np.array([np.minimum(against, x[-1]), np.maximum(in_favour, x[0])])

    def lead(self, favourite: Measurement, rivals: Iterable[Measurement]) -> np.ndarray:
        """By how many dB the favourite errs less than the best rival."""
        best = np.min([self.error_db(rival, "rival") for rival in rivals], axis=0)
        return best - self.error_db(favourite, "favourite")
