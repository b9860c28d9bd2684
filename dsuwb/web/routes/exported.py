"""What a request for a file is about: the page's state, and its results as far as they have come."""

from collections.abc import Container

from flask import request

from ...core.settings import SettingError, quoted
from ...experiments import EXPERIMENTS
from ...output.files.documents import document_of
from ...output.print.comparison import Comparison, PlanResult
from ..live.loop import LiveLoop, report_of
from ..live.state import State

NOTHING_YET = "There is nothing to save yet: the first runs are still under way."
_CACHE_WAIT_SECONDS = 2
"""How long a request waits for the scheduler to look its job up in the cache."""


def exported_state(live: LiveLoop, experiment: str, kind: str, kinds: Container[str]) -> State:
    if experiment not in EXPERIMENTS or kind not in kinds:
        raise SettingError(f"There is no export {quoted(f'{experiment}.{kind}')}.")
    state, notices = live.blank_state(experiment).opened(request.args.get("query", ""))
    if notices:
        raise SettingError(notices[0])
    return state


def comparison_so_far(live: LiveLoop, state: State) -> Comparison:
    plans, outcomes = state.plans(), []
    for plan, job in zip(plans, live.scheduler.watch("export", plans, running=False), strict=True):
        job.wait_until(lambda job: job.admitted, _CACHE_WAIT_SECONDS)
        report = report_of(plan, job.snapshot())
        outcomes.append(PlanResult(document_of(plan, report), report, plan))
    return Comparison(outcomes[0], outcomes[1:])
