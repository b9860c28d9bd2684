"""The heading under which a setting stands, in the side panel's folds and in long menus."""

from ...planning.catalogue import LINK_SETTINGS, SHARED, catalogue, owner_label
from ...receivers import REGISTRY
from ...receivers.estimators.settings import ESTIMATOR_SETTINGS

MORE_OF_THE_LINK = "More of the link"
FIRST_GROUPS = (MORE_OF_THE_LINK, "Timing and motion", "Event", "Runs", "Channel estimation", "All receivers")

_HOMES = (
    {setting.name: MORE_OF_THE_LINK for setting in LINK_SETTINGS}
    | dict.fromkeys(("symbols", "runs", "seed"), "Runs")
    | {setting.name: "Channel estimation" for setting in ESTIMATOR_SETTINGS}
    | dict.fromkeys(SHARED, "All receivers")
)


def group_of(name: str) -> str:
    home = REGISTRY[name.partition(".")[0]].label if owner_label(name) else _HOMES.get(name, "Runs")
    return catalogue()[name].fold or home
