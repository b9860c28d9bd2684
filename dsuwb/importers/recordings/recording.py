"""A recording with all its questions settled, and what was understood of it."""

import hashlib
import math
import threading
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from ...link.pulse import TAPS_PER_CHIP
from ..questions import RecordingError
from .answers import RecordingAnswers
from .codes import parse_code
from .contents import Contents, Truth
from .files import read_contents, stamp_of
from .limits import MAX_SAMPLES, MAX_SYMBOLS, MAX_WINDOW_SAMPLES

_PAPER_ECHO_CHIPS, _PAPER_CHIPS = 27, 32
"""The paper's echoes of 10 ns and its code's length, from which the default echoes are scaled."""
_LARGEST = 1e100
"""The largest sample, and one over the smallest peak, whose powers floating point can hold."""
_HOLLOW = 4
"""Bytes have the other sign if this many times more lie in the outer half of their range than the inner."""

_one_at_a_time = threading.Lock()


def _checked_digest(contents: Contents, part: range) -> str:
    digest, at, peak = hashlib.sha256(bytes([contents.is_unsigned, contents.is_real])), part.start, 0.0
    for block in contents.blocks(part):
        sizes = np.abs(block.view(float))
        if not sizes.max() < _LARGEST:
            sample = at + int(np.argmin(sizes < _LARGEST)) // 2
            raise RecordingError(
                f"sample {sample:,} is NaN or endless. Is the file damaged, or of another type?"
            )
        digest.update(block.data)
        at, peak = at + len(block), max(peak, sizes.max())
    if peak < 1 / _LARGEST:
        raise RecordingError("the samples are all zero.")
    return digest.hexdigest()


@dataclass(frozen=True)
class Samples:
    """Samples that stay on disk until a job loads them. Their digest stands for them in keys."""

    digest: str
    place: tuple[RecordingAnswers, range] | None = field(default=None, compare=False, repr=False)
    loaded: np.ndarray | None = field(default=None, compare=False, repr=False)

    def load(self) -> np.ndarray:
        """Complex, shape (n,)."""
        if self.place is None:
            assert self.loaded is not None
            return self.loaded
        answers, part = self.place
        contents = read_contents(answers)
        if _checked_digest(contents, part) != self.digest:
            raise RecordingError("the file has changed while it was being read.")
        samples, at = np.empty(len(part), complex), 0
        for block in contents.blocks(part):
            samples[at : at + len(block)] = block
            at += len(block)
        if contents.is_unsigned:  # Makers differ on whether the zero of a byte is 127.5 or 128.
            samples -= samples.mean()
        return samples

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the samples themselves, since a cluster's worker does not have the file."""
        return Samples, (self.digest, None, self.load())


@dataclass(frozen=True)
class Recording:
    samples: Samples
    code: str
    """As text, such as ``+--+``."""
    samples_per_chip: float
    centre: float
    """In cycles a sample."""
    echo_chips: int
    symbols: int
    sample_rate: float | None = field(compare=False, repr=False)
    first_sample: int = field(compare=False, repr=False)
    is_differential: bool = field(compare=False, repr=False)
    truth: Truth | None = field(compare=False, repr=False)
    understood: str = field(compare=False, repr=False)

    @property
    def taps(self) -> int:
        """The L for which M = Nc + ``echo_chips``."""
        return max(TAPS_PER_CHIP * self.echo_chips - 1, 1)


def _part(
    count: int, answers: RecordingAnswers, per_symbol: float, window_samples: float, window: int
) -> range:
    """The samples to receive."""
    if answers.skip >= count:
        raise RecordingError(f"the file has only {count:,} samples.", "skip", [0])
    length = count - answers.skip
    if answers.symbols is not None:
        length = min(length, math.ceil(answers.symbols * per_symbol))
    if length < window_samples:
        raise RecordingError(f"{length:,} samples are fewer than one symbol with its echoes.")
    most = min(MAX_SYMBOLS, MAX_WINDOW_SAMPLES // window, int(MAX_SAMPLES / per_symbol))
    if length > math.ceil(most * per_symbol) + window_samples:
        raise RecordingError(
            f"these are {length / per_symbol:,.0f} symbols, and at most {most:,} of this size are received "
            "at once. How many of them?",
            "symbols",
            [most],
        )
    return range(answers.skip, answers.skip + length)


def _centre(hertz: float | None, sample_rate: float | None) -> float:
    if not hertz:
        return 0.0
    if sample_rate is None:
        raise RecordingError(
            "a centre in Hz needs the sample rate, which the file does not say.", "sample_rate"
        )
    if abs(hertz) > sample_rate / 2:
        raise RecordingError(
            f"the recorded band reaches {rate_in_words(sample_rate / 2)} to each side of its middle. How far "
            "from that middle does the signal lie?",
            "centre",
        )
    return hertz / sample_rate


def rate_in_words(hertz: float) -> str:
    scale, unit = next(
        (own for own in ((1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz")) if abs(hertz) >= own[0]), (1, "Hz")
    )
    return f"{hertz / scale:.5g} {unit}"


def _sign_warning(contents: Contents, part: range) -> str:
    """Bytes read with the wrong sign lie far from the middle of their range, and yet are not clipped."""
    numbers = contents.pieces[0][0]
    if numbers.dtype.itemsize != 1:
        return ""
    sizes = np.abs(next(contents.blocks(part)).real - (127.5 if contents.is_unsigned else -0.5))
    if np.mean((sizes > 64) & (sizes < 127)) < _HOLLOW * np.mean(sizes < 64) or not np.any(
        (sizes > 64) & (sizes < 127)
    ):
        return ""
    other = "signed, as in ci8" if contents.is_unsigned else "unsigned, as in cu8"
    return f"Nearly all values are far from the middle of their range, so the bytes may be {other}."


def _understood(
    contents: Contents, answers: RecordingAnswers, part: range, code: str, per_chip: float, echo: int
) -> str:
    facts = contents.facts
    rate = answers.sample_rate or facts.sample_rate

    def source(answer: object, stated: object) -> str:
        return " (as the file says)" if answer is None and stated is not None else ""

    sentences = [
        f"{contents.format}: {len(contents):,} {'real' if contents.is_real else 'complex'} samples"
        + (f" at {rate_in_words(rate)}." if rate else "."),
        *contents.notes,
        "They are unsigned, so their mean is taken for zero." if contents.is_unsigned else "",
        _sign_warning(contents, part),
        f"The signal is taken from {rate_in_words(answers.centre)}." if answers.centre else "",
        f"Samples {part.start:,} to {part.stop - 1:,} are used." if len(part) < len(contents) else "",
        f"With {per_chip:g} {'sample' if per_chip == 1 else 'samples'} a chip"
        f"{source(answers.samples_per_chip, facts.samples_per_chip)} and a code of {len(code)} chips"
        f"{source(answers.code, facts.code)}, that is {int(len(part) / per_chip / len(code)):,} symbols.",
        f"Echoes may last {echo} chips{source(answers.echo_chips, facts.echo_chips)}.",
    ]
    return " ".join(filter(None, sentences))


@lru_cache(maxsize=4)
def _settled(answers: RecordingAnswers, _stamp: object) -> Recording:
    contents = read_contents(answers)
    facts, found = contents.facts, f"found {len(contents):,} samples"
    code = facts.code if answers.code is None else parse_code(answers.code)
    if code is None:
        raise RecordingError(f"{found}, but no spreading code. What are its chips?", "code")
    per_chip = answers.samples_per_chip or facts.samples_per_chip
    sample_rate = answers.sample_rate or facts.sample_rate
    if per_chip is None:
        rate = f" at {rate_in_words(sample_rate)}" if sample_rate else ""
        raise RecordingError(
            f"{found}{rate}. How many are there to a chip?", "samples_per_chip", (1, 2, 4, 8)
        )
    # Echoes of a whole symbol would make the symbol before look like a late path of this one.
    usual = min(len(code), _PAPER_CHIPS) * _PAPER_ECHO_CHIPS // _PAPER_CHIPS
    echo = next(own for own in (answers.echo_chips, facts.echo_chips, usual) if own is not None)
    window = len(code) + echo
    part = _part(len(contents), answers, per_chip * len(code), per_chip * window, window)
    return Recording(
        samples=Samples(_checked_digest(contents, part), (answers, part)),
        code=code,
        samples_per_chip=per_chip,
        centre=_centre(answers.centre, sample_rate),
        echo_chips=echo,
        symbols=int(len(part) / per_chip / len(code)),
        sample_rate=sample_rate,
        first_sample=part.start,
        is_differential=facts.is_differential,
        # The stored bits are those of the stored code's user.
        truth=facts.truth if facts.code is None or _is_same_code(code, facts.code) else None,
        understood=_understood(contents, answers, part, code, per_chip, echo),
    )


def _is_same_code(one: str, other: str) -> bool:
    """Whether two codes are equal but for their sign, or for a spelling in zeros and ones."""
    one, other = (code.translate(str.maketrans("10", "+-")) for code in (one, other))
    return other in (one, one.translate(str.maketrans("+-", "-+")))


@lru_cache(maxsize=64)
def _opened(answers: RecordingAnswers, stamp: object) -> Recording:
    """Read one file at a time, to bound the memory. Threads that want the same file share its reading."""
    with _one_at_a_time:
        return _settled(answers, stamp)


def open_recording(answers: RecordingAnswers) -> Recording:
    """The result is cached, since every move of a slider asks again. It holds no samples."""
    return _opened(answers, stamp_of(answers))
