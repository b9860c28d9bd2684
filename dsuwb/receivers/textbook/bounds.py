"""The best filters that the true statistics allow. They are yardsticks, not receivers.

Each takes the statistics of one window and returns w at unit gain, shape (M,), or those of n windows and
returns shape (n, M). The columns of A are the interfering terms of the paper's equations (6) and (7).
"""

import numpy as np

from ...link.scenario import Scenario
from ...link.signal import Run, outputs_of
from ...link.statistics import Statistics
from ..declaration import Bound
from ..trace import Trace

_RANK_TOLERANCE = 1e-10
"""Singular values under this share of the largest are rounding errors, and the decorrelator drops them."""
_CYCLES_BETWEEN_SOLUTIONS = 0.01
"""A moving bound is solved this often. A straight line over this much of a turn errs by −66 dB at most."""


def _at_unit_gain(weights: np.ndarray, signature: np.ndarray) -> np.ndarray:
    return weights / np.vecdot(signature, weights).real[..., None]


def _whitened(signature: np.ndarray, interference: np.ndarray, noise_variance: float) -> np.ndarray:
    """(A Aᴴ + σ² I)⁻¹ p at unit gain. Leaving p pᴴ out of the covariance changes only the scale."""
    columns, adjoint, wanted = interference.mT, interference.conj(), signature[..., None]
    terms, window = interference.shape[-2:]
    if terms < window:  # Woodbury's identity then gives a smaller system.
        gram = adjoint @ columns + noise_variance * np.eye(terms)
        weights = wanted - columns @ np.linalg.solve(gram, adjoint @ wanted)
    else:
        weights = np.linalg.solve(columns @ adjoint + noise_variance * np.eye(window), wanted)
    return _at_unit_gain(weights[..., 0], signature)


def linear_mmse(statistics: Statistics) -> np.ndarray:
    """The filter with the highest SINR in the complex output y:

    w = R⁻¹p / (pᴴR⁻¹p),    R = p pᴴ + A Aᴴ + t tᴴ + σ² I,    for the tone t.
    """
    interference = np.concatenate([statistics.interference, statistics.tone[..., None, :]], axis=-2)
    return _whitened(statistics.signature, interference, statistics.noise_variance)


def widely_linear_mmse(statistics: Statistics) -> np.ndarray:
    """The filter with the highest SINR in Re y: the MMSE solution for the 2M real and imaginary parts.

    A real bit fills one of those dimensions. The tone, of unknown phase, fills two with half its power each,
    and the noise has variance σ²/2.
    """
    tone = statistics.tone[..., None, :] / np.sqrt(2)
    interference = np.concatenate([statistics.interference, tone, 1j * tone], axis=-2).view(float)
    weights = _whitened(statistics.signature.view(float), interference, statistics.noise_variance / 2)
    return weights.view(complex)


def decorrelator(statistics: Statistics) -> np.ndarray:
    """The filter that nulls every other symbol, whatever that does to the noise and the tone:

        w = the first column of P (PᴴP)⁻¹,    P = [p, A],    SINR = 1 / (σ² [(PᴴP)⁻¹]₁₁) without a tone.

    The pseudo-inverse stands in where P lacks full column rank. It still nulls all if p lies outside the span
    of A. If not, no filter can, and it gives the least-squares fit, which is the MMSE filter without noise.
    """
    columns = np.concatenate([statistics.signature[..., None, :], statistics.interference], axis=-2).mT
    weights = np.linalg.pinv(columns, rtol=_RANK_TOLERANCE)[..., 0, :].conj()
    return _at_unit_gain(weights, statistics.signature)


def _symbols_to_solve(bound: Bound, scenario: Scenario, checkpoints: np.ndarray) -> np.ndarray:
    """The symbols at which to solve: so close that the filter, less our carrier, moves in straight lines."""
    symbols = [np.array([0, scenario.symbols])]
    if scenario.change is not None:
        reach = scenario.neighbours + 2
        symbols.append(np.arange(-reach, reach + 1) + scenario.change.at)
    # A linear filter is blind to the other users' phases. A widely linear one follows them.
    cycles = scenario.doppler + (2 * abs(scenario.carrier_offset) if bound.solve is widely_linear_mmse else 0)
    if cycles:
        spacing = int(np.clip(_CYCLES_BETWEEN_SOLUTIONS / cycles, 1, scenario.symbols))
        symbols += [checkpoints, np.arange(0, scenario.symbols, spacing)]
    return np.unique(np.concatenate(symbols))


def bound_trace(bound: Bound, run: Run, checkpoints: np.ndarray) -> Trace:
    """The bound for the statistics in force: exact at the checkpoints, and interpolated between solutions.

    On a still link one filter stands for all.
    """
    if run.timeline is None or not run.moves:
        weights = bound.solve(run.statistics)
        return Trace(outputs_of(run.windows, weights), weights[None])
    solved, symbols = (
        _symbols_to_solve(bound, run.timeline.scenario, checkpoints),
        np.arange(len(run.bits) + 1),
    )
    parts = run.timeline.in_parts(solved, np.zeros_like(solved), run.timeline.scenario.window)
    at_rest = np.concatenate([bound.solve(part) for part in parts]) / run.carrier_at(solved)[:, None]
    shares, places = np.modf(np.interp(symbols, solved, np.arange(len(solved))))
    before, slopes = places.astype(int), np.diff(at_rest, axis=0, append=0)
    filters = (at_rest[before] + shares[:, None] * slopes[before]) * run.carrier_at(symbols)[:, None]
    return Trace(outputs_of(run.windows, filters[:-1]), filters[checkpoints])


MMSE = Bound(
    name="mmse",
    label="MMSE bound",
    summary="The linear MMSE filter, from the true statistics.",
    family="bound",
    solve=linear_mmse,
)

WL_MMSE = Bound(
    name="wl_mmse",
    label="WL-MMSE bound",
    summary="The widely linear MMSE filter: no filter has a higher SINR.",
    family="bound",
    line_style="dash_dot",
    from_paper=False,
    solve=widely_linear_mmse,
)

DECORRELATOR = Bound(
    name="decorrelator",
    label="Decorrelator",
    summary="The zero-forcing filter, from the true signatures. It ignores the noise and the tone.",
    family="bound",
    line_style="dotted",
    from_paper=False,
    solve=decorrelator,
)

SINGLE_USER = Bound(
    name="single_user",
    label="Single user",
    summary="The linear MMSE filter on the same channel, with no other user and no tone.",
    family="alone",
    solve=linear_mmse,
    alone=True,
)
