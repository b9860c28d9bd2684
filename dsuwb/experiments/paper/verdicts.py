"""The words beside each figure: its verdict, the reason for it, and where another reading differs."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...planning.options import READING_LABELS
from ...planning.reporting.report import Chart, Curve, Emphasis, Link, Verdict, fixed, scientific
from ...simulation.analysis.crossing import Range
from ..claims.paper_claims import PAPER_CLAIMS
from ..claims.verdicts import EMPHASES, Judgements
from .figures import PAPER_FIGURES, PaperFigure

READING = "best_reading"

_CLAIMS = {claim.name: claim for claim in PAPER_CLAIMS}
_EMPHASES: dict[str, Emphasis] = EMPHASES | {"holds in part": "open"}


def standing(figure: PaperFigure, found: Judgements, reading: str = READING, view: str = "") -> str:
    """One verdict for all the claims of a figure."""
    verdicts = {found.verdict(_CLAIMS[name], reading, view or figure.view) for name in figure.claims}
    if "holds" in verdicts:
        return "holds" if len(verdicts) == 1 else "holds in part"
    return "does not hold" if "does not hold" in verdicts else "undecided"


@dataclass(frozen=True)
class _Evidence:
    """What a reason may quote: the figures of the claims, and the curves of the chart."""

    found: Judgements
    chart: Chart
    view: str

    def figure(self, claim: str) -> Range:
        figure = self.found.figure(_CLAIMS[claim], READING, self.view)
        if figure is None:
            raise LookupError(claim)
        return figure

    def margin(self, claim: str, if_ahead: str, if_behind: str) -> str:
        """Such as "0.5 dB more (0.3 to 0.7)"."""
        figure = self.figure(claim)
        if math.isnan(figure.value):
            return "a margin that lies beyond the sweep"
        size, words = (figure, if_ahead) if figure.value >= 0 else (-figure, if_behind)
        limits = f" ({fixed(size.low)} to {fixed(size.high)})" if math.isfinite(size.high - size.low) else ""
        return f"{fixed(size.value)} {words}{limits}"

    def curve(self, series: str) -> Curve:
        """The first of that series: its line, where it has dots too."""
        return {curve.series.rpartition("/")[0]: curve for curve in reversed(self.chart.curves)}[series]

    def at(self, series: str, x: float) -> float:
        curve = self.curve(series)
        return float(dict(zip(curve.x, curve.value, strict=True))[x])

    def ber(self, series: str, x: float) -> str:
        return scientific(self.at(series, x)).replace("< ", "under ")

    def best(self, rivals: tuple[str, ...], x: float) -> str:
        """Such as "1.2 × 10⁻³ for MSWF-RLS"."""
        name = min(rivals, key=lambda rival: self.at(rival, x))
        return f"{self.ber(name, x)} for {self.curve(name).style.label}"


def _convergence(seen: _Evidence) -> str:
    rivals = ("full_nsg", "full_rls", "mswf_nsg", "mswf_rls")
    return (
        f"After 250 symbols JIO-RLS has a BER of {seen.ber('jio_rls', 250)}, against "
        f"{seen.best(rivals, 250)}, the best of the others. JIO-NSG ends at {seen.ber('jio_nsg', 1500)}, "
        f"against {seen.best(rivals, 1500)}."
    )


def _estimation(seen: _Evidence) -> str:
    short, long = (seen.at(f"conventional/delay_spread_ns={spread}", 1500) for spread in (10, 20))
    change = seen.margin("long_channels", "dB worse", "dB better")
    return (
        f"From 10 to 20 ns the paper's MSE of the taps gets {change}. "
        "Most of that is in taps which no receiver can see, so the chart shows the error of the signature: "
        f"it goes from {scientific(short)} to {scientific(long)}."
    )


def _rank(seen: _Evidence) -> str:
    curve = seen.curve("jio_rls")
    return (
        f"Against the better of those two, D = 5 ends {seen.margin('rank_five', 'dB higher', 'dB lower')}, "
        f"and JIO-RLS does best at D = {curve.x[np.argmax(curve.value)]:g}. The cost sees only the product "
        "w = Tw̄, and a T that adapts freely reaches any w with one column."
    )


_REASONS: dict[int, Callable[[_Evidence], str]] = {
    2: lambda seen: (
        "By the paper's own Table II, each of those three needs at least "
        f"{seen.figure('cheap_rls').value:.1f} times JIO-RLS's multiplications. That leaves out the channel "
        "estimator, which at 10 ns costs far more than any of the receivers."
    ),
    3: lambda seen: (
        f"By Table II, JIO-RLS's needs at least {seen.figure('cheap_leakage').value:.1f} times as many, "
        "from 1 to 50 ns. Leakage finds R⁻ᵐ by gradient steps, with no product of whole matrices."
    ),
    4: _estimation,
    5: _convergence,
    6: lambda seen: (
        f"For a BER of 10⁻³ in CM2 it needs {seen.margin('snr_cm2', 'dB less', 'dB more')}. "
        f"For 10⁻⁴ in CM1 it needs {seen.margin('snr_cm1', 'dB less', 'dB more')}."
    ),
    7: lambda seen: (
        f"At a BER of 10⁻³ in CM2 it carries {seen.margin('users_cm2', 'users more', 'users fewer')}. "
        f"At 10⁻⁴ in CM1 it carries {seen.margin('users_cm1', 'users more', 'users fewer')}."
    ),
    8: _rank,
    9: lambda seen: (
        f"It ends at a BER of {seen.ber('jio_rls_auto', 1500)}, against "
        f"{seen.best(('jio_rls/rank=3', 'jio_rls/rank=8'), 1500)}. A filter that is cut short no longer "
        "meets its constraint, so the rule nearly always keeps all 8 columns."
    ),
    10: lambda seen: (
        f"At an SIR of −20 dB, JIO-RLS has a BER of {seen.ber('jio_rls', -20)} and with rank adaptation "
        f"{seen.ber('jio_rls_auto', -20)}, against {seen.best(('full_rls',), -20)}. With the printed v = 0.5 "
        "our signal alone cannot reach |y| = 1, so the cost rewards letting the tone in."
    ),
}


def _elsewhere(figure: PaperFigure, found: Judgements) -> str:
    """Only verdicts that are decided, since the other readings have fewer runs."""
    others = defaultdict(list)
    for reading, label in READING_LABELS.items():
        others[standing(figure, found, reading)].append(f"under “{label}”")
    others[standing(figure, found, view="mean")].append("by the mean")
    own = standing(figure, found)
    return " ".join(
        f"It {verdict} {_in_words(where)}."
        for verdict, where in others.items()
        if verdict not in (own, "undecided")
    )


def verdict_of(figure: PaperFigure, found: Judgements, chart: Chart, opens: Link) -> Verdict:
    """``chart`` is the figure's, in the view of its verdict."""
    try:
        reason = _REASONS[figure.number](_Evidence(found, chart, figure.view))
    except LookupError:
        reason = "Its runs have not arrived yet."
    verdict = standing(figure, found)
    return Verdict(
        figure.says, verdict.capitalize(), _EMPHASES[verdict], reason, _elsewhere(figure, found), opens
    )


def finding_of(found: Judgements) -> str:
    numbers = defaultdict(list)
    for figure in PAPER_FIGURES:
        numbers[standing(figure, found)].append(str(figure.number))
    leads = {
        "holds": "hold",
        "holds in part": "hold in part",
        "does not hold": "do not hold",
        "undecided": "are undecided",
    }
    parts = [
        f"{lead} for {'Figs.' if len(numbers[verdict]) > 1 else 'Fig.'} {_in_words(numbers[verdict])}"
        for verdict, lead in leads.items()
        if numbers[verdict]
    ]
    return f"Under our best reading, the paper's claims {'; '.join(parts)}."


def _in_words(items: list[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]
