"""What stored settings mean where they are older than a setting."""

from collections.abc import Mapping
from typing import Any

from ..settings.channel_file import CHANNEL_FILE_SETTINGS

_EXTENT = next(setting for setting in CHANNEL_FILE_SETTINGS if setting.name == "channel_file_extent")


def _names_a_channel(settings: Mapping[str, Any]) -> bool:
    return str(settings.get("channel_file")).strip().lower() != "none"


def for_storing(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Spells out the default that :func:`as_stored` would otherwise replace."""
    return ({_EXTENT.name: _EXTENT.default} if _names_a_channel(settings) else {}) | dict(settings)


def as_stored(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Settings that name a channel file and not its extent were stored when it began at its first sample."""
    return ({_EXTENT.name: "from_first_sample"} if _names_a_channel(settings) else {}) | dict(settings)
