"""Notes and warnings about a plan's settings, each with a remedy where there is one."""

from collections.abc import Callable, Iterable, Iterator

from ..core.settings import Value
from ..link.gold import gold_length
from ..simulation.case import Case
from .channel_remarks import channel_remarks
from .plan import Plan
from .recordings import recording_remarks
from .reporting.report import Remark

# A run of jio_rls_auto loses the signal when the gain v / ‖p̂‖ nears √2.
# At each of these limits, about one run in ten does.
_HIGHEST_V = 1.15
_HIGHEST_V_IN_TAPS = 0.8
_SHORT_CHANNEL_NS = 5
_LOW_SNR_DB = 8


def _safer_settings(case: Case) -> dict[str, Value]:
    """The settings that keep this case of ``jio_rls_auto`` from collapsing; none if it is safe."""
    own: dict = dict(case.settings)
    estimation, scenario = dict(case.estimation), case.scenario
    if own["rank_min"] == own["rank_max"]:
        return {}
    safer: dict[str, Value] = {"jio_rls_auto.v": 1.0} if own["v"] > _HIGHEST_V else {}
    estimate_shrinks = scenario.delay_spread_ns <= _SHORT_CHANNEL_NS or scenario.snr_db <= _LOW_SNR_DB
    in_taps = estimation["signature"] == "blind" and estimation["estimator.basis"] == "taps"
    if in_taps and scenario.taps > 1 and (estimate_shrinks or own["v"] > _HIGHEST_V_IN_TAPS):
        safer["estimator.basis"] = "chips"
    return safer


def rank_remarks(plan: Plan) -> Iterator[Remark]:
    cases = (task.case for task in plan.tasks if task.case.series == "jio_rls_auto")
    safer = {name: value for case in cases for name, value in _safer_settings(case).items()}
    if not safer:
        return
    causes = {
        "jio_rls_auto.v": ("v is this large", "v = 1"),
        "estimator.basis": (
            "the estimate shrinks in the tap basis, as on short or noisy links",
            "the chip basis",
        ),
    }
    when = ", or when ".join(causes[name][0] for name in safer)
    remedy = {name: value for name, value in safer.items() if plan.settings.affects(name)}
    yield Remark(
        "JIO-RLS with auto rank can lose the signal here, without diverging. The paper's rule picks the rank "
        "with the least constant-modulus cost, and once the gain v / ‖p̂‖ passes √2, a truncated filter that "
        f"passes nothing costs less. That happens when {when}.",
        is_warning=True,
        remedy=remedy,
        remedy_label=f"Use {' and '.join(causes[name][1] for name in remedy)}",
    )


def link_remarks(plan: Plan) -> Iterator[Remark]:
    scenarios = (task.case.scenario for task in plan.tasks)
    gains = {scenario.spreading_gain for scenario in scenarios if scenario.codes == "gold"}
    if cut := sorted(chips for chips in gains if chips < gold_length(chips)):
        length = gold_length(cut[-1])
        yield Remark(
            f"No Gold code has {', '.join(map(str, cut))} chips. Longer ones are cut to fit, and lose their "
            "low correlations.",
            remedy={"spreading_gain": length} if len(gains) == 1 else {},
            remedy_label=f"Use {length} chips",
        )


def stored_remarks(plan: Plan) -> Iterator[Remark]:
    if plan.stored_runs:
        yield Remark(
            f"These figures are from a stored run of {plan.stored_runs:,} runs. A live one takes minutes.",
            remedy={"paper.source": "live"},
            remedy_label="Run it live",
        )
    elif plan.settings.affects("paper.source"):
        yield Remark(
            "This is a live run, of the best reading alone.",
            remedy={"paper.source": "stored"},
            remedy_label="Back to the stored run",
        )


_SOURCES: tuple[Callable[[Plan], Iterable[Remark]], ...] = (
    channel_remarks,
    link_remarks,
    rank_remarks,
    recording_remarks,
    stored_remarks,
)
"""These functions only ``peek`` at the plan's settings, since reading one would put it into the exports."""


def remarks_on(plan: Plan) -> list[Remark]:
    return [remark for source in _SOURCES for remark in source(plan)]
