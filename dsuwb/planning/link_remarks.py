"""Where the chosen link takes away what a name promises."""

from collections.abc import Iterator

from ..link.gold import gold_length
from ..reporting.remark import Remark
from .plan import Plan


def link_remarks(plan: Plan) -> Iterator[Remark]:
    scenarios = (task.case.scenario for task in plan.tasks)
    gains = {scenario.spreading_gain for scenario in scenarios if scenario.codes == "gold"}
    if cut := sorted(chips for chips in gains if chips < gold_length(chips)):
        length = gold_length(cut[-1])
        yield Remark(
            f"No Gold code has {', '.join(map(str, cut))} chips. Longer ones are cut to fit, and lose their "
            "low correlations.",
            remedy={"spreading_gain": length} if len(gains) == 1 else {},
            remedy_label=f"Use {length} chips",
        )
