"""The introduction's figures, each from a seed. Their text is in pages/introduction.py."""

from collections.abc import Callable

from .drawing import Figure
from .learning_figures import constant_modulus, reduced_rank, two_filters
from .link_figures import multipath, near_far, other_users, spreading
from .room_figure import room

FIGURES: dict[str, Callable[[int], Figure]] = {
    figure.__name__: figure
    for figure in (
        room,
        spreading,
        multipath,
        other_users,
        near_far,
        constant_modulus,
        reduced_rank,
        two_filters,
    )
}
