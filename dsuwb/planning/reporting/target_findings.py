"""The finding of error-rate curves that are read where they pass a target."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from ...simulation.analysis.crossing import carried, needed
from ...simulation.analysis.leads import Score
from ...simulation.analysis.tally import Tally
from .estimates import per_run_of
from .findings import Contender, Measure, finding_of, measure_of, names_of, score_at, standing_of
from .report import LOWEST_RATE, Curve


class Swept(NamedTuple):
    """A receiver's or bound's curve, and the tally behind each of its points."""

    name: str
    curve: Curve
    tallies: Sequence[Tally]


def _per_run(own: Swept, x: float) -> np.ndarray:
    """What each run adds to the crossing at ``x``, through the logarithms of the two rates beside it."""
    curve = own.curve
    after = int(np.clip(np.searchsorted(curve.x, x), 1, len(curve.x) - 1))
    share = (x - curve.x[after - 1]) / (curve.x[after] - curve.x[after - 1])
    runs = min(own.tallies[after - 1].runs, own.tallies[after].runs)
    total = np.zeros(runs)
    for place, weight in ((after - 1, 1 - share), (after, share)):
        added = per_run_of(own.tallies[place], curve.metric, curve.value[place])[:runs]
        total += weight * added / max(added.mean(), LOWEST_RATE)
    return total


def _contender(own: Swept, target: float, is_rising: bool) -> Contender:
    """A curve that does not cross the target enters with the edge of the sweep that it lies beyond."""
    curve = own.curve
    assert curve.low is not None
    assert curve.high is not None
    x, low, high = (carried if is_rising else needed)(curve.x, curve.value, curve.low, curve.high, target)
    beyond: Literal["", "over", "under"] = ""
    if math.isnan(x):
        beyond = "over" if bool((curve.value <= target).all()) == is_rising else "under"
        edge = -1 if beyond == "over" else 0
        x, per_run = float(curve.x[edge]), np.zeros(own.tallies[edge].runs)
    else:
        per_run = _per_run(own, x)
    diverged = max(tally.count("diverged") for tally in own.tallies)
    return replace(Contender.of(own.name, Score(x, low, high, per_run), diverged), beyond=beyond)


def _at_the_easiest_point(opening: str, curves: Sequence[Swept], measure: Measure) -> str:
    """Compare the rates themselves. ``opening`` has a place for the point."""
    easiest, pick = (0, min) if measure.more_is_better else (-1, max)
    edge = pick(own.curve.x[easiest] for own in curves)
    contenders = [
        Contender.of(own.name, score_at(own.curve, easiest, tally), tally.count("diverged"))
        for own in curves
        if own.curve.x[easiest] == edge
        for tally in [own.tallies[easiest]]
    ]
    point = "one user" if measure.more_is_better and edge == 1 else f"{edge:g}{measure.unit or ' users'}"
    opening = opening.format(point.replace("-", "−"))
    return finding_of(opening, contenders, measure_of(curves[0].curve.metric))


def target_finding(opening: str, curves: Sequence[Swept], target: float, measure: Measure) -> str:
    """Who meets the target with the least SNR or the most users, as ``measure`` has it."""
    if not curves:
        return ""
    if all(len(own.curve.x) == 1 for own in curves):
        return _at_the_easiest_point("At {},", curves, measure)
    contenders = {own.name: _contender(own, target, measure.more_is_better) for own in curves}
    judged = [own for own in curves if not contenders[own.name].is_bound] or curves
    always = [contenders[own.name] for own in judged if (own.curve.value <= target).all()]
    if len(always) > 1:
        return (
            f"{opening} {names_of(always)} do well enough at every point, so these points cannot rank them."
        )
    if not any(own.curve.value[0 if measure.more_is_better else -1] <= target for own in judged):
        return _at_the_easiest_point("None meets the target uncoded; at {},", judged, measure)
    return finding_of(opening, contenders.values(), measure)


def leader_at_target(curves: Sequence[Swept], target: float, measure: Measure) -> str | None:
    """The receiver whose lead the runs settle, if there is one."""
    contenders = [_contender(own, target, measure.more_is_better) for own in curves]
    receivers = [own for own in contenders if not own.is_bound]
    found = standing_of(receivers, measure) if receivers else None
    return found.leader.label if found and found.verdict == "settled" else None
