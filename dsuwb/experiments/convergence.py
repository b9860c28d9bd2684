"""Every metric against the symbols received, and a scoreboard of where each receiver ends."""

import numpy as np

from ..analysis.operations import RECEIVER_OPERATIONS, Sizes
from ..configuration.catalogue import Settings
from ..planning.cases import task_of
from ..planning.plan import Design, Experiment
from ..receivers import REGISTRY, Bound
from ..reporting.axes import BER_AXIS, METRIC_AXES, SYMBOLS_AXIS
from ..reporting.curves import entry_of, label_of, over_time, style_of, with_metric
from ..reporting.report import Chart, Curve, Entry, Report, Table, fixed
from ..simulation.probes import OverTime
from ..simulation.task import Tallies, Task

_METRICS = ("sinr_db", "output_sinr_db", "ber", "ber_predicted", "gain", "diverged_runs")
_NEAR_DB = 3


def symbols_to_reach(curve: Curve, level_db: float) -> int | None:
    """The first checkpoint from which the mean SINR stays at or above a level."""
    short = np.flatnonzero(curve.value < level_db)
    first = short[-1] + 1 if len(short) else 0
    return int(curve.x[first]) if first < len(curve.x) else None


def _multiplications(name: str, task: Task) -> str:
    own, scenario = dict(task.case.settings), task.case.scenario
    row = RECEIVER_OPERATIONS.get("jio_rls" if name == "jio_rls_auto" else name)
    if row is None:
        return "–"
    rank, iterations = own.get("rank", own.get("rank_max", 0)), own.get("iterations", 0)
    assert isinstance(rank, int)
    assert isinstance(iterations, int)
    return f"{row.multiplications.at(Sizes(scenario.window, scenario.taps, rank, iterations, 0)):,}"


def _score(name: str, task: Task, curves: dict[str, Curve], bound_db: float | None) -> list[Entry | str]:
    def last(metric: str) -> Entry:
        point = list(curves[metric].rows())[-1]
        return entry_of(metric, point.value, point.low, point.high)

    reach = "–"
    if bound_db is not None and not isinstance(REGISTRY[name], Bound):
        symbols = symbols_to_reach(curves["sinr_db"], bound_db - _NEAR_DB)
        reach = "not reached" if symbols is None else f"{symbols:,}"
    diverged = int(curves["diverged_runs"].value[0])
    return [
        label_of(name, "" if REGISTRY[name].from_paper else "not from the paper"),
        last("sinr_db"),
        last("ber_predicted"),
        last("ber"),
        reach,
        fixed(curves["gain"].value[-1], 2),
        _multiplications(name, task),
        Entry(str(diverged), emphasis="bad" if diverged else ""),
    ]


def _design(settings: Settings) -> Design:
    shown = {name: task_of(settings, name, OverTime()) for name in settings["receivers"]}
    bound = task_of(settings, "mmse", OverTime())
    scenario = bound.case.scenario

    def report(tallies: Tallies) -> Report:
        by_name = {
            name: over_time(task, tallies, _METRICS, name, style_of(name)) for name, task in shown.items()
        }
        curves = [curve for own in by_name.values() for curve in own]
        bound_db = next(
            (curve.value[-1] for curve in over_time(bound, tallies, ["sinr_db"], "mmse", style_of("mmse"))),
            None,
        )
        scoreboard = Table(
            "scoreboard",
            f"After {scenario.symbols:,} symbols",
            (
                "Receiver",
                "SINR",
                "Predicted BER",
                "Counted BER",
                "Symbols to within 3 dB",
                "Gain Re\u00a0wᴴp",
                "Multiplications",
                "Diverged runs",
            ),
            [
                _score(name, shown[name], {curve.metric: curve for curve in own}, bound_db)
                for name, own in by_name.items()
                if own
            ],
            "BER is counted over the last fifteenth of the run. The 3 dB are measured from the MMSE bound. "
            f"Multiplications are Table II's for a symbol at M = {scenario.window}, without the estimator.",
        )
        charts = (
            Chart(
                "ber", "Bit error rate", SYMBOLS_AXIS, BER_AXIS, with_metric(curves, "ber_predicted", "ber")
            ),
            Chart(
                "sinr",
                "SINR of the filter in force",
                SYMBOLS_AXIS,
                METRIC_AXES["sinr_db"],
                with_metric(curves, "sinr_db"),
            ),
        )
        return Report(charts, [scoreboard], curves)

    return Design([*shown.values(), bound], report)


CONVERGENCE = Experiment("convergence", _design)
