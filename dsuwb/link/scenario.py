"""A scenario, and the random streams from which its runs are drawn."""

import enum
import hashlib
import math
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from .channel import draw_rays, sample_rays
from .channel_models import Rays
from .gold import gold_code
from .pulse import TAPS_PER_CHIP, tap_count, window_length
from .settings import MAX_DELAY_SPREAD_NS


@dataclass(frozen=True)
class MeasuredResponses:
    """Responses on the tap grid, shape (responses, taps). They compare and print by their digest."""

    taps: np.ndarray = field(compare=False, repr=False)
    digest: str
    lead_taps: int = 0
    """Taps ahead of the first path, which hold the rise of its pulse."""

    @classmethod
    def of(cls, taps: np.ndarray, lead_taps: int = 0) -> "MeasuredResponses":
        return cls(taps, hashlib.sha256(repr(taps.shape).encode() + taps.tobytes()).hexdigest(), lead_taps)


class Purpose(enum.IntEnum):
    CODE = 0
    CHANNEL = 1
    BITS = 2
    NOISE = 3
    TONE = 4
    MESSAGE = 5
    DELAY = 6
    CARRIER = 7
    FADING = 8
    NEW_CHANNEL = 9
    NEW_FADING = 10
    START = 11
    EARLY_NOISE = 12


def random_stream(seed: int, run: int, purpose: Purpose, user: int = 0) -> np.random.Generator:
    """A stream for each purpose and user, so that changing one draw leaves all others alone."""
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(run, purpose, user))))


@lru_cache(maxsize=256)
def coin_tosses(seed: int, run: int, purpose: Purpose, user: int, count: int) -> np.ndarray:
    """Fair booleans, which nobody may write to. Cached, since the points of a sweep share them."""
    return random_stream(seed, run, purpose, user).random(count) < 0.5


def model_rays(channel: str, seed: int, run: int, user: int, redrawn: bool = False) -> Rays:
    purpose = Purpose.NEW_CHANNEL if redrawn else Purpose.CHANNEL
    return draw_rays(channel, random_stream(seed, run, purpose, user))


@lru_cache(maxsize=2048)
def _model_taps(channel: str, tilt: bool, seed: int, run: int, user: int, redrawn: bool) -> np.ndarray:
    """A model's response. Cached, since every point of a sweep and move of a slider asks for the same."""
    whole = sample_rays(channel, model_rays(channel, seed, run, user, redrawn), tilt)
    return whole[: tap_count(MAX_DELAY_SPREAD_NS)].copy()


@dataclass(frozen=True)
class Change:
    """An event. It applies to each user's symbols from ``at`` on."""

    at: int
    users: int
    """How many users join. If it is negative, that many leave, the last first."""
    near_far_db: float
    """The power of those who join."""
    sir_db: float | None
    """The tone afterwards."""
    channel: bool
    """Whether our channel is drawn again."""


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
    codes: str = "random"
    asynchronous: bool = False
    carrier_offset: float = 0.0
    """Ours, in cycles a symbol."""
    doppler: float = 0.0
    """f_d T."""
    change: Change | None = None
    sync: str = "borrowed"

    @property
    def blind(self) -> bool:
        """Whether the stream starts at an unknown chip and carries differentially coded bits."""
        return self.sync == "blind"

    @property
    def moves(self) -> bool:
        """Whether the statistics depend on the symbol."""
        return bool(self.carrier_offset or self.doppler or self.change)

    @property
    def is_plain(self) -> bool:
        """Whether it is the paper's link: synchronous users, still channels and known timing."""
        return not (self.moves or self.asynchronous or self.blind)

    @property
    def most_users(self) -> int:
        """How many users are on the air at some time."""
        return self.users + max(0, self.change.users if self.change else 0)

    @property
    def noise_variance(self) -> float:
        """σ² of a complex sample."""
        return 10 ** (-self.snr_db / 10)

    def alone(self) -> "Scenario":
        """The same link without other users or a tone."""
        change = Change(self.change.at, 0, 0.0, None, True) if self.change and self.change.channel else None
        return replace(self, users=1, sir_db=None, near_far_db=0.0, change=change)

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
        """s_k of the paper's equation (1), with unit energy, shape (Nc,)."""
        if self.codes == "gold":
            deal = random_stream(self.seed, run, Purpose.CODE)
            return gold_code(self.spreading_gain, user, deal) / math.sqrt(self.spreading_gain)
        chips = coin_tosses(self.seed, run, Purpose.CODE, user, self.spreading_gain)
        return np.where(chips, -1.0, 1.0) / math.sqrt(self.spreading_gain)

    def measured_index(self, run: int, user: int, redrawn: bool = False) -> int | None:
        """Which measured response the user has; None where the model supplies the channel."""
        count = 0 if self.measured is None else len(self.measured.taps)
        if count > 1:
            index = int(random_stream(self.seed, run, Purpose.CHANNEL, user).integers(count))
            if redrawn:  # Any but the same again.
                index += int(random_stream(self.seed, run, Purpose.NEW_CHANNEL, user).integers(1, count))
            return index % count
        return 0 if count == 1 and user == 0 else None

    def response(self, run: int, user: int, redrawn: bool = False) -> np.ndarray:
        """The user's channel, cut at the delay spread, shape (L,)."""
        index = self.measured_index(run, user, redrawn)
        if index is None or self.measured is None:
            return _model_taps(self.channel, self.tilt, self.seed, run, user, redrawn)[: self.taps]
        taps = self.measured.taps[index, : self.taps]
        return np.pad(taps, (0, self.taps - len(taps)))
