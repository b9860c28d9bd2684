"""The search behind the ``tuned`` preset: ``python -m benchmarks.tune``.

Every receiver gets the same effort: TRIALS settings, each on the same RUNS runs of the search seed. Half
are drawn over the whole space, and half near the best so far. The score is the mean of the SINR in dB after
250, 500 and 1500 symbols, so speed and the final level both count. Results are judged on other seeds.
"""

import random
import statistics
from collections.abc import Sequence

import dsuwb
from dsuwb.core.settings import Choice, Number
from dsuwb.planning.catalogue import catalogue
from dsuwb.receivers import REGISTRY

TRIALS, RUNS = 60, 30
SEARCH_SEED, JUDGING_SEEDS = 1000, (1, 2)
SCORED_AT = (250, 500, 1500)
RECEIVERS = ("full_nsg", "full_rls", "mswf_nsg", "mswf_rls", "jio_nsg", "jio_rls", "jio_rls_auto")
COMMON = {"estimator.basis": "chips"}
# Left as printed: they define a receiver, or would buy its score with more arithmetic.
FIXED = ("iterations", "estimator", "rank_min", "rank_max", "rank_forgetting")

Candidate = dict[str, object]


def choices(receiver: str) -> dict[str, Sequence[object]]:
    """The sliders' stops, with the rank kept to what the paper calls reduced."""
    space: dict[str, Sequence[object]] = {}
    for own in REGISTRY[receiver].settings:
        setting = catalogue()[f"{receiver}.{own.name}"]
        if isinstance(setting, Number) and own.name not in FIXED:
            low, high = {"rank": (1, 8), "v": (0.8, 2), "forgetting": (0.995, 1)}.get(own.name, (0, 1e9))
            space[setting.name] = [stop for stop in setting.stops if low <= stop <= high]
        elif isinstance(setting, Choice) and own.name not in FIXED:
            space[setting.name] = list(setting.labels())
    return space


def levels(receiver: str, settings: Candidate, seed: int, runs: int) -> list[float]:
    rows = dsuwb.run("convergence", settings, receivers=receiver, seed=seed, runs=runs).rows
    return [row.value for row in rows if row.metric == "sinr_db" and row.x in SCORED_AT]


def search(receiver: str) -> Candidate:
    space, dice = choices(receiver), random.Random(receiver)
    scores: dict[tuple[int, ...], float] = {}

    def settings_at(point: tuple[int, ...]) -> Candidate:
        return {name: stops[index] for (name, stops), index in zip(space.items(), point, strict=True)}

    while len(scores) < TRIALS:
        sizes = [len(stops) for stops in space.values()]
        if len(scores) < TRIALS // 2:
            point = tuple(dice.randrange(size) for size in sizes)
        else:
            best = zip(max(scores, key=scores.__getitem__), sizes, strict=True)
            point = tuple(
                min(max(round(dice.gauss(index, size / 8 + 0.1)), 0), size - 1) for index, size in best
            )
        if point not in scores:
            scores[point] = statistics.mean(
                levels(receiver, {**COMMON, **settings_at(point)}, SEARCH_SEED, RUNS)
            )
    return settings_at(max(scores, key=scores.__getitem__))


def main() -> None:
    preset: Candidate = dict(COMMON)
    print("| Receiver | `paper` | " + " | ".join(f"`tuned`, seed {seed}" for seed in JUDGING_SEEDS) + " |")
    for receiver in ("rake", *RECEIVERS):
        preset |= search(receiver) if receiver in RECEIVERS else {}
        columns = [
            levels(receiver, {}, JUDGING_SEEDS[0], 200),
            *(levels(receiver, preset, seed, 200) for seed in JUDGING_SEEDS),
        ]
        print(
            f"| `{receiver}` | "
            + " | ".join(" / ".join(f"{level:.1f}" for level in column) for column in columns)
            + " |",
            flush=True,
        )
    print(preset)


if __name__ == "__main__":
    main()
