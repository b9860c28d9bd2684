"""Table II against the delay spread and the rank, and on request this machine's own times."""

from dataclasses import dataclass

import numpy as np

from ..core.settings import SettingError
from ..link.pulse import tap_count, window_length
from ..planning.cases import case_of, swept
from ..planning.catalogue import Settings
from ..planning.options import ESTIMATOR_LABELS
from ..planning.plan import Design, Experiment
from ..planning.reporting.axes import Axis
from ..planning.reporting.curves import label_of, style_of
from ..planning.reporting.report import Chart, Curve, CurveStyle, Entry, Report, Table
from ..receivers import REGISTRY, Receiver
from ..simulation.analysis.operations import ESTIMATOR_OPERATIONS, RECEIVER_OPERATIONS, Operations, Sizes
from ..simulation.case import Case
from ..simulation.probes.curves import Timing
from ..simulation.task import Tallies, Task

_OPERATIONS = ("multiplications", "additions")
_RANKS = range(1, 17)
_TIMED_RUNS = 3
_ESTIMATOR_OF = dict.fromkeys(("full_nsg", "mswf_nsg", "jio_nsg"), "leakage") | {
    "full_rls": "conventional",
    "mswf_rls": "conventional",
    "jio_rls": "ry",
}


@dataclass(frozen=True)
class _Line:
    series: str
    part: str
    style: CurveStyle
    rows: tuple[Operations, ...]
    owner: str = ""
    """The receiver whose rank setting gives D; empty for an estimator."""

    def count(self, operation: str, sizes: Sizes) -> int:
        return sum(getattr(row, operation).at(sizes) for row in self.rows)


def _lines() -> list[_Line]:
    receivers = [
        _Line(name, "receivers", style_of(name), (row,), name) for name, row in RECEIVER_OPERATIONS.items()
    ]
    estimators = [
        _Line(
            name,
            "estimators",
            CurveStyle(f"{ESTIMATOR_LABELS[name]} estimator", index, "dotted" if name == "ry" else "solid"),
            (row,),
        )
        for index, (name, row) in enumerate(ESTIMATOR_OPERATIONS.items())
    ]
    summed = [
        _Line(
            f"{name}+{_ESTIMATOR_OF[name]}",
            "summed",
            style_of(name),
            (row, ESTIMATOR_OPERATIONS[_ESTIMATOR_OF[name]]),
            name,
        )
        for name, row in RECEIVER_OPERATIONS.items()
    ]
    return receivers + estimators + summed


def multiplications(case: Case) -> int | None:
    """Table II's count for a symbol, without the estimator. None for a receiver that it does not list."""
    row = RECEIVER_OPERATIONS.get("jio_rls" if case.series == "jio_rls_auto" else str(case.series))
    own: dict = dict(case.settings)
    rank, iterations = own.get("rank", own.get("rank_max", 0)), own.get("iterations", 0)
    sizes = Sizes(case.scenario.window, case.scenario.taps, rank, iterations, 0)
    return row.multiplications.at(sizes) if row else None


def _sizes(settings: Settings, owner: str) -> Sizes:
    taps, rank_name = tap_count(settings["delay_spread_ns"]), f"{owner}.rank"
    rank = settings[rank_name] if owner.startswith(("mswf", "jio")) else 0
    return Sizes(
        window_length(settings["spreading_gain"], taps),
        taps,
        rank,
        settings["jio_nsg.iterations"],
        settings["estimator.power"],
    )


def _formula_table(lines: list[_Line], sizes: dict[str, Sizes]) -> Table:
    rows = []
    for line in lines:
        now = sizes[line.series]
        row = [Entry(line.style.label, f"D = {now.D}" if now.D else "", line.style)]
        for operation in _OPERATIONS:
            row += [
                Entry(getattr(line.rows[0], operation).formula, formula=True),
                Entry(f"{line.count(operation, now):,}"),
            ]
        rows.append(row)
    title = f"Table II at M = {now.M}, L = {now.L}, c_max = {now.c}, m = {now.m}"
    return Table(
        "formulas",
        title,
        ("Algorithm", "Multiplications", "", "Additions", ""),
        rows,
        "Complex operations for each symbol, as printed.",
    )


def _finding(lines: list[_Line], sizes: dict[str, Sizes], spread: float) -> str:
    counts = {line.style.label: line.count("multiplications", sizes[line.series]) for line in lines}
    first, second, *_ = sorted(counts, key=counts.__getitem__)
    opening = f"At {spread:g} ns{', estimators included' if lines[0].part == 'summed' else ''},"
    if counts[first] == counts[second]:
        return (
            f"{opening} {first} and {second} tie for the fewest multiplications: {counts[first]:,} a symbol."
        )
    return (
        f"{opening} {first} needs the fewest multiplications: {counts[first]:,} a symbol, "
        f"against {counts[second]:,} for {second}, by Table II's formulas."
    )


def _timing(tasks: dict[str, Task], tallies: Tallies) -> tuple[list[Table], list[Curve]]:
    rows: list[list[Entry | str]] = []
    curves = []
    for name, task in tasks.items():
        tally, times = tallies[task.key], ("receiver_us", "summed_us")
        if tally.runs:
            spread = task.case.scenario.delay_spread_ns
            curves += [
                Curve.point(name, time, spread, tally.positive_interval(time), tally.runs) for time in times
            ]
            rows.append([label_of(name), *(f"{float(tally.mean(time)):.2f} µs" for time in times)])
    caption = (
        "One core. The kernels use fast forms with the same results, so times need not follow the counts."
    )
    table = Table(
        "timing",
        "Time for a symbol on this machine",
        ("Receiver", "Signature known", "With its estimator"),
        rows,
        caption,
    )
    return [table] if tasks else [], curves


def _design(settings: Settings) -> Design:
    lines, part, spread = _lines(), settings["complexity.parts"], settings["delay_spread_ns"]
    sizes = {line.series: _sizes(settings, line.owner) for line in lines}
    for name, now in sizes.items():
        if now.D > now.M:
            raise SettingError(
                f"{name}.rank takes a whole number from 1 to M = {now.M}, not {now.D}.", f"{name}.rank"
            )
    spreads = settings["points"] or tuple(sorted({*range(1, 51), spread}))
    at_spreads = [_sizes(point, "") for point in swept(settings, "delay_spread_ns", spreads)]
    timed = {}
    if settings["complexity.measure"] == "yes":
        names = [name for name in settings["receivers"] if isinstance(REGISTRY[name], Receiver)]
        blind = settings.varied({"signature": "blind"})
        timed = {name: Task(case_of(blind, name, Timing()), range(_TIMED_RUNS)) for name in names}

    def against_spread(line: _Line, operation: str) -> Curve:
        counts = [line.count(operation, point._replace(D=sizes[line.series].D)) for point in at_spreads]
        return Curve(line.series, operation, line.style, np.array(spreads), np.array(counts))

    def against_rank(line: _Line, operation: str) -> Curve:
        counts = [line.count(operation, sizes[line.series]._replace(D=rank)) for rank in _RANKS]
        return Curve(line.series, f"{operation}_by_rank", line.style, np.array(_RANKS), np.array(counts))

    def report(tallies: Tallies) -> Report:
        views = (
            ("spread", "against delay spread", "Delay spread (ns)", against_spread),
            ("rank", f"against rank, at {spread:g} ns", "Rank D", against_rank),
        )
        charts, undrawn = [], []
        for operation in _OPERATIONS:
            for name, subtitle, x_title, curve_of in views:
                drawn = [curve_of(line, operation) for line in lines if line.part == part]
                undrawn += [curve_of(line, operation) for line in lines if line.part not in (part, "summed")]
                y_axis = Axis(f"Complex {operation} a symbol", log=True)
                charts.append(
                    Chart(
                        f"{operation}-{name}",
                        f"{operation.capitalize()} {subtitle}",
                        Axis(x_title),
                        y_axis,
                        drawn,
                    )
                )
        timing_tables, times = _timing(timed, tallies)
        formulas = _formula_table([line for line in lines if line.part != "summed"], sizes)
        finding = _finding([line for line in lines if line.part == part], sizes, spread)
        return Report(charts, [*timing_tables, formulas], undrawn + times, finding=finding)

    return Design(timed.values(), report)


COMPLEXITY = Experiment("complexity", _design)
