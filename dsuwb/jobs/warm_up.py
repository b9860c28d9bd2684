"""Loads every kernel, compiling it if need be. ``python -m dsuwb.jobs.warm_up`` does so ahead of time."""

from ..planning.cases import case_of, settled_probe
from ..planning.catalogue import Settings
from ..receivers import REGISTRY
from ..simulation.batch import Batch, simulate


def warm_up() -> None:
    built_in = [name for name, series in REGISTRY.items() if series.family not in ("custom", "alone")]
    for sync, names in (("borrowed", built_in), ("blind", ["wl_dd"])):
        # The synchroniser first checks its lock after more than M symbols.
        settings = Settings({"symbols": 80, "sync": sync})
        simulate(Batch(tuple(case_of(settings, name, settled_probe(settings)) for name in names), range(1)))


if __name__ == "__main__":
    warm_up()
