"""The user's answers to what a channel file leaves open."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ChannelAnswers:
    """Each field holds a setting: ``unit`` is ``channel_file_unit``, and so on."""

    columns: str = "auto"
    spacing_ns: float | None = None
    variable: str | None = None
    unit: str = "auto"
    scale: str = "auto"
    phase: str = "auto"
    wraps: str = "auto"
    extent: str = "paths"
