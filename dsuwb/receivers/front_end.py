"""Any receiver behind the synchroniser, whose estimates stand in for all that would be borrowed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..core.settings import Values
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


@dataclass(frozen=True)
class _Replay:
    """What a receiver sees under one timing. The first ``past`` windows only train it, and give no output."""

    observation: Observation
    past: int


class BlindFrontEnd:
    """The synchroniser on one stream. It is given only the snapshots, shape (symbols, M + Nc − 1).

    Whenever the synchroniser moves the window or finds another signal, a receiver starts afresh on the
    symbols that the synchroniser has kept. Outputs already given stand, so the whole is causal.
    """

    def __init__(self, snapshots: np.ndarray, basis: CodeBasis) -> None:
        self._snapshots, self._locker = snapshots, Locker(basis, searching=True)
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
            windows = self._locker.windows(self._snapshots[since:end], span.start) * turns[:, None]
            signatures = found.signatures_at(np.arange(since, end + 1).clip(span.first, end - 1))
            decisions = signs(np.append(outputs, found.outputs[span.first : end]))
            own = points[(span.first <= points) & ((points < end) | (end == symbols))] - since
            observation = replace(
                request,
                windows=windows,
                basis=at_strongest_path(request.basis, span.signature),
                checkpoints=own,
                borrowed=estimated_side_information(
                    request.basis, signatures, None if training is None else decisions[:training]
                ),
            )
            yield _Replay(observation, len(phases))
