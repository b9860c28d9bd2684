"""Any metric against any numeric setting, or against two as a heat map."""

from dataclasses import dataclass, replace
from functools import cached_property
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
from ..planning.reporting.estimates import in_view, last_value, plain_metric
from ..planning.reporting.report import Chart, Curve, Entry, Heat, Report, Row, Table
from ..planning.reporting.sweep_findings import Point, best_finding, finding_over_links, points_of
from ..receivers import REGISTRY, Bound
from ..simulation.task import CODED_RATES, ERROR_RATES, Tallies, Task

MAX_GRID_POINTS = 400

_SMALL_RANKS = (2, 4, 5)
"""Even steps from 1 to 16 pass over these, and the best rank is usually small."""


@dataclass(frozen=True)
class _Swept:
    setting: Number
    points: tuple[float, ...]

    @classmethod
    def of(cls, name: str, listed: tuple[float, ...], count: int) -> "_Swept":
        setting = catalogue()[name]
        assert isinstance(setting, Number)
        picks = np.unique(np.linspace(0, len(setting.stops) - 1, count).round().astype(int))
        points = {setting.stops[pick] for pick in picks}
        if name.rpartition(".")[2] == "rank":
            points |= set(_SMALL_RANKS) & set(setting.stops)
        return cls(setting, listed or tuple(sorted(points)))

    @property
    def short_name(self) -> str:
        return self.setting.symbol or self.setting.label

    def at(self, point: float) -> str:
        """As "D = 3"."""
        return f"{self.short_name} = {point:.10g} {self.setting.unit}".rstrip().replace("= -", "= −")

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


@dataclass(frozen=True)
class _Grid:
    """One receiver's tasks: a row along x for each y."""

    name: str
    x: _Swept
    y: _Swept | None
    rows: dict[float, list[Task]]

    @cached_property
    def follows_x(self) -> bool:
        """Whether x makes a difference to this receiver. A lone point is taken to."""
        return len(self.x.points) == 1 or any(row[0].key != row[1].key for row in self.rows.values())

    @cached_property
    def follows_y(self) -> bool:
        return len(self.rows) == 1 or len({row[0].key for row in self.rows.values()}) > 1

    @cached_property
    def is_flat(self) -> bool:
        keys = [task.key for row in self.rows.values() for task in row]
        return len(set(keys)) == 1 < len(keys)

    @cached_property
    def labels(self) -> dict[float, list[str]]:
        """Each point's name in a sentence, with the settings that bear on this receiver."""

        def label(point: float, level: float) -> str:
            at = [self.x.at(point)] if self.follows_x and len(self.x.points) > 1 else []
            at += [self.y.at(level)] if self.y and self.follows_y and len(self.rows) > 1 else []
            return REGISTRY[self.name].label + (f" ({', '.join(at)})" if at else "")

        return {level: [label(point, level) for point in self.x.points] for level in self.rows}

    def choice(self, point: float, level: float) -> dict[str, Value]:
        if self.is_flat:
            return {}
        along_x = self.x.choice(self.name, point) if self.follows_x else {}
        return along_x | (self.y.choice(self.name, level) if self.y and self.follows_y else {})

    def heat_map(self, curves: dict[float, Curve], metric: str, point: float, level: float) -> Chart:
        """A star marks the best cell, and with it all cells that an idle setting makes the same."""
        assert self.y is not None
        scale, title = METRIC_AXES[metric], REGISTRY[self.name].label
        if not (self.follows_x and self.follows_y):
            title += f", at any {(self.y if self.follows_x else self.x).short_name}"
        stars = product(
            [point] if self.follows_x else self.x.points, [level] if self.follows_y else list(curves)
        )
        return Chart(
            f"heat-{self.name}",
            f"{title}: {scale.title}",
            self.x.axis(True),
            self.y.axis(True),
            list(curves.values()),
            Heat(list(curves), scale, low_is_good=not metric.endswith("_db")),
            list(stars) if curves else [],
        )


def _badness(row: Row) -> float:
    return -row.value if row.metric.endswith("_db") else row.value


def _best(curves: dict[float, Curve]) -> tuple[float, Row]:
    """The y and the row of the best point. Among equals, such as points without errors, the first wins."""
    points = [(y, row) for y, curve in curves.items() for row in curve.rows()]
    return min(points, key=lambda point: _badness(point[1]))


def _best_row(
    settings: Settings, name: str, row: Row, choice: dict[str, Value], diverged: int
) -> list[Entry | str]:
    where = ", ".join(f"{setting} = {catalogue()[setting].text(value)}" for setting, value in choice.items())
    adopted = all(settings.peek(setting) == value for setting, value in choice.items())
    button = Entry("In use", emphasis="good") if adopted else Entry("Adopt", adopts=choice)
    return [
        label_of(name),
        entry_of(row.metric, row.value, row.low, row.high),
        where or "any point",
        Entry(str(diverged), emphasis="bad" if diverged else ""),
        button if choice else "",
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


def _links(grids: list[_Grid]) -> list[dict[str, list[str]]]:
    """For each link that the sweep visits, the keys of each receiver's tasks on it. Bounds are left out."""
    links: dict[object, dict[str, dict[str, None]]] = {}
    for grid in grids:
        if not isinstance(REGISTRY[grid.name], Bound):
            for task in (task for row in grid.rows.values() for task in row):
                link = links.setdefault((task.case.scenario, task.case.probe), {})
                link.setdefault(grid.name, {})[task.key] = None
    return [{name: list(keys) for name, keys in link.items()} for link in links.values()]


def _finding(
    links: list[dict[str, list[str]]], points: dict[str, dict[str, Point]], metric: str, outage_ber: float
) -> str:
    """``points`` holds each receiver's points that have runs, by task key."""
    if len(links) < 2 or len(links[0]) < 2:
        opening = "At their best," if links and len(links[0]) > 1 else "Over all points,"
        opening += " in 90% of runs," if metric.endswith("_90") else ""
        return best_finding(opening, [list(own.values()) for own in points.values()], metric, outage_ber)
    on_links = (
        {
            REGISTRY[name].label: own
            for name, keys in link.items()
            if (own := [points[name][key] for key in keys if key in points[name]])
        }
        for link in links
    )
    compared = [link for link in on_links if len(link) > 1]
    if not compared:
        return ""
    return finding_over_links(f"Of the {len(links)} links swept,", compared, metric, outage_ber)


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
    kept = (plain,) if is_error_rate else (last_value(plain),)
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

    grids = [_Grid(name, x, y, own) for name, own in tasks.items()]
    links = _links(grids)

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
        points: dict[str, dict[str, Point]] = {name: {} for name in tasks}
        for own in grids:
            name = own.name
            curves = curves_of(name, tallies, metric)
            lines += curves.values()
            undrawn += curves_of(name, tallies, "diverged_runs").values()
            for other in forms:
                if other != metric:
                    undrawn += curves_of(name, tallies, other).values()
            for level, curve in curves.items():
                points[name] |= points_of(curve, own.rows[level], own.labels[level], tallies)
            point = level = 0.0
            if curves:
                level, best = _best(curves)
                point = best.x
                if not (own.is_flat and isinstance(REGISTRY[name], Bound)):
                    failures = sum(distinct.tally.count("diverged") for distinct in points[name].values())
                    cells = _best_row(settings, name, best, own.choice(point, level), failures)
                    best_rows.append((_badness(best), cells))
                if not (y or own.is_flat) and best.value:
                    marks.append((point, best.value))
            if y and not own.is_flat:
                charts.append(own.heat_map(curves, metric, point, level))
        if not charts:
            charts = [Chart("sweep", scale.title, x.axis(False), scale, lines, best=marks)]
        charts = [replace(chart, ber_view=view) for chart in charts]
        caption = "The best of many noisy points flatters itself a little: check it with another seed."
        ordered = [cells for _, cells in sorted(best_rows, key=lambda pair: pair[0])]
        table = Table(
            "best", "Best points", ("Receiver", scale.title, "At", "Diverged runs", ""), ordered, caption
        )
        return Report(charts, [table], lines + undrawn, finding=_finding(links, points, metric, outage_ber))

    return Design([task for own in tasks.values() for row in own.values() for task in row], report)


SWEEP = Experiment(
    "sweep",
    _design,
    {
        "runs": 50,
        "receivers": ("full_rls", "mswf_rls", "jio_nsg", "jio_rls", "wl_dd", "mmse"),
        "settle_symbols": _default_settling,
    },
)
