"""The constant-modulus cost of the paper's Appendix."""

import math

import numpy as np

from ...planning.reporting.axes import Axis
from ...planning.reporting.curves import qualified
from ...planning.reporting.report import Chart, Curve, CurveStyle, Heat

_LEAKS = np.linspace(-1.4, 1.4, 57).round(2)


def constant_modulus_cost(gain: float, leak: np.ndarray) -> np.ndarray:
    """E[(|y|^2 - 1)^2] / 2 for y = gain b_1 + leak b_2, with two independent real bits and no noise."""
    return ((gain**2 + np.abs(leak) ** 2 - 1) ** 2 + (2 * gain * leak.real) ** 2) / 2


def cost_charts(gain: float) -> list[Chart]:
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
