"""Each metric's value and limits, from the runs of one task."""

import numpy as np

from ...receivers import REGISTRY, Bound
from ...simulation.analysis.error_rates import (
    effective_runs,
    failed_run,
    mean_limits,
    quantile_limits,
    share_above,
)
from ...simulation.analysis.tally import Interval, Tally, final
from ...simulation.case import Case
from ...simulation.probes.curves import Settled, bin_edges
from ...simulation.task import ERROR_RATES, Task

_RECORDED_AS = {"sinr_db": "sinr", "output_sinr_db": "output_sinr", "diverged_runs": "diverged"}


def plain_metric(metric: str) -> str:
    """``ber`` for both ``ber`` and ``ber_90``."""
    return metric.removesuffix("_90")


def in_view(metric: str, view: str) -> str:
    """The form of an error rate that ``ber_view`` asks for."""
    return f"{metric}_90" if view == "90" and metric in ERROR_RATES else metric


def can_fail(case: Case) -> bool:
    """Whether a rare run can be far worse than the rest.

    That takes an unlucky interferer, a fade or a wrong blind estimate. A lone user in AWGN meets none.
    """
    scenario = case.scenario
    if scenario.users > 1 or scenario.sir_db is not None or not scenario.is_plain:
        return True
    if scenario.channel == "awgn" and scenario.measured is None:
        return False
    return scenario.power_control == "transmit" or not isinstance(REGISTRY[str(case.series)], Bound)


def one_error(case: Case, metric: str) -> np.ndarray | float:
    """What a single error adds to one run's rate; zero for a rate that is not counted."""
    probe, symbols = case.probe, case.scenario.symbols
    if plain_metric(metric) not in ("ber", "ber_coded"):
        return 0.0
    if not isinstance(probe, Settled):
        return 1 / np.diff(bin_edges(symbols))
    return 1 / (
        probe.message_bits(symbols) if plain_metric(metric) == "ber_coded" else symbols - probe.settle
    )


def half_a_run(runs: np.ndarray | int) -> np.ndarray | float:
    """Half a run as a share of all runs, which stands in for zero on a log scale."""
    return 0.5 / runs


def resolution(case: Case, metric: str, runs: int) -> np.ndarray | float:
    """The rate of half an error, which stands in for zero on a log scale."""
    if metric == "outage":
        return half_a_run(runs)
    return one_error(case, metric) / (2 * runs if metric in ERROR_RATES else 2)


def settled_rates(tally: Tally) -> np.ndarray:
    """Each run's counted BER after the settling time."""
    return tally.per_run("ber_settled" if "ber_settled" in tally else "ber")


def runs_behind(tally: Tally, metric: str) -> np.ndarray | float:
    """The effective number of runs behind a mean error rate; NaN for other metrics."""
    if metric not in ERROR_RATES:
        return np.nan
    return effective_runs(tally, metric)


def last_value(metric: str) -> str:
    """What a task must keep for ``per_run_of``, unless the metric is an error rate."""
    return final(_RECORDED_AS.get(metric, metric))


def per_run_of(tally: Tally, metric: str, value: float, outage_ber: float = 0) -> np.ndarray:
    """What each run adds to a metric's last ``value``, up to an offset and a factor. Shape (runs,)."""
    if metric == "outage":
        return (settled_rates(tally) > outage_ber).astype(float)
    if metric.endswith("_90"):
        return (tally.per_run(plain_metric(metric)) > value).astype(float)
    return tally.per_run(metric if metric in ERROR_RATES else last_value(metric))


def interval_of(task: Task, tally: Tally, metric: str, outage_ber: float = 0) -> Interval | None:
    """A metric's value and 95% limits. None before the first run, or if the series lacks the metric."""
    name = "ber" if metric == "outage" else _RECORDED_AS.get(metric, plain_metric(metric))
    if name not in tally:
        return None
    if metric == "outage":
        return share_above(settled_rates(tally), outage_ber)
    if metric.endswith("_90"):
        return quantile_limits(tally.per_run(name))
    if metric.endswith("_db"):
        return tally.decibel_interval(name)
    if metric in ERROR_RATES:
        unseen = failed_run(tally, name) if can_fail(task.case) else one_error(task.case, metric)
        return mean_limits(tally.mean(name), tally.half_width(name), unseen / tally.runs)
    if metric == "diverged_runs":
        count = np.round(tally.mean(name) * tally.runs)
        return Interval(count, count, count)
    if metric in ("gain", "rank"):
        return tally.interval(name)
    # Channels of unit length are at most 2 apart, so their squared error is at most 4.
    return tally.positive_interval(name, ceiling=4 if metric == "channel_mse" else 1)
