"""What a textbook sets beside CCM: the minimum-output-energy receiver, and two trained ones.

They are not from the paper. r, p̂ and w have shape (M,), and R has shape (M, M).
"""

from dataclasses import replace

import numpy as np

from ...core.compiled import kernel, step
from ...core.settings import Values
from .. import declaration
from ..algebra.layout import Hermitian, packed, scaled_identity, vectors
from ..algebra.matrix import product
from ..algebra.rls import update_inverse, update_solution
from ..algebra.vector import add, assign, energy, inner
from ..kernel_arrays import KernelArrays, kernel_arrays, load_signature, record, trace_of
from ..observation import Observation
from ..paper import ccm
from ..trace import Trace


@kernel
def _moe_rls(
    arrays: KernelArrays, weights: np.ndarray, inverse: Hermitian, workspace: np.ndarray, forgetting: float
) -> None:
    """The filter of least output power at unit gain on the estimated signature.

        w = R⁻¹ p̂ / (p̂ᴴ R⁻¹ p̂),   R = αⁱ δ I + Σ αⁱ⁻ʲ r rᴴ

    R⁻¹ follows the paper's (25). R holds our own signal too, so an error in either cancels some of it.
    """
    kappa, whitened = workspace[0], workspace[1]
    record(arrays, 0, weights)
    for symbol in range(len(arrays.windows)):
        window = arrays.windows[symbol]
        arrays.outputs[symbol] = inner(weights, window)
        update_inverse(inverse, kappa, window, 1.0, forgetting, symbol)
        load_signature(arrays, symbol + 1)
        product(whitened, inverse, arrays.signature)
        assign(weights, 1 / inner(arrays.signature, whitened).real, whitened)
        record(arrays, symbol + 1, weights)


@step
def _desired(training: np.ndarray, symbol: int, output: complex) -> float:
    """b: the training symbol while there is one, and then the decision sign(Re y) of the paper's (12)."""
    if symbol < len(training):
        return training[symbol]
    return -1.0 if output.real < 0 else 1.0


@kernel
def _trained_nlms(arrays: KernelArrays, weights: np.ndarray, training: np.ndarray, size: float) -> None:
    """Normalised least mean squares, from w = 0.

    w ← w + μ r (b − y)* / ‖r‖²
    """
    for symbol in range(len(arrays.windows)):
        window = arrays.windows[symbol]
        output = arrays.outputs[symbol] = inner(weights, window)
        error, window_energy = _desired(training, symbol, output) - output, energy(window)
        if window_energy > 0:
            add(weights, error.conjugate() * (size / window_energy), window)
        record(arrays, symbol + 1, weights)


@kernel
def _trained_rls(
    arrays: KernelArrays,
    weights: np.ndarray,
    training: np.ndarray,
    inverse: Hermitian,
    kappa: np.ndarray,
    forgetting: float,
) -> None:
    """Recursive least squares, from w = 0. It minimises αⁱ δ ‖w‖² + Σ αⁱ⁻ʲ |b − wᴴ r|².

    k = R⁻¹ r / (α + rᴴ R⁻¹ r),   w ← w + k (b − y)*,   R⁻¹ ← (R⁻¹ − k rᴴ R⁻¹) / α
    """
    for symbol in range(len(arrays.windows)):
        window = arrays.windows[symbol]
        output = arrays.outputs[symbol] = inner(weights, window)
        phi = update_inverse(inverse, kappa, window, 1.0, forgetting, symbol)
        update_solution(weights, kappa, phi, window, 1.0, complex(_desired(training, symbol, output)))
        record(arrays, symbol + 1, weights)


def _run_moe(observation: Observation, settings: Values) -> Trace:
    arrays, window = kernel_arrays(observation, "conventional"), observation.window
    weights, inverse = (
        packed(ccm.matched_filter(observation, 1)),
        scaled_identity(window, 1 / settings["delta"]),
    )
    _moe_rls(arrays, weights, inverse, vectors(2, window), settings["forgetting"])
    return trace_of(observation, arrays)


def _training(observation: Observation) -> np.ndarray:
    assert observation.borrowed.training is not None
    return np.array(observation.borrowed.training, float)  # A read-only view would be compiled afresh.


def _run_nlms(observation: Observation, settings: Values) -> Trace:
    arrays = kernel_arrays(observation, None)
    _trained_nlms(arrays, vectors(observation.window), _training(observation), settings["step"])
    return trace_of(observation, arrays)


def _run_rls(observation: Observation, settings: Values) -> Trace:
    arrays, window = kernel_arrays(observation, None), observation.window
    inverse = scaled_identity(window, 1 / settings["delta"])
    _trained_rls(
        arrays, vectors(window), _training(observation), inverse, vectors(window), settings["forgetting"]
    )
    return trace_of(observation, arrays)


MOE_RLS = declaration.Receiver(
    name="moe_rls",
    label="MOE-RLS",
    summary="Blind: the least output energy at unit gain on the estimated signature.",
    family="moe",
    from_paper=False,
    settings=(declaration.forgetting(0.9998), declaration.DELTA),
    run=_run_moe,
    estimator="conventional",
    products=lambda _: 2.2,
)

TRAINED_NLMS = declaration.Receiver(
    name="trained_nlms",
    label="Trained NLMS",
    summary="Normalised LMS on known symbols, and then on its own decisions.",
    family="trained",
    line_style="dotted",
    from_paper=False,
    settings=(
        declaration.TRAINING,
        declaration.step_size(0.5, help="The share of each error that NLMS corrects."),
    ),
    run=_run_nlms,
    estimator=None,
    trained=True,
    products=lambda _: 0.2,
)

TRAINED_RLS = declaration.Receiver(
    name="trained_rls",
    label="Trained RLS",
    summary="Least squares on known symbols, and then on its own decisions.",
    family="trained",
    from_paper=False,
    settings=(declaration.TRAINING, declaration.forgetting(0.9998), replace(declaration.DELTA, default=0.5)),
    run=_run_rls,
    estimator=None,
    trained=True,
    products=lambda _: 1.8,
)
