"""The search behind the ``best_reading`` preset: ``python -m benchmarks.best_reading``.

Only what the paper leaves open is searched, one setting at a time, until no change helps. A receiver's own
settings serve its own score, and those that all share serve the mean score. The score is the mean of the
SINR in dB after 250, 500 and 1500 symbols, on a seed that nothing else uses.
"""

import statistics
from collections.abc import Mapping, Sequence

import dsuwb
from dsuwb.core.settings import Value
from dsuwb.planning.catalogue import catalogue

RUNS, SEARCH_SEED = 60, 2000
SCORED_AT = (250, 500, 1500)
LEAST_GAIN_DB = 0.05
"""A change that gains less is not taken: another seed would as soon reverse it."""

_V = (0.35, 0.5, 0.7, 0.85, 1.0, 1.2, 1.5, 2.0, 3.0, 5.0)
_LEAKAGE_STEPS = (0.03, 0.1, 0.3, 0.5, 0.7, 1.0, 1.4, 2.0)
_DELTAS = (1.0, 10.0, 100.0, 1000.0)

SHARED: dict[str, Sequence[Value]] = {
    "estimator.phase": ("first_tap", "first_chip", "strongest_chip"),
    "estimator.start": ("first_tap", "strongest_path"),
}
OWN: dict[str, dict[str, Sequence[Value]]] = {
    "rake": {},
    "full_nsg": {"leakage_step": _LEAKAGE_STEPS, "v": _V},
    "full_rls": {"v": _V},
    "mswf_nsg": {"leakage_step": _LEAKAGE_STEPS, "v": _V, "delta": _DELTAS, "forgetting": (0.998, 0.9998)},
    "mswf_rls": {"v": _V, "delta": _DELTAS},
    "jio_nsg": {"leakage_step": _LEAKAGE_STEPS},
    "jio_rls": {},
}


def score(receivers: Sequence[str], settings: Mapping[str, Value]) -> float:
    rows = dsuwb.run("convergence", settings, receivers=receivers, seed=SEARCH_SEED, runs=RUNS).rows
    return statistics.mean(row.value for row in rows if row.metric == "sinr_db" and row.x in SCORED_AT)


def improved(
    preset: dict[str, Value], name: str, values: Sequence[Value], receivers: Sequence[str]
) -> dict[str, Value]:
    scores = {value: score(receivers, preset | {name: value}) for value in values}
    print(name, {value: round(level, 2) for value, level in scores.items()}, flush=True)
    best, present = max(scores, key=scores.__getitem__), preset.get(name, catalogue()[name].default)
    return preset | {name: best} if scores[best] > scores[present] + LEAST_GAIN_DB else preset


def search() -> dict[str, Value]:
    preset: dict[str, Value] = {}
    while True:
        before = preset
        for name, values in SHARED.items():
            preset = improved(preset, name, values, list(OWN))
        for receiver, space in OWN.items():
            for name, values in space.items():
                preset = improved(preset, f"{receiver}.{name}", values, [receiver])
        if preset == before:
            return preset


if __name__ == "__main__":
    print(search())
