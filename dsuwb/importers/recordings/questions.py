"""What a recording may leave open: the questions, and the user's answers."""

from collections.abc import Iterable
from dataclasses import dataclass

from ...core.settings import SettingError, quoted
from ..channels.questions import listed

_MOST_CHOICES = 12


@dataclass(frozen=True)
class Answers:
    """Each is the setting of that name after ``recording.``."""

    file: str
    data: str | None = None
    type: str = "auto"
    variable: str | None = None
    layout: str = "auto"
    channel: int | None = None
    code: str | None = None
    samples_per_chip: float | None = None
    echo_chips: int | None = None
    skip: int = 0
    symbols: int | None = None


class RecordingError(SettingError):
    """``answer`` is the field of ``Answers`` that would settle the matter, and ``choices`` likely values."""

    def __init__(self, problem: str, answer: str = "file", choices: Iterable[object] = ()) -> None:
        self.problem, self.answer = problem, answer
        self.choices = [str(choice) for choice in choices][:_MOST_CHOICES]
        setting = f"recording.{answer}"
        super().__init__(f"recording.file: {self.with_advice(f'Set {setting}', ' to')}", setting)

    def with_advice(self, advice: str, before_choices: str = "") -> str:
        if self.answer == "file":
            return self.problem
        shown = [choice if choice.replace("_", "").isalnum() else quoted(choice) for choice in self.choices]
        return f"{self.problem} {advice}" + f"{before_choices} {listed(shown, 'or')}" * bool(shown) + "."
