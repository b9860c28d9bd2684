"""A receiver's pass over the bursts of a stream, with the RAKE's outputs wherever those are the better."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...core.settings import Values
from ...link.pulse import TAPS_PER_CHIP
from ...link.signal import windows_of
from ..basis import code_basis
from ..declaration import Receiver
from ..front_end import at_strongest_path, estimated_side_information
from ..observation import Observation
from ..synchroniser.lock import signs
from ..synchroniser.placement import delayed_codes
from .bursts import Burst, pieces_of
from .carrier import running_mean
from .channel import LONGEST_WHITENED_CODE, window_span
from .stream import RecordedStream

LONGEST_WHOLE_CODE = 128
"""A receiver's work grows with M². Beyond the simulator's longest code it gets despread fingers."""
FEWEST_FINGERS = 8

_UNIT_ENERGY = 2.0
"""A stream as given is left at its scale if our symbol's amplitude is within this factor of 1."""
_DESCRIBED = 0.9
"""The correlation with the signature at which a caller's reference is all that a receiver needs."""
_SETTLING = 100
"""Symbols within which a receiver may be expected to have learnt."""
_STRAYED = 0.1
"""A receiver that differs from the tracker in this share of a piece's symbols is given a fresh start."""
_JUDGED = 32
"""The RAKE takes over in blocks of this many symbols, and each output is judged by as many on either side."""
_CERTAIN = 25.0
"""A log-likelihood ratio beyond this means no more, since real noise is not Gaussian that far out."""


@dataclass(frozen=True)
class Pass:
    """One receiver's result. The arrays but for its last filter have a value for each slot."""

    outputs: np.ndarray
    filter: np.ndarray
    from_rake: np.ndarray


def certainty(soft: np.ndarray, bits: np.ndarray) -> np.ndarray:
    """The size of each real output's log-likelihood ratio, by how its neighbours follow these bits."""
    soft = soft / (np.median(np.abs(soft)) or 1)
    soft = np.clip(soft, -1e3, 1e3)
    gain = np.maximum(running_mean(soft * bits, _JUDGED), 0)
    noise = np.maximum(running_mean(soft**2, _JUDGED) - gain**2, 1e-9)
    return np.minimum(2 * gain * np.abs(soft) / noise, _CERTAIN)


def real_parts(outputs: np.ndarray) -> np.ndarray:
    """Zero where a filter has diverged."""
    return np.nan_to_num(outputs.real, posinf=0, neginf=0)


def _as_given(stream: RecordedStream, receiver: Receiver, settings: Values, estimation: Values) -> Pass:
    """Windows from sample 0 on, with the phase of the reference. Only a wrong scale is put right."""
    amplitude = np.linalg.norm(np.convolve(stream.response, stream.code)) if stream.locked else 1.0
    gain = 1.0 if 1 / _UNIT_ENERGY < amplitude < _UNIT_ENERGY else 1 / amplitude
    padded = np.pad(gain * stream.samples, (0, 2 * stream.window))
    windows = windows_of(padded, stream.chips, stream.window)[: stream.symbols]
    basis = code_basis(stream.code, stream.taps, estimation["estimator.basis"])
    reference = basis.first_signature if stream.reference is None else stream.reference
    training = signs(np.vecdot(reference, windows[: estimation["training"]])) if receiver.trained else None
    # The last filter is that after the last whole window, since one filled up with zeros misleads it.
    whole = (len(stream.samples) - stream.window) // stream.chips + 1
    borrowed = estimated_side_information(basis, reference, training)
    observation = Observation(windows, basis, np.array([whole]), estimation["estimator.power"], borrowed)
    trace = receiver.run(observation, settings)
    return Pass(trace.outputs, gain * trace.filters[-1], np.zeros(len(windows), bool))


def _correlated(stream: RecordedStream) -> Pass:
    """The code's matched filter from sample 0 on: guesses, where a receiver's would take long."""
    code = np.pad(stream.code, (0, stream.window - stream.chips)).astype(complex)
    times = np.arange(stream.symbols) * float(stream.chips)
    outputs = stream.waveform.windows(times, stream.chips, range(stream.window), 0) @ code
    return Pass(outputs * stream.waveform.unit, code, np.ones(len(times), bool))


def _is_as_described(stream: RecordedStream) -> bool:
    """Whether the caller's reference already tells the timing and the phase of every symbol."""
    if stream.reference is None or stream.chips > LONGEST_WHITENED_CODE or not stream.decisions.all():
        return False
    for burst in stream.bursts:
        signature = np.convolve(burst.responses[0], stream.code)
        likeness = (np.vdot(stream.reference, signature) * np.exp(1j * burst.run.phases)).real.min()
        most = np.linalg.norm(stream.reference) * np.linalg.norm(signature)
        if (burst.run.times != np.array(burst.slots) * stream.chips).any() or likeness < _DESCRIBED * most:
            return False
    return True


class _Chain:
    """Bursts over one channel, as one run for a receiver: at unit energy, without carrier or silences."""

    def __init__(
        self,
        bursts: list[Burst],
        stream: RecordedStream,
        receiver: Receiver,
        settings: Values,
        estimation: Values,
    ) -> None:
        self._receiver, self._settings, self._estimation = receiver, settings, estimation
        self._stream, self._despreader = stream, None
        code, taps, span = stream.code, stream.taps, range(stream.window)
        if stream.chips > LONGEST_WHOLE_CODE and not any(
            burst.track.seed.needs_whitening for burst in bursts
        ):
            ranks = (settings.get(name, 0) for name in ("rank", "rank_max"))
            fingers = max(stream.window - stream.chips + 1, FEWEST_FINGERS, *ranks)
            self._despreader, span = delayed_codes(code, fingers), window_span(range(fingers), stream.chips)
            code, taps = np.ones(1), TAPS_PER_CHIP * (fingers - 1) - 1
        self._basis = code_basis(code, taps, estimation["estimator.basis"])

        windows, signatures = [], []
        for burst in bursts:
            for piece, response in zip(pieces_of(len(burst.slots)), burst.responses, strict=True):
                run = burst.run.part(piece)
                signature = np.pad(np.convolve(response, stream.code), (0, len(span) - stream.window))
                size = np.linalg.norm(signature) + 1e-30
                windows.append(self._despread(run.windows(stream.waveform, stream.chips, span)) / size)
                signatures.append(self._despread(signature))
        self._last_gain = np.exp(-1j * run.phases[-1]) / (run.amplitudes[-1] * size * stream.waveform.unit)
        self._windows, self._signatures = np.concatenate(windows), np.array(signatures)
        self._pieces = np.repeat(np.arange(len(windows)), list(map(len, windows)))
        self._bits = np.concatenate([burst.run.bits for burst in bursts])

    def _despread(self, windows: np.ndarray) -> np.ndarray:
        return windows if self._despreader is None else windows @ self._despreader

    def _run(self, part: slice) -> tuple[np.ndarray, np.ndarray]:
        """The outputs of a fresh receiver, with the tracker's sign, and its last filter."""
        windows, pieces, estimation = self._windows[part], self._pieces[part], self._estimation
        training = self._bits[part][: estimation["training"]] if self._receiver.trained else None
        whole = max(len(windows) - math.ceil(self._stream.window / self._stream.chips), 0)
        observation = Observation(
            windows,
            at_strongest_path(self._basis, self._signatures[pieces[0]]),
            np.array([whole]),
            estimation["estimator.power"],
            estimated_side_information(
                self._basis, self._signatures[np.append(pieces, pieces[-1])], training
            ),
            plain_link=self._despreader is not None,  # Fingers hold no code by which to check a lock.
        )
        trace = self._receiver.run(observation, self._settings)
        sign = math.copysign(1, np.sign(real_parts(trace.outputs)) @ self._bits[part])
        return sign * trace.outputs, sign * trace.filters[-1]

    def _strayed(self, outputs: np.ndarray, piece: slice) -> float:
        return float(np.mean(np.sign(real_parts(outputs)) != self._bits[piece]))

    def received(self) -> tuple[np.ndarray, np.ndarray]:
        """The outputs and the last filter. Where the receiver strays, it gets a fresh start."""
        outputs, last = self._run(slice(None))
        pieces = pieces_of(len(outputs))
        for before, piece in pairwise(pieces):
            if (strayed := self._strayed(outputs[piece], piece)) <= _STRAYED:
                continue
            for first in (before.start, piece.start):
                again, filter = self._run(slice(first, piece.stop))
                if self._strayed(again[piece.start - first :], piece) < strayed / 2:
                    outputs[piece] = again[piece.start - first :]
                    last = filter if piece is pieces[-1] else last
                    break
        if self._despreader is not None:
            last = (self._despreader @ last)[: self._stream.window]
        return outputs, last * self._last_gain.conjugate()


def _rake_is_better(outputs: np.ndarray, burst: Burst) -> np.ndarray:
    """For each symbol: whether the two differ in its block, and the RAKE is the more certain there."""
    own, rake, bits = real_parts(outputs), burst.run.rake.real, burst.run.bits
    differs, blocks = np.sign(own) != np.sign(rake), np.arange(len(own)) // _JUDGED
    lead = np.bincount(blocks, differs * (certainty(rake, bits) - certainty(own, bits)))
    return ((np.bincount(blocks, differs) > 0) & (lead >= 0))[blocks]


def _corrected(stream: RecordedStream, receiver: Receiver, settings: Values, estimation: Values) -> Pass:
    chains: list[list[Burst]] = []
    for burst in stream.bursts:
        if not burst.continues:
            chains.append([])
        chains[-1].append(burst)
    outputs, from_rake = [], []
    for chain in chains:
        whole, last = _Chain(chain, stream, receiver, settings, estimation).received()
        parts = np.split(whole, np.cumsum([len(burst.slots) for burst in chain[:-1]], dtype=int))
        for burst, own in zip(chain, parts, strict=True):
            rake = burst.run.rake / (np.median(np.abs(burst.run.rake.real)) or 1)
            from_rake.append(_rake_is_better(own, burst))
            outputs.append(np.where(from_rake[-1], rake, own))
    return Pass(stream.by_slot(outputs), last, stream.by_slot(from_rake))


@np.errstate(all="ignore")  # A receiver may diverge, and the RAKE then takes over.
def run_on(stream: RecordedStream, receiver: Receiver, settings: Values, estimation: Values) -> Pass:
    """A stream without a lock, or one that needs no correction, is taken just as the simulator would."""
    arguments = stream, receiver, settings, estimation
    if not stream.locked:
        is_plain = stream.waveform.is_chip_rate and stream.chips <= LONGEST_WHITENED_CODE
        return _as_given(*arguments) if is_plain else _correlated(stream)
    if not receiver.trained and _is_as_described(stream):
        given = _as_given(*arguments)
        settled = slice(min(_SETTLING, stream.symbols // 2), None)
        wrong = np.sign(real_parts(given.outputs[settled])) != stream.decisions[settled]
        if receiver.estimator is not None or not wrong.any():
            return given
    return _corrected(*arguments)
