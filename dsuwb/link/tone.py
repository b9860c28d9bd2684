"""The narrowband interferer of the paper's equation (61): J(t) = √P_j exp(j(2π f_d t + θ))."""

import math

import numpy as np

from .pulse import CHIP_NS
from .scenario import Purpose, Scenario, random_stream

TONE_OFFSET_GHZ = 0.023
TONE_RADIANS_PER_CHIP = 2 * math.pi * TONE_OFFSET_GHZ * CHIP_NS


def tone_phase(scenario: Scenario, run: int) -> float:
    """θ, at the start of our symbol 0."""
    return random_stream(scenario.seed, run, Purpose.TONE).uniform(0, math.pi)


def tone_amplitude(sir_db: float | None, spreading_gain: int) -> float:
    """√P_j in each sample, against our symbol's unit energy."""
    return 0 if sir_db is None else math.sqrt(10 ** (-sir_db / 10) / spreading_gain)


def tone_envelope(scenario: Scenario, chips: np.ndarray) -> np.ndarray:
    """The amplitude at these chips, counted from the start of our symbol 0."""
    before, change = tone_amplitude(scenario.sir_db, scenario.spreading_gain), scenario.change
    if change is None:
        return np.full(chips.shape, before)
    after = tone_amplitude(change.sir_db, scenario.spreading_gain)
    return np.where(chips < change.at * scenario.spreading_gain, before, after)
