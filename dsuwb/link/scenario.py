"""A scenario, and the random streams from which its runs are drawn."""

import enum
import hashlib
import math
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ..settings.link import MAX_DELAY_SPREAD_NS
from .channel import Rays, draw_rays, sample_rays
from .pulse import TAPS_PER_CHIP, tap_count, window_length


@dataclass(frozen=True)
class MeasuredResponses:
    """Responses on the tap grid, shape (responses, taps). They compare and print by their digest."""

    taps: np.ndarray = field(compare=False, repr=False)
    digest: str

    @classmethod
    def of(cls, taps: np.ndarray) -> "MeasuredResponses":
        return cls(taps, hashlib.sha256(repr(taps.shape).encode() + taps.tobytes()).hexdigest())


class Purpose(enum.IntEnum):
    CODE = 0
    CHANNEL = 1
    BITS = 2
    NOISE = 3
    TONE = 4
    MESSAGE = 5


def random_stream(seed: int, run: int, purpose: Purpose, user: int = 0) -> np.random.Generator:
    """A stream for each purpose and user, so that changing one draw leaves all others alone."""
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(run, purpose, user))))


def model_rays(channel: str, seed: int, run: int, user: int) -> Rays:
    return draw_rays(channel, random_stream(seed, run, Purpose.CHANNEL, user))


@lru_cache(maxsize=2048)
def _model_taps(channel: str, tilt: bool, seed: int, run: int, user: int) -> np.ndarray:
    """Kept, because every point of a sweep and every move of a slider asks for the same draws."""
    return sample_rays(channel, model_rays(channel, seed, run, user), tilt)[
        : tap_count(MAX_DELAY_SPREAD_NS)
    ].copy()


@dataclass(frozen=True)
class Scenario:
    """All that decides the received samples of each run."""

    users: int
    snr_db: float
    sir_db: float | None
    near_far_db: float
    channel: str
    delay_spread_ns: float
    spreading_gain: int
    symbols: int
    seed: int
    measured: MeasuredResponses | None = None
    desired: int = 0
    """The user to be received, counted from 0."""
    power_control: str = "received"
    tilt: bool = True

    @property
    def taps(self) -> int:
        """L."""
        return tap_count(self.delay_spread_ns)

    @property
    def window(self) -> int:
        """M."""
        return window_length(self.spreading_gain, self.taps)

    @property
    def neighbours(self) -> int:
        """G, the interfering symbols on each side."""
        return math.ceil(self.taps / (TAPS_PER_CHIP * self.spreading_gain))

    def code(self, run: int, user: int) -> np.ndarray:
        chips = random_stream(self.seed, run, Purpose.CODE, user).random(self.spreading_gain) < 0.5
        return np.where(chips, -1.0, 1.0) / math.sqrt(self.spreading_gain)

    def measured_index(self, run: int, user: int) -> int | None:
        """Which measured response the user has; None where the model supplies the channel."""
        count = 0 if self.measured is None else len(self.measured.taps)
        if count > 1:
            return int(random_stream(self.seed, run, Purpose.CHANNEL, user).integers(count))
        return 0 if count == 1 and user == 0 else None

    def response(self, run: int, user: int) -> np.ndarray:
        """The user's channel, cut at the delay spread, shape (L,)."""
        index = self.measured_index(run, user)
        if index is None or self.measured is None:
            return _model_taps(self.channel, self.tilt, self.seed, run, user)[: self.taps]
        taps = self.measured.taps[index, : self.taps]
        return np.pad(taps, (0, self.taps - len(taps)))
