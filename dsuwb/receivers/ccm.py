"""What the paper's receivers share: the NSG step, the constrained solution, start filters and recording."""

import math
from typing import NamedTuple

import numpy as np

from ..compiled import step
from ..settings import Values
from .algebra.layout import packed, unpacked, vectors
from .algebra.vector import add, assign, copy, energy, inner, multiply, squared
from .observation import Observation
from .trace import Trace

# Below this share of its energy, a window has no part left that the constraint lets a step use.
_NEGLIGIBLE = 1e-12


class Feed(NamedTuple):
    """A kernel's inputs and the room for its results, all in the kernels' coordinates."""

    windows: np.ndarray
    history: np.ndarray
    """The channel estimate after each symbol; empty for a receiver that makes its own."""
    gains: np.ndarray
    signature: np.ndarray
    slots: np.ndarray
    """For each count of symbols, the row in which to record, or -1."""
    outputs: np.ndarray
    filters: np.ndarray
    coordinates: np.ndarray
    columns: np.ndarray


def feed_for(observation: Observation, estimator: str | None, rank: int = 0) -> Feed:
    symbols, window = observation.windows.shape
    points, short = len(observation.checkpoints), len(observation.basis.gains)
    slots = np.full(symbols + 1, -1)
    slots[observation.checkpoints] = np.arange(points)
    makes_its_own = estimator is None and observation.known_signature is None
    return Feed(
        windows=observation.rotated_windows,
        history=vectors(0, short) if makes_its_own else observation.history_for(estimator or "known"),
        gains=packed(observation.basis.gains),
        signature=vectors(short),
        slots=slots,
        outputs=np.empty(symbols, complex),
        filters=vectors(points, window),
        coordinates=vectors(points, short),
        columns=vectors(points, rank if observation.record_columns else 0, window),
    )


def trace_of(observation: Observation, feed: Feed, ranks: np.ndarray | None = None) -> Trace:
    coordinates = feed.history[observation.checkpoints] if len(feed.history) else feed.coordinates
    return Trace(
        outputs=feed.outputs,
        filters=observation.unrotated(feed.filters),
        signatures=observation.signatures_of(coordinates),
        coordinates=unpacked(coordinates, len(observation.basis.gains)),
        columns=observation.unrotated(feed.columns) if feed.columns.size else None,
        ranks=ranks,
    )


def matched_filter(observation: Observation, v: float) -> np.ndarray:
    """v p_hat / |p_hat|^2 before any symbol has arrived, in the kernels' coordinates."""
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
    """Table I's T = [I 0]^T and w_bar = ones; or the signature as the only column in use. Both packed."""
    columns = observation.basis.rotation[: settings["rank"]].astype(complex)
    reduced = np.ones(settings["rank"])
    if settings["start"] == "signature":
        matched = matched_filter(observation, settings["v"])
        reduced = np.eye(1, len(reduced))[0] * np.linalg.norm(matched)
        columns[0] = matched / reduced[0]
    return packed(columns), packed(reduced)


@step
def load_signature(feed: Feed, symbols: int) -> None:
    """Set ``feed.signature`` to p_hat = C h_hat after so many symbols."""
    multiply(feed.signature, feed.gains, feed.history[symbols])


@step
def record(feed: Feed, symbols: int, weights: np.ndarray) -> None:
    if feed.slots[symbols] >= 0:
        copy(feed.filters[feed.slots[symbols]], weights)


@step
def record_columns(feed: Feed, symbols: int, columns: np.ndarray) -> None:
    if feed.slots[symbols] >= 0:
        for index in range(feed.columns.shape[1]):
            copy(feed.columns[feed.slots[symbols], index], columns[index])


@step
def nsg_direction(
    weights: np.ndarray, window: np.ndarray, signature: np.ndarray, size: float, v: float
) -> tuple[complex, complex]:
    """The normalised step of Section IV-A, as its factors on the window and on the signature.

    The first moves |y| a share ``size`` of the way to 1; the second restores the constraint.
    """
    output = inner(weights, window)
    modulus, inverse_energy = math.sqrt(squared(output)), 1 / energy(signature)
    overlap, window_energy = inner(signature, window), energy(window)
    free_energy = window_energy - squared(overlap) * inverse_energy  # The paper's A_1.
    on_window = 0j
    if modulus > 0 and free_energy > _NEGLIGIBLE * window_energy:
        on_window = output.conjugate() * (size * (1 - modulus) / (modulus * free_energy))
    return on_window, (v - inner(signature, weights) - on_window * overlap) * inverse_energy


@step
def nsg_step(weights: np.ndarray, window: np.ndarray, signature: np.ndarray, size: float, v: float) -> None:
    on_window, on_signature = nsg_direction(weights, window, signature, size, v)
    add(weights, on_window, window)
    add(weights, on_signature, signature)


@step
def constrain(
    weights: np.ndarray, free: np.ndarray, whitened: np.ndarray, signature: np.ndarray, v: complex
) -> None:
    """w = R^-1 (d - lambda p / 2) with w^H p = v, from ``free`` = R^-1 d and ``whitened`` = R^-1 p."""
    multiplier = (v.conjugate() - inner(signature, free)) * (1 / inner(signature, whitened).real)
    assign(weights, multiplier, whitened)
    add(weights, 1 + 0j, free)


@step
def follow_solution(
    solution: np.ndarray, kappa: np.ndarray, phi: float, window: np.ndarray, weight: float, target: complex
) -> None:
    """Keep R^-1 d current, in O(M), as R gains weight r r^H and d gains target r."""
    add(solution, phi * (target - weight * inner(window, solution)), kappa)
