"""What the paper's receivers share: start filters, the NSG step and the constrained solution.

All of them minimise the constant-modulus cost of y = wᴴ r, with w = T w̄, under one constraint:

    J = E[(|y|² − 1)²] / 2        (15)
    wᴴ p̂ = v                      (14)
"""

import math

import numpy as np

from ...core.compiled import step
from ...core.settings import Values
from ..algebra.layout import packed
from ..algebra.vector import add, assign, energy, inner, squared
from ..observation import Observation

# Below this share of its energy, a window has no part left that the constraint lets a step use.
_NEGLIGIBLE = 1e-12


def matched_filter(observation: Observation, v: float) -> np.ndarray:
    """v p̂ / ‖p̂‖² before any symbol has arrived, in the kernels' coordinates."""
    basis, signature = observation.basis, observation.known_signature
    if signature is None:
        signature = basis.first_signature
    return v * (signature @ basis.rotation) / np.vdot(signature, signature).real


def start_filter(observation: Observation, settings: Values) -> np.ndarray:
    """A full-rank receiver's first w, packed."""
    if settings["start"] == "signature":
        return packed(matched_filter(observation, settings["v"]))
    return packed(observation.basis.rotation.sum(axis=0))


def start_pair(observation: Observation, settings: Values) -> tuple[np.ndarray, np.ndarray]:
    """Table I's T = [I 0]ᵀ and w̄ = (1, ..., 1), or the signature as the only column in use. Both packed."""
    columns = observation.basis.rotation[: settings["rank"]].astype(complex)
    reduced = np.ones(settings["rank"])
    if settings["start"] == "signature":
        matched = matched_filter(observation, settings["v"])
        reduced = np.eye(1, len(reduced))[0] * np.linalg.norm(matched)
        columns[0] = matched / reduced[0]
    return packed(columns), packed(reduced)


@step
def gram(window: np.ndarray, signature: np.ndarray) -> tuple[float, float, complex]:
    """‖r‖², ‖p̂‖² and p̂ᴴ r."""
    return energy(window), energy(signature), inner(signature, window)


@step
def nsg_factors(
    output: complex, gain: complex, products: tuple[float, float, complex], size: float, v: float
) -> tuple[complex, complex]:
    """The normalised step of (33) and (37), as the factors a and b in w ← w + a r + b p̂.

        A₁ = ‖r‖² − |p̂ᴴ r|² / ‖p̂‖²
        a = μ y* (1 − |y|) / (|y| A₁)
        b = (v − p̂ᴴ w − a p̂ᴴ r) / ‖p̂‖²

    a moves |y| a share μ of the way to 1, and b restores the constraint. ``output`` is y = wᴴ r, ``gain`` is
    wᴴ p̂, ``products`` come from :func:`gram`, and ``size`` is μ.
    """
    window_energy, signature_energy, overlap = products
    modulus, inverse_energy = math.sqrt(squared(output)), 1 / signature_energy
    free_energy = window_energy - squared(overlap) * inverse_energy
    on_window = 0j
    if modulus > 0 and free_energy > _NEGLIGIBLE * window_energy:
        on_window = output.conjugate() * (size * (1 - modulus) / (modulus * free_energy))
    return on_window, (v - gain.conjugate() - on_window * overlap) * inverse_energy


@step
def nsg_step(weights: np.ndarray, window: np.ndarray, signature: np.ndarray, size: float, v: float) -> None:
    """(37), on w̄, Tᴴ r and Tᴴ p̂ of shape (D,), or on w, r and p̂ for a full-rank filter."""
    output, gain = inner(weights, window), inner(weights, signature)
    on_window, on_signature = nsg_factors(output, gain, gram(window, signature), size, v)
    add(weights, on_window, window)
    add(weights, on_signature, signature)


@step
def constrain(
    weights: np.ndarray, unconstrained: np.ndarray, whitened: np.ndarray, signature: np.ndarray, v: complex
) -> None:
    """The least-squares filter with wᴴ p = v: (51) with (53), and (47) with (48).

        w = R⁻¹ (d − λ p / 2),   λ = 2 ((dᴴ R⁻¹ p − v) / (pᴴ R⁻¹ p))*

    ``unconstrained`` is R⁻¹ d and ``whitened`` is R⁻¹ p, both of the shape of w.
    """
    multiplier = (v.conjugate() - inner(signature, unconstrained)) * (1 / inner(signature, whitened).real)
    assign(weights, multiplier, whitened)
    add(weights, 1.0, unconstrained)
