"""Any metric against any numeric setting, or against two as a heat map."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ..core.settings import Number, SettingError, Value
from ..planning.cases import settled_probe, swept, task_of
from ..planning.catalogue import (
    MIN_COUNTED_SYMBOLS,
    SHARED,
    Settings,
    catalogue,
    covered_by,
    default_settling,
    owner_label,
)
from ..planning.plan import Design, Experiment
from ..planning.reporting.axes import METRIC_AXES, Axis
from ..planning.reporting.curves import entry_of, label_of, over_points, qualified, style_of
from ..planning.reporting.estimates import in_view, plain_metric
from ..planning.reporting.report import Chart, Curve, Entry, Heat, Report, Row, Table
from ..receivers import REGISTRY
from ..simulation.task import CODED_RATES, ERROR_RATES, Tallies, Task

MAX_GRID_POINTS = 400


@dataclass(frozen=True)
class _Swept:
    setting: Number
    points: tuple[float, ...]

    @classmethod
    def of(cls, name: str, listed: tuple[float, ...], count: int) -> "_Swept":
        setting = catalogue()[name]
        assert isinstance(setting, Number)
        picks = np.unique(np.linspace(0, len(setting.stops) - 1, count).round().astype(int))
        return cls(setting, listed or tuple(setting.stops[pick] for pick in picks))

    def axis(self, evenly: bool) -> Axis:
        title, scale = owner_label(self.setting.name) + self.setting.title, self.setting.scale
        if evenly or scale == "near_one":
            return Axis(title, ticks=self.points, evenly=True)
        return Axis(title, log=scale == "log")

    def choice(self, receiver: str, point: float) -> dict[str, Value]:
        """The override that puts this receiver at this point. Empty if the setting is another receiver's."""
        name = f"{receiver}.{self.setting.name}" if self.setting.name in SHARED else self.setting.name
        is_foreign = name not in catalogue() or (owner_label(name) and not name.startswith(f"{receiver}."))
        return {} if is_foreign else {name: catalogue()[name].parse(point)}


def _best(curves: dict[float, Curve], metric: str) -> tuple[float, Row]:
    """The y and the row of the best point. Among equals, such as points without errors, the first wins."""
    points = [(y, row) for y, curve in curves.items() for row in curve.rows()]
    return min(points, key=lambda point: -point[1].value if metric.endswith("_db") else point[1].value)


def _best_row(
    settings: Settings, name: str, row: Row, choice: dict[str, Value], diverged: int
) -> list[Entry | str]:
    where = ", ".join(f"{setting} = {catalogue()[setting].text(value)}" for setting, value in choice.items())
    adopted = all(settings.peek(setting) == value for setting, value in choice.items())
    return [
        label_of(name),
        entry_of(row.metric, row.value, row.low, row.high),
        where,
        Entry(str(diverged), emphasis="bad" if diverged else ""),
        Entry("In use", emphasis="good") if adopted else Entry("Adopt", adopts=choice),
    ]


def _axes(settings: Settings) -> tuple[_Swept, _Swept | None]:
    x_name, y_name = settings["sweep.x"], settings["sweep.y"]
    if y_name == "none":
        return _Swept.of(x_name, settings["points"], 10), None
    if set(covered_by(x_name)) & set(covered_by(y_name)):
        raise SettingError(f"sweep.y takes another setting than sweep.x, which is {x_name}.", "sweep.y")
    x, y = _Swept.of(x_name, settings["points"], 7), _Swept.of(y_name, settings["sweep.y_points"], 7)
    if (size := len(x.points) * len(y.points)) > MAX_GRID_POINTS:
        raise SettingError(
            f"points times sweep.y_points takes at most {MAX_GRID_POINTS}, not {size}.", "sweep.y_points"
        )
    return x, y


def _shortest_run(settings: Settings) -> int | None:
    """The fewest symbols of any point, or None unless ``symbols`` is swept."""
    for axis, listed in (("sweep.x", "points"), ("sweep.y", "sweep.y_points")):
        if settings.peek(axis) == "symbols":
            return int(_Swept.of("symbols", settings.peek(listed), 2).points[0])
    return None


def _default_settling(settings: Settings) -> int:
    shortest = _shortest_run(settings) if settings.peek("sweep.settling") == "shared" else None
    return default_settling(settings.peek("symbols") if shortest is None else shortest)


def _unused(settings: Settings, plain: str) -> list[str]:
    """The settings that the metric does not depend on. They stay at their defaults, with controls hidden."""
    unused = [] if plain in CODED_RATES else ["code"]
    if plain not in ERROR_RATES:
        return [*unused, "settle_symbols", "sweep.settling"]
    shortest = _shortest_run(settings)
    if shortest is None or settings["sweep.settling"] == "shared":
        return unused
    # Older exports of a sweep over symbols state a settling time too long for its shortest runs.
    if settings.peek("settle_symbols") > shortest - MIN_COUNTED_SYMBOLS:
        return [*unused, "settle_symbols"]
    return unused


def _design(settings: Settings) -> Design:
    (x, y), chosen = _axes(settings), settings["sweep.metric"]
    plain = "ber" if chosen == "outage" else plain_metric(chosen)
    view = settings["ber_view"] if chosen in ERROR_RATES else ""
    metric, is_error_rate = in_view(chosen, view), plain in ERROR_RATES
    forms = [plain, f"{plain}_90"] if is_error_rate else [plain]
    if plain == "ber":
        forms.append("outage")
    outage_ber = settings["outage_ber"] if plain == "ber" else 0
    base = settings.without(*_unused(settings, plain))
    kept = (plain,) if is_error_rate else ()
    drawing = plain.removesuffix("_db")
    rows = (
        dict(zip(y.points, swept(base, y.setting.name, y.points, "sweep.y_points"), strict=True))
        if y
        else {0.0: base}
    )
    grid = {level: swept(row, x.setting.name, x.points) for level, row in rows.items()}
    tasks: dict[str, dict[float, list[Task]]] = {name: {} for name in settings["receivers"]}
    for name, (level, row) in product(tasks, grid.items()):
        tasks[name][level] = [
            replace(task_of(point, name, settled_probe(point)), kept=kept, drawing=drawing) for point in row
        ]

    def curves_of(name: str, tallies: Tallies, metric: str) -> dict[float, Curve]:
        return {
            level: curve
            for level, own in tasks[name].items()
            for series in [qualified(name, **{y.setting.name: level}) if y else name]
            for curve in over_points(x.points, own, tallies, metric, series, style_of(name), (), outage_ber)
        }

    def report(tallies: Tallies) -> Report:
        scale, charts, marks, best_rows = METRIC_AXES[metric], [], [], []
        lines: list[Curve] = []
        undrawn: list[Curve] = []
        for name, own in tasks.items():
            curves = curves_of(name, tallies, metric)
            diverged = curves_of(name, tallies, "diverged_runs").values()
            lines += curves.values()
            undrawn += diverged
            for other in forms:
                if other != metric:
                    undrawn += curves_of(name, tallies, other).values()
            distinct_tasks = {task.key for row in own.values() for task in row}
            is_flat = len(distinct_tasks) == 1 and len(x.points) * len(rows) > 1
            best = []
            if curves and not is_flat:
                level, row = _best(curves, metric)
                choice = x.choice(name, row.x) | (y.choice(name, level) if y else {})
                best_rows.append(
                    _best_row(settings, name, row, choice, int(sum(curve.value.sum() for curve in diverged)))
                )
                best = [(row.x, level if y else row.value)] if y or row.value else []
            marks += best
            if y and not is_flat:
                heat = Heat(list(curves), scale, low_is_good=not metric.endswith("_db"))
                title = f"{REGISTRY[name].label}: {scale.title}"
                charts.append(
                    Chart(
                        f"heat-{name}", title, x.axis(True), y.axis(True), list(curves.values()), heat, best
                    )
                )
        if not charts:
            charts = [Chart("sweep", scale.title, x.axis(False), scale, lines, best=marks)]
        charts = [replace(chart, ber_view=view) for chart in charts]
        caption = "The best of many noisy points flatters itself a little: check it with another seed."
        table = Table(
            "best", "Best points", ("Receiver", scale.title, "At", "Diverged runs", ""), best_rows, caption
        )
        return Report(charts, [table], lines + undrawn)

    return Design([task for own in tasks.values() for row in own.values() for task in row], report)


SWEEP = Experiment(
    "sweep",
    _design,
    {
        "runs": 50,
        "receivers": ("full_rls", "mswf_rls", "jio_nsg", "jio_rls", "mmse"),
        "settle_symbols": _default_settling,
    },
)
