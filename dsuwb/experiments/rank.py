"""SINR against the rank D, and the rank adaptation of Section VI-B against fixed ranks."""

from ..core.settings import SettingError
from ..planning.cases import over_time_task, scenario_of, swept, task_of
from ..planning.catalogue import Settings
from ..planning.plan import Design, Experiment
from ..planning.reporting.axes import METRIC_AXES, SYMBOLS_AXIS, Axis
from ..planning.reporting.curves import (
    BER_METRICS,
    ber_chart,
    over_points,
    over_time,
    qualified,
    style_of,
    with_metric,
)
from ..planning.reporting.estimates import last_value
from ..planning.reporting.report import Chart, CurveStyle, Report
from ..planning.reporting.sweep_findings import best_finding, points_of
from ..receivers import REGISTRY
from ..simulation.probes.curves import LastSinr
from ..simulation.task import Tallies, Task

_RANKS = (1, 2, 3, 4, 5, 6, 8, 10)


def _design(settings: Settings) -> Design:
    scenario = scenario_of(settings)
    ranks = settings["points"] or tuple(rank for rank in _RANKS if rank <= scenario.window)
    if ranks[-1] > scenario.window:
        raise SettingError(
            f"points: rank takes a whole number from 1 to M = {scenario.window}, not {ranks[-1]:g}.", "points"
        )
    at_ranks = swept(settings, "rank", ranks)

    lowest, highest = settings["jio_rls_auto.rank_min"], settings["jio_rls_auto.rank_max"]
    view, outage_ber = settings["ber_view"], settings["outage_ber"]
    rivals = {}
    for rank, style in (
        (lowest, style_of("jio_rls", f", D = {lowest}")),
        (highest, CurveStyle(f"JIO-RLS, D = {highest}", "jio_dark", "thin")),
    ):
        rivals[qualified("jio_rls", rank=rank)] = (
            over_time_task(settings.varied({"rank": rank}), "jio_rls"),
            style,
        )
    rivals["jio_rls_auto"] = over_time_task(settings, "jio_rls_auto"), style_of("jio_rls_auto")

    def line_task(point: Settings, name: str) -> Task:
        """Reuse a rival's runs where the case is the same. Otherwise record only the last SINR."""
        whole = over_time_task(point, name)
        is_run_anyway = any(whole.case == task.case for task, _ in rivals.values())
        return (whole if is_run_anyway else task_of(point, name, LastSinr())).keeping(last_value("sinr_db"))

    lines = {
        name: [line_task(point, name) for point in at_ranks] for name in (*settings["receivers"], "batch_ccm")
    }

    chosen = settings["receivers"]

    def labels(name: str) -> list[str]:
        has_rank = any(setting.name == "rank" for setting in REGISTRY[name].settings)
        return [REGISTRY[name].label + (f" (D = {rank:g})" if has_rank else "") for rank in ranks]

    def report(tallies: Tallies) -> Report:
        by_rank = [
            curve
            for name, tasks in lines.items()
            for metric in ("sinr_db", "diverged_runs")
            for curve in over_points(ranks, tasks, tallies, metric, name, style_of(name))
        ]
        by_time = [
            curve
            for series, (task, style) in rivals.items()
            for curve in over_time(task, tallies, (*BER_METRICS, "rank"), series, style, outage_ber)
        ]
        sinr_title = f"SINR after {scenario.symbols:,} symbols"
        ranks_axis = Axis("Rank in use, mean over runs", span=(lowest - 0.5, highest + 0.5))
        charts = (
            Chart(
                "rank",
                sinr_title,
                Axis("Rank D", ticks=ranks),
                METRIC_AXES["sinr_db"],
                with_metric(by_rank, "sinr_db"),
            ),
            ber_chart("adaptation", "Rank adaptation against fixed ranks", SYMBOLS_AXIS, by_time, view),
            Chart("chosen", "The rank that it chose", SYMBOLS_AXIS, ranks_axis, with_metric(by_time, "rank")),
        )
        entrants = [
            list(points_of(curve, lines[name], labels(name), tallies).values())
            for curve in with_metric(by_rank, "sinr_db")
            if (name := curve.series) in chosen
        ]
        finding = best_finding(f"After {scenario.symbols:,} symbols,", entrants, "sinr_db")
        return Report(charts, undrawn=by_rank + by_time, finding=finding)

    return Design(
        [task for tasks in lines.values() for task in tasks] + [task for task, _ in rivals.values()], report
    )


RANK = Experiment(
    "rank",
    _design,
    {"receivers": ("full_nsg", "full_rls", "mswf_nsg", "mswf_rls", "jio_nsg", "jio_rls", "mmse")},
)
