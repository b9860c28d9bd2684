"""Where the paper's rank adaptation picks a filter that passes nothing."""

from collections.abc import Iterator

from ..reporting.remark import Remark
from ..settings import Value
from ..simulation.case import Case
from .plan import Plan

# A run collapses when the gain v / ‖p̂‖ nears √2. These are where about one run in ten does.
_HIGHEST_V = 1.15
_HIGHEST_V_IN_TAPS = 0.8
_SHORT_CHANNEL_NS = 5
_LOW_SNR_DB = 8


def _mending(case: Case) -> dict[str, Value]:
    """The settings that keep this case of ``jio_rls_auto`` from collapsing; none if it is safe."""
    own: dict = dict(case.settings)
    estimation, scenario = dict(case.estimation), case.scenario
    if own["rank_min"] == own["rank_max"]:
        return {}
    mending: dict[str, Value] = {"jio_rls_auto.v": 1.0} if own["v"] > _HIGHEST_V else {}
    estimate_shrinks = scenario.delay_spread_ns <= _SHORT_CHANNEL_NS or scenario.snr_db <= _LOW_SNR_DB
    in_taps = estimation["signature"] == "blind" and estimation["estimator.basis"] == "taps"
    if in_taps and scenario.taps > 1 and (estimate_shrinks or own["v"] > _HIGHEST_V_IN_TAPS):
        mending["estimator.basis"] = "chips"
    return mending


def rank_remarks(plan: Plan) -> Iterator[Remark]:
    cases = (task.case for task in plan.tasks if task.case.series == "jio_rls_auto")
    mending = {name: value for case in cases for name, value in _mending(case).items()}
    if not mending:
        return
    causes = {
        "jio_rls_auto.v": ("v is this large", "v = 1"),
        "estimator.basis": (
            "the estimate shrinks in the tap basis, as on short or noisy links",
            "the chip basis",
        ),
    }
    when = ", or when ".join(causes[name][0] for name in mending)
    remedy = {name: value for name, value in mending.items() if plan.settings.affects(name)}
    yield Remark(
        "JIO-RLS with auto rank can lose the signal here, without diverging. The paper's rule picks the rank "
        "with the least constant-modulus cost, and once the gain v / ‖p̂‖ passes √2, a truncated filter that "
        f"passes nothing costs less. That happens when {when}.",
        is_warning=True,
        remedy=remedy,
        remedy_label=f"Use {' and '.join(causes[name][1] for name in remedy)}",
    )
