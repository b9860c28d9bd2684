"""A receiver's pass over a recorded stream: as it is given, or corrected by what the survey found."""

import math
from dataclasses import dataclass

import numpy as np

from ...core.settings import Values
from ...link.signal import windows_of
from ..basis import code_basis
from ..declaration import Receiver
from ..front_end import at_strongest_path, estimated_side_information
from ..observation import Observation
from ..synchroniser.lock import clarity, signs
from .bursts import Piece
from .stream import RecordedStream, chained
from .survey import STRETCH

_UNIT_ENERGY = 2.0
"""A stream is left at its scale if our symbol's amplitude is within this factor of 1."""
_SETTLING = 100
_EARLY_ERRORS = 6
"""So many wrong decisions while a receiver settles are no sign that the stream needs correcting."""
_STEADY_PHASE = 0.5
"""Radians by which a carrier that needs no correction may wander."""
_DESCRIBED = 0.9
"""The correlation with the signature at which a reference is all that a receiver needs."""
_OPPOSITE = 0.98
_STRAYED = 0.1
_JUDGED, _GUESSING = 256, 0.25
"""Decisions that correlate no better than this with the survey's, over so many symbols, are guesses."""
_CLEAR = 4.0


@dataclass(frozen=True)
class Pass:
    """One receiver's outputs, a slot for each symbol of the stream, and its last filter."""

    outputs: np.ndarray
    filter: np.ndarray


def _as_given(stream: RecordedStream, receiver: Receiver, settings: Values, estimation: Values) -> Pass:
    """Windows from sample 0 on, with the phase of the reference. Only a wrong scale is put right."""
    basis = code_basis(stream.code, stream.taps, estimation["estimator.basis"])
    amplitude = np.linalg.norm(stream.pieces[0].signature) * stream.unit if stream.locked else 1.0
    gain = 1.0 if 1 / _UNIT_ENERGY < amplitude < _UNIT_ENERGY else 1 / amplitude
    padded = np.pad(gain * stream.samples, (0, 2 * stream.window))
    windows = windows_of(padded, stream.chips, stream.window)[: stream.symbols]
    reference = basis.first_signature if stream.reference is None else stream.reference
    training = signs(np.vecdot(reference, windows[: estimation["training"]])) if receiver.trained else None
    # The last filter is that after the last whole window, since one filled up with zeros misleads it.
    whole = (len(stream.samples) - stream.window) // stream.chips + 1
    borrowed = estimated_side_information(basis, reference, training)
    observation = Observation(windows, basis, np.array([whole]), estimation["estimator.power"], borrowed)
    trace = receiver.run(observation, settings)
    return Pass(trace.outputs, gain * trace.filters[-1])


def _through(
    pieces: list[Piece], stream: RecordedStream, receiver: Receiver, settings: Values, estimation: Values
) -> Pass:
    """One run over these pieces' symbols, at their own timing, at unit energy and without the carrier."""
    basis = code_basis(stream.code, stream.taps, estimation["estimator.basis"])
    signatures = np.array([piece.signature for piece in pieces])
    owners = np.repeat(np.arange(len(pieces)), [len(piece.symbols) for piece in pieces])
    gains = np.exp(-1j * chained(pieces, "phases")) / np.linalg.norm(signatures, axis=1)[owners]
    windows = np.concatenate([stream.windows(piece) for piece in pieces])
    windows *= gains[:, None]
    training = signs(chained(pieces, "outputs")[: estimation["training"]]) if receiver.trained else None
    whole = max(len(windows) - math.ceil(stream.window / stream.chips), 0)
    observation = Observation(
        windows,
        at_strongest_path(basis, signatures[0]),
        np.array([whole]),
        estimation["estimator.power"],
        estimated_side_information(basis, signatures[np.append(owners, owners[-1])], training),
        plain_link=False,
    )
    trace = receiver.run(observation, settings)
    return Pass(trace.outputs, trace.filters[-1] * gains[-1].conjugate() / stream.unit)


def _strayed(outputs: np.ndarray, piece: Piece) -> float:
    """The share of the piece's symbols on which the outputs differ from the survey's decisions."""
    return float(np.mean(np.sign(outputs.real) != signs(piece.outputs)))


def _corrected(stream: RecordedStream, receiver: Receiver, settings: Values, estimation: Values) -> Pass:
    """Each burst without its silences. Where the receiver strays, it gets a fresh start a piece earlier."""
    outputs, last = [], np.zeros(stream.window, complex)
    for burst in stream.bursts:
        whole = _through(burst, stream, receiver, settings, estimation)
        parts = np.split(whole.outputs, np.cumsum([len(piece.symbols) for piece in burst[:-1]], dtype=int))
        for index, (piece, part) in enumerate(zip(burst, parts, strict=True)):
            last = whole.filter
            if index > 0 and (strayed := _strayed(part, piece)) > _STRAYED:
                for first in (index - 1, index):
                    again = _through(burst[first : index + 1], stream, receiver, settings, estimation)
                    if _strayed(again.outputs[-len(part) :], piece) < strayed / 2:
                        part, last = again.outputs[-len(part) :], again.filter
                        break
            outputs.append(part)
    return Pass(stream.by_slot(np.concatenate(outputs)), last)


def follows(stream: RecordedStream, result: Pass) -> bool:
    """Whether the receiver, once it has had time to settle, stays with the signal that the survey found."""
    agreement = (np.sign(result.outputs.real) * stream.decisions)[stream.decisions != 0][STRETCH:]
    stretches = agreement[: len(agreement) // _JUDGED * _JUDGED].reshape(-1, _JUDGED)
    return bool(np.isfinite(result.outputs).all() and (np.abs(stretches.mean(axis=1)) > _GUESSING).all())


def _is_as_described(stream: RecordedStream) -> bool:
    """Whether the caller's reference already tells the timing and the phase of every symbol."""
    if stream.reference is None or not stream.decisions.all():
        return False
    for piece in stream.pieces:
        likeness = (np.vdot(stream.reference, piece.signature) * np.exp(1j * piece.phases)).real.min()
        most = np.linalg.norm(stream.reference) * np.linalg.norm(piece.signature)
        if piece.window_delay != 0 or likeness < _DESCRIBED * most:
            return False
    return True


def _errors(stream: RecordedStream, candidate: Pass) -> tuple[int, int]:
    """How often it differs from the survey's decisions while it may still be settling, and after that."""
    on_air = stream.decisions != 0
    wrong = np.sign(candidate.outputs.real[on_air]) != stream.decisions[on_air]
    settled = min(_SETTLING, len(wrong) // 2)
    return int(wrong[:settled].sum()), int(wrong[settled:].sum())


def _without_silence(stream: RecordedStream, given: Pass) -> Pass:
    """With zeros where the survey found nobody, unless the receiver itself is clear there."""
    silent = stream.decisions == 0
    heard = given.outputs.real[silent]
    if len(heard) >= _SETTLING // 5 and clarity(heard) > _CLEAR:
        return given
    return Pass(np.where(silent, 0, given.outputs), given.filter)


@np.errstate(all="ignore")  # A receiver may diverge on the stream as given, which counts against that.
def run_on(stream: RecordedStream, receiver: Receiver, settings: Values, estimation: Values) -> Pass:
    """The stream is taken as it is given, unless the receiver does better with it corrected."""
    arguments = stream, receiver, settings, estimation
    if not stream.locked:
        return _as_given(*arguments)
    if receiver.trained or abs(stream.pieces[0].delay) > stream.window - stream.chips + 1:
        return _corrected(*arguments)
    given = _as_given(*arguments)
    early, late = _errors(stream, given)
    if _is_as_described(stream) and (receiver.estimator is not None or not late):
        return given
    # With a first path near 90° the sign is a toss-up, and the receiver's own is as good as the survey's.
    on_air = int(np.count_nonzero(stream.decisions))
    if stream.pieces[0].delay == 0 and late > _OPPOSITE * (on_air - min(_SETTLING, on_air // 2)):
        return _without_silence(stream, given)
    drifts = np.ptp(chained(stream.pieces, "phases")) > _STEADY_PHASE
    if late or early > _EARLY_ERRORS or drifts:
        corrected = _corrected(*arguments)
        best_early, best_late = _errors(stream, corrected)
        starts_better = early >= best_early if drifts else early > 2 * best_early + _EARLY_ERRORS
        if late > best_late + math.sqrt(best_late) or (late >= best_late and starts_better):
            return corrected
    return _without_silence(stream, given)
