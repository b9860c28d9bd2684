"""One run, frame by frame, and the constant-modulus cost of the paper's Appendix."""

import math
from collections.abc import Iterable

import numpy as np

from ...link.pulse import CHIP_NS
from ...link.signal import TONE_OFFSET_GHZ
from ...planning.cases import case_of
from ...planning.catalogue import Settings
from ...planning.plan import Design, Experiment
from ...planning.reporting.curves import style_of
from ...planning.reporting.report import Curve, Link, Report, fixed
from ...receivers import REGISTRY, Receiver
from ...simulation.probes.single_run import RunHistory, frames
from ...simulation.task import Tallies, Task
from .cost import cost_charts
from .diagnosis import Diagnosis


def _design(settings: Settings) -> Design:
    name, run, gain = settings["inside.receiver"], settings["draw"] - 1, settings["appendix.v"]
    task = Task(case_of(settings, name, RunHistory()), range(run, run + 1))
    diagnosis = Diagnosis.of(settings, name, run)
    scenario, own = task.case.scenario, dict(task.case.settings)

    def report(tallies: Tallies) -> Report:
        tally = tallies[task.key]
        if not tally.runs:
            return Report(cost_charts(gain))
        arrays = {name: tally.mean(name) for name, _ in tally.layout} | {
            "frames": frames(scenario.symbols),
            "rank": np.array([own.get("rank", own.get("rank_max", 0)) if "columns" in tally else 0]),
            "chip_rate_mhz": np.array([1e3 / CHIP_NS]),
            "tone_mhz": np.array([math.nan if scenario.sir_db is None else 1e3 * TONE_OFFSET_GHZ]),
        }
        sinr = Curve(
            name, "sinr_db", style_of(name), arrays["frames"], tally.decibel_interval("sinr").value, runs=1
        )
        if tallies[diagnosis.tasks[None].key].count("diverged"):
            ending = "diverges"
        elif math.isfinite(sinr.value[-1]):
            ending = f"ends at an SINR of {fixed(sinr.value[-1])} dB"
        else:
            ending = "ends with no signal getting through"
        finding = f"In run {run + 1}, {REGISTRY[name].label} {ending}{diagnosis.in_words(tallies)}."
        return Report(cost_charts(gain), diagnosis.tables(tallies), [sinr], arrays, finding)

    return Design([task, *diagnosis.tasks.values()], report)


# At the paper's v = 0.5 the filter would use the tone to fill up |y|, and form no notch.
INSIDE = Experiment("inside", _design, {"sir_db": -16.0, "jio_rls.v": 1.0})


def links_to_runs(settings: Settings, names: Iterable[str]) -> dict[str, Link]:
    """A link to this page for each receiver, but none for a bound.

    The links carry the settings that the caller has read so far, and override this page's own defaults.
    """
    same = settings.in_use() | {setting: settings.peek(setting) for setting in INSIDE.scenario}
    chosen = INSIDE.settings(same).non_default()
    receivers = (name for name in names if isinstance(REGISTRY[name], Receiver))
    return {name: (INSIDE.name, chosen | {"inside.receiver": name}) for name in receivers}
