"""From the arrays that a caller hands to ``receive`` to the one stream that they stand for."""

import numpy as np
from numpy.typing import ArrayLike

from ...core.settings import SettingError
from ...link.pulse import window_length
from .stream import RecordedStream, Tuning

_CLEAR = 8.0
"""Outputs of this clarity (an SINR of 6 dB) are a signal, and no other reading of the samples is tried."""
_CLEARER = 2.0
"""Of two readings that both lock, one must be clearer by this factor."""
_FITS = 0.2
"""A code of ±1 leaves half of a signal that is switched off and on unexplained, and little of its own."""


def _vector(values: ArrayLike, name: str) -> np.ndarray:
    try:
        vector = np.ascontiguousarray(values, complex)
    except (ValueError, TypeError):
        raise SettingError(f"{name} takes an array of numbers.") from None
    if name == "samples" and vector.shape[1:] == (2,) and not vector.imag.any():
        vector = vector.real @ np.array([1, 1j])
    if vector.ndim != 1 or not np.isfinite(vector).all():
        raise SettingError(f"{name} takes a one-dimensional array of finite numbers.")
    if name != "samples" and not vector.any():
        raise SettingError(f"{name} takes numbers that are not all zero.")
    return vector


def _codes(code: ArrayLike) -> list[np.ndarray]:
    """At unit norm, the likelier first: zeros and ones stand for −1 and +1, or else for off and on."""
    chips = _vector(code, "code")
    if chips.imag.any() or len(chips) < 2:
        raise SettingError("code takes two or more real chips.")
    plain = chips.real / np.abs(chips).max()
    readings = [2 * plain - 1, plain] if set(plain) == {0, 1} else [plain]
    return [reading / np.linalg.norm(reading) for reading in readings]


def _streams(samples: ArrayLike, window: int) -> list[np.ndarray]:
    """Real numbers may be a real signal, or I and Q in turn."""
    stream = _vector(samples, "samples")
    streams = [stream]
    if np.ndim(samples) == 1 and not np.iscomplexobj(samples) and len(stream) >= 2 * window:
        streams.append(stream.real[: len(stream) // 2 * 2].copy().view(complex))
    if np.asarray(samples).dtype.kind == "u":  # An unsigned converter puts zero in the middle of its range.
        streams = [reading - reading.mean() for reading in streams]
    return streams


def read_stream(
    samples: ArrayLike, code: ArrayLike, taps: int, phase_reference: ArrayLike | None, tuning: Tuning
) -> RecordedStream:
    """The reading of the samples and the code that locks; the plainest if none does."""
    _vector(samples, "samples")
    codes = _codes(code)
    window = window_length(len(codes[0]), taps)
    streams = _streams(samples, window)
    reference = None if phase_reference is None else _vector(phase_reference, "phase_reference")
    if len(streams[0]) < window or (reference is not None and len(reference) > window):
        raise SettingError(
            f"A window has M = {window} samples: samples needs that many, and phase_reference no more."
        )
    if reference is not None:
        reference = np.pad(reference / np.abs(reference).max(), (0, window - len(reference)))

    def read(stream: np.ndarray) -> RecordedStream:
        first = RecordedStream(stream, codes[0], taps, reference, tuning)
        if first.misfit < _FITS or len(codes) == 1:
            return first
        second = RecordedStream(stream, codes[1], taps, reference, tuning)
        return second if second.misfit < first.misfit else first

    plain = read(streams[0])
    is_in_step = plain.start is not None and 0 <= plain.start <= window - plain.chips
    if len(streams) == 1 or (is_in_step and plain.clarity > _CLEAR):
        return plain
    paired = read(streams[1])
    if paired.clarity > _CLEARER * plain.clarity:
        return paired
    if plain.locked and not is_in_step and _CLEARER * paired.clarity > plain.clarity:
        raise SettingError(
            "samples holds real numbers, and the code is found in them both as a real signal and as I and Q "
            "in turn. For I and Q, pass samples[0::2] + 1j * samples[1::2]; for a real signal, samples + 0j."
        )
    return plain
