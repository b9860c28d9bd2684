"""A scenario, and the random streams from which its runs are drawn."""

import enum
import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from .channel import draw_rays, sample_draws
from .channel_models import Rays
from .gold import gold_code
from .pulse import TAPS_PER_CHIP, tap_count, window_length
from .seeding import seeded_stream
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
    return seeded_stream(int(seed), (int(run), int(purpose), int(user)))


@lru_cache(maxsize=256)
def coin_tosses(seed: int, run: int, purpose: Purpose, user: int, count: int) -> np.ndarray:
    """Fair booleans, which nobody may write to. Cached, since the points of a sweep share them."""
    return random_stream(seed, run, purpose, user).random(count) < 0.5


def model_rays(channel: str, seed: int, run: int, user: int, redrawn: bool = False) -> Rays:
    purpose = Purpose.NEW_CHANNEL if redrawn else Purpose.CHANNEL
    return draw_rays(channel, random_stream(seed, run, purpose, user))


@lru_cache(maxsize=2048)
def _cache_slot(channel: str, tilt: bool, seed: int, run: int, user: int, redrawn: bool) -> list[np.ndarray]:
    """Holds a model's response once it is drawn. Every point of a sweep or of a slider asks for the same."""
    return []


def _model_taps(
    channel: str, tilt: bool, seed: int, run: int, users: Sequence[int], redrawn: bool
) -> dict[int, np.ndarray]:
    """Each user's response, up to the longest delay spread. Those not cached are drawn together."""
    slots = {user: _cache_slot(channel, tilt, seed, run, user, redrawn) for user in users}
    if missing := [user for user in users if not slots[user]]:
        draws = [model_rays(channel, seed, run, user, redrawn) for user in missing]
        responses = sample_draws(channel, draws, tilt, tap_count(MAX_DELAY_SPREAD_NS))
        for user, response in zip(missing, responses, strict=True):
            slots[user][:] = [response]
    return {user: slot[0] for user, slot in slots.items()}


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
        size = 1 / math.sqrt(self.spreading_gain)
        return np.where(chips, -size, size)

    def measured_index(self, run: int, user: int, redrawn: bool = False) -> int | None:
        """Which measured response the user has; None where the model supplies the channel."""
        count = 0 if self.measured is None else len(self.measured.taps)
        if count > 1:
            index = int(random_stream(self.seed, run, Purpose.CHANNEL, user).integers(count))
            if redrawn:  # Any but the same again.
                index += int(random_stream(self.seed, run, Purpose.NEW_CHANNEL, user).integers(1, count))
            return index % count
        return 0 if count == 1 and user == 0 else None

    def responses(self, run: int, users: Sequence[int], redrawn: bool = False) -> list[np.ndarray]:
        """The users' channels, cut at the delay spread, each of shape (L,)."""
        indices, length = {user: self.measured_index(run, user, redrawn) for user in users}, self.taps
        modelled = [user for user in users if indices[user] is None]
        found = _model_taps(self.channel, self.tilt, self.seed, run, modelled, redrawn)
        for user, index in indices.items():
            if index is not None and self.measured is not None:
                taps = self.measured.taps[index, :length]
                found[user] = np.pad(taps, (0, length - len(taps)))
        return [found[user][:length] for user in users]

    def response(self, run: int, user: int, redrawn: bool = False) -> np.ndarray:
        return self.responses(run, [user], redrawn)[0]
