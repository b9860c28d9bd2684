"""The one place where a simulated run's truth is turned into what a receiver may borrow."""

from dataclasses import replace

import numpy as np

from ..core.settings import Values
from ..link.scenario import Scenario
from ..link.signal import Run, windows_of
from .basis import CodeBasis, code_basis
from .estimators.start import strongest_chip
from .front_end import BlindFrontEnd, estimated_amplitudes
from .observation import Observation, SideInformation, sign_oracle
from .synchroniser.tracker import FIRST_REFRESH
from .widely_linear.receiver import WL_DD


def _phase_reference(basis: CodeBasis, response: np.ndarray, kind: str, strongest: int) -> np.ndarray:
    """The g, in the code's basis, to which an estimate is turned so that gᴴĥ > 0.

    For ``ideal`` that is Cᴴp. The others give one tap or one chip of the estimate its true phase.
    ``response`` is h, shape (L,) or (symbols + 1, L). The length of g plays no part.
    """
    truth = basis.coordinates(response) if response.ndim == 1 else response @ basis.to_coordinates.T
    if kind == "ideal":
        return basis.gains**2 * truth
    if kind == "first_tap":
        reader = basis.to_coordinates[:, 0] / np.linalg.norm(basis.to_coordinates[:, 0])
    else:
        reader = basis.to_chips[0 if kind == "first_chip" else strongest]
    return reader * np.exp(1j * np.angle(truth @ reader))[..., None]


def _amplitudes(windows: np.ndarray, basis: CodeBasis, plain_link: bool) -> np.ndarray:
    """Our amplitude at each symbol, as ``wl_dd`` estimates it at its default settings with nothing lent."""
    observation = Observation(windows, basis, np.arange(len(windows) + 1), power=0, plain_link=plain_link)
    signatures = WL_DD.run(observation, {own.name: own.default for own in WL_DD.settings}).signatures
    assert signatures is not None
    return estimated_amplitudes(windows, signatures, FIRST_REFRESH)


def _lent(run: Run, basis: CodeBasis, estimation: Values, strongest: int) -> SideInformation:
    """What ``sync=borrowed`` lends, as it holds for windows that are turned back by the true carrier."""
    response, signature = run.response, run.statistics.signature
    if run.channel_moves:
        symbols = np.arange(len(run.bits) + 1)
        carrier = run.carrier_at(symbols)[:, None]
        response, signature = run.response_at(symbols) / carrier, run.signature_at(symbols) / carrier
    return SideInformation(
        phase=_phase_reference(basis, response, estimation["estimator.phase"], strongest),
        sign=sign_oracle(signature),
        signature=signature if estimation["signature"] == "known" else None,
        training=run.bits[: estimation["training"]].copy() if "training" in estimation else None,
    )


def observe(scenario: Scenario, run: Run, estimation: Values, checkpoints: np.ndarray) -> Observation:
    """``estimation`` holds the values of ESTIMATOR_SETTINGS, and ``training`` for a trained receiver.

    With ``sync=blind`` nothing is lent, and the windows start with the stream until a front end moves them.
    """
    basis = code_basis(run.code, scenario.taps, estimation["estimator.basis"])
    amplitudes = None
    if scenario.blind:
        windows = windows_of(run.samples, scenario.spreading_gain, scenario.window)[: scenario.symbols]
        borrowed = SideInformation()
    else:
        windows = run.windows
        if scenario.carrier_offset:
            windows = windows / run.carrier_at(np.arange(len(windows)))[:, None]
        if estimation["amplitude"] == "estimated":
            amplitudes = _amplitudes(windows, basis, scenario.is_plain)
            windows = windows / amplitudes[:-1, None]
        moves_start = estimation["estimator.start"] == "strongest_path"
        searches = moves_start or estimation["estimator.phase"] == "strongest_chip"
        strongest = strongest_chip(windows, basis, estimation["estimator.power"]) if searches else 0
        basis = basis.starting_at(strongest) if moves_start else basis
        borrowed = _lent(run, basis, estimation, strongest)
        if amplitudes is not None and borrowed.signature is not None:
            # The windows are meant to hold our signal at unit norm, so only the signature's shape is lent.
            size = np.linalg.norm(borrowed.signature, axis=-1, keepdims=True)
            borrowed = replace(borrowed, signature=borrowed.signature / size)
    power = estimation["estimator.power"]
    return Observation(windows, basis, checkpoints, power, borrowed, scenario.is_plain, amplitudes=amplitudes)


def blind_front_end(scenario: Scenario, run: Run) -> BlindFrontEnd:
    """The run's synchroniser. It is given the samples and the code, and of the scenario only lengths."""
    return BlindFrontEnd(run.samples, code_basis(run.code, scenario.taps, "taps"), scenario.symbols)
