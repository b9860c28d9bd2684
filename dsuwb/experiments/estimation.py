"""The three blind channel estimators against time, for several delay spreads and powers."""

from ..planning.cases import swept, task_of
from ..planning.catalogue import Settings
from ..planning.options import ESTIMATOR_HOSTS, ESTIMATOR_LABELS
from ..planning.plan import Design, Experiment
from ..planning.reporting.axes import METRIC_AXES, SYMBOLS_AXIS
from ..planning.reporting.curves import over_time, qualified, with_metric
from ..planning.reporting.estimates import last_value
from ..planning.reporting.report import Chart, CurveStyle, Report
from ..planning.reporting.sweep_findings import Point, best_finding
from ..simulation.probes.curves import OverTime
from ..simulation.task import Tallies, Task

_METRICS = {"signature_error": "Signature error", "channel_mse": "Channel MSE"}
_SPREADS_NS, _POWERS = (5.0, 10.0, 20.0), (1.0, 2.0, 3.0)
_LINE_STYLES = {"conventional": "solid", "leakage": "dotted", "ry": "dash_dot"}


def blind(settings: Settings) -> Settings:
    """Settings under which each estimator runs, inside the receiver that ESTIMATOR_HOSTS names for it."""
    fixed = {"signature": "blind", "jio_rls.estimator": "ry"}
    # The leakage estimate does not depend on full_nsg's filter, so its settings are held at their defaults.
    host = {f"full_nsg.{name}": settings.default(f"full_nsg.{name}") for name in ("step", "v", "start")}
    return settings.varied(fixed | host)


def _comparison(
    settings: Settings, name: str, points: tuple[float, ...], listed_in: str, label: str
) -> dict[str, tuple[Task, CurveStyle]]:
    at_points = swept(blind(settings), name, points, listed_in)
    return {
        qualified(estimator, **{name: point}): (
            task_of(at_point, ESTIMATOR_HOSTS[estimator], OverTime()).keeping(last_value("signature_error")),
            CurveStyle(
                f"{ESTIMATOR_LABELS[estimator].split()[0]}, {label.format(point)}",
                index,
                _LINE_STYLES[estimator],
            ),
        )
        for estimator in settings["estimation.estimators"]
        for index, (point, at_point) in enumerate(zip(points, at_points, strict=True))
    }


def _finding(opening: str, chart: Chart, lines: dict[str, tuple[Task, CurveStyle]], tallies: Tallies) -> str:
    """Each estimator at its best power."""
    entrants: dict[str, list[Point]] = {}
    for curve in chart.curves:
        estimator, power = curve.style.label.split(", ")
        point = Point(f"{estimator} ({power})", curve, -1, tallies[lines[curve.series][0].key])
        entrants.setdefault(estimator, []).append(point)
    return best_finding(opening, list(entrants.values()), "signature_error")


def _design(settings: Settings) -> Design:
    spreads, powers = settings["points"] or _SPREADS_NS, settings["estimation.powers"] or _POWERS
    comparisons = {
        ("spread", f"by delay spread, m = {settings['estimator.power']}"): _comparison(
            settings, "delay_spread_ns", spreads, "points", "{:g} ns"
        ),
        ("power", f"by power, at {settings['delay_spread_ns']:g} ns"): _comparison(
            settings, "estimator.power", powers, "estimation.powers", "m = {:g}"
        ),
    }
    _, power_lines = comparisons.values()
    opening = f"At {settings['delay_spread_ns']:g} ns,"

    def report(tallies: Tallies) -> Report:
        charts = []
        for (name, subtitle), lines in comparisons.items():
            curves = [
                curve
                for series, (task, style) in lines.items()
                for curve in over_time(task, tallies, _METRICS, series, style)
            ]
            charts += [
                Chart(
                    f"{metric}-{name}",
                    f"{title} {subtitle}",
                    SYMBOLS_AXIS,
                    METRIC_AXES[metric],
                    with_metric(curves, metric),
                )
                for metric, title in _METRICS.items()
            ]
        (by_power,) = (chart for chart in charts if chart.name == "signature_error-power")
        return Report(charts, finding=_finding(opening, by_power, power_lines, tallies))

    return Design([task for lines in comparisons.values() for task, _ in lines.values()], report)


ESTIMATION = Experiment("estimation", _design, {"points": _SPREADS_NS, "estimation.powers": _POWERS})
