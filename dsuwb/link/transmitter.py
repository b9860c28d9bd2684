"""What one user's symbols look like at the receiver, at any time."""

import math
from dataclasses import dataclass

import numpy as np

from .pulse import TAPS_PER_CHIP, chip_response, chip_sampler
from .scenario import Purpose, Scenario, random_stream

_SINUSOIDS = 32
"""The Doppler shifts in a fading path. More follow Clarke's model over longer lags, and cost more time."""


def clarke_sinusoids(
    doppler: float, paths: int, random: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """The frequencies f_n, shape (N,), and weights a_nl, shape (N, paths), of independent gains

        g_l(i) = Σ_n a_nl exp(j2π f_n i),    f_n = f_d T cos θ_n,

    with the angles θ_n spread evenly over half a turn from a random start. The weights are complex normal,
    given that they sum to 1. So g_l(0) = 1: a run starts on the channel that was drawn, and slow fading
    leaves it there. At all times E|g|² = 1 and E[g(i + k) g*(i)] = J₀(2π f_d T k), as in Clarke's model.
    """
    angles = math.pi * (np.arange(_SINUSOIDS) + random.random()) / _SINUSOIDS
    normal = random.standard_normal((paths, 2 * _SINUSOIDS)).view(complex).T / math.sqrt(2 * _SINUSOIDS)
    return doppler * np.cos(angles), normal - normal.mean(axis=0) + 1 / _SINUSOIDS


@dataclass(frozen=True)
class Transmitter:
    """A user whose symbol i arrives from chip i Nc + ``delay`` on, with the signature

        p(i) = Σ_n exp(j2π f_n i) p_n,    over the N components that are on the air at symbol i.

    A still channel is one component, a fading one has one for each Doppler shift, and a channel that is drawn
    again has both the old ones and the new. Chip 0 is where our own symbol 0 starts.
    """

    delay: int
    carrier_offset: float
    frequencies: np.ndarray
    """f_n in cycles a symbol, the carrier offset included, shape (N,)."""
    on_air: np.ndarray
    """Each component's first symbol and the one after its last, shape (N, 2)."""
    signatures: np.ndarray
    """p_n, shape (N, M), or (N, M + 1) where a fraction of a chip's delay reaches one sample further."""
    responses: np.ndarray
    """The channel h_n behind each, shape (N, L)."""

    def _weights(self, symbols: np.ndarray) -> np.ndarray:
        times = symbols[..., None]
        active = (self.on_air[:, 0] <= times) & (times < self.on_air[:, 1])
        return np.exp(2j * math.pi * self.frequencies * times) * active

    def signature_at(self, symbols: np.ndarray) -> np.ndarray:
        return self._weights(symbols) @ self.signatures

    def response_at(self, symbols: np.ndarray) -> np.ndarray:
        return self._weights(symbols) @ self.responses


def _delay_in_taps(scenario: Scenario, run: int, user: int) -> int:
    """A user's delay after our symbol's first chip. Ours is under a chip, or zero if timing is lent."""
    if not scenario.asynchronous or (user == scenario.desired and not scenario.blind):
        return 0
    share = random_stream(scenario.seed, run, Purpose.DELAY, user).random()
    return int(share * TAPS_PER_CHIP * (1 if user == scenario.desired else scenario.spreading_gain))


def _carrier_offset(scenario: Scenario, run: int, user: int) -> float:
    if user == scenario.desired or not scenario.carrier_offset:
        return scenario.carrier_offset
    return scenario.carrier_offset * random_stream(scenario.seed, run, Purpose.CARRIER, user).uniform(-1, 1)


def _faded(response: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Components, shape (N, taps), in which each chip-spaced path has its own column of ``weights``.

    What chip-rate sampling cannot see of the response fades like the first path.
    """
    sampler = chip_sampler(len(response))
    excess = (weights - weights[:, :1])[:, : len(sampler)] * chip_response(response)
    return weights[:, :1] * response + excess @ np.linalg.solve(sampler @ sampler.T, sampler)


def _stretches(scenario: Scenario, user: int, place: int) -> list[tuple[float, float, bool]]:
    """For each channel of a user: its first symbol, the one after its last, and whether it is redrawn."""
    change = scenario.change
    if change is not None:
        if user == scenario.desired and change.channel:
            return [(-math.inf, change.at, False), (change.at, math.inf, True)]
        if place >= scenario.users:
            return [(change.at, math.inf, False)]
        if place >= scenario.users + change.users:
            return [(-math.inf, change.at, False)]
    return [(-math.inf, math.inf, False)]


def _level_db(scenario: Scenario, place: int) -> float:
    if scenario.change is not None and place >= scenario.users:
        return scenario.change.near_far_db
    return scenario.near_far_db if place else 0


def draw_transmitter(scenario: Scenario, run: int, user: int, place: int) -> Transmitter:
    """``place`` is the user's position in a list of the users that begins with ours."""
    code, offset = scenario.code(run, user), _carrier_offset(scenario, run, user)
    delay, fraction = divmod(_delay_in_taps(scenario, run, user), TAPS_PER_CHIP)
    frequencies, on_air, signatures, responses = [], [], [], []
    for first, end, redrawn in _stretches(scenario, user, place):
        response = np.pad(scenario.response(run, user, redrawn), (fraction, 0))
        scale = 10 ** (_level_db(scenario, place) / 20)
        if scenario.power_control == "received":
            scale /= np.linalg.norm(np.convolve(code, chip_response(response)))
        shifts, components = np.zeros(1), response[None]
        if scenario.doppler:
            random = random_stream(
                scenario.seed, run, Purpose.NEW_FADING if redrawn else Purpose.FADING, user
            )
            shifts, weights = clarke_sinusoids(scenario.doppler, len(chip_response(response)), random)
            components = _faded(response, weights)
        frequencies += list(shifts + offset)
        on_air += [(first, end)] * len(shifts)
        signatures += [scale * np.convolve(code, chip_response(component)) for component in components]
        responses += list(components[:, : scenario.taps])
    turn = np.exp(2j * math.pi * offset * (delay + np.arange(len(signatures[0]))) / scenario.spreading_gain)
    return Transmitter(
        delay,
        offset,
        np.array(frequencies),
        np.array(on_air),
        np.array(signatures) * turn,
        np.array(responses),
    )
