"""Any receiver behind the synchroniser, whose estimates stand in for all that would be borrowed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..core.settings import Values
from ..link.signal import windows_of
from .basis import CodeBasis
from .declaration import Receiver
from .observation import Observation, SideInformation, sign_oracle
from .synchroniser.lock import Locker, code_of, signs
from .synchroniser.tracker import GROWTH, MEMORY, Track, track
from .trace import Trace, joined
from .widely_linear.receiver import WL_DD


def estimated_side_information(
    basis: CodeBasis, signatures: np.ndarray, decisions: np.ndarray | None
) -> SideInformation:
    """The phase and sign of estimates p̂, shape (M,) or (symbols + 1, M), and decisions to train on."""
    phase = np.zeros((*signatures.shape[:-1], basis.live + 1), complex)
    phase[..., :-1] = basis.gains[:-1] * (signatures @ basis.rotation[:, : basis.live])
    return SideInformation(phase=phase, sign=sign_oracle(signatures), training=decisions)


def at_strongest_path(basis: CodeBasis, signature: np.ndarray) -> CodeBasis:
    """The basis, with the estimators' start ĥ = (1, 0, ..., 0) moved to the strongest path of p̂.

    A window that was found blindly may begin before the first path, from where ĥ would hardly move.
    """
    return basis.starting_at(int(np.abs(np.correlate(signature, code_of(basis))).argmax()))


def estimated_amplitudes(windows: np.ndarray, signatures: np.ndarray, locked_from: int) -> np.ndarray:
    """Our amplitude ‖p̂‖ at each symbol, from the signatures then in force, shape (symbols + 1, M).

    The constant-modulus cost and the regularisation both assume an amplitude of 1. Before the first lock,
    the root mean energy of the windows so far stands in. That errs high, so those windows weigh little.
    """
    amplitudes, early = np.linalg.norm(signatures, axis=1), windows[:locked_from]
    amplitudes[: len(early)] = np.sqrt(np.vecdot(early, early).real.cumsum() / np.arange(1, len(early) + 1))
    return np.where(amplitudes > 0, amplitudes, 1)


@dataclass(frozen=True)
class _Replay:
    """What a receiver sees under one timing. The first ``past`` windows only train it, and give no output."""

    observation: Observation
    past: int


class BlindFrontEnd:
    """The synchroniser on the first ``symbols`` symbols of one stream. It is given only samples and code.

    Whenever the synchroniser moves the window or finds another signal, a receiver starts afresh on the
    symbols that the synchroniser has kept. Outputs already given stand, so the whole is causal.
    """

    def __init__(self, samples: np.ndarray, basis: CodeBasis, symbols: int) -> None:
        self._locker = locker = Locker(basis, searching=True)
        padded = np.pad(samples, (0, (locker.most_lag + 1) * locker.chips))
        snapshots = windows_of(padded, locker.chips, locker.window + locker.chips - 1)
        self._snapshots = snapshots[: symbols + locker.most_lag]
        self._tracks: dict[tuple[float, int], Track] = {}
        self._latest: tuple[Observation, list[_Replay]] | None = None

    def _track(self, growth: float = GROWTH, memory: int = MEMORY) -> Track:
        if (growth, memory) not in self._tracks:
            self._tracks[growth, memory] = track(self._snapshots, self._locker, growth, memory)
        return self._tracks[growth, memory]

    def run(self, receiver: Receiver, settings: Values, request: Observation, training: int | None) -> Trace:
        """``request`` gives the basis, the estimator's power and what to record. It lends nothing.

        A trained receiver gets the synchroniser's first ``training`` decisions in place of known symbols.
        """
        points = request.checkpoints
        if receiver is WL_DD:
            found = self._track(settings["growth"], settings["memory"])
            trace = Trace(found.outputs, found.filters_at(points), found.signatures_at(points))
        else:
            found = self._track()
            if self._latest is None or self._latest[0] is not request:
                self._latest = request, list(self._replays(found, request, training))
            pieces = []
            for replay in self._latest[1]:
                replay.observation.record_columns = request.record_columns
                piece = receiver.run(replay.observation, settings)
                piece = replay.observation.unscaled(piece)
                pieces.append(replace(piece, outputs=piece.outputs[replay.past :]))
            trace = joined(pieces)
        starts = np.array([span.start for span in found.spans])[found.in_force(np.arange(len(found.outputs)))]
        return replace(trace.turned(np.exp(1j * found.phases[points])), starts=starts)

    def _replays(self, found: Track, request: Observation, training: int | None) -> Iterator[_Replay]:
        symbols, points = len(found.outputs), request.checkpoints
        fresh = [(span, span.past) for span in found.spans if span.past is not None and span.first < symbols]
        ends = [span.first for span, _ in fresh[1:]]
        for (span, (phases, outputs)), end in zip(fresh, [*ends, symbols], strict=True):
            since = span.first - len(phases)
            turns = np.exp(-1j * np.append(phases, found.phases[span.first : end]))
            lag, start = divmod(span.start, self._locker.chips)
            windows = self._locker.windows(self._snapshots[since + lag : end + lag], start) * turns[:, None]
            signatures = found.signatures_at(np.arange(since, end + 1).clip(span.first, end - 1))
            amplitudes = estimated_amplitudes(windows, signatures, end if span.first == 0 else 0)
            decisions = signs(np.append(outputs, found.outputs[span.first : end]))
            own = points[(span.first <= points) & ((points < end) | (end == symbols))] - since
            observation = replace(
                request,
                windows=windows / amplitudes[:-1, None],
                amplitudes=amplitudes,
                basis=at_strongest_path(request.basis, span.signature),
                checkpoints=own,
                borrowed=estimated_side_information(
                    request.basis, signatures, None if training is None else decisions[:training]
                ),
            )
            yield _Replay(observation, len(phases))
