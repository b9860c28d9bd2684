"""A stream that is all at hand: what a survey finds in it, and any receiver's pass over it."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..link.pulse import window_length
from ..link.signal import windows_of
from ..settings import Values
from .basis import CodeBasis, code_basis
from .blind import at_strongest_path, estimated_side_information
from .family import Receiver
from .observation import Observation
from .synchroniser.bursts import Piece, bursts_of, path_gains
from .synchroniser.lock import Locker, clarity, signs
from .synchroniser.search import search_timing
from .synchroniser.survey import STRETCH, survey

_UNIT_ENERGY = 2.0
"""A stream is left at its scale if our symbol's amplitude is within this factor of 1."""
_SETTLING = 100
_EARLY_ERRORS = 6
_STEADY_PHASE = 0.5
_CLEAR = 4.0


@dataclass(frozen=True)
class Pass:
    """One receiver's outputs, a slot for each symbol of the stream, and its last filter."""

    outputs: np.ndarray
    filter: np.ndarray


def _joined(pieces: list[Piece], name: str) -> np.ndarray:
    return np.concatenate([getattr(piece, name) for piece in pieces])


class RecordedStream:
    """Chip-rate samples, shape (n,), with the unit-norm code and, if there is one, a rough signature."""

    def __init__(
        self, samples: np.ndarray, code: np.ndarray, taps: int, reference: np.ndarray | None
    ) -> None:
        self.samples, self.code, self._taps, self._reference = samples, code, taps, reference
        self.chips, self.window = len(code), window_length(len(code), taps)
        self._locker = Locker(code_basis(code, taps, "taps"), searching=True)
        self._unit = float(np.abs(samples).max()) or 1.0
        self._margin = 3 * self.chips + 2 * self.window
        self._padded = np.pad(samples / self._unit, self._margin)
        # A window may begin well before its symbol, so the first snapshots start before the stream.
        self._lead = math.ceil(self.window / self.chips)
        self._snapshots = windows_of(
            self._padded[self._margin - self._lead * self.chips :], self.chips, self.window + self.chips - 1
        )[: self._lead + len(samples) // self.chips + 1]
        self._stretches = survey(self._snapshots, self._locker, self._lead)
        self.bursts = bursts_of(self._stretches, self._locker, samples / self._unit, reference)
        self.pieces = [piece for burst in self.bursts for piece in burst]

    @property
    def locked(self) -> bool:
        return bool(self.pieces)

    @property
    def clarity(self) -> float:
        return clarity(_joined(self.pieces, "outputs").real) if self.locked else 0.0

    @property
    def start(self) -> int | None:
        return int(self.pieces[0].symbols[0] * self.chips + self.pieces[0].delay) if self.locked else None

    @property
    def carrier_offset(self) -> float:
        sizes = [len(piece.symbols) for piece in self.pieces]
        return (
            float(np.average([piece.offset for piece in self.pieces], weights=sizes)) if sizes else math.nan
        )

    @property
    def response(self) -> np.ndarray:
        """The chip-spaced gains from ``start`` on, with the carrier's phase there, for the unit-norm code."""
        if not self.locked:
            return np.zeros(self.window - self.chips + 1, complex)
        first = self.pieces[0]
        gains = path_gains(first.signature, self.code) * np.exp(1j * first.phases[0]) * self._unit
        return np.pad(gains, (first.window_delay - first.delay, 0))[: len(gains)]

    @cached_property
    def timing_scores(self) -> np.ndarray:
        """For each chip offset, on the first symbols of ours, or else on the loudest of the stream."""
        if self.locked:
            first = int(self.pieces[0].symbols[0]) + self._lead
        else:
            loudest = int(np.abs(self.samples).argmax()) // self.chips
            first = max(min(loudest, len(self._snapshots) - STRETCH), 0)
        snapshots = self._snapshots[first : first + STRETCH]
        return (
            search_timing(snapshots, self._locker.basis).scores if snapshots.any() else np.zeros(self.chips)
        )

    @cached_property
    def symbols(self) -> int:
        """Those whose chips are all there. A stream that ends with a whole window ends with that symbol."""
        length = len(self.samples) - (self.pieces[-1].delay if self.locked else 0)
        if (length - self.window) % self.chips == 0 and length % self.chips:
            count = (length - self.window) // self.chips + 1
        else:
            count = (length + (self.chips // 8 if self.locked else 0)) // self.chips
        return max(count, (len(self.samples) - self.window) // self.chips + 1)

    def _by_slot(self, symbols: np.ndarray, values: np.ndarray) -> np.ndarray:
        slots = np.zeros(self.symbols, values.dtype)
        slots[symbols[symbols < self.symbols]] = values[symbols < self.symbols]
        return slots

    @cached_property
    def _decisions(self) -> np.ndarray:
        """The survey's own, and 0 in silence."""
        return self._by_slot(_joined(self.pieces, "symbols"), signs(_joined(self.pieces, "outputs")))

    def _windows(self, symbols: np.ndarray, delay: int) -> np.ndarray:
        starts = (self._margin + symbols * self.chips + delay).clip(0, len(self._padded) - self.window)
        return sliding_window_view(self._padded, self.window)[starts]

    def run(self, receiver: Receiver, settings: Values, estimation: Values) -> Pass:
        """The stream is taken as it is given, unless what the survey found makes the receiver do better."""
        basis = code_basis(self.code, self._taps, estimation["estimator.basis"])
        with np.errstate(all="ignore"):
            if not self.locked:
                return self._as_given(receiver, settings, estimation, basis)
            corrected = partial(self._corrected, receiver, settings, estimation, basis)
            if receiver.trained or abs(self.pieces[0].delay) > self.window - self.chips + 1:
                return corrected()
            given = self._as_given(receiver, settings, estimation, basis)
            early, late = self._errors(given)
            if self._is_as_described and (receiver.estimator is not None or not late):
                return given
            turns = np.ptp(_joined(self.pieces, "phases")) > _STEADY_PHASE
            if late or early > _EARLY_ERRORS or turns:
                better = corrected()
                best_early, best_late = self._errors(better)
                if turns and early >= best_early and late >= best_late:
                    return better
                if late > best_late + math.sqrt(best_late) or (
                    late >= best_late and early > 2 * best_early + _EARLY_ERRORS
                ):
                    return better
            return self._without_silence(given)

    @property
    def _is_as_described(self) -> bool:
        """Whether the caller's reference already tells the timing and the phase of every symbol."""
        if self._reference is None or self.start != 0 or not self._decisions.all():
            return False
        reference = self._reference / np.linalg.norm(self._reference)
        likeness = [
            np.vdot(reference, piece.signature) * np.exp(1j * piece.phases) / np.linalg.norm(piece.signature)
            for piece in self.pieces
        ]
        return (
            all(piece.window_delay == 0 for piece in self.pieces)
            and np.concatenate(likeness).real.min() > 0.9
        )

    def _as_given(self, receiver: Receiver, settings: Values, estimation: Values, basis: CodeBasis) -> Pass:
        amplitude = np.linalg.norm(self.pieces[0].signature) * self._unit if self.locked else 1.0
        gain = 1.0 if 1 / _UNIT_ENERGY < amplitude < _UNIT_ENERGY else 1 / amplitude
        windows = windows_of(np.pad(gain * self.samples, (0, 2 * self.window)), self.chips, self.window)
        windows = windows[: self.symbols]
        reference = basis.first_signature if self._reference is None else self._reference
        training = (
            signs(np.vecdot(reference, windows[: estimation["training"]])) if receiver.trained else None
        )
        # The last filter is that after the last whole window, since one filled up with zeros misleads it.
        whole = (len(self.samples) - self.window) // self.chips + 1
        borrowed = estimated_side_information(basis, reference, training)
        observation = Observation(windows, basis, np.array([whole]), estimation["estimator.power"], borrowed)
        trace = receiver.run(observation, settings)
        return Pass(trace.outputs, gain * trace.filters[-1])

    def _corrected(self, receiver: Receiver, settings: Values, estimation: Values, basis: CodeBasis) -> Pass:
        """Each burst without its silences, at its own timing, at unit energy and with the carrier removed."""
        outputs = []
        for burst in self.bursts:
            turns = [np.exp(-1j * piece.phases) / np.linalg.norm(piece.signature) for piece in burst]
            windows = np.concatenate([self._windows(piece.symbols, piece.window_delay) for piece in burst])
            windows *= np.concatenate(turns)[:, None]
            signatures = np.repeat(
                [piece.signature for piece in burst], [len(piece.symbols) for piece in burst], axis=0
            )
            training = (
                signs(_joined(burst, "outputs")[: estimation["training"]]) if receiver.trained else None
            )
            observation = Observation(
                windows,
                at_strongest_path(basis, signatures[0]),
                np.array([max(len(windows) - 3, 0)]),
                estimation["estimator.power"],
                estimated_side_information(basis, np.vstack([signatures, signatures[-1]]), training),
                plain_link=False,
            )
            trace = receiver.run(observation, settings)
            outputs.append(trace.outputs)
        last = trace.filters[-1] * turns[-1][-1].conjugate() / self._unit
        return Pass(self._by_slot(_joined(self.pieces, "symbols"), np.concatenate(outputs)), last)

    def _errors(self, candidate: Pass) -> tuple[int, int]:
        """How often it differs from the survey's decisions while it may still be settling, and after that."""
        on_air = self._decisions != 0
        wrong = np.sign(candidate.outputs.real[on_air]) != self._decisions[on_air]
        settled = min(_SETTLING, len(wrong) // 2)
        return int(wrong[:settled].sum()), int(wrong[settled:].sum())

    def _without_silence(self, given: Pass) -> Pass:
        """With zeros where the survey found nobody, unless the receiver itself is clear there."""
        silent = self._decisions == 0
        heard = given.outputs.real[silent]
        if len(heard) >= _SETTLING // 5 and clarity(heard) > _CLEAR:
            return given
        return Pass(np.where(silent, 0, given.outputs), given.filter)
