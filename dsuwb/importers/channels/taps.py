"""The transforms that bring each kind of data to the tap grid."""

import math

import numpy as np

from ...link.channel import RESPONSE_TAPS, windowed_sinc
from ...link.pulse import TAP_NS

SWEEP_OVERSAMPLING = 4
"""Samples in time for each frequency, which places a path to an eighth of its pulse's width."""
_SINC_REACH = 10
"""The sinc's zero crossings on either side. More are more exact, and slower."""
_MAX_LEAD_NS = 4
"""A longer rise would use up much of the receiver's default window of 10 ns."""
_LEAD_TOLERANCE = 0.05
"""Of a tap, so that samples 1.0016 ns apart get the same lead as samples 1 ns apart."""
_PHASE_SEED = 0


def lead_taps(half_pulse_ns: float) -> int:
    """The taps ahead of a path that the rise of its pulse covers."""
    return max(0, math.ceil(min(half_pulse_ns, _MAX_LEAD_NS) / TAP_NS - (1 + _LEAD_TOLERANCE)))


def resampled(responses: np.ndarray, starts: np.ndarray, spacing_ns: float, lead: int = 0) -> np.ndarray:
    """Band-limited to the narrower of the two grids, with tap ``lead`` on each response's sample ``starts``.

        g(k) = Σₙ h(n) sinc((nT − τ₀ − (k − lead) Δ) / max(T, Δ))

    T is the spacing, Δ the tap's, and τ₀ the start's time; the sinc has a Kaiser window. ``responses`` has
    shape (responses, samples), and the result (responses, at most RESPONSE_TAPS).
    """
    samples_a_tap, length = TAP_NS / spacing_ns, responses.shape[1]
    width = max(1, samples_a_tap)
    reach = math.ceil(_SINC_REACH * width)
    count = min(RESPONSE_TAPS, math.ceil((length - starts.min()) / samples_a_tap) + lead)
    places = (np.arange(count)[:, None] - lead) * samples_a_tap
    near = np.floor(places).astype(int) + np.arange(-reach, reach + 1)
    weights = windowed_sinc((near - places) / width, _SINC_REACH)
    padded = np.pad(responses, ((0, 0), (1, 1)))
    return np.array(
        [
            (row.take(start + 1 + near, mode="clip") * weights).sum(axis=1)
            for row, start in zip(padded, starts, strict=True)
        ]
    )


def transformed(sweeps: np.ndarray, band_ghz: tuple[float, float]) -> tuple[np.ndarray, float]:
    """The responses in time of sweeps with shape (responses, N), and the spacing of their samples in ns.

        h(τ) = Σₙ w(n) H(fₙ) exp(j 2π (fₙ − f_c) τ)

    w is a Hann window, whose sidelobes at −31 dB cannot pass for a first path, and f_c the frequency of
    point N // 2. τ covers one period, 1 / Δf, in SWEEP_OVERSAMPLING × N samples.
    """
    points = sweeps.shape[1]
    spectrum = np.zeros((len(sweeps), SWEEP_OVERSAMPLING * points), complex)
    spectrum[:, np.arange(points) - points // 2] = sweeps * np.hanning(points + 2)[1:-1]
    step_ghz = (band_ghz[1] - band_ghz[0]) / (points - 1)
    return np.fft.ifft(spectrum), 1 / (step_ghz * spectrum.shape[1])


def path_taps(delays_ns: np.ndarray, gains: np.ndarray) -> np.ndarray:
    """g(k) = Σᵢ aᵢ sinc(k − τᵢ / Δ) under a Kaiser window, shape (RESPONSE_TAPS,); τ counts from tap 0."""
    inside = (delays_ns >= 0) & (delays_ns < RESPONSE_TAPS * TAP_NS)
    places, gains = delays_ns[inside] / TAP_NS, gains[inside]
    taps = np.zeros(RESPONSE_TAPS + 2 * _SINC_REACH, complex)
    for offset in range(-_SINC_REACH + 1, _SINC_REACH + 1):
        near = places.astype(int) + offset
        np.add.at(taps, near + _SINC_REACH, gains * windowed_sinc(near - places, _SINC_REACH))
    return taps[_SINC_REACH:-_SINC_REACH]


def with_made_up_phases(magnitudes: np.ndarray, spacing_ns: float = TAP_NS) -> np.ndarray:
    """Uniform phases, the same on every reading. Samples within a tap share one, or they would cancel."""
    shared = max(1, round(TAP_NS / spacing_ns))
    turns = np.random.default_rng(_PHASE_SEED).random((len(magnitudes), -(-magnitudes.shape[1] // shared)))
    return magnitudes * np.exp(2j * np.pi * turns.repeat(shared, axis=1)[:, : magnitudes.shape[1]])
