"""One run, frame by frame, and the constant-modulus cost of the paper's Appendix."""

import math

import numpy as np

from ..configuration.catalogue import Settings
from ..link.pulse import CHIP_NS
from ..link.signal import TONE_OFFSET_GHZ
from ..planning.cases import case_of
from ..planning.plan import Design, Experiment
from ..reporting.axes import Axis
from ..reporting.curves import qualified, style_of
from ..reporting.report import Chart, Curve, CurveStyle, Heat, Report
from ..simulation.single_run import RunHistory, frames
from ..simulation.task import Tallies, Task

_LEAKS = np.linspace(-1.4, 1.4, 57).round(2)


def constant_modulus_cost(gain: float, leak: np.ndarray) -> np.ndarray:
    """E[(|y|^2 - 1)^2] / 2 for y = gain b_1 + leak b_2, with two independent real bits and no noise."""
    return ((gain**2 + np.abs(leak) ** 2 - 1) ** 2 + (2 * gain * leak.real) ** 2) / 2


def _cost_charts(gain: float) -> list[Chart]:
    style = CurveStyle("Cost", 0)
    rows = [
        Curve(
            qualified("cost", imaginary=part),
            "cost",
            style,
            _LEAKS,
            constant_modulus_cost(gain, _LEAKS + 1j * part),
        )
        for part in _LEAKS
    ]
    split = math.sqrt(max(0, 1 - gain**2))
    minima = sorted({-split, split})
    lowest = float(constant_modulus_cost(gain, np.array(1j * split)))
    cuts = [
        Curve(series, "cost", CurveStyle(label, colour), _LEAKS, constant_modulus_cost(gain, turn * _LEAKS))
        for series, label, colour, turn in (
            ("in_phase", "In phase: ε real", "faint", 1),
            ("quadrature", "In quadrature: ε imaginary", 0, 1j),
        )
    ]
    heat = Heat(_LEAKS.tolist(), Axis("Cost", span=(lowest, lowest + 1)), low_is_good=True)
    title = "Cost over an interferer's gain ε: " + ("two minima" if split else "one minimum")
    return [
        Chart("cost", title, Axis("Re ε"), Axis("Im ε"), rows, heat, [(0, part) for part in minima]),
        Chart(
            "cuts",
            "Cuts through the cost",
            Axis("The interferer's gain ε"),
            Axis("Cost", span=(-0.05, lowest + 1)),
            cuts,
            best=[(part, lowest) for part in minima],
        ),
    ]


def _design(settings: Settings) -> Design:
    name, run, gain = settings["inside.receiver"], settings["draw"] - 1, settings["appendix.v"]
    task = Task(case_of(settings, name, RunHistory()), range(run, run + 1))
    scenario, own = task.case.scenario, dict(task.case.settings)

    def report(tallies: Tallies) -> Report:
        tally = tallies[task.key]
        if not tally.runs:
            return Report(_cost_charts(gain))
        arrays = {name: tally.mean(name) for name, _ in tally.layout} | {
            "frames": frames(scenario.symbols),
            "rank": np.array([own.get("rank", own.get("rank_max", 0)) if "columns" in tally else 0]),
            "chip_rate_mhz": np.array([1e3 / CHIP_NS]),
            "tone_mhz": np.array([math.nan if scenario.sir_db is None else 1e3 * TONE_OFFSET_GHZ]),
        }
        sinr = Curve(
            name, "sinr_db", style_of(name), arrays["frames"], tally.decibel_interval("sinr").value, runs=1
        )
        return Report(_cost_charts(gain), undrawn=[sinr], arrays=arrays)

    return Design([task], report)


# At the paper's v = 0.5 the filter would use the tone to fill up |y|, and form no notch.
INSIDE = Experiment("inside", _design, {"sir_db": -16.0, "jio_rls.v": 1.0})
