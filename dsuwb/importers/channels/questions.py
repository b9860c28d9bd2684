"""What a file may leave open: the questions, and the user's answers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...core.settings import SettingError, quoted

_MOST_LISTED, _MOST_CHOICES = 6, 12


class ChannelFileError(SettingError):
    """``setting`` names the one whose value would settle the matter, or else ``channel_file``."""

    def __init__(self, problem: str, setting: str = "channel_file", choices: Sequence[str] = ()) -> None:
        super().__init__(f"channel_file: {problem}{_advice(setting, choices)}", setting)
        self.problem = problem
        self.choices = tuple(choices)
        """The likeliest values of that setting."""


def _advice(setting: str, choices: Sequence[str]) -> str:
    shown = [choice if choice.isidentifier() else quoted(choice) for choice in choices]
    return f" Set {setting} to {listed(shown, 'or')}." if choices else ""


@dataclass(frozen=True)
class Answers:
    """Each is the setting of that name after ``channel_file_``."""

    columns: str = "auto"
    spacing_ns: float | None = None
    variable: str | None = None
    unit: str = "auto"
    scale: str = "auto"
    phase: str = "auto"
    wraps: str = "auto"
    extent: str = "paths"


def question(problem: str, answer: str, choices: Iterable[str]) -> ChannelFileError:
    """``answer`` is the field of ``Answers`` that settles it."""
    return ChannelFileError(problem, f"channel_file_{answer}", list(choices)[:_MOST_CHOICES])


def listed(words: Sequence[str], conjunction: str = "and") -> str:
    if len(words) > _MOST_LISTED:
        words = [*words[: _MOST_LISTED - 1], f"{len(words) - _MOST_LISTED + 1:,} more"]
    return f" {conjunction} ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def named(names: Iterable[str]) -> str:
    """Names from a file, for a message."""
    return listed([quoted(name) for name in dict.fromkeys(names)])
