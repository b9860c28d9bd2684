"""JIO-NSG (Section IV-A, and Table I's NSG version): T and w̄ take normalised gradient steps in turn.

    T ← T − y* μ_T A_T,2 − A_T,3 p̂ w̄ᴴ          (33)
    w̄ ← w̄ − y* μ_w A_w,2 − A_w,3 Tᴴ p̂          (37)

T has shape (M, D) and w̄ has shape (D,). (33) adds (a r + b p̂) w̄ᴴ / ‖w̄‖² to T, where a and b are the factors
of a full-rank step of T w̄. The iterations need only Tᴴ r and Tᴴ p̂, so they follow those, and T takes all
its steps of a symbol at once.
"""

import numpy as np

from ...core.compiled import kernel
from ...core.settings import Number, Values
from .. import declaration
from ..algebra.layout import vectors
from ..algebra.vector import add, clear, element, energy, inner, project
from ..kernel_arrays import KernelArrays, kernel_arrays, load_signature, record_pair, trace_of
from ..observation import Observation
from ..trace import Trace
from . import ccm
from .ccm import gram, nsg_factors, nsg_step


@kernel
def _jio_nsg(
    arrays: KernelArrays,
    columns: np.ndarray,
    reduced: np.ndarray,
    workspace: np.ndarray,
    step_t: float,
    step_w: float,
    iterations: int,
    v: float,
) -> None:
    """``columns`` is Tᵀ, shape (D, M), ``reduced`` is w̄, and ``workspace`` has shape (4, D)."""
    reduced_window, reduced_signature = workspace[0], workspace[1]
    window_steps, signature_steps = workspace[2], workspace[3]
    record_pair(arrays, 0, columns, reduced, len(columns))
    for symbol in range(len(arrays.windows)):
        if arrays.abandoned[0]:
            return
        # Row 1, pre-adaptation.
        load_signature(arrays, symbol + 1)
        window, signature = arrays.windows[symbol], arrays.signature
        project(reduced_window, columns, window)
        project(reduced_signature, columns, signature)
        arrays.outputs[symbol] = inner(reduced, reduced_window)

        # Row 2, adaptation of T and w̄.
        window_energy, signature_energy, overlap = products = gram(window, signature)
        clear(window_steps)
        clear(signature_steps)
        for _ in range(iterations):
            output, gain = inner(reduced, reduced_window), inner(reduced, reduced_signature)
            on_window, on_signature = nsg_factors(output, gain, products, step_t, v)
            share = 1 / energy(reduced)
            on_window, on_signature = share * on_window.conjugate(), share * on_signature.conjugate()
            add(window_steps, on_window, reduced)
            add(signature_steps, on_signature, reduced)
            add(reduced_window, on_window * window_energy + on_signature * overlap, reduced)
            add(reduced_signature, on_window * overlap.conjugate() + on_signature * signature_energy, reduced)
            nsg_step(reduced, reduced_window, reduced_signature, step_w, v)
        for index in range(len(columns)):
            add(columns[index], element(window_steps, index).conjugate(), window)
            add(columns[index], element(signature_steps, index).conjugate(), signature)
        record_pair(arrays, symbol + 1, columns, reduced, len(columns))


def _run(observation: Observation, settings: Values) -> Trace:
    arrays = kernel_arrays(observation, "leakage", settings["rank"], settings["leakage_step"])
    columns, reduced = ccm.start_pair(observation, settings)
    steps = settings["step_t"], settings["step_w"], settings["iterations"]
    _jio_nsg(arrays, columns, reduced, vectors(4, settings["rank"]), *steps, settings["v"])
    return trace_of(observation, arrays)


JIO_NSG = declaration.Receiver(
    name="jio_nsg",
    label="JIO-NSG",
    summary="The transformation and the reduced filter take gradient steps in turn.",
    family="jio",
    line_style="dotted",
    settings=(
        declaration.rank(4),
        declaration.step_size(0.075, "step_t", "Step of T", "μ_T", "JIO-NSG's step of the transformation."),
        declaration.step_size(0.005, "step_w", "Step of w̄", "μ_w", "JIO-NSG's step of the reduced filter."),
        Number(
            name="iterations",
            label="Iterations",
            symbol="c_max",
            help="Joint updates of T and w̄ in each symbol.",
            default=3,
            low=1,
            high=10,
            whole=True,
        ),
        declaration.constraint(1.0),
        declaration.START,
        declaration.LEAKAGE_STEP,
    ),
    run=_run,
    estimator="leakage",
    products=lambda settings: 0.15 * settings["iterations"] + 0.08 * settings["rank"],
)
