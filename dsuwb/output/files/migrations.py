"""What stored settings mean where they are older than a setting."""

from collections.abc import Mapping
from typing import Any

from ...planning.catalogue import Settings

_EARLIER_ERROR_RATES = ("ber", "ber_predicted", "ber_coded")


def _earlier_defaults(settings: Mapping[str, Any]) -> dict[str, str]:
    """The defaults of older releases, where they differ from today's and bear on these settings."""

    def text(name: str) -> str:
        return str(settings.get(name)).strip().lower()

    earlier = {}
    if text("channel_file") != "none":
        earlier["channel_file_extent"] = "from_first_sample"
        earlier["channel_file_doubts"] = "guess"
        earlier["estimator.start"] = earlier["estimator.phase"] = "first_tap"
    if "symbols" in (text("sweep.x"), text("sweep.y")) and text("sweep.metric") in _EARLIER_ERROR_RATES:
        earlier["sweep.settling"] = "per_point"
    return earlier


def for_storing(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Spells out the defaults that :func:`as_stored` would otherwise replace."""
    today = Settings(settings)
    return {name: today.default(name) for name in _earlier_defaults(settings)} | dict(settings)


def as_stored(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Give settings from an older release the defaults that it had."""
    return _earlier_defaults(settings) | dict(settings)
