"""The ranked table of the best settings, and the sentence that sums it up."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ...core.settings import Choice, Setting, Value
from ...planning.reporting.curves import entry_of, label_of
from ...planning.reporting.findings import SINR, Contender, finding_of, runs_in_words
from ...planning.reporting.report import Curve, Entry, Report, Table, fixed, percent
from ...receivers import Bound
from ...simulation.probes.goal import Goal
from ...simulation.task import Tallies
from ..complexity import multiplications
from .charts import cost_chart, nearby_charts
from .outcome import FAILED_BELOW_DB, Outcome
from .tuner import Tuner

_COLUMNS = ("Receiver", "SINR", "Gain", "Best settings", "Failed runs", "Multiplications", "")


@dataclass(frozen=True)
class TunedReport(Report):
    best: Mapping[str, Value] = field(default_factory=dict)
    """The ranked settings of all receivers, by their full names."""


def _signed(decibels: float) -> str:
    return f"{'+' if decibels >= 0.05 else ''}{fixed(decibels)} dB"


def _spelt(setting: Setting, value: Value) -> str:
    name = setting.name if isinstance(setting, Choice) else setting.symbol or setting.name
    return f"{name}\u00a0=\u00a0{setting.text(value)}"


def _settings_cell(outcome: Outcome) -> Entry:
    space, values = outcome.space, dict(outcome.found.case.settings)
    spelt = {setting.name: _spelt(setting, values[setting.name]) for setting in space.series.settings}
    held = ", ".join(text for name, text in spelt.items() if name not in space.names)
    searched = ", ".join(spelt[name] for name in space.names)
    return Entry(searched or "Nothing to tune", f"held: {held}" if held else "")


def _gain_cell(outcome: Outcome) -> Entry:
    """Coloured only if the fresh runs settle its sign."""
    if outcome.is_in_use:
        return Entry("–")
    gain, low, high = outcome.gain
    limits = f"{fixed(low)} to {fixed(high)}" if math.isfinite(high - low) else ""
    return Entry(_signed(gain), limits, emphasis="good" if low > 0 else "bad" if high < 0 else "")


def _with_present(found: str, present: str, is_bad: bool = False) -> Entry:
    return Entry(found, "" if present == found else f"now {present}", emphasis="bad" if is_bad else "")


def _action(outcome: Outcome) -> Entry:
    if not outcome.is_in_use:
        return Entry("Adopt", adopts=outcome.settings)
    if not outcome.space.names:
        return Entry("")
    return Entry("In use", emphasis="good") if outcome.standing.is_final else Entry("Searching…")


def _row(outcome: Outcome) -> list[Entry | str]:
    score, tasks = outcome.score, (outcome.found, outcome.present)
    failed, failed_now = (percent(outcome.failed_share(task)) for task in tasks)
    count, count_now = (f"{own:,}" if (own := multiplications(task.case)) else "–" for task in tasks)
    return [
        label_of(outcome.name),
        entry_of("sinr_db", score.value, score.low, score.high),
        _gain_cell(outcome),
        _settings_cell(outcome),
        _with_present(failed, failed_now, outcome.fails_often),
        _with_present(count, count_now),
        _action(outcome),
    ]


def _result_rows(outcome: Outcome, symbols: int) -> Iterator[Curve]:
    gain, *limits = outcome.gain
    figures = {"gain_db": [gain, *(limit if math.isfinite(limit) else math.nan for limit in limits)]}
    for prefix, task in (("", outcome.found), ("present_", outcome.present)):
        score = outcome.score_of(task, outcome.runs)
        figures[f"{prefix}sinr_db"] = [score.value, score.low, score.high]
        figures[f"{prefix}failed_share"] = [outcome.failed_share(task)]
        if count := multiplications(task.case):
            figures[f"{prefix}multiplications"] = [count]
    return (Curve.point(outcome.name, metric, symbols, own, outcome.runs) for metric, own in figures.items())


def _finding(ranked: Sequence[Outcome], is_final: bool) -> str:
    contenders = [Contender.of(own.name, own.score) for own in ranked]
    sentence = finding_of("At their best," if is_final else "So far in the search,", contenders, SINR)
    clauses = [sentence.removesuffix(".")]
    if borne_out := [own for own in ranked if own.gain.low > 0]:
        most = max(borne_out, key=lambda own: own.gain.value)
        who = most.space.series.label + (" gains most," if len(borne_out) > 1 else " gains")
        clauses.append(f"{who} {fixed(most.gain.value)} dB")
    elif is_final and any(own.space.names for own in ranked):
        clauses.append("the runs show no gain over the present settings")
    if failing := [own for own in ranked if own.fails_often and not isinstance(own.space.series, Bound)]:
        worst, *more = failing
        others = ", and is not the only one to fail often" if more else ""
        share = percent(worst.failed_share(worst.found))
        clauses.append(f"{worst.space.series.label} fails in {share} of runs{others}")
    return f"{'; '.join(clauses)}." if sentence else ""


def report_of(tuners: Sequence[Tuner], goal: Goal, tallies: Tallies) -> TunedReport:
    everyone = [Outcome(tuner.space, tuner.standing(tallies), tallies) for tuner in tuners]
    outcomes, is_final = [own for own in everyone if own.runs], all(own.standing.is_final for own in everyone)
    ranked = sorted(outcomes, key=lambda own: -own.score.value)
    symbols = goal.mean_over or tuners[0].case.scenario.symbols
    aim = f"mean SINR over the first {symbols:,}" if goal.mean_over else f"SINR after {symbols:,}"
    caption = (
        f"Figures are from {runs_in_words(min((own.runs for own in outcomes), default=0))} that the search "
        "has not seen, with 95% intervals. The gain is over the present settings. A run fails if it is below "
        f"{FAILED_BELOW_DB}\u00a0dB, a BER of 1%, after {symbols:,} symbols. "
        "Multiplications are Table II's for a symbol, without the estimator."
    )
    title = f"Best {'settings' if is_final else 'so far'} for the {aim} symbols"
    nearby, values = nearby_charts(outcomes)
    return TunedReport(
        [cost_chart(outcomes), *nearby],
        [Table("tuned", title, _COLUMNS, [_row(own) for own in ranked], caption)],
        [*(curve for own in ranked for curve in _result_rows(own, symbols)), *values],
        finding=_finding(ranked, is_final),
        best={name: value for own in outcomes for name, value in own.settings.items()},
    )
