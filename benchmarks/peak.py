"""Each kernel's share of the rate at which the core can multiply and add in double precision."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from dsuwb.core.compiled import kernel
from dsuwb.planning.cases import case_of
from dsuwb.planning.catalogue import Settings
from dsuwb.receivers import REGISTRY, Receiver
from dsuwb.receivers.algebra.layout import LANES, PACK, vectors
from dsuwb.receivers.algebra.simd import load, multiply_add_parts, store
from dsuwb.receivers.estimators.leakage import leakage_history
from dsuwb.receivers.estimators.subspace import conventional_history
from dsuwb.simulation.probes.curves import OverTime
from dsuwb.simulation.trial import Trial

from .measure import Figure, side_by_side

_SUMS, _STEPS = 6, 200_000


@kernel
def _multiply_and_add(sums: np.ndarray, steps: int) -> None:
    """Twelve independent chains in registers, which is enough to keep every multiplier busy."""
    a, b, c, d, e, f = (
        load(sums, 0),
        load(sums, 1),
        load(sums, 2),
        load(sums, 3),
        load(sums, 4),
        load(sums, 5),
    )
    factor = load(sums, _SUMS)
    for _ in range(steps):
        a, b = multiply_add_parts(a, a, factor), multiply_add_parts(b, b, factor)
        c, d = multiply_add_parts(c, c, factor), multiply_add_parts(d, d, factor)
        e, f = multiply_add_parts(e, e, factor), multiply_add_parts(f, f, factor)
    store(sums, 0, multiply_add_parts(a, b, c))
    store(sums, 1, multiply_add_parts(d, e, f))


def _multiply_adds(settings: Settings, window: int, live: int) -> dict[str, int]:
    """Each kernel's real multiply-adds for a symbol, to the leading terms and without padding."""
    power, rank = settings["estimator.power"], lambda name: settings[f"{name}.rank"]
    product, update, short_product = 4 * window**2, 2 * window**2, 4 * window * live
    conventional = (power - 1) * product + update + short_product + (2 * power + 4) * live**2

    def lanczos(rank: int) -> int:
        return update + short_product + (rank - 2) * product + (2 * rank + 16) * rank * window

    return {
        "conventional": conventional,
        "leakage": (10 * power - 2) * window * live + 4 * live**2,
        "rake": 8 * live,
        "full_nsg": 14 * window + 18 * live,
        "full_rls": product + update + short_product,
        "mswf_nsg": lanczos(rank("mswf_nsg")),
        "mswf_rls": lanczos(rank("mswf_rls")) + product // 2,
        "jio_nsg": 8 * rank("jio_nsg") * (window + live),
        "jio_rls": conventional + short_product + rank("jio_rls") * (22 * window + 16 * live),
        "moe_rls": product + update + short_product,
        "trained_nlms": 10 * window,
        "trained_rls": product + update,
    }


def figures() -> Iterator[Figure]:
    settings, trial = Settings({}), Trial(case_of(Settings({}), "rake", OverTime()).scenario, 0)
    symbols = trial.scenario.symbols
    peak = partial(_multiply_and_add, vectors((_SUMS + 1) * LANES), _STEPS)

    def alone(name: str) -> Callable[[], object]:
        """The kernel alone: rotating the windows and running a shared estimator are done beforehand."""
        case = case_of(settings, name if name in REGISTRY else "rake", OverTime())
        seen, receiver = trial.observation(case, np.array([symbols])), REGISTRY.get(name)
        if isinstance(receiver, Receiver):
            return partial(receiver.run, seen, dict(case.settings))
        history = partial(leakage_history, step_size=0.3) if name == "leakage" else conventional_history
        return partial(history, seen.rotated_windows, seen.basis, seen.phase_references, seen.power)

    live = trial.scenario.window - trial.scenario.spreading_gain + 1
    for name, count in _multiply_adds(settings, trial.scenario.window, live).items():
        own, best = side_by_side(alone(name), peak, rounds=21)
        seconds, rate = own / symbols, _SUMS * PACK * _STEPS / best
        yield Figure(
            f"`{name}`: share of the core's peak rate",
            f"{count / seconds / rate:.0%} of {2e-9 * rate:.0f} GFlop/s: {seconds * 1e6:.1f} µs a symbol",
            "none",
            True,
        )
