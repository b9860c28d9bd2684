"""The claims of the paper's Sections VI and VII, and the figure by which each is judged."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...analysis.crossing import Range
from ...planning.plan import Experiment
from ...reporting.report import Curve
from ..complexity import COMPLEXITY
from ..convergence import CONVERGENCE
from ..error_rates import SNR, SNR_SWEEP, USERS, USERS_SWEEP, ErrorRateSweep
from ..estimation import ESTIMATION
from ..sweep import SWEEP

Curves = Mapping[tuple[str, str], Curve]

_OTHERS = ("full_nsg", "full_rls", "mswf_nsg", "mswf_rls")
_ALL = ",".join(("rake", *_OTHERS, "jio_nsg", "jio_rls"))


@dataclass(frozen=True)
class Claim:
    name: str
    says: str
    measured: str
    unit: str
    threshold: float
    """The claim holds if the measured figure lies above it."""
    experiment: Experiment
    settings: Mapping[str, object]
    figure: Callable[[Curves], Range]

    def verdict(self, figure: Range) -> str:
        if figure.low > self.threshold:
            return "holds"
        return "does not hold" if figure.high <= self.threshold else "undecided"


def _at(curves: Curves, series: str, x: float | None = None, metric: str = "sinr_db") -> Range:
    """At x, or at the curve's end. Error rates and estimation errors come as decibels."""
    points = {row.x: row for row in curves[series, metric].rows()}
    row = points[max(points) if x is None else x]
    figures = np.array([row.value, row.low, row.high])
    with np.errstate(divide="ignore"):
        return Range(*(figures if metric == "sinr_db" else 10 * np.log10(figures)).tolist())


def _lead(curves: Curves, series: str, rivals: tuple[str, ...], x: float | None = None) -> Range:
    return _at(curves, series, x).minus(max(_at(curves, rival, x) for rival in rivals))


def _margin(
    curves: Curves, sweep: ErrorRateSweep, target: float, rivals: tuple[str, ...] = ("mswf_rls",)
) -> Range:
    """JIO-RLS's advantage over the best rival at a coded BER: SNR saved, or users gained."""

    def merit(series: str) -> Range:
        found = sweep.crossing(curves[series, "ber_coded"], target)
        return found if sweep is USERS_SWEEP else -found

    return merit("jio_rls").minus(max(map(merit, rivals), key=lambda found: (found.low, found.high)))


def _fewer(curves: Curves, series: str, rivals: tuple[str, ...], from_ns: float = 0) -> Range:
    """The least ratio of a rival's multiplications to ours, over the delay spreads from ``from_ns`` on."""
    ours = curves[series, "multiplications"]
    ratio = min(
        (curves[rival, "multiplications"].value / ours.value)[ours.x >= from_ns].min() for rival in rivals
    )
    return Range(ratio, ratio, ratio)


def _coded_claim(sweep: ErrorRateSweep, channel: str, exponent: str, target: float, claimed: int) -> Claim:
    settings = {"receivers": "mswf_rls,jio_rls", "channel": channel, "target_ber": target}
    where, figure = (
        f"MSWF-RLS in {channel.upper()}, at a coded BER near 10{exponent}.",
        partial(_margin, sweep=sweep, target=target),
    )
    if sweep is SNR_SWEEP:
        return Claim(
            f"snr_{channel}",
            f"JIO-RLS needs about {claimed} dB less than {where}",
            "SNR saved",
            " dB",
            claimed - 0.5,
            SNR,
            settings,
            figure,
        )
    says = f"JIO-RLS carries over {claimed} more user{'s' * (claimed > 1)} than {where}"
    return Claim(f"users_{channel}", says, "Users gained", "", claimed, USERS, settings, figure)


def _tone_gain(curves: Curves) -> Range:
    return _lead(curves, "jio_rls", ("full_rls",), -20).minus(_lead(curves, "jio_rls", ("full_rls",), 60))


_RANKS = {"receivers": "jio_rls", "sweep.x": "rank", "points": "3,4,5,6,7,8"}
_TONE = {
    "receivers": "full_rls,jio_rls,jio_rls_auto",
    "users": 5,
    "snr_db": 18,
    "sweep.x": "sir_db",
    "points": "-20,60",
}

PAPER_CLAIMS = (
    Claim(
        "fastest",
        "JIO-RLS converges fastest of all.",
        "Its SINR lead over the best other, after 250 symbols",
        " dB",
        0,
        CONVERGENCE,
        {"receivers": _ALL},
        lambda curves: _lead(curves, "jio_rls", ("rake", *_OTHERS, "jio_nsg"), 250),
    ),
    Claim(
        "nsg_ahead",
        "JIO-NSG is ahead of both MSWF and both full-rank receivers.",
        "Its final SINR lead over the best of them",
        " dB",
        0,
        CONVERGENCE,
        {"receivers": _ALL},
        lambda curves: _lead(curves, "jio_nsg", _OTHERS),
    ),
    Claim(
        "best_coded",
        "With the channel code, JIO-RLS is still the best.",
        "SNR saved on the best other RLS receiver, at 10⁻³",
        " dB",
        0,
        SNR,
        {"receivers": "full_rls,mswf_rls,jio_rls"},
        partial(_margin, sweep=SNR_SWEEP, target=1e-3, rivals=("full_rls", "mswf_rls")),
    ),
    Claim(
        "coding_helps",
        "The channel code lowers the error rate.",
        "JIO-RLS's uncoded over coded BER at 10 dB",
        " dB",
        0,
        SNR,
        {"receivers": "jio_rls"},
        lambda curves: _at(curves, "jio_rls", 10, "ber").minus(_at(curves, "jio_rls", 10, "ber_coded")),
    ),
    _coded_claim(SNR_SWEEP, "cm2", "⁻³", 1e-3, 2),
    _coded_claim(SNR_SWEEP, "cm1", "⁻⁴", 1e-4, 1),
    _coded_claim(USERS_SWEEP, "cm2", "⁻³", 1e-3, 2),
    _coded_claim(USERS_SWEEP, "cm1", "⁻⁴", 1e-4, 1),
    Claim(
        "rank_five",
        "D = 5 is best, by 1.5 dB over D = 3 and D = 8.",
        "JIO-RLS's final SINR at D = 5 over the better of the two",
        " dB",
        1,
        SWEEP,
        _RANKS,
        lambda curves: _at(curves, "jio_rls", 5).minus(
            max(_at(curves, "jio_rls", 3), _at(curves, "jio_rls", 8))
        ),
    ),
    Claim(
        "rank_three",
        "D = 3 settles better than D = 8.",
        "JIO-RLS's final SINR at D = 3 over D = 8",
        " dB",
        0,
        SWEEP,
        _RANKS,
        lambda curves: _at(curves, "jio_rls", 3).minus(_at(curves, "jio_rls", 8)),
    ),
    Claim(
        "adaptation",
        "Rank adaptation is ahead of the fixed ranks 3 and 8.",
        "Its final SINR lead over the better of the two",
        " dB",
        0,
        SWEEP,
        _RANKS | {"receivers": "jio_rls,jio_rls_auto"},
        lambda curves: _at(curves, "jio_rls_auto").minus(
            max(_at(curves, "jio_rls", 3), _at(curves, "jio_rls", 8))
        ),
    ),
    Claim(
        "ry_is_free",
        "Estimating the channel from R_y in place of R costs nothing.",
        "Final signature error with R over that with R_y",
        " dB",
        -1,
        ESTIMATION,
        {"estimation.estimators": "conventional,ry", "points": "10", "estimation.powers": "3"},
        lambda curves: _at(curves, "conventional/delay_spread_ns=10", None, "signature_error").minus(
            _at(curves, "ry/delay_spread_ns=10", None, "signature_error")
        ),
    ),
    Claim(
        "long_channels",
        "Blind estimation gets worse as the delay spread grows.",
        "Final signature error at 20 ns over that at 10 ns",
        " dB",
        0,
        ESTIMATION,
        {"estimation.estimators": "conventional", "points": "10,20", "estimation.powers": "3"},
        lambda curves: _at(curves, "conventional/delay_spread_ns=20", None, "signature_error").minus(
            _at(curves, "conventional/delay_spread_ns=10", None, "signature_error")
        ),
    ),
    Claim(
        "tone_ahead",
        "Under a tone, JIO-RLS is ahead of full-rank RLS.",
        "Its final SINR lead at SIR −20 dB",
        " dB",
        0,
        SWEEP,
        _TONE,
        lambda curves: _lead(curves, "jio_rls", ("full_rls",), -20),
    ),
    Claim(
        "tone_gain",
        "A tone increases JIO-RLS's gain over full-rank RLS.",
        "That lead at SIR −20 dB, less the lead at +60 dB",
        " dB",
        0,
        SWEEP,
        _TONE,
        _tone_gain,
    ),
    Claim(
        "tone_adaptation",
        "Under a tone, rank adaptation improves on the fixed rank.",
        "Its final SINR lead at SIR −20 dB",
        " dB",
        0,
        SWEEP,
        _TONE,
        lambda curves: _lead(curves, "jio_rls_auto", ("jio_rls",), -20),
    ),
    Claim(
        "cheap_rls",
        "JIO-RLS at D = 3 costs less than both MSWFs and full-rank RLS.",
        "Least ratio of their multiplications to its, 1 to 50 ns",
        "×",
        1,
        COMPLEXITY,
        {"jio_rls.rank": 3},
        partial(_fewer, series="jio_rls", rivals=("mswf_nsg", "mswf_rls", "full_rls")),
    ),
    Claim(
        "cheap_nsg",
        "JIO-NSG costs less than full-rank NSG at long delay spreads.",
        "Least ratio, 10 to 50 ns",
        "×",
        1,
        COMPLEXITY,
        {},
        partial(_fewer, series="jio_nsg", rivals=("full_nsg",), from_ns=10),
    ),
    Claim(
        "cheap_leakage",
        "JIO-NSG's estimator costs less than JIO-RLS's.",
        "Least ratio, 1 to 50 ns",
        "×",
        1,
        COMPLEXITY,
        {"complexity.parts": "estimators"},
        partial(_fewer, series="leakage", rivals=("ry",)),
    ),
)
