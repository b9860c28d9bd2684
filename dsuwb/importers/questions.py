"""How an importer refuses a file, or asks the user about what the file leaves open."""

from collections.abc import Iterable, Sequence
from typing import ClassVar

from ..core.settings import SettingError

# A message stays one readable sentence, and a dialog's buttons fit in two rows.
_MOST_LISTED = 6
_MOST_CHOICES = 12
_LONGEST_NAME = 200
"""No array has a longer name. Shortening one might cut off just what tells it from another."""


class FileError(SettingError):
    """A problem with a user's file. With an ``answer`` it is a question, which that setting settles.

    ``answer`` is the setting's name without its prefix, and ``choices`` are its likeliest values.
    """

    FILE_SETTING: ClassVar[str]
    ANSWER_PREFIX: ClassVar[str]

    def __init__(self, problem: str, answer: str = "", choices: Iterable[object] = ()) -> None:
        self.problem, self.answer = problem, answer
        self.choices = [str(choice) for choice in choices][:_MOST_CHOICES]
        setting = self.ANSWER_PREFIX + answer if answer else self.FILE_SETTING
        super().__init__(f"{self.FILE_SETTING}: {self.with_advice(f'Set {setting}', ' to')}", setting)

    def with_advice(self, advice: str, before_choices: str = "") -> str:
        """The problem, and for a question how to answer it. ``advice`` names a flag or a setting."""
        if not self.answer:
            return self.problem
        if not self.choices:
            return f"{self.problem} {advice}."
        shown = [choice if choice.replace("_", "").isalnum() else in_full(choice) for choice in self.choices]
        return f"{self.problem} {advice}{before_choices} {listed(shown, 'or')}."


class ChannelFileError(FileError):
    FILE_SETTING, ANSWER_PREFIX = "channel_file", "channel_file_"


class UnprovenError(ChannelFileError):
    """A question with a ``likeliest`` answer, which earlier releases took without asking."""

    def __init__(self, problem: str, answer: str, choices: Iterable[object], likeliest: str) -> None:
        super().__init__(problem, answer, choices)
        self.likeliest = likeliest


class RecordingError(FileError):
    FILE_SETTING, ANSWER_PREFIX = "recording.file", "recording."


def in_full(name: str) -> str:
    """A name from a file in quotation marks, as the user would have to type it."""
    return repr(name if len(name) <= _LONGEST_NAME else name[:_LONGEST_NAME] + "…")


def listed(words: Sequence[str], conjunction: str = "and") -> str:
    if len(words) > _MOST_LISTED:
        words = [*words[: _MOST_LISTED - 1], f"{len(words) - _MOST_LISTED + 1:,} more"]
    return f" {conjunction} ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def named(names: Iterable[str]) -> str:
    """Names from a file, for a message."""
    return listed([in_full(name) for name in dict.fromkeys(names)])
