"""The opening view: what a page shows when its address names no settings.

It is lighter than the defaults, which commands, Python and links with settings keep.
"""

from ..planning.catalogue import Overrides
from ..planning.plan import Plan
from ..planning.reporting.report import Report
from ..receivers import REGISTRY
from . import EXPERIMENTS
from .convergence import CONVERGENCE
from .stored import stored_run

_PRESET: Overrides = {"preset": "best_reading"}
_WITH_OWN_READINGS = ("paper", "claims")

_SIX = ("full_nsg", "full_rls", "mswf_rls", "jio_nsg", "jio_rls", "mmse")
_FIVE = ("full_rls", "mswf_rls", "jio_nsg", "jio_rls", "mmse")
"""For the pages that add a sixth curve of their own."""
_ERROR_RATES: Overrides = {"receivers": _FIVE, "runs": 100}
"""Half the usual runs, which still leaves ten above the rate that 90% of them beat."""

_BY_PAGE: dict[str, Overrides] = {
    "convergence": {"receivers": _SIX},
    "snr": _ERROR_RATES | {"points": (2.0, 5.0, 8.0, 11.0, 14.0, 17.0)},
    "users": _ERROR_RATES,
    "sir": _ERROR_RATES,
    "rank": {"receivers": _FIVE},
    "recording": {"recording.receivers": ("rake", "jio_nsg", "jio_rls", "wl_dd")},
}
"""The other pages' own defaults have few enough curves."""

STORED_OPENING: Overrides = {**_PRESET, **_BY_PAGE["convergence"], "ber_view": "90"}
"""The settings of the first page's stored run."""


def opening_settings(page: str) -> Overrides:
    """A user's own receivers join the opening view, since they were loaded in order to be seen."""
    if page not in EXPERIMENTS or page in _WITH_OWN_READINGS:
        return {}
    settings = _PRESET | _BY_PAGE.get(page, {})
    if isinstance(built_in := settings.get("receivers"), tuple):
        own = (name for name, series in REGISTRY.items() if series.family == "custom")
        settings["receivers"] = (*built_in, *own)
    return settings


def stored_opening(plan: Plan) -> Report | None:
    """The plan's finished report, if the plan is the first page's opening view."""
    is_stored = plan.experiment is CONVERGENCE and plan.settings.overrides == STORED_OPENING
    return stored_run("opening").report if is_stored else None
