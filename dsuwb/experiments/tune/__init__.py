"""Each chosen receiver's best settings for the link as set, ranked on runs that the search has not seen."""

from functools import partial

from ...planning.cases import case_of
from ...planning.catalogue import Settings
from ...planning.options import QUICK_SYMBOLS
from ...planning.plan import Design, Experiment, Stage, seconds_of_a_run
from ...receivers import REGISTRY
from ...simulation.probes.goal import Goal
from ...simulation.task import Tallies, Task
from .report import TunedReport, report_of
from .space import Space
from .tuner import STAGES, USUAL_RUNS, Tuner

__all__ = ["TUNE", "TunedReport"]


def _link_and_goal(settings: Settings) -> tuple[Settings, Goal]:
    """A quick start needs only a short run. The run still reaches any event, as WL-DD then tracks."""
    if settings["tune.goal"] == "settled":
        return settings, Goal()
    symbols, event = settings["symbols"], settings["change.at"] or 0
    short = settings.varied({"symbols": min(symbols, max(QUICK_SYMBOLS, event + 1))})
    return short, Goal(min(symbols, QUICK_SYMBOLS))


def _design(settings: Settings) -> Design:
    (link, goal), held, tuners = _link_and_goal(settings), settings["tune.hold"], []
    for name in settings["receivers"]:
        case = case_of(link, name, goal)
        space = Space.of(REGISTRY[name], case.settings, held, case.scenario.window)
        tuners.append(Tuner(case, space, settings["runs"]))

    def tasks_of(stage: int, tallies: Tallies) -> list[Task]:
        return [task for tuner in tuners for task in tuner.standing(tallies, stage).tasks]

    # The first stage's candidates cover each receiver's range, so their mean time stands for later ones.
    opening, seconds = tasks_of(0, {}), [0.0] * STAGES
    shares = seconds_of_a_run(opening).items()
    for tuner in tuners:
        own = [share for task, share in shares if task.case.series == tuner.case.series]
        for stage, runs in enumerate(tuner.stage_runs()):
            seconds[stage] += runs * sum(own) / len(own)
    later = [Stage(partial(tasks_of, stage), seconds[stage]) for stage in range(1, STAGES)]
    return Design(opening, partial(report_of, tuners, goal), later=later)


TUNE = Experiment(
    "tune",
    _design,
    {"runs": USUAL_RUNS, "receivers": ("full_rls", "mswf_rls", "jio_nsg", "jio_rls", "wl_dd", "mmse")},
)
