"""Whole jobs on the command line, start-up included, against the release."""

from collections.abc import Iterator
from functools import partial

from .measure import Figure, empty_cache, in_turns, sized
from .release import Tree, against_release, both_trees


def run(tree: Tree, experiment: str) -> None:
    with empty_cache():
        tree.python("-m", "dsuwb", "run", experiment, "--set", f"runs={sized(200, 1)}")


def figures() -> Iterator[Figure]:
    for measure, experiment, rounds, target, aim in (
        ("Default job, command line", "convergence", 5, 1.3, "2"),
        ("The SNR page's job", "snr", 3, 1.5, "3"),
        ("The Rank page's job", "rank", 5, 1.5, "3"),
    ):
        pairs = in_turns(*(partial(run, tree, experiment) for tree in both_trees()), rounds=sized(rounds, 1))
        yield against_release(measure, pairs, target, aim)
