"""What a request for a file is about: the page's state, and its results as far as they have come."""

from collections.abc import Container

from flask import request

from ...core.settings import SettingError, quoted
from ...experiments import EXPERIMENTS
from ...output.files.documents import document_of
from ...output.print.comparison import Comparison, PlanResult
from ...planning.plan import Plan
from ..live.loop import LiveLoop, report_of
from ..live.state import State

NOTHING_YET = "There is nothing to save yet: the first runs are still under way."


def exported_state(live: LiveLoop, experiment: str, kind: str, kinds: Container[str]) -> State:
    if experiment not in EXPERIMENTS or kind not in kinds:
        raise SettingError(f"There is no export {quoted(f'{experiment}.{kind}')}.")
    state, notices = live.blank_state(experiment).opened(request.args.get("query", ""))
    if notices:
        raise SettingError(notices[0])
    return state


def plans_of(state: State) -> list[Plan]:
    """The live plan, and then the pins'."""
    return [state.plan(), *map(state.pin_plan, state.shown_pins)]


def comparison_so_far(live: LiveLoop, state: State) -> Comparison:
    plans, outcomes = plans_of(state), []
    for plan, job in zip(plans, live.scheduler.watch("export", plans, running=False), strict=True):
        job.wait_until(lambda job: job.admitted, 2)
        report = report_of(plan, job.snapshot())
        outcomes.append(PlanResult(document_of(plan, report), report, plan))
    return Comparison(outcomes[0], outcomes[1:])
