"""One run: the received stream, and the truth behind it at any symbol."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import as_strided

from ..core.lazy import cached_property
from .channel import norm_of
from .pulse import chip_response
from .scenario import Purpose, Scenario, coin_tosses, random_stream
from .statistics import Statistics
from .timeline import Timeline
from .tone import TONE_OFFSET_GHZ, TONE_RADIANS_PER_CHIP, tone_amplitude, tone_envelope, tone_phase
from .transmitter import draw_transmitter

__all__ = ["TONE_OFFSET_GHZ", "Statistics"]

# Bits drawn for the time before symbol 0. Fixed above any G, so that the delay spread moves no bit.
_LEAD_BITS = 64
# Symbols beyond G that reach a stream once users are delayed and its start is unknown.
_SLACK_SYMBOLS = 3
# Draws of up to this many samples are cached, which holds each cache to some 20 MB.
_MAX_KEPT_SAMPLES = 100_000


@dataclass(frozen=True)
class Run:
    """A receiver is given ``samples`` and ``code``. All else is the truth."""

    samples: np.ndarray
    """The chip-rate stream. Our symbol i starts at sample i Nc + ``delay``."""
    code: np.ndarray
    bits: np.ndarray
    """Our symbols on the air, as +-1, shape (symbols,)."""
    response: np.ndarray
    """Our channel h at symbol 0, shape (L,)."""
    statistics: Statistics
    """The statistics of symbol 0's window."""
    delay: int = 0
    """From 0 to Nc − 1 with ``sync=blind``, and otherwise 0."""
    timeline: Timeline | None = None
    """None on the paper's link."""

    @cached_property
    def windows(self) -> np.ndarray:
        """r(i) at the true timing, shape (symbols, M)."""
        window = len(self.statistics.signature)
        return windows_of(self.samples[self.delay :], len(self.code), window)[: len(self.bits)]

    @property
    def moves(self) -> bool:
        """Whether the statistics depend on the symbol."""
        return self.timeline is not None and self.timeline.scenario.moves

    @property
    def channel_moves(self) -> bool:
        """Whether our own signature changes by more than the carrier's turn."""
        return self.timeline is not None and len(self.timeline.transmitters[0].frequencies) > 1

    def statistics_at(
        self, symbols: np.ndarray, starts: np.ndarray | None = None, window: int | None = None
    ) -> Statistics:
        """The statistics in force at n symbols: one set if it holds for all, or else with a leading axis.

        The window of symbol i has ``window`` samples from sample i Nc + start on. By default it has the true
        timing and M samples, which is the only choice on the paper's link.
        """
        if starts is None and window is None and not self.moves:
            return self.statistics
        assert self.timeline is not None
        offsets = np.zeros_like(symbols) if starts is None else starts - self.delay
        return self.timeline.statistics(symbols, offsets, window or len(self.statistics.signature))

    def signature_at(self, symbols: np.ndarray) -> np.ndarray:
        """p(i) in the window at the true timing, shape (n, M)."""
        window = len(self.statistics.signature)
        if self.timeline is None:
            return np.broadcast_to(self.statistics.signature, (len(symbols), window))
        return self.timeline.transmitters[0].signature_at(symbols)[:, :window]

    def response_at(self, symbols: np.ndarray) -> np.ndarray:
        """h(i), turned by the carrier, shape (n, L)."""
        if self.timeline is None:
            return np.broadcast_to(self.response, (len(symbols), len(self.response)))
        return self.timeline.transmitters[0].response_at(symbols)

    def carrier_at(self, symbols: np.ndarray) -> np.ndarray:
        """exp(j2π f i): how far our carrier has turned at the start of each symbol, shape (n,)."""
        offset = 0 if self.timeline is None else self.timeline.scenario.carrier_offset
        return np.exp(2j * math.pi * offset * symbols)


def windows_of(samples: np.ndarray, spreading_gain: int, window: int) -> np.ndarray:
    """The windows, one symbol apart, as a read-only view of shape (symbols, M)."""
    if len(samples) < window:
        raise ValueError(f"A window of {window} samples does not fit into {len(samples)}.")
    count, (step,) = (len(samples) - window) // spreading_gain + 1, samples.strides
    return as_strided(samples, (count, window), (spreading_gain * step, step), writeable=False)


def outputs_of(windows: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """y = w^H r for each window. ``@`` would copy the overlapping windows first."""
    return np.vecdot(weights, windows)


def signature_of(code: np.ndarray, response: np.ndarray, power_control: str = "received") -> np.ndarray:
    """p = P_r S_e h of the paper's equation (6), shape (M,). Equal received power scales it to unit norm."""
    signature = np.convolve(code, chip_response(response))
    return signature / norm_of(signature) if power_control == "received" else signature


def user_bits(scenario: Scenario, run: int, user: int, slack: int = 0) -> np.ndarray:
    """The bits of symbols -G to symbols + G - 1, and of ``slack`` more on each side."""
    return _bits_of(scenario, run, [user], slack)[0]


def _bits_of(scenario: Scenario, run: int, users: list[int], slack: int = 0) -> np.ndarray:
    """:func:`user_bits`, with a row for each user."""
    margin = scenario.neighbours + slack
    count = _LEAD_BITS + scenario.symbols + margin
    heads = np.array([coin_tosses(scenario.seed, run, Purpose.BITS, user, count) for user in users])
    return 1.0 - 2.0 * heads[:, _LEAD_BITS - margin :]


def _unit_noise(seed: int, run: int, purpose: Purpose, samples: int) -> np.ndarray:
    return random_stream(seed, run, purpose).standard_normal(2 * samples)


_kept_unit_noise = lru_cache(maxsize=12)(_unit_noise)


def _noise(scenario: Scenario, run: int, purpose: Purpose, samples: int) -> np.ndarray:
    """Complex white noise. Short draws are cached, since the points of a sweep only scale them."""
    draw = _kept_unit_noise if samples <= _MAX_KEPT_SAMPLES else _unit_noise
    return (draw(scenario.seed, run, purpose, samples) * math.sqrt(scenario.noise_variance / 2)).view(complex)


def _users_in_order(scenario: Scenario) -> list[int]:
    return sorted(range(scenario.most_users), key=lambda user: user != scenario.desired)


@lru_cache(maxsize=32)
def _interfering_terms(users: int, neighbours: int, chips: int, window: int) -> tuple[np.ndarray, np.ndarray]:
    """Each term's source, and its samples' places among all signatures, each padded by G symbols a side."""
    shifts, reach = np.arange(-neighbours, neighbours + 1), neighbours * chips
    sources = np.column_stack([np.repeat(range(users), len(shifts)), np.tile(shifts, users)])
    sources = sources[sources.any(axis=1)]
    # The symbol sent g symbols after the window's own is seen g Nc samples late.
    firsts = sources[:, 0] * (window + 2 * reach) + reach - sources[:, 1] * chips
    return sources, firsts[:, None] + np.arange(window)


def _paper_statistics(scenario: Scenario, signatures: np.ndarray) -> Statistics:
    (users, window), neighbours, chips = signatures.shape, scenario.neighbours, scenario.spreading_gain
    padded = np.zeros((users, window + 2 * neighbours * chips), complex)
    padded[:, neighbours * chips :][:, :window] = signatures
    sources, places = _interfering_terms(users, neighbours, chips, window)
    tone = tone_amplitude(scenario.sir_db, chips) * np.exp(1j * TONE_RADIANS_PER_CHIP * np.arange(window))
    return Statistics(signatures[0], padded.take(places), sources, tone, scenario.noise_variance)


def _superposed(scenario: Scenario, signatures: np.ndarray, bits: np.ndarray) -> np.ndarray:
    """All users' signals, shape (symbols + G, Nc): each row is one symbol time of the stream."""
    pieces = scenario.neighbours + 1
    padded = np.zeros((scenario.users, pieces * scenario.spreading_gain), complex)
    padded[:, : scenario.window] = signatures
    recent_bits = np.empty((bits.shape[1] - pieces + 1, scenario.users, pieces))
    for age in range(pieces):
        recent_bits[:, :, age] = bits[:, pieces - 1 - age : bits.shape[1] - age].T
    by_piece = padded.reshape(-1, scenario.spreading_gain).view(float)
    return (recent_bits.reshape(len(recent_bits), -1) @ by_piece).view(complex)


def _users_alone(scenario: Scenario, run: int) -> Run:
    """A run without noise or tone. Its samples still have the shape that ``_superposed`` gives them."""
    users = _users_in_order(scenario)
    codes = [scenario.code(run, user) for user in users]
    responses = scenario.responses(run, users)
    signatures = np.array(
        [signature_of(*pair, scenario.power_control) for pair in zip(codes, responses, strict=True)]
    )
    signatures[1:] *= 10 ** (scenario.near_far_db / 20)
    bits = _bits_of(scenario, run, users)
    sent = bits[0, scenario.neighbours : scenario.neighbours + scenario.symbols]
    stream = _superposed(scenario, signatures, bits)
    return Run(stream, codes[0], sent, responses[0], _paper_statistics(scenario, signatures))


_kept_users_alone = lru_cache(maxsize=12)(_users_alone)


def _draw_paper_run(scenario: Scenario, run: int) -> Run:
    """Synchronous users on still channels, whose sum is a single matrix product.

    The sum is cached for an SNR sweep's other points, unless it is long or would hold on to a channel file.
    """
    is_small = scenario.measured is None and scenario.symbols * scenario.window <= _MAX_KEPT_SAMPLES
    clean = (_kept_users_alone if is_small else _users_alone)(replace(scenario, snr_db=math.inf), run)
    statistics = replace(clean.statistics, noise_variance=scenario.noise_variance)

    stream = _noise(scenario, run, Purpose.NOISE, clean.samples.size).reshape(clean.samples.shape)
    stream += clean.samples
    if scenario.sir_db is not None:
        turns = TONE_RADIANS_PER_CHIP * scenario.spreading_gain * np.arange(len(stream))
        phasors = np.exp(1j * (tone_phase(scenario, run) + turns))
        stream += phasors[:, None] * statistics.tone[: scenario.spreading_gain]

    length = (scenario.symbols - 1) * scenario.spreading_gain + scenario.window
    return replace(clean, samples=stream.ravel()[:length], statistics=statistics)


def _draw_timeline_run(scenario: Scenario, run: int) -> Run:
    """A run of any link. It takes the same codes, channels, bits and noise as the paper's."""
    users, chips = _users_in_order(scenario), scenario.spreading_gain
    scenario.responses(run, users)  # Drawn together they take less time, and are then cached.
    transmitters = tuple(draw_transmitter(scenario, run, user, place) for place, user in enumerate(users))
    timeline = Timeline(scenario, transmitters)
    bits = _bits_of(scenario, run, users, _SLACK_SYMBOLS)
    margin = scenario.neighbours + _SLACK_SYMBOLS

    delay, length = 0, (scenario.symbols - 1) * chips + scenario.window
    if scenario.blind:  # The length gives nothing away, and leaves room for a window at any start.
        delay = int(random_stream(scenario.seed, run, Purpose.START).integers(chips))
        length += 2 * chips
    stream = timeline.superposed(bits, np.arange(-margin, scenario.symbols + margin))
    samples = stream[margin * chips - delay :][:length]
    samples[:delay] += _noise(scenario, run, Purpose.EARLY_NOISE, delay)
    samples[delay:] += _noise(scenario, run, Purpose.NOISE, length - delay)
    times = np.arange(length) - delay
    if (envelope := tone_envelope(scenario, times)).any():
        samples += envelope * np.exp(1j * (tone_phase(scenario, run) + TONE_RADIANS_PER_CHIP * times))

    zero = np.zeros(1, int)
    first = timeline.statistics(zero, zero, scenario.window)
    return Run(
        samples=samples,
        code=scenario.code(run, scenario.desired),
        bits=bits[0, margin:-margin],
        response=transmitters[0].response_at(zero)[0],
        statistics=Statistics(
            first.signature[0], first.interference[0], first.sources, first.tone[0], first.noise_variance
        ),
        delay=delay,
        timeline=timeline,
    )


def draw_run(scenario: Scenario, run: int) -> Run:
    """The stream of the paper's equations (4) and (62), after the matched filter and at the chip rate."""
    return (_draw_paper_run if scenario.is_plain else _draw_timeline_run)(scenario, run)
