"""Roughly what a run costs, in seconds of a core. It sizes batches and caps jobs, and enters no result.

The constants are fitted to ``python -m benchmarks.costs``.
"""

import math

from ..core.settings import Values
from ..link.scenario import Scenario
from ..receivers import REGISTRY, Bound, Receiver
from ..receivers.synchroniser.tracker import GROWTH
from .analysis.error_probability import factors_needed
from .probe import Probe
from .probes.curves import OverTime, Settled
from .receiver_setup import ReceiverSetup

_MATRIX_ENTRY = 1.8e-10
"""Seconds for each entry of an M x M matrix that a kernel multiplies with a vector."""
_ARRAY_ENTRY = 1.5e-8
"""Seconds for each entry of an array that NumPy builds in a few passes."""
_SOLVE_ENTRY = 6e-10
"""Seconds for each multiplication in solving for a bound."""
_BER_FACTOR = 2e-9
"""Seconds for each factor in the integral of a predicted BER."""
_RECORD = 8e-4
"""Seconds that any case takes to set up and record."""
_CHANNEL_DRAW = 2.5e-4
"""Seconds to draw one user's channel."""
_ESTIMATOR_PRODUCTS = 4.5
"""A channel estimator's work for a symbol, in matrix-vector products."""
_TRACKER = 0.025
"""Seconds for the tracker at the lent timing, with the paper's window and length of run."""
_TIMING_SEARCH = 2.7
"""How many times as long the tracker takes when it has to find the timing and the carrier too."""
_SOLVING = {"wl_mmse": 2, "decorrelator": 6}
"""How many times as long as the linear MMSE bound the other bounds take to solve."""


def _product(scenario: Scenario) -> float:
    """One matrix-vector product for every symbol."""
    return max(scenario.window, 36) ** 2 * scenario.symbols * _MATRIX_ENTRY


def _terms(scenario: Scenario) -> int:
    """How many symbols, of all users, reach one window."""
    return scenario.most_users * (2 * scenario.neighbours + 1)


def _statistics(scenario: Scenario) -> float:
    """Seconds to build the statistics of one window."""
    return _terms(scenario) * scenario.window * _ARRAY_ENTRY


def _powers(scenario: Scenario) -> tuple[float, float]:
    """The highest power of the other symbols and of the tone, over our signal's, after a matched filter."""
    change = scenario.change
    others = 0.5 + (scenario.users - 1) * 10 ** (scenario.near_far_db / 10)
    others += max(0, change.users) * 10 ** (change.near_far_db / 10) if change else 0
    ratios = (scenario.sir_db, change.sir_db if change else None)
    tone = max((10 ** (-ratio / 10) for ratio in ratios if ratio is not None), default=0)
    return others / scenario.spreading_gain, tone / scenario.spreading_gain


def _predicted_ber(scenario: Scenario, nulls: bool) -> float:
    """Seconds for one filter's predicted BER. They are fewer if the filter ``nulls`` the interference."""
    others, tone = (power / scenario.noise_variance for power in _powers(scenario))
    if nulls:
        tone *= 1e-2 if scenario.change else 1e-4
        others *= 0.1 if _terms(scenario) < scenario.window and not scenario.moves else 1
    return (factors_needed(_terms(scenario), others, tone) + 30 * _terms(scenario)) * _BER_FACTOR


def _fit_size(scenario: Scenario) -> float:
    """A widely linear fit's cost, relative to that for the paper's 59 samples and 28 chips of channel."""
    chips = scenario.window - scenario.spreading_gain + 1
    return float((max(scenario.window, 36) / 59) ** 1.5 * (max(chips, 14) / 28) ** 1.2)


def _tracking(scenario: Scenario, growth: float = GROWTH) -> float:
    """Seconds for the tracker, which searches again and again while its lock is in doubt."""
    size = _fit_size(scenario) * (0.7 + scenario.symbols / 5000)
    fading = min(1, scenario.doppler * scenario.symbols) * (3 + scenario.symbols / 1000)
    doubt = 1 + fading + (2 if sum(_powers(scenario)) + scenario.noise_variance > 0.5 else 0)
    return _TRACKER * size * doubt * math.log(GROWTH) / math.log(growth)


def _widely_linear(scenario: Scenario, settings: Values) -> float:
    growth, tracking = settings["growth"], settings["tracking"]
    if scenario.blind:
        return 0 if growth == GROWTH else _TIMING_SEARCH * _tracking(scenario, growth)
    if tracking == "yes" or (tracking == "auto" and not scenario.is_plain):
        return _tracking(scenario, growth)
    size = _fit_size(scenario) * min(scenario.symbols / 1500, 3) ** 0.4
    quick = 2.3e-3 * size / math.log(growth) + _product(scenario)
    # With more terms than samples, or a channel of several symbols, the tracker mostly has to take over.
    is_hard = _terms(scenario) > scenario.window or scenario.neighbours > 2
    return quick + (1.5 * _tracking(scenario, growth) if is_hard and tracking == "auto" else 0)


def _bound(scenario: Scenario, name: str, filters: int) -> float:
    """A moving link has its bound solved at every checkpoint, and a hundred times in a cycle."""
    cycles = scenario.doppler + (2 * abs(scenario.carrier_offset) if name == "wl_mmse" else 0)
    solutions = 1 + (2 * scenario.neighbours + 5 if scenario.change else 0)
    solutions += min(scenario.symbols, filters + round(100 * cycles * scenario.symbols)) if cycles else 0
    solve = 3e-5 + min(_terms(scenario), scenario.window) * _terms(scenario) * scenario.window * _SOLVE_ENTRY
    return solutions * (_statistics(scenario) + solve * _SOLVING.get(name, 1))


def own_seconds(setup: ReceiverSetup, scenario: Scenario, probe: Probe) -> float:
    """What a case adds to a run that is drawn anyway."""
    series, settings = REGISTRY.get(setup.series or ""), dict(setup.settings)
    filters = min(scenario.symbols, 25 if isinstance(probe, Settled) else 100)
    if isinstance(series, Bound):
        work, nulls = _bound(scenario, series.name, filters), series.name != "decorrelator"
        filters = filters if scenario.moves else 1
    elif isinstance(series, Receiver):
        products = series.products(settings)
        work, nulls = products * _product(scenario), products > 1
        work = _widely_linear(scenario, settings) if series.name == "wl_dd" else work
    else:
        return _RECORD
    scoring = _statistics(scenario) * (0.7 if scenario.moves or scenario.blind else 0.03)
    scoring += _predicted_ber(scenario, nulls) if isinstance(probe, OverTime | Settled) else 0
    return _RECORD + 0.3 * _product(scenario) + work + filters * scoring


def shared_seconds(setup: ReceiverSetup, scenario: Scenario) -> dict[object, float]:
    """Seconds for each part of a run that cases can share. Cases of a scenario share parts with one key."""
    user = _CHANNEL_DRAW + scenario.symbols * scenario.window * 4e-10
    if not scenario.is_plain:
        user += _CHANNEL_DRAW + scenario.symbols * scenario.window * _ARRAY_ENTRY * (
            2 if scenario.doppler else 0.7
        )
    noise = 2 * scenario.symbols * scenario.spreading_gain * _ARRAY_ENTRY
    parts: dict[object, float] = {"signal": scenario.most_users * user + noise}
    series, estimation = REGISTRY.get(setup.series or ""), dict(setup.estimation)
    if isinstance(series, Receiver):
        if scenario.blind:
            parts["synchroniser"] = _TIMING_SEARCH * _tracking(scenario)
        if estimation.get("amplitude") == "estimated":
            parts["amplitude", setup.estimation] = _widely_linear(
                scenario, {"growth": GROWTH, "tracking": "auto"}
            )
        if series.estimator and estimation.get("signature") == "blind":
            shared = (series.estimator, setup.estimation, dict(setup.settings).get("leakage_step"))
            whose = setup if series.estimator == "own" else shared
            parts[whose] = _ESTIMATOR_PRODUCTS * _product(scenario)
    return parts
