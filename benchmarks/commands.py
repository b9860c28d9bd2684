"""Whole jobs on the command line, start-up included, against the release."""

from collections.abc import Iterator
from functools import partial

from .measure import OPTIONS, Figure, empty_cache, in_turns, sized
from .release import Tree, against_release, both_trees


def run(tree: Tree, *arguments: str) -> None:
    with empty_cache():
        tree.python("-m", "dsuwb", "run", *arguments, *(("--set", "runs=1") if OPTIONS.small else ()))


def figures() -> Iterator[Figure]:
    released, ours = both_trees()
    bound_alone = ("convergence", "--set", "receivers=mmse", "--set", "runs=2000")
    for measure, then, now, rounds, target in (
        ("Default job", ["convergence"], ["convergence"], 3, 1),
        ("Drawing and scoring 2,000 runs", bound_alone, bound_alone, 3, 1.5),
        ("The SNR page as it opens", ["snr"], ["snr", "--settings", "snr?opening=yes"], 1, 2),
    ):
        pairs = in_turns(partial(run, released, *then), partial(run, ours, *now), rounds=sized(rounds, 1))
        yield against_release(measure, pairs, target)
