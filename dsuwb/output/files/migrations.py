"""What stored settings mean where they are older than a setting."""

from collections.abc import Mapping
from typing import Any

from ...planning.catalogue import catalogue

_EARLIER_ERROR_RATES = ("ber", "ber_predicted", "ber_coded")


def _earlier_defaults(settings: Mapping[str, Any]) -> dict[str, str]:
    """Those that bear on these settings: what dsuwb did before the setting existed."""

    def text(name: str) -> str:
        return str(settings.get(name)).strip().lower()

    earlier = {}
    if text("channel_file") != "none":
        earlier["channel_file_extent"] = "from_first_sample"
    if "symbols" in (text("sweep.x"), text("sweep.y")) and text("sweep.metric") in _EARLIER_ERROR_RATES:
        earlier["sweep.settling"] = "per_point"
    return earlier


def for_storing(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Spells out the defaults that :func:`as_stored` would otherwise replace."""
    return {name: catalogue()[name].default for name in _earlier_defaults(settings)} | dict(settings)


def as_stored(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Settings that are silent where :func:`for_storing` speaks were stored under the earlier defaults."""
    return _earlier_defaults(settings) | dict(settings)
