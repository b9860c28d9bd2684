"""One run of one receiver on one core, against the plain equations and two libraries."""

from collections.abc import Callable, Iterator

import numpy as np
import padasip
import pydaptivefiltering

from dsuwb.jobs.executors import limit_blas
from dsuwb.link.pulse import code_matrix
from dsuwb.planning.cases import case_of
from dsuwb.planning.catalogue import Settings, parsed
from dsuwb.simulation.probes.curves import OverTime, checkpoints
from dsuwb.simulation.trial import Trial
from tests.support import drawn, transcription

from . import peak
from .measure import Figure, side_by_side


def figures() -> Iterator[Figure]:
    scenario, run = drawn()
    symbols, windows = scenario.symbols, np.array(run.windows)

    def ours(receiver: str, **settings: object) -> Callable[[], object]:
        """A run of our receiver to time. It includes packing the windows, but not making the code's basis."""
        case = case_of(Settings(parsed(settings)), receiver, OverTime())

        def receive() -> None:
            trial = Trial(scenario, 0)
            trial.run = run
            trial.trace(case, checkpoints(symbols))

        receive()
        return receive

    def printed() -> None:
        estimator = transcription.Estimator(code_matrix(run.code, scenario.taps), run.response)
        transcription.jio_rls(windows, estimator, rank=3, v=0.5, forgetting=0.9998, delta=10)

    def micro(*times: float) -> str:
        return " against ".join(f"{time / symbols * 1e6:.1f}" for time in times) + " µs a symbol"

    with limit_blas():
        fast, slow = side_by_side(ours("jio_rls"), printed, rounds=7)
        yield Figure(
            "JIO-RLS with its estimator, against the NumPy transcription",
            f"{slow / fast:.0f} times: {micro(fast, slow)}",
            "40 times; aim 80",
            slow > 40 * fast,
        )

        real = np.ascontiguousarray(windows.real)
        fast, *others = side_by_side(
            ours("full_rls", signature="known"),
            lambda: padasip.filters.FilterRLS(59, mu=0.9998, eps=10, w="zeros").run(run.bits, real),
            lambda: pydaptivefiltering.RLS(58, delta=10, forgetting_factor=0.9998).optimize(
                run.samples[:symbols], run.bits
            ),
            rounds=15,
        )
        for library, slow in zip(("padasip (real numbers)", "pydaptivefiltering"), others, strict=True):
            yield Figure(
                f"`full_rls`, known signature, against {library}",
                f"{slow / fast:.1f} times: {micro(fast, slow)}",
                "10 times",
                slow > 10 * fast,
            )

        jio, widely = side_by_side(ours("jio_rls"), ours("wl_dd"), rounds=25)
        yield Figure(
            "`wl_dd` against JIO-RLS, for a run",
            f"{widely / jio:.1f} times the cost",
            "at most 3 times",
            widely <= 3 * jio,
        )

        yield from peak.figures()
