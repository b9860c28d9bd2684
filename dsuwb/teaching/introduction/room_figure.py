"""The opening figure: a receiver in a room learns to shut its neighbours out.

The places in the room are a sketch. The height of each wave is what the simulated filter lets through.
"""

from dataclasses import replace

import numpy as np

from ...link.signal import draw_run
from ...simulation.analysis.metrics import filter_response
from ...simulation.probes.single_run import FilterFactors
from ...simulation.task import Tallies
from .drawing import Figure, Frame, Mark, MarkKind, Panel, Reading, Scale
from .learning_figures import SYMBOLS, complex_mean, task_of
from .link_figures import BITS, decisions_of

_MOMENTS = (0, 4, 8, 12, 16, 20, 25, 30, 36, 43, 50, 60, 70, 85, 100, 120, 150, 200, 250, 320, 400, SYMBOLS)
_WIDTH, _DEPTH = 7.0, 4.0
_RECEIVER = 3.6 + 1.9j
_SENDERS = np.array([0.5 + 2.3j, 1.9 + 3.55j, 4.4 + 3.6j, 6.4 + 3.1j, 6.5 + 1.1j, 4.7 + 0.4j, 1.6 + 0.45j])
"""Ours is the first."""
_WAVE_HEIGHT, _WAVE_LENGTH = 0.2, 0.36


def _mark(kind: MarkKind, colour: str, places: np.ndarray | list[complex], label: str = "") -> Mark:
    return Mark(kind, colour, np.real(places), np.imag(places), label)


def _wave(sender: complex, amplitude: float) -> np.ndarray:
    way, along = _RECEIVER - sender, np.linspace(0, 1, 90)
    swing = np.sin(2 * np.pi * along * abs(way) / _WAVE_LENGTH) * np.sin(np.pi * along) ** 0.5
    return sender + way * (along + 1j * _WAVE_HEIGHT * min(amplitude, 2) * swing / abs(way))


def _echo(sender: complex) -> list[complex]:
    """The path by way of the nearer of the two long walls."""
    wall = _DEPTH if sender.imag > _DEPTH / 2 else 0
    near, far = abs(sender.imag - wall), abs(_RECEIVER.imag - wall)
    return [sender, complex((sender.real * far + _RECEIVER.real * near) / (near + far), wall), _RECEIVER]


def _room(amplitudes: np.ndarray) -> Panel:
    ours, *others = (_wave(*pair) for pair in zip(_SENDERS, amplitudes, strict=True))
    marks = [
        _mark("line", "faint", [0, _WIDTH, complex(_WIDTH, _DEPTH), _DEPTH * 1j, 0]),
        *(_mark("dashed", "faint", _echo(own), "" if user else "echo") for user, own in enumerate(_SENDERS)),
        *(_mark("line", "others", wave) for wave in others),
        _mark("line", "ours", ours),
        _mark("dots", "ours", _SENDERS[:1], "ours"),
        _mark("dots", "others", _SENDERS[1:], "others"),
        _mark("dots", "ink", [_RECEIVER], "receiver"),
    ]
    return Panel("What gets through", Scale("", (0, _WIDTH)), Scale("", (0, _DEPTH)), marks, 7, "square")


def room(seed: int) -> Figure:
    task = task_of(seed, "full_rls", FilterFactors(_MOMENTS), runs=1, near_far_db=10.0)

    def frames(tallies: Tallies) -> list[Frame]:
        # A longer run begins with the same bits, so its end is data that the filter has not learnt from.
        run = draw_run(replace(task.case.scenario, symbols=SYMBOLS + BITS), 0)
        filters = complex_mean(task, tallies, "filters")
        response = filter_response(filters, run.statistics)

        def frame(now: int) -> Frame:
            amplitudes = np.bincount(run.statistics.sources[:, 0], response.leaks[now].real ** 2) ** 0.5
            amplitudes[0] = response.gains[now].real
            decisions, wrong = decisions_of("Our bits", run, filters[now], 5)
            readings = [
                Reading("Neighbours' power, if ours is 100%", 100 * np.sum(amplitudes[1:] ** 2), "%", 1),
                Reading(f"Wrong bits of {BITS}", wrong),
            ]
            return Frame(_MOMENTS[now], [_room(amplitudes), replace(decisions, shape="square")], readings)

        return [frame(now) for now in range(len(_MOMENTS))]

    return Figure("Bits heard", "", frames, [task], plays=True)
