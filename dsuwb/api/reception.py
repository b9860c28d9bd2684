"""A receiver on the caller's own samples."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..configuration.catalogue import Settings, parsed
from ..link.pulse import tap_count, window_length
from ..link.signal import windows_of
from ..planning.cases import estimation_of, own_settings
from ..receivers import REGISTRY, Receiver
from ..receivers.basis import code_basis
from ..receivers.observation import Observation
from ..receivers.side_information import SideInformation, sign_oracle
from ..settings import SettingError, quoted


@dataclass(frozen=True)
class Reception:
    """What a receiver made of an array of samples."""

    outputs: np.ndarray
    """y for each symbol, taken before that symbol's update."""
    bits: np.ndarray
    """The sign of Re y, as +1 and -1; 0 where the filter has diverged."""
    filter: np.ndarray
    """The last w, shape (M,)."""


def _vector(values: ArrayLike, name: str) -> np.ndarray:
    try:
        vector = np.ascontiguousarray(values, complex)
    except (ValueError, TypeError):
        raise SettingError(f"{name} takes an array of numbers.") from None
    if vector.ndim != 1 or not np.isfinite(vector).all() or not vector.any():
        raise SettingError(f"{name} takes a one-dimensional array of finite numbers that are not all zero.")
    return vector


def receive(
    samples: ArrayLike,
    code: ArrayLike,
    receiver: str = "wl_dd",
    settings: Mapping[str, object] | None = None,
    *,
    phase_reference: ArrayLike | None = None,
) -> Reception:
    """Run a receiver on chip-rate samples that start with the first symbol's first path.

    ``code`` is the real spreading code at any scale. ``settings`` may hold ``delay_spread_ns``, which sets
    the window M, and the receiver's and the estimator's settings. The paper's receivers expect a symbol to
    have about unit energy. Blind estimates have no phase of their own: they are aligned with
    ``phase_reference``, any rough idea of the signature of up to M samples. By default that is the code,
    which says that the first path arrives with phase zero.

    >>> code = np.array([1, 1, 1, -1, -1, 1, -1])
    >>> sent = np.tile([1, -1, -1, 1, 1], 20)
    >>> found = receive(np.kron(sent, code), code, settings={"delay_spread_ns": 0.125})
    >>> found.bits[:5].tolist()
    [1, -1, -1, 1, 1]
    """
    series = REGISTRY.get(receiver)
    if not isinstance(series, Receiver):
        names = ", ".join(name for name, series in REGISTRY.items() if isinstance(series, Receiver))
        raise SettingError(f"receiver takes one of {names}, not {quoted(receiver)}.")
    stream, chips, chosen = (
        _vector(samples, "samples"),
        _vector(code, "code"),
        Settings(parsed(settings or {})),
    )
    if chips.imag.any() or len(chips) < 2:
        raise SettingError("code takes two or more real chips.")
    if chosen["signature"] == "known":
        raise SettingError(
            "signature takes only blind here, since your samples come without a true one.", "signature"
        )
    taps = tap_count(chosen["delay_spread_ns"])
    window = window_length(len(chips), taps)
    reference = chips if phase_reference is None else _vector(phase_reference, "phase_reference")
    if len(stream) < window or len(reference) > window:
        raise SettingError(
            f"A window has M = {window} samples: samples needs that many, and phase_reference no more."
        )

    reference = np.pad(reference, (0, window - len(reference)))
    estimation = dict(estimation_of(chosen, series))
    basis = code_basis(chips.real / np.linalg.norm(chips), taps, str(estimation["estimator.basis"]))
    windows = windows_of(stream, len(chips), window)
    observation = Observation(
        windows=windows,
        basis=basis,
        checkpoints=np.array([len(windows)]),
        power=chosen["estimator.power"],
        borrowed=SideInformation(
            phase=basis.gains * (reference @ basis.rotation[:, : basis.live + 1]), sign=sign_oracle(reference)
        ),
    )
    trace = series.run(observation, own_settings(chosen, receiver, window))
    return Reception(trace.outputs, np.sign(np.nan_to_num(trace.outputs.real)).astype(int), trace.filters[-1])
