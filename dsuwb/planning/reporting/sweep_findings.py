"""The finding of a sweep, in which each receiver enters with many points."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ...receivers import REGISTRY, Bound
from ...simulation.analysis.tally import Tally
from ...simulation.task import Tallies, Task
from .findings import (
    Contender,
    finding_of,
    flawless,
    measure_of,
    runs_in_words,
    score_at,
    standing_of,
)
from .report import Curve, fixed


class Point(NamedTuple):
    """One point of a curve, as a candidate for the lead."""

    label: str
    curve: Curve
    place: int
    tally: Tally
    is_bound: bool = False


Entrants = Sequence[Sequence[Point]]
"""Each receiver's points."""


def points_of(
    curve: Curve, tasks: Sequence[Task], labels: Iterable[str], tallies: Tallies
) -> dict[str, Point]:
    """The points of a curve that ``over_points`` made of these tasks, by task key, so that none repeats."""
    is_bound = isinstance(REGISTRY[str(tasks[0].case.series)], Bound)
    with_runs = (pair for pair in zip(tasks, labels, strict=True) if tallies[pair[0].key].runs)
    return {
        task.key: Point(label, curve, place, tallies[task.key], is_bound)
        for place, (task, label) in enumerate(with_runs)
    }


def _contender(point: Point, outage_ber: float) -> Contender:
    score = score_at(point.curve, point.place, point.tally, outage_ber)
    return Contender(point.label, score, point.tally.count("diverged"), point.is_bound)


def _best(points: Sequence[Point], metric: str, outage_ber: float) -> Contender:
    pick = max if measure_of(metric).more_is_better else min
    return _contender(pick(points, key=lambda point: point.curve.value[point.place]), outage_ber)


def best_finding(opening: str, entrants: Entrants, metric: str, outage_ber: float = 0) -> str:
    """Each receiver at its best point. A lone receiver's points are compared with each other."""
    receivers = [points for points in entrants if points and not points[0].is_bound]
    if len(receivers) == 1 and len(receivers[0]) > 1:
        contenders = [_contender(point, outage_ber) for point in receivers[0]]
    else:
        contenders = [_best(points, metric, outage_ber) for points in entrants if points]
    return finding_of(opening, contenders, measure_of(metric), sum(map(len, receivers)))


def finding_over_links(
    opening: str, links: Sequence[Mapping[str, Sequence[Point]]], metric: str, outage_ber: float = 0
) -> str:
    """Where the sweep changes the link, receivers are compared on each link apart, and the leads counted.

    Each link holds the points of two or more receivers, by their labels.
    """
    measure, candidates = measure_of(metric), sum(len(own) for link in links for own in link.values())
    gaps: dict[str, list[float]] = {}
    undecided: Counter[str] = Counter()
    for link in links:
        best = {label: _best(points, metric, outage_ber) for label, points in link.items()}
        found = standing_of(best.values(), measure, candidates)
        if len(flawless(best.values(), measure)) > 1:
            undecided["tie"] += 1
        elif found.verdict == "settled":
            leader = next(label for label, own in best.items() if own is found.leader)
            gaps.setdefault(leader, []).append(abs(found.leader.score.value - found.rivals[0].score.value))
        else:
            undecided[found.verdict] += 1
    clauses = []
    if gaps:
        (leader, own), *others = sorted(gaps.items(), key=lambda item: -len(item[1]))
        span = " to ".join(dict.fromkeys(fixed(gap) for gap in (min(own), max(own))))
        by = f" by {span}{measure.unit}" if measure.kind == "level" else ""
        clauses.append(f"{leader} leads at {len(own)}{by}")
        if others:
            who = f"{others[0][0]} leads" if len(others) == 1 else "others lead"
            clauses.append(f"{who} at {sum(len(theirs) for _, theirs in others)}")
    if undecided["tie"]:
        clauses.append(f"the best tie at {undecided['tie']}")
    count = min(points[0].tally.runs for link in links for points in link.values())
    runs = runs_in_words(count)
    if undecided["open"]:
        where = undecided["open"] if clauses else "any"
        ending = f"{runs} {'is' if count == 1 else 'are'} too few to say who leads at {where}"
    else:
        ending = f"{runs} settle it"
    return f"{opening} {', '.join([*clauses, f'and {ending}' if clauses else ending])}."
