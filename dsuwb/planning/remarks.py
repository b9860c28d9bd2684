"""The remarks that a plan calls for."""

from collections.abc import Callable, Iterable

from ..reporting.remark import Remark
from .channel_remarks import channel_remarks
from .link_remarks import link_remarks
from .plan import Plan
from .rank_remarks import rank_remarks
from .recordings import recording_remarks

_SOURCES: tuple[Callable[[Plan], Iterable[Remark]], ...] = (
    channel_remarks,
    link_remarks,
    rank_remarks,
    recording_remarks,
)
"""They only peek at the plan's settings, since reading one would put it into the exports."""


def remarks_on(plan: Plan) -> list[Remark]:
    return [remark for source in _SOURCES for remark in source(plan)]
