"""One run: the received stream, and the true statistics that only bounds and metrics may see."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .pulse import CHIP_NS, chip_sampler
from .scenario import Purpose, Scenario, random_stream

TONE_OFFSET_GHZ = 0.023
_TONE_RADIANS_PER_CHIP = 2 * math.pi * TONE_OFFSET_GHZ * CHIP_NS

# Bits drawn for the time before symbol 0. Fixed above any G, so that the delay spread moves no bit.
_LEAD_BITS = 64


@dataclass(frozen=True)
class Statistics:
    """A window is b ``signature`` + (random bits) ``interference`` + (random phase) ``tone`` + noise."""

    signature: np.ndarray
    """p, shape (M,). It has unit norm unless the users have equal transmit power."""
    interference: np.ndarray
    """Shape (terms, M): what every other symbol, ours or another user's, leaves in the window."""
    sources: np.ndarray
    """Shape (terms, 2): each term's user (0 is ours), and its symbol relative to the window's."""
    tone: np.ndarray
    """Shape (M,); zeros without a tone."""
    noise_variance: float


@dataclass(frozen=True)
class Run:
    samples: np.ndarray
    """The chip-rate stream. Window i is samples i Nc to i Nc + M - 1."""
    code: np.ndarray
    bits: np.ndarray
    """The desired user's, as +-1, shape (symbols,)."""
    response: np.ndarray
    """The desired user's channel h, shape (L,)."""
    statistics: Statistics

    @property
    def windows(self) -> np.ndarray:
        return windows_of(self.samples, len(self.code), len(self.statistics.signature))


def windows_of(samples: np.ndarray, spreading_gain: int, window: int) -> np.ndarray:
    """A view of shape (symbols, M)."""
    return sliding_window_view(samples, window)[::spreading_gain]


def outputs_of(windows: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """y = w^H r for each window. ``@`` would copy the overlapping windows first."""
    return np.vecdot(weights, windows)


def signature_of(code: np.ndarray, response: np.ndarray, power_control: str = "received") -> np.ndarray:
    """p = C h, shape (M,). Equal received power scales it to unit norm."""
    chip_response = chip_sampler(len(response)) @ response.view(float).reshape(-1, 2)
    signature = np.convolve(code, chip_response.view(complex)[:, 0])
    return signature / np.linalg.norm(signature) if power_control == "received" else signature


def user_bits(scenario: Scenario, run: int, user: int) -> np.ndarray:
    """The bits of symbols -G to symbols + G - 1."""
    count = _LEAD_BITS + scenario.symbols + scenario.neighbours
    draws = random_stream(scenario.seed, run, Purpose.BITS, user).random(count)
    return np.copysign(1.0, draws[_LEAD_BITS - scenario.neighbours :] - 0.5)


def _tone_amplitude(scenario: Scenario) -> float:
    return (
        0 if scenario.sir_db is None else math.sqrt(10 ** (-scenario.sir_db / 10) / scenario.spreading_gain)
    )


def _statistics(scenario: Scenario, signatures: np.ndarray) -> Statistics:
    reach = scenario.neighbours * scenario.spreading_gain
    padded = np.zeros((scenario.users, scenario.window + 2 * reach), complex)
    padded[:, reach : reach + scenario.window] = signatures
    # The symbol sent g symbols after the window's own is seen g Nc samples late.
    shifts = np.arange(-scenario.neighbours, scenario.neighbours + 1)
    seen = reach - shifts[:, None] * scenario.spreading_gain + np.arange(scenario.window)
    terms = padded[:, seen].reshape(-1, scenario.window)
    sources = np.column_stack(
        [np.repeat(range(scenario.users), len(shifts)), np.tile(shifts, scenario.users)]
    )
    others = sources.any(axis=1)
    tone = _tone_amplitude(scenario) * np.exp(1j * _TONE_RADIANS_PER_CHIP * np.arange(scenario.window))
    return Statistics(signatures[0], terms[others], sources[others], tone, 10 ** (-scenario.snr_db / 10))


def _superposed(scenario: Scenario, signatures: np.ndarray, bits: np.ndarray) -> np.ndarray:
    """All users' signals, shape (symbols + G, Nc): each row is one symbol time of the stream."""
    pieces = scenario.neighbours + 1
    padded = np.zeros((scenario.users, pieces * scenario.spreading_gain), complex)
    padded[:, : scenario.window] = signatures
    recent_bits = sliding_window_view(bits, pieces, axis=1)[:, :, ::-1].transpose(1, 0, 2)
    by_piece = padded.reshape(-1, scenario.spreading_gain).view(float)
    return (recent_bits.reshape(len(recent_bits), -1) @ by_piece).view(complex)


def draw_run(scenario: Scenario, run: int) -> Run:
    users = sorted(range(scenario.users), key=lambda user: user != scenario.desired)
    codes = [scenario.code(run, user) for user in users]
    responses = [scenario.response(run, user) for user in users]
    signatures = np.array(
        [signature_of(*pair, scenario.power_control) for pair in zip(codes, responses, strict=True)]
    )
    signatures[1:] *= 10 ** (scenario.near_far_db / 20)
    bits = np.array([user_bits(scenario, run, user) for user in users])
    statistics = _statistics(scenario, signatures)

    stream = _superposed(scenario, signatures, bits)
    noise = random_stream(scenario.seed, run, Purpose.NOISE).standard_normal(stream.view(float).shape)
    noise *= math.sqrt(statistics.noise_variance / 2)
    stream += noise.view(complex)
    if scenario.sir_db is not None:
        start = random_stream(scenario.seed, run, Purpose.TONE).uniform(0, math.pi)
        phases = start + _TONE_RADIANS_PER_CHIP * scenario.spreading_gain * np.arange(len(stream))
        stream += np.exp(1j * phases)[:, None] * statistics.tone[: scenario.spreading_gain]

    length = (scenario.symbols - 1) * scenario.spreading_gain + scenario.window
    sent = bits[0, scenario.neighbours : scenario.neighbours + scenario.symbols]
    return Run(stream.ravel()[:length], codes[0], sent, responses[0], statistics)
