"""What a request for a file is about: the page's state, and its results as far as they have come."""

from collections.abc import Container

from flask import request

from ...core.settings import SettingError, quoted
from ...experiments import EXPERIMENTS
from ...jobs.job import Snapshot
from ...jobs.scheduler import Scheduler
from ...output.files.documents import document_of
from ...output.print.comparison import Comparison, PlanResult
from ...planning.plan import Plan
from ..live.loop import LiveLoop, report_of
from ..live.state import State

NOTHING_YET = "There is nothing to save yet: the first runs are still under way."
_CACHE_WAIT_SECONDS = 2
"""How long a request waits for the scheduler to look its job up in the cache."""
_JOB_WAIT_SECONDS = 0.3
"""How long a request waits for its job. A longer wait would save requests, but hold a thread."""


def exported_state(live: LiveLoop, experiment: str, kind: str, kinds: Container[str]) -> State:
    if experiment not in EXPERIMENTS or kind not in kinds:
        raise SettingError(f"There is no export {quoted(f'{experiment}.{kind}')}.")
    state, notices = live.blank_state(experiment).opened(request.args.get("query", ""))
    if notices:
        raise SettingError(notices[0])
    return state


def awaited(scheduler: Scheduler, viewer: str, plan: Plan) -> Snapshot:
    """Keep a job running for a client that asks until it has finished, and return how far it has come.

    A failure is told once. The next request is a newcomer's, and so starts the job again.
    """
    (job,) = scheduler.watch(viewer, [plan])
    job.wait_until(lambda job: job.finished, _JOB_WAIT_SECONDS)
    snapshot = job.snapshot()
    if snapshot.error:
        scheduler.watch(viewer, [], running=False)
    return snapshot


def plans_of(state: State) -> list[Plan]:
    """The live plan, and then the pins'."""
    return [state.plan(), *map(state.pin_plan, state.shown_pins)]


def comparison_so_far(live: LiveLoop, state: State) -> Comparison:
    plans, outcomes = plans_of(state), []
    for plan, job in zip(plans, live.scheduler.watch("export", plans, running=False), strict=True):
        job.wait_until(lambda job: job.admitted, _CACHE_WAIT_SECONDS)
        report = report_of(plan, job.snapshot())
        outcomes.append(PlanResult(document_of(plan, report), report, plan))
    return Comparison(outcomes[0], outcomes[1:])
