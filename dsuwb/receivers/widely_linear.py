"""A widely linear, decision-directed blind receiver. It is not from the paper.

BPSK is real, so Re r and Im r are 2M real observations of real bits. At growing intervals the receiver
decides all the bits it has kept again, takes their share out of the windows, and whitens what is left.
A complex vector appears here as its interleaved real and imaginary parts, for which the plain inner
product is Re w^H r.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..link.signal import outputs_of
from ..settings import Number, Values
from . import family
from .observation import Observation, Trace

_FIRST_REFRESH = 16
_MAX_ROUNDS = 3
_SETTLED = 0.004
"""Decisions have settled when a round changes less than this share of them."""
_AGREED = 0.9
"""Two filters follow the same user when their decisions correlate this well."""
_CHECK_GROWTH = 3.0
"""A confirmed lock is checked again once the run is this many times as long."""
_SPARE_DIRECTIONS = 8
_MAX_LEVERAGE = 0.9


@dataclass(frozen=True)
class _Kept:
    windows: np.ndarray
    """Shape (n, 2M)."""
    second_moment: np.ndarray

    def decide(self, weights: np.ndarray) -> np.ndarray:
        return np.copysign(1.0, self.windows @ weights)


@dataclass(frozen=True)
class _Fit:
    weights: np.ndarray
    signature: np.ndarray
    directions: np.ndarray
    """Shape (2M, some): the strongest interference, from which the next fit starts its search."""


def refresh_times(symbols: int, window: int, growth: float) -> list[int]:
    """After how many symbols the filter is made anew. Past 6M windows it gains little, so less often."""
    times = [_FIRST_REFRESH]
    while times[-1] <= symbols:
        times.append(math.ceil(times[-1] * growth ** (1 if times[-1] < 6 * window else 2)))
    return times[:-1]


def _acquire(kept: _Kept, basis: np.ndarray) -> np.ndarray:
    """A filter from second-order statistics alone: the subspace estimate and its minimum-variance filter."""
    count, parts = len(kept.windows), kept.second_moment
    covariance = parts[::2, ::2] + parts[1::2, 1::2] + 1j * (parts[1::2, ::2] - parts[::2, 1::2])
    level = np.trace(covariance).real / len(covariance) * np.eye(len(covariance))
    inverse = np.linalg.inv(covariance + level * (10 / count + 0.02))
    whitened = inverse @ basis
    signature = basis @ np.linalg.eigh(whitened.conj().T @ inverse @ whitened)[1][:, 0]
    weights = np.linalg.solve(covariance + level * (60 / count), signature)
    outputs = kept.windows.view(complex) @ weights.conj()
    return (weights * np.exp(0.5j * np.angle(outputs @ outputs))).view(float)


def _strongest(covariance: np.ndarray, guess: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Leading eigenvalues and eigenvectors, by subspace iteration from a guess that is nearly right."""
    subspace = np.linalg.qr(covariance @ (covariance @ guess))[0]
    powers, mixes = np.linalg.eigh(subspace.T @ covariance @ subspace)
    return powers[::-1], subspace @ mixes[:, ::-1]


def _count_above_noise(powers: np.ndarray, total: float, count: int, size: int) -> tuple[int, float]:
    """How many eigenvalues pass the largest that noise alone gives (Marchenko-Pastur), and the noise power."""
    taken = np.arange(min(len(powers), 2 * count // 3, size - 1) + 1)
    left = np.maximum(total - np.append(0, powers.cumsum())[taken], 1e-12 * total)
    noises = left / ((size - taken) * (1 - taken / count))
    edges = (1 + math.sqrt(size / count)) ** 2 * noises
    passing = np.flatnonzero(powers[: len(taken) - 1] > edges[1:])
    strong = passing[-1] + 1 if len(passing) else 0
    return strong, noises[strong]


def _fit(
    kept: _Kept, decisions: np.ndarray, directions: np.ndarray, basis: np.ndarray
) -> tuple[_Fit, np.ndarray]:
    """The filter for these decisions, and the decisions that it suggests in their place."""
    count, size = kept.windows.shape
    mean = decisions @ kept.windows / count
    covariance = kept.second_moment - np.outer(mean, mean)
    newest = kept.windows[-_SPARE_DIRECTIONS // 2 :].T
    powers, directions = _strongest(covariance, np.hstack([directions, newest])[:, :size])
    strong, noise = _count_above_noise(powers, np.trace(covariance), count, size)

    # Weighted least squares in the code's basis, with all weaker directions taken as white noise.
    above, shrink = directions[:, :strong], 1 - noise / powers[:strong]
    whitened_basis = basis - (above * shrink) @ (above.T @ basis)
    channel = np.linalg.solve(basis.T @ whitened_basis, mean @ whitened_basis)
    signature, weights = basis @ channel, whitened_basis @ channel
    weights /= weights @ signature

    # A window helps to shape the filter, which then tends to confirm its decision, right or wrong.
    # Dividing by one minus its leverage gives the output that the other windows alone would produce.
    spread = kept.windows @ above - np.outer(decisions, mean @ above)
    leverages = np.minimum(spread**2 @ (shrink / powers[:strong]) / count + 1 / count, _MAX_LEVERAGE)
    outputs = decisions + (kept.windows @ weights - decisions) / (1 - leverages)
    return _Fit(weights, signature, directions[:, : strong + _SPARE_DIRECTIONS]), np.copysign(1.0, outputs)


def _refit(kept: _Kept, decisions: np.ndarray, fit: _Fit, basis: np.ndarray) -> _Fit:
    for _ in range(_MAX_ROUNDS):
        previous = decisions
        fit, decisions = _fit(kept, previous, fit.directions, basis)
        if np.count_nonzero(decisions != previous) < _SETTLED * len(decisions):
            break
    return fit


def _fits(observation: Observation, times: list[int], memory: int) -> list[_Fit]:
    """The first fit is the code itself; then one for each refresh, from the windows before it alone."""
    basis = observation.basis.rotation[:, : observation.basis.live]
    real_basis = np.kron(basis, np.eye(2))
    code = observation.basis.first_signature.astype(complex).view(float)
    fits = [_Fit(code / (code @ code), code, np.zeros((len(code), 0)))]
    next_check = 0.0
    for time in times:
        windows = np.ascontiguousarray(observation.windows[max(0, time - memory) : time]).view(float)
        kept, fit = _Kept(windows, windows.T @ windows / len(windows)), fits[-1]
        if np.trace(kept.second_moment) > 0:  # Silence teaches nothing.
            decisions = kept.decide(fit.weights)
            # Decisions confirm themselves, also another user's. The code's subspace says whose they are.
            if time >= next_check:
                acquired = kept.decide(_acquire(kept, basis))
                if abs(acquired @ decisions) < _AGREED * len(decisions):
                    decisions = acquired
                elif time > observation.window:
                    next_check = _CHECK_GROWTH * time
            fit = _refit(kept, decisions, fit, real_basis)
        fits.append(fit)
    return fits


def _run(observation: Observation, settings: Values) -> Trace:
    windows = observation.windows
    times = refresh_times(len(windows), observation.window, settings["growth"])
    fits = _fits(observation, times, settings["memory"])
    signatures = np.array([fit.signature for fit in fits]).view(complex)
    signs = np.array([[observation.sign_of(signature)] for signature in signatures])
    filters = signs * np.array([fit.weights for fit in fits]).view(complex)

    spans = zip([0, *times], [*times, len(windows)], filters, strict=True)
    outputs = np.concatenate([outputs_of(windows[start:stop], weights) for start, stop, weights in spans])
    in_force = np.searchsorted(times, observation.checkpoints, side="right")
    return Trace(outputs, filters[in_force], (signs * signatures)[in_force])


WL_DD = family.Receiver(
    name="wl_dd",
    label="WL-DD",
    summary="Widely linear and decision-directed; not from the paper.",
    family="wl",
    from_paper=False,
    settings=(
        Number(
            name="growth",
            label="Refresh growth",
            help="The filter is made anew when the run has grown by this factor.",
            default=1.4,
            low=1.05,
            high=4,
            span=(1.05, 2),
            step=0.05,
        ),
        Number(
            name="memory",
            label="Windows kept",
            help="It learns from this many of the latest symbols.",
            default=3000,
            low=50,
            high=5000,
            whole=True,
            scale="log",
        ),
    ),
    run=_run,
    estimator=None,
    products=lambda settings: 7 / math.log(settings["growth"]),
)
