"""The search for one receiver's best settings: Sobol points, successive halving, and a pattern search.

1. The presets and up to 32 Sobol points get 2 runs, and the best eight get 5 more.
2. A pattern search starts from each of the best two, and the better one goes on. Its six rounds, of 5 or 10
   runs, try a step each way in every setting, v and δ together, and the highest rank.
3. Its last three leaders, also at rank 1, meet the present settings on 30 runs.

Each round tries some candidates on the same runs, and no two rounds share a run. The present settings
enter only the last round, so adopting a result leads to the same search and the same answer.
"""

import math
from collections.abc import Generator, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from .space import Candidate, Space, changed, is_allowed

Scores = Mapping[Candidate, float]
"""Each candidate's SINR in dB over one round's runs."""

_CLIMBERS = (2, 2, 1, 1, 1, 1)
"""How many pattern searches go on in each of their rounds. Two start, in case there are two peaks."""
ROUND_RUNS = (2, 5, 5, 5, 5, 10, 10, 10, 30)
"""Each round's runs, for 100 fresh ones: the Sobol points, their best, the pattern search, and the final."""
_SURVIVORS = 8
_FINALISTS = 3

_FIRST_STEP = 0.2
"""As a share of a setting's slider."""
_RIDGE_STEP = 0.12
"""v and δ also move together by this share. R_y grows with v, so their best values lie along a ridge."""
_LEAST_GAIN_DB = 0.01
"""A smaller gain is no reason to change a setting."""
_STEEP_DB = 0.15
"""A step is halved while it loses more than this on average: the peak is then narrower than the step."""
_DB_PER_DOUBLING = 0.05
"""What twice the arithmetic has to gain. Without a price, a rank would rise for a hundredth of a dB."""


class Round(NamedTuple):
    candidates: list[Candidate]
    leader: Candidate
    """The best that the earlier rounds have found."""


@cache
def _sobol_points(dimensions: int) -> list[list[float]]:
    from scipy.stats import qmc  # Slow to import, and only a search needs it.

    count = 16 if dimensions <= 2 else 32
    return (qmc.Sobol(dimensions, scramble=False).random(count) + 0.5 / count).tolist()


def _distinct(candidates: Iterable[Candidate]) -> list[Candidate]:
    return list(dict.fromkeys(filter(is_allowed, candidates)))


def opening(space: Space) -> list[Candidate]:
    """The first round's candidates: the presets, and points spread evenly over the sliders."""
    spread = map(space.at, _sobol_points(len(space.names)))
    return _distinct([*space.presets(), *spread]) or [space.present]


def round_sizes(space: Space) -> list[int]:
    """About how many candidates each round has."""
    pattern = 3 + 2 * len(space.scales) + sum(len(options) - 1 for options in space.options.values())
    return [len(opening(space)), _SURVIVORS, *(count * pattern for count in _CLIMBERS), _FINALISTS + 2]


def _vertex(points: list[tuple[float, float]]) -> float:
    """Where the parabola through three points peaks. The middle point is the highest."""
    (left, at_left), (middle, at_middle), (right, at_right) = points
    rise, fall = (at_middle - at_left) / (middle - left), (at_middle - at_right) / (right - middle)
    return (left + middle) / 2 + (right - left) / 2 * rise / (rise + fall)


@dataclass(frozen=True)
class _Climber:
    """A pattern search. It tries a step each way in every setting, and then moves in all of them at once."""

    space: Space
    centre: Candidate
    fallback: Candidate
    """The best candidate of the last round, since moves that each gain alone may lose together."""
    steps: Mapping[str, float]
    tries_choices: bool = True
    """Only in every other round, since the best choice seldom changes."""

    def _around(self, name: str) -> list[Candidate]:
        if name in self.space.options and not self.tries_choices:
            return []
        return self.space.alternatives(self.centre, name, (-self.steps[name], self.steps[name]))

    def _leaps(self) -> list[Candidate]:
        """Where single steps do not lead: along the ridge, and past any dip to the highest rank."""
        scales, own, leaps = self.space.scales, dict(self.centre), []
        if "v" in scales and "delta" in scales:
            for step in (-_RIDGE_STEP, _RIDGE_STEP):
                moved = changed(self.centre, "v", scales["v"].moved(own["v"], step))
                leaps.append(changed(moved, "delta", scales["delta"].moved(own["delta"], step)))
        if "rank" in scales and self.tries_choices:
            leaps.append(changed(self.centre, "rank", scales["rank"].value(math.inf)))
        return _distinct(leaps)

    def _with_leaps(self, centre: Candidate, scores: Scores) -> Candidate:
        """A leap that beats the single steps of its settings takes their place."""
        for leap in sorted(self._leaps(), key=scores.__getitem__):
            moves = [pair for pair in leap if pair not in self.centre]
            rivals = [self.centre, *(other for name, _ in moves for other in self._around(name))]
            if scores[leap] > max(scores[rival] for rival in rivals) + _LEAST_GAIN_DB:
                for name, value in moves:
                    centre = changed(centre, name, value)
        return centre

    def candidates(self) -> list[Candidate]:
        around = (other for name in self.space.names for other in self._around(name))
        return _distinct([self.centre, self.fallback, *around, *self._leaps()])

    def best(self, scores: Scores) -> Candidate:
        return max(self.candidates(), key=scores.__getitem__)

    def _move(self, name: str, scores: Scores) -> tuple[object, float]:
        """One setting's next value and step."""
        value, step, level = dict(self.centre)[name], self.steps[name], scores[self.centre]
        gains = {dict(other)[name]: scores[other] - level for other in self._around(name)}
        if gains and max(gains.values()) > _LEAST_GAIN_DB:
            better = max(gains, key=gains.__getitem__)
            return better, step / 2 if sum(gains.values()) < -2 * _STEEP_DB else step
        if name not in self.space.scales or sum(gains.values()) >= -_LEAST_GAIN_DB:
            return value, step
        if len(gains) == 2 and max(gains.values()) <= 0:
            scale = self.space.scales[name]
            points = sorted((scale.position(own), gain) for own, gain in (gains | {value: 0.0}).items())
            value = scale.value(_vertex(points)) if len({place for place, _ in points}) == 3 else value
        return value, step / 2 if sum(gains.values()) < -len(gains) * _STEEP_DB else step

    def after(self, scores: Scores) -> "_Climber":
        best = self.best(scores)
        if best == self.fallback and scores[best] > scores[self.centre] + _STEEP_DB:
            centre, steps = best, {name: step / 2 for name, step in self.steps.items()}
        else:
            centre, steps = self.centre, {}
            for name in self.space.names:
                value, steps[name] = self._move(name, scores)
                centre = changed(centre, name, value)
            centre = self._with_leaps(centre, scores)
        return _Climber(
            self.space, centre if is_allowed(centre) else best, best, steps, not self.tries_choices
        )


def _priced(space: Space, scores: Scores) -> Scores:
    return {own: score - _DB_PER_DOUBLING * math.log2(space.work(own)) for own, score in scores.items()}


def _ranked(scores: Scores) -> list[Candidate]:
    return sorted(scores, key=lambda candidate: -scores[candidate])


def search(space: Space) -> Generator[Round, Scores, Candidate]:
    """Yields each of the rounds of ROUND_RUNS, is sent its scores, and returns the best candidate."""
    first = _priced(space, (yield Round(opening(space), space.present)))
    survivors = _ranked(first)[:_SURVIVORS]
    second = _priced(space, (yield Round(survivors, survivors[0])))
    starts = _ranked({own: ROUND_RUNS[0] * first[own] + ROUND_RUNS[1] * second[own] for own in survivors})

    climbers = [_Climber(space, start, start, dict.fromkeys(space.names, _FIRST_STEP)) for start in starts]
    leaders = [starts[0]]
    for count in _CLIMBERS:
        tried = _distinct(own for climber in climbers[:count] for own in climber.candidates())
        scores = _priced(space, (yield Round(tried, leaders[-1])))
        heights = [(scores[climber.best(scores)], climber) for climber in climbers[:count]]
        climbers = [climber.after(scores) for _, climber in sorted(heights, key=lambda pair: -pair[0])]
        leaders += [climbers[0].centre, climbers[0].fallback]

    finalists = _distinct(reversed(leaders))[:_FINALISTS] or [space.present]
    # A rank that hardly matters drifts with the noise, and its price shows only over a long way.
    finalists = _distinct([*finalists, *map(space.at_lowest_rank, finalists)])
    final = _priced(space, (yield Round(list(dict.fromkeys([*finalists, space.present])), leaders[-1])))
    winner = max(finalists, key=final.__getitem__)
    return winner if final[winner] > final[space.present] + _LEAST_GAIN_DB else space.present
