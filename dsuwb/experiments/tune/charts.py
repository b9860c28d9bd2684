"""What the best settings cost, and how much each of them matters."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...planning.reporting.axes import METRIC_AXES, Axis
from ...planning.reporting.curves import qualified, style_of
from ...planning.reporting.report import Chart, Curve, CurveStyle
from ..complexity import multiplications
from .outcome import Outcome
from .space import Scale
from .tuner import NEARBY

_COST_TICKS = tuple(digit * 10**power for power in range(1, 8) for digit in (1, 3))
_USUAL_COUNTS = (1000, 30_000)
"""The cost chart's width when none of its receivers has a count."""
_MARGIN = 2
"""Level lines reach this factor beyond the outermost counts."""
_DISTANCE_AXIS = Axis("Moved from the best (% of its slider)")
_CHANGE_AXIS = Axis("Change of SINR (dB)", span=(-4, 1))
"""The same for all receivers, so that their charts compare."""


def cost_chart(outcomes: Sequence[Outcome]) -> Chart:
    """A line from each receiver's present settings to its best, or a level line if it has no count."""
    counts = {
        own.name: [count for task in (own.present, own.found) if (count := multiplications(task.case))]
        for own in outcomes
    }
    known = [count for own in counts.values() for count in own] or _USUAL_COUNTS
    across = np.array([min(known) / _MARGIN, max(known) * _MARGIN])
    curves, stars = [], []
    for own in outcomes:
        level = np.full(2, own.score.value)
        curve = Curve(own.name, "sinr_db_by_cost", style_of(own.name), across, level, runs=own.runs)
        if counts[own.name]:
            sinrs, notes = np.array([own.present_score.value, own.score.value]), ("as set", "at its best")
            curve = replace(curve, x=np.array(counts[own.name]), value=sinrs, mode="dotted_line", notes=notes)
            stars.append((counts[own.name][1], own.score.value))
        curves.append(curve)
    ticks = tuple(tick for tick in _COST_TICKS if across[0] <= tick <= across[1])
    x = Axis("Complex multiplications a symbol", log=True, ticks=ticks)
    return Chart("cost", "SINR against arithmetic", x, METRIC_AXES["sinr_db"], curves, best=stars)


def _around_a_number(outcome: Outcome, scale: Scale, colour: int) -> tuple[Curve, Curve]:
    """The change of SINR against the distance from the best value, and the values at those distances."""
    setting, changes = scale.setting, outcome.changes(scale.setting.name)
    best: Any = dict(outcome.found.case.settings)[setting.name]
    points = sorted([*changes, (best, 0.0, changes[0][2])])
    values, sinrs, runs = (np.array(column) for column in zip(*points, strict=True))
    x = 100 * (np.array([scale.position(value) for value in values]) - scale.position(best))
    series = qualified(outcome.name, setting=setting.name)
    notes = [f"{setting.name} = {setting.text(value)}" for value, _, _ in points]
    style = CurveStyle(setting.symbol or setting.name, colour)
    curve = Curve(series, "change_db", style, x, sinrs, runs=runs, mode="dotted_line", notes=notes)
    return curve, replace(curve, metric="setting", value=values)


def _other_choices(outcome: Outcome, name: str, colour: int) -> Iterator[Curve]:
    """A level line for each, since a choice has no distance."""
    across = 100 * np.array([min(NEARBY), max(NEARBY)])
    for value, change, runs in outcome.changes(name):
        style = CurveStyle(f"{name} = {value}", colour, "dotted")
        series = qualified(outcome.name, **{name: str(value)})
        yield Curve(series, "change_db", style, across, np.full(2, change), runs=runs)


def nearby_charts(outcomes: Sequence[Outcome]) -> tuple[list[Chart], list[Curve]]:
    """A chart for each receiver with a curve for each searched setting, and the values behind the dots."""
    charts, undrawn = [], []
    for outcome in outcomes:
        space, curves = outcome.space, list[Curve]()
        for colour, name in enumerate(space.names):
            if name in space.options:
                curves += _other_choices(outcome, name, colour)
            elif outcome.changes(name):
                curve, values = _around_a_number(outcome, space.scales[name], colour)
                curves.append(curve)
                undrawn.append(values)
        if curves:
            title = f"What matters to {space.series.label}"
            charts.append(Chart(f"nearby-{outcome.name}", title, _DISTANCE_AXIS, _CHANGE_AXIS, curves))
    return charts, undrawn
