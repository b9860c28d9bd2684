"""The sentence that heads a result: who leads, by how much, and whether the runs settle it.

The difference of two results has limits √(a² + b² − 2rab) away from it, after Zou and Donner. Here a and b
are the distances to their own 95% limits, and r is the correlation between their runs, so what a run does to
both cancels. For plain means this is Student's paired interval. Two allowances widen it:

- The leader was picked as the best of k receivers or points, so each tail is 5% / k. Equal receivers then get
  a leader about one time in twenty or less, for a number of runs chosen beforehand.
- A failure may not have been drawn yet. For an SINR over n runs, 10 log₁₀(20k) / n dB is added in quadrature.
  Error rates allow for it in their own limits. Estimation errors have no such allowance.
"""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...receivers import REGISTRY, Bound
from ...simulation.analysis.leads import Score, lead
from ...simulation.analysis.tally import Tally
from .estimates import per_run_of, plain_metric
from .report import LOWEST_RATE, Curve, fixed, percent, scientific

_TIE, _TIE_OF_RATES = 0.5, 0.2
"""Results tie if the runs put them within this many dB or users, or for rates within this share.

Smaller values call fewer ties, and need more runs to call one.
"""
_SMALLEST_GAP = 0.05
"""A smaller gap would be printed as 0.0, so it is no lead however sure it is."""


@dataclass(frozen=True)
class Measure:
    """What is compared."""

    phrase: str
    """With a place for the number: "an SINR of {}"."""
    unit: str = ""
    more_is_better: bool = False
    kind: Literal["level", "rate", "count", "share"] = "level"
    """Levels are compared by their difference. A count is a rate of counted errors."""
    verb: str = "has"

    def number(self, value: float) -> str:
        if self.kind == "level":
            return fixed(value) + self.unit
        if self.kind == "share":
            return percent(value)
        return "0" if self.kind == "count" and value == 0 else scientific(value)


SINR = Measure("an SINR of {}", " dB", more_is_better=True)
_MEASURES = {
    "sinr_db": SINR,
    "output_sinr_db": SINR,
    "ber": Measure("a counted BER of {}", kind="count"),
    "ber_predicted": Measure("a predicted BER of {}", kind="rate"),
    "ber_coded": Measure("a coded BER of {}", kind="count"),
    "ber_coded_predicted": Measure("a predicted coded BER of {}", kind="rate"),
    "outage": Measure("an outage of {}", kind="share"),
    "signature_error": Measure("a signature error of {}", kind="rate"),
    "channel_mse": Measure("a channel MSE of {}", kind="rate"),
}


def measure_of(metric: str) -> Measure:
    return _MEASURES[plain_metric(metric)]


@dataclass(frozen=True)
class Contender:
    label: str
    score: Score
    """In the measure's own unit and sign."""
    diverged: int = 0
    is_bound: bool = False
    """A bound is a yardstick, and never leads."""
    beyond: Literal["", "over", "under"] = ""
    """Where the true value lies, if the score is only the edge of a sweep."""

    @classmethod
    def of(cls, name: str, score: Score, diverged: int = 0) -> "Contender":
        """A receiver or bound by its name."""
        return cls(REGISTRY[name].label, score, diverged, isinstance(REGISTRY[name], Bound))


def score_at(curve: Curve, index: int, tally: Tally, outage_ber: float = 0) -> Score:
    """One point of a curve, given the tally behind it. The task must keep the metric's last value."""
    assert curve.low is not None
    assert curve.high is not None
    value, low, high = (float(part[index]) for part in (curve.value, curve.low, curve.high))
    per_run = per_run_of(tally, curve.metric, value, outage_ber)
    return Score(value, low, high, per_run, curve.metric.endswith("_db"))


def sinr_score(sinrs: np.ndarray) -> Score:
    """The mean in dB of each run's linear SINR, shape (runs,)."""
    mean = sinrs.mean(keepdims=True)
    tally = Tally((("sinr", ()),), len(sinrs), mean, np.square(sinrs - mean).sum(keepdims=True))
    value, low, high = map(float, tally.decibel_interval("sinr"))
    return Score(value, low, high, sinrs, is_sinr_db=True)


@dataclass(frozen=True)
class Standing:
    leader: Contender
    rivals: Sequence[Contender]
    """Those that the verdict is about, best first."""
    verdict: Literal["alone", "settled", "tie", "open"]
    within: float = math.nan
    """For a tie, how far apart they can be."""


def _signed(contender: Contender, measure: Measure) -> Score:
    return contender.score if measure.more_is_better else -contender.score


def ranked(contenders: Iterable[Contender], measure: Measure) -> list[Contender]:
    def key(own: Contender) -> tuple[float, int]:
        return own.score.value, ("under", "", "over").index(own.beyond)

    return sorted(contenders, key=key, reverse=measure.more_is_better)


def standing_of(contenders: Iterable[Contender], measure: Measure, candidates: int = 0) -> Standing:
    """The leader has to beat every rival. It ties if all that it does not beat are known to be close.

    ``candidates`` counts all results that the contenders were picked from, if those are more.
    """
    leader, *rivals = ranked(contenders, measure)
    if not rivals:
        return Standing(leader, [], "alone")
    is_level, best = measure.kind == "level", _signed(leader, measure)
    candidates = max(candidates, len(rivals) + 1)
    leads = [(rival, lead(best, _signed(rival, measure), candidates)) for rival in rivals]
    unbeaten = [
        (rival, max(gap.high, -gap.low))
        for rival, gap in leads
        if not gap.low > 0 or (is_level and gap.value < _SMALLEST_GAP)
    ]
    if not unbeaten:
        return Standing(leader, rivals, "settled")
    close = _TIE if is_level else _TIE_OF_RATES * leader.score.value
    if doubtful := [rival for rival, apart in unbeaten if not apart < close]:
        return Standing(leader, doubtful, "open")
    return Standing(leader, [rival for rival, _ in unbeaten], "tie", max(apart for _, apart in unbeaten))


def flawless(contenders: Iterable[Contender], measure: Measure) -> list[Contender]:
    """Those without errors, or with too few to print. No number of runs ranks these."""
    return [own for own in contenders if measure.kind != "level" and own.score.value < LOWEST_RATE]


def runs_in_words(runs: int) -> str:
    return "one run" if runs == 1 else f"{runs:,} runs"


def names_of(contenders: Sequence[Contender]) -> str:
    """Two or more."""
    first, second, *more = (own.label for own in contenders)
    return f"{first} and {len(more) + 1} others" if more else f"{first} and {second}"


def _number(contender: Contender, measure: Measure) -> str:
    return f"{contender.beyond} {measure.number(contender.score.value)}".lstrip().replace("< ", "under ")


def _amount(contender: Contender, measure: Measure) -> str:
    return re.sub("of (?=under|over)", "", measure.phrase.format(_number(contender, measure)))


def _label(contender: Contender) -> str:
    return f"the {contender.label}" if contender.label.endswith(" bound") else contender.label


def _against(own: Contender, other: Contender, measure: Measure) -> str:
    gap = own.score.value - other.score.value
    if measure.kind != "level" or not math.isfinite(gap) or own.beyond or other.beyond:
        return f"against {_number(other, measure)} for {_label(other)}"
    if abs(gap) < _SMALLEST_GAP:
        return f"the same as {_label(other)}"
    return f"{fixed(abs(gap))}{measure.unit} {'above' if gap > 0 else 'below'} {_label(other)}"


def _verdict(found: Standing, measure: Measure, yardstick: Contender | None) -> str:
    leader, amount = found.leader, _amount(found.leader, measure)
    count = min(len(own.score.per_run) for own in (leader, *found.rivals))
    runs = runs_in_words(count)
    if found.verdict == "alone":
        beside = f", {_against(leader, yardstick, measure)}," if yardstick else ""
        return f"{leader.label} {measure.verb} {amount}{beside} over {runs}"
    if found.verdict == "tie":
        if measure.kind == "level":
            within = fixed(max(1, math.ceil(10 * found.within)) / 10) + measure.unit
        else:
            within = f"{max(1, math.ceil(100 * found.within / leader.score.value))}%"
        names = names_of([leader, *found.rivals])
        return f"{names} tie for the lead with {amount}: {runs} put them within {within}"
    against = _against(leader, found.rivals[0], measure)
    if found.verdict == "settled":
        return f"{leader.label} leads with {amount}, {against}, and {runs} settle it"
    are = "is" if count == 1 else "are"
    return f"{leader.label} {measure.verb} {amount}, {against}, but {runs} {are} too few to say which leads"


def finding_of(opening: str, contenders: Iterable[Contender], measure: Measure, candidates: int = 0) -> str:
    """The sentence, or nothing before the first run. ``opening`` is as "After 1,500 symbols,".

    ``candidates`` counts all results that the contenders were picked from, if those are more.
    """
    everyone = ranked(contenders, measure)
    receivers, bounds = ([own for own in everyone if own.is_bound is wanted] for wanted in (False, True))
    if not everyone:
        return ""
    if not receivers:
        best = f"{_label(bounds[0])} {measure.verb} {_amount(bounds[0], measure)}"
        return f"{opening} {best}; it is a yardstick, not a receiver."
    leader, runs = receivers[0], runs_in_words(min(len(own.score.per_run) for own in receivers))
    if leader.score.value == -math.inf:
        who = f"{leader.label} gets no" if len(receivers) == 1 else "no receiver gets any"
        verdict = f"{who} signal through in {runs}"
    elif len(clean := flawless(receivers, measure)) > 1:
        verdict = f"{names_of(clean)} have {_amount(leader, measure)} over {runs}, so none of them leads"
    else:
        found = standing_of(receivers, measure, candidates)
        verdict = _verdict(found, measure, bounds[0] if bounds else None)
    warning = f"; {leader.label} diverged in {runs_in_words(leader.diverged)}" if leader.diverged else ""
    return f"{opening} {verdict}{warning}."
