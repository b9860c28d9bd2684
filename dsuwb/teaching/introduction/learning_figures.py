"""Steps 5 to 7: receivers that learn. They run as jobs, like any experiment."""

from dataclasses import replace

import numpy as np

from ...core.settings import Value
from ...link.signal import draw_run, outputs_of
from ...planning.cases import case_of
from ...planning.catalogue import Settings
from ...simulation.probe import Probe
from ...simulation.probes.curves import OverTime, checkpoints
from ...simulation.probes.single_run import FilterFactors
from ...simulation.task import Tallies, Task
from .drawing import Figure, Frame, Mark, Panel, Reading, Scale, in_decibels

SYMBOLS = 500
SCENARIO: dict[str, Value] = {
    "symbols": SYMBOLS,
    "near_far_db": 6.0,
    "signature": "known",
    "start": "signature",
    "v": 1.0,
    "forgetting": 0.9998,
}
"""The receivers get the true signature, so that each step shows one idea. All start as the RAKE."""
RUNS = 20
_MOMENTS = (0, 5, 10, 15, 20, 30, 40, 50, 65, 80, 100, 125, 150, 200, 250, 300, 400, SYMBOLS)
_FACTORS = FilterFactors(_MOMENTS)
_RANKS = (1, 2, 3, 4, 5, 6, 8, 12, 16)
_EARLY_BITS = 100
_OUTPUTS_DRAWN = 300
_NEGLIGIBLE_DELTA = 0.1
_JIO_RANK = 2

_TIME = Scale("Bits heard", (0, SYMBOLS), range(0, SYMBOLS + 1, 100))
_SINR = Scale("SINR (dB)", (-5, 21), (0, 10, 20))


def task_of(seed: int, name: str, probe: Probe, runs: int = RUNS, **settings: Value) -> Task:
    return Task(case_of(Settings(SCENARIO | {"seed": seed} | settings), name, probe), range(runs))


def _sinr_db(task: Task, tallies: Tallies) -> np.ndarray:
    return 10 * np.log10(np.maximum(tallies[task.key].mean("sinr"), 1e-9))


def complex_mean(task: Task, tallies: Tallies, name: str) -> np.ndarray:
    return np.ascontiguousarray(tallies[task.key].mean(name)).view(complex)


def _so_far(colour: str, values: np.ndarray, now: int, label: str = "") -> list[Mark]:
    """A curve up to the slider's moment, with a dot there."""
    return [
        Mark("line", colour, _MOMENTS[: now + 1], values[: now + 1], label),
        Mark("dots", colour, (_MOMENTS[now],), (values[now],)),
    ]


def constant_modulus(seed: int) -> Figure:
    task = task_of(seed, "full_rls", _FACTORS, runs=1)

    def frames(tallies: Tallies) -> list[Frame]:
        # A longer run begins with the same bits, so its end is data that the filter has not learnt from.
        run = draw_run(replace(task.case.scenario, symbols=SYMBOLS + _OUTPUTS_DRAWN), 0)
        plus = run.bits[-_OUTPUTS_DRAWN:] > 0
        outputs = np.array(
            [outputs_of(run.windows[-_OUTPUTS_DRAWN:], w) for w in complex_mean(task, tallies, "filters")]
        )
        costs = np.mean((np.abs(outputs) ** 2 - 1) ** 2, axis=1)
        circle, plane = np.exp(2j * np.pi * np.linspace(0, 1, 65)), ((-2.6, 2.6), (-2, -1, 0, 1, 2))
        cost_scale = Scale("Cost", (-2, 1.3), ((-2, "0.01"), (-1, "0.1"), (0, "1"), (1, "10")))

        def frame(now: int, y: np.ndarray) -> Frame:
            marks = [
                Mark("dots", "plus", y[plus].real, y[plus].imag, "+1 sent"),
                Mark("dots", "minus", y[~plus].real, y[~plus].imag, "−1 sent"),
                Mark("dashed", "ink", circle.real, circle.imag, "|y| = 1"),
            ]
            panels = [
                Panel("The output y", Scale("Re y", *plane), Scale("Im y", *plane), marks, 6, "square"),
                Panel("Its cost", _TIME, cost_scale, _so_far("ink", np.log10(costs), now), 6, "square"),
            ]
            readings = [
                Reading("Cost, which the receiver sees", costs[now], decimals=2),
                in_decibels("SINR, which it does not", tallies[task.key].mean("sinr")[now]),
            ]
            return Frame(_MOMENTS[now], panels, readings)

        return [frame(now, y) for now, y in enumerate(outputs)]

    return Figure("Bits heard", "", frames, [task], plays=True)


def reduced_rank(seed: int) -> Figure:
    """The two cures for too little data, each against a full-rank filter that has neither."""
    bound, plain = (
        task_of(seed, "mmse", OverTime()),
        task_of(seed, "full_rls", OverTime(), delta=_NEGLIGIBLE_DELTA),
    )
    regularised = task_of(seed, "full_rls", OverTime())
    reduced = {
        rank: task_of(seed, "mswf_rls", OverTime(), delta=_NEGLIGIBLE_DELTA, rank=rank) for rank in _RANKS
    }
    symbols = checkpoints(SYMBOLS)
    early = int(np.searchsorted(symbols, _EARLY_BITS))

    def frame(rank: int, tallies: Tallies) -> Frame:
        own, neither, rival = (_sinr_db(task, tallies) for task in (reduced[rank], plain, regularised))
        marks = [
            Mark("dashed", "bound", symbols, _sinr_db(bound, tallies), "MMSE bound"),
            Mark("line", "faint", symbols, neither, f"all {plain.case.scenario.window} weights"),
            Mark("line", "mswf", symbols, own, "MSWF, D weights"),
            Mark("line", "full", symbols, rival, "all weights, regularised"),
        ]
        readings = [
            Reading(f"MSWF after {_EARLY_BITS} bits", own[early], " dB", 1),
            Reading("All weights", neither[early], " dB", 1),
            Reading("Regularised", rival[early], " dB", 1),
        ]
        title = f"Learning curves, mean of {tallies[reduced[rank].key].runs} runs"
        return Frame(rank, [Panel(title, _TIME, _SINR, marks, shape="square")], readings)

    tasks = [plain, regularised, bound, *reduced.values()]
    return Figure("Rank D", "", lambda tallies: [frame(rank, tallies) for rank in _RANKS], tasks)


def _weights_panel(title: str, rows: np.ndarray, names: list[str], reach: float, twelfths: int) -> Panel:
    """The real part of each row, one above the other."""
    count, window = rows.shape
    levels = np.arange(count)[::-1]
    marks = [
        Mark("line", "jio", np.arange(1, window + 1), level + 0.48 * row.real / reach)
        for level, row in zip(levels, rows, strict=True)
    ]
    up = Scale("", (-0.5, count - 0.5), list(zip(levels.tolist(), names, strict=True)))
    return Panel(title, Scale("Sample", (1, window), (1, 30, window)), up, marks, twelfths)


def two_filters(seed: int) -> Figure:
    jio, mswf = (
        task_of(seed, name, _FACTORS, rank=_JIO_RANK, delta=25.0) for name in ("jio_rls", "mswf_rls")
    )
    first_run, numbers = Task(jio.case, range(1)), range(1, _JIO_RANK + 1)

    def frames(tallies: Tallies) -> list[Frame]:
        columns, reduced, filters = (
            complex_mean(first_run, tallies, name) for name in ("columns", "reduced", "filters")
        )
        own, rival = _sinr_db(jio, tallies), _sinr_db(mswf, tallies)
        short = (
            Scale("Weight", (0.3, _JIO_RANK + 0.7), numbers),
            Scale("", (0, 1.05 * abs(reduced).max()), (0,)),
        )

        def frame(now: int) -> Frame:
            curves = [*_so_far("mswf", rival, now, "MSWF"), *_so_far("jio", own, now, "JIO")]
            panels = [
                _weights_panel("T, two columns", columns[now], ["t₁", "t₂"], abs(columns.real).max(), 5),
                Panel("× w̄", *short, [Mark("bars", "jio", numbers, abs(reduced[now]))], 2),
                _weights_panel("= the filter w", filters[now][None], ["w"], abs(filters.real).max(), 5),
                Panel(
                    f"Learning curves, mean of {tallies[jio.key].runs} runs",
                    _TIME,
                    _SINR,
                    curves,
                    shape="tall",
                ),
            ]
            readings = [Reading("JIO", own[now], " dB", 1), Reading("MSWF", rival[now], " dB", 1)]
            return Frame(_MOMENTS[now], panels, readings)

        return [frame(now) for now in range(len(_MOMENTS))]

    return Figure("Bits heard", "", frames, [first_run, jio, mswf], plays=True)
