"""Why a stream gave no lock, from trying the usual mistakes on its loudest part."""

import math
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from scipy import fft

from .acquisition import FEWEST_SYMBOLS, SHORT_BLOCK, Target, peaks, seed_at
from .clock import MAX_CLOCK_ERROR
from .stream import RecordedStream
from .waveform import Waveform

_TRIED_SYMBOLS = 2 * SHORT_BLOCK
_WIDEST_CARRIER = 16
"""In cycles a symbol. A signal further off is looked for where the spectrum shows it."""
_LONGEST_PERIOD = 4.5
"""In stated symbols: it covers samples a chip that were typed too low by a factor of up to 4."""
_REPEATS = 2.0
"""A lag is a period if the correlation there has this many times the power of the lags around it."""


class Cause(IntEnum):
    NOTHING = 0
    TOO_SHORT = 1
    NOT_BPSK = 2
    CARRIER = 3
    OFF_CENTRE = 4
    REVERSED_CODE = 5
    RATE = 6
    OTHER_CODE = 7


class Failure(NamedTuple):
    cause: Cause
    figure: float = 0.0
    """By cause: the symbols, the carrier, the centre in cycles a sample, or the samples a chip."""

    def in_words(self, sample_rate: float | None = None) -> str:
        figure = self.figure
        centre = f"{figure * sample_rate:.6g} Hz" if sample_rate else f"{figure:.5g} times the sample rate"
        return {
            Cause.NOTHING: "Nothing in the samples matches this code or repeats from symbol to symbol. "
            "The signal is absent or too weak, or the samples are of another type.",
            Cause.TOO_SHORT: f"The samples hold {figure:.0f} symbols, too few to tell a signal from noise.",
            Cause.NOT_BPSK: "The code is on the air, but its symbols are not BPSK.",
            Cause.CARRIER: f"The code is on the air {figure:.2f} cycles a symbol off the centre, beyond the "
            f"search. Set the carrier range to {math.ceil(abs(figure))}.",
            Cause.OFF_CENTRE: f"The code is on the air, but not at baseband. Set the centre to {centre}.",
            Cause.REVERSED_CODE: "The code is on the air with its chips in the reverse order.",
            Cause.RATE: f"A signal repeats as if there were {figure:.5g} samples a chip. Check the "
            "samples per chip, and the code's length.",
            Cause.OTHER_CODE: "Symbols of this length are on the air, but this code does not explain them. "
            "Check the code. If it is right, its echoes are longer than allowed for, or others drown it.",
        }[self.cause]


def _carrier_found(waveform: Waveform, target: Target) -> float | None:
    for peak in peaks(waveform, target, 0, waveform.duration, SHORT_BLOCK):
        if seed := seed_at(waveform, target, peak, 0, waveform.duration):
            return seed.carrier
    return None


def _spectral_centre(samples: np.ndarray) -> float:
    """In cycles a sample. Of a real signal's two mirrored halves, the upper counts."""
    spectrum = fft.fft(samples - samples.mean())
    if not samples.imag.any():
        spectrum[len(spectrum) // 2 :] = 0
    analytic = fft.ifft(spectrum)
    return float(np.angle(np.vdot(analytic[:-1], analytic[1:])) / (2 * np.pi))


def _period(waveform: Waveform, chips: int) -> float | None:
    """The lag, in chips, at which a symbol's worth of samples recurs, whatever its sign and its code."""
    longest = math.ceil(_LONGEST_PERIOD * chips)
    starts = np.arange(0, waveform.duration - longest - chips, chips / 2)
    if len(starts) < FEWEST_SYMBOLS:
        return None
    steps = 1 if waveform.is_chip_rate else 4
    spans = waveform.at(np.floor(starts)[:, None] + np.arange(steps * (longest + chips)) / steps)
    pieces = fft.fft(spans[:, : steps * chips], spans.shape[1])
    powers = (np.abs(fft.ifft(fft.fft(spans) * pieces.conj())[:, : steps * longest]) ** 2).sum(axis=0)
    shortest = steps * max(chips // 5, 3)  # Shorter lags show the pulse and its echoes.
    excess = powers[shortest:] - (usual := np.median(powers[shortest:]))
    if excess.max() <= (_REPEATS - 1) * usual:
        return None
    # Multiples of the period are peaks too, so the first of the high ones is taken.
    first = int(np.argmax(excess > 0.7 * excess.max()))
    peak = shortest + first + int(excess[first : first + steps + 1].argmax())
    below, top, above = powers.take([peak - 1, peak, peak + 1], mode="clip")
    return float(peak + np.clip((above - below) / (2 * (2 * top - below - above) + 1e-30), -0.5, 0.5)) / steps


def failure_of(stream: RecordedStream) -> Failure:
    """For a stream without a lock."""
    tuning, chips, per_chip = stream.tuning, stream.chips, stream.tuning.samples_per_chip
    if stream.other_modulation:
        return Failure(Cause.NOT_BPSK)
    if (symbols := stream.waveform.duration // chips) < FEWEST_SYMBOLS + 2:
        return Failure(Cause.TOO_SHORT, symbols)
    first = round(stream.loudest(_TRIED_SYMBOLS) * per_chip)
    samples = stream.samples[first : first + round(_TRIED_SYMBOLS * chips * per_chip)]
    part = Waveform(samples, per_chip, tuning.filter, tuning.centre)

    wide = replace(stream.target, carrier_range=min(chips / 2, _WIDEST_CARRIER))
    # The spectrum comes first, since from the wrong centre the code is also found a whole chip rate off.
    for centre in (_spectral_centre(samples / stream.waveform.unit), tuning.centre):
        if (carrier := _carrier_found(Waveform(samples, per_chip, tuning.filter, centre), wide)) is None:
            continue
        carrier += (centre - tuning.centre) * chips * per_chip
        # An eighth of the chip rate out, the matched filter begins to cut into the signal.
        if abs(carrier) > max(min(chips / 8, _WIDEST_CARRIER), tuning.carrier_range) and per_chip > 1:
            return Failure(Cause.OFF_CENTRE, tuning.centre + carrier / (chips * per_chip))
        if abs(carrier) > tuning.carrier_range:
            return Failure(Cause.CARRIER, carrier)
    if _carrier_found(part, replace(stream.target, code=stream.code[::-1])) is not None:
        return Failure(Cause.REVERSED_CODE)
    if (period := _period(part, chips)) is None:
        return Failure(Cause.NOTHING)
    if abs(period - chips) > max(2 * MAX_CLOCK_ERROR * chips, 0.1):
        return Failure(Cause.RATE, per_chip * period / chips)
    return Failure(Cause.OTHER_CODE)
