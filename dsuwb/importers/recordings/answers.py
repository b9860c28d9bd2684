"""The user's answers to what a recording leaves open."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RecordingAnswers:
    """Each is the setting of that name after ``recording.``."""

    file: str
    data: str | None = None
    type: str = "auto"
    variable: str | None = None
    layout: str = "auto"
    channel: int | None = None
    code: str | None = None
    samples_per_chip: float | None = None
    centre: float | None = None
    sample_rate: float | None = None
    echo_chips: int | None = None
    skip: int = 0
    symbols: int | None = None
