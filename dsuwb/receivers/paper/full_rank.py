"""The RAKE, and the full-rank CCM receivers: the paper's updates of w̄ with T = I.

The paper only cites these baselines. r, p̂ and w have shape (M,), and R_y has shape (M, M).
"""

import numpy as np

from ...core.compiled import kernel
from ...core.settings import Values
from .. import declaration
from ..algebra.layout import Hermitian, scaled_identity, vectors
from ..algebra.matrix import product
from ..algebra.rls import update_inverse, update_solution
from ..algebra.vector import inner, squared
from ..kernel_arrays import KernelArrays, kernel_arrays, load_signature, record, trace_of
from ..observation import Observation
from ..trace import Trace
from . import ccm
from .ccm import constrain, nsg_step


@kernel
def _rake(arrays: KernelArrays) -> None:
    """Maximal-ratio combining, as in Section VII: w = p̂ from (26), and y = p̂ᴴ r."""
    for symbol in range(len(arrays.windows) + 1):
        load_signature(arrays, symbol)
        record(arrays, symbol, arrays.signature)
        if symbol < len(arrays.windows):
            arrays.outputs[symbol] = inner(arrays.signature, arrays.windows[symbol])


@kernel
def _full_nsg(arrays: KernelArrays, weights: np.ndarray, size: float, v: float) -> None:
    """Table I's NSG version with T = I: one step (37) a symbol, w ← w − y* μ A₂ − A₃ p̂."""
    record(arrays, 0, weights)
    for symbol in range(len(arrays.windows)):
        # Row 1, pre-adaptation.
        window = arrays.windows[symbol]
        arrays.outputs[symbol] = inner(weights, window)
        load_signature(arrays, symbol + 1)
        # Row 2, adaptation.
        nsg_step(weights, window, arrays.signature, size, v)
        record(arrays, symbol + 1, weights)


@kernel
def _full_rls(
    arrays: KernelArrays,
    weights: np.ndarray,
    inverse: Hermitian,
    workspace: np.ndarray,
    forgetting: float,
    v: float,
) -> None:
    """Table I's RLS version with T = I, so without its row 2.

    R_y = αⁱ δ I + Σ αⁱ⁻ʲ |y|² r rᴴ,   d = Σ αⁱ⁻ʲ y* r,   w = R_y⁻¹ (d − λ p̂ / 2)      (51)
    """
    kappa, unconstrained, whitened = workspace[0], workspace[1], workspace[2]
    record(arrays, 0, weights)
    for symbol in range(len(arrays.windows)):
        # Row 1, pre-adaptation.
        window = arrays.windows[symbol]
        output = arrays.outputs[symbol] = inner(weights, window)
        phi = update_inverse(inverse, kappa, window, squared(output), forgetting, symbol)
        update_solution(unconstrained, kappa, phi, window, squared(output), output.conjugate())
        load_signature(arrays, symbol + 1)
        # Row 3, adaptation of the filter.
        product(whitened, inverse, arrays.signature)
        constrain(weights, unconstrained, whitened, arrays.signature, complex(v))
        record(arrays, symbol + 1, weights)


def _run_rake(observation: Observation, _: Values) -> Trace:
    arrays = kernel_arrays(observation, "conventional")
    _rake(arrays)
    return trace_of(observation, arrays)


def _run_nsg(observation: Observation, settings: Values) -> Trace:
    arrays = kernel_arrays(observation, "leakage", leakage_step=settings["leakage_step"])
    _full_nsg(arrays, ccm.start_filter(observation, settings), settings["step"], settings["v"])
    return trace_of(observation, arrays)


def _run_rls(observation: Observation, settings: Values) -> Trace:
    arrays = kernel_arrays(observation, "conventional")
    inverse = scaled_identity(observation.window, 1 / settings["delta"])
    weights, workspace = ccm.start_filter(observation, settings), vectors(3, observation.window)
    _full_rls(arrays, weights, inverse, workspace, settings["forgetting"], settings["v"])
    return trace_of(observation, arrays)


RAKE = declaration.Receiver(
    name="rake",
    label="RAKE",
    summary="The estimated signature as a matched filter; it suppresses nothing.",
    family="rake",
    run=_run_rake,
    estimator="conventional",
    products=lambda _: 0.2,
)

FULL_NSG = declaration.Receiver(
    name="full_nsg",
    label="Full-rank NSG",
    summary="Normalised stochastic gradient on all M taps.",
    family="full",
    line_style="dotted",
    settings=(
        declaration.step_size(0.025),
        declaration.constraint(1.0),
        declaration.START,
        declaration.LEAKAGE_STEP,
    ),
    run=_run_nsg,
    estimator="leakage",
    products=lambda _: 0.3,
)

FULL_RLS = declaration.Receiver(
    name="full_rls",
    label="Full-rank RLS",
    summary="Recursive least squares on all M taps.",
    family="full",
    settings=(
        declaration.constraint(1.0),
        declaration.forgetting(0.9998),
        declaration.DELTA,
        declaration.START,
    ),
    run=_run_rls,
    estimator="conventional",
    products=lambda _: 2.4,
)
