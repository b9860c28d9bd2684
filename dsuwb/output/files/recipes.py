"""The command line and the Python lines that reproduce a plan."""

import re
import shlex
from collections.abc import Iterable

from ...core.settings import Values
from ...planning.catalogue import Overrides, as_text
from ...planning.plan import Plan

_PLAIN_IN_DOUBLE_QUOTES = re.compile(r"""[^"$`\\!“”„\x00-\x1f]+""")


def _shell_word(word: str) -> str:
    quoted = shlex.quote(word)
    return f'"{word}"' if quoted != word and _PLAIN_IN_DOUBLE_QUOTES.fullmatch(word) else quoted


def shell_line(words: Iterable[str]) -> str:
    """A line for a POSIX shell. It uses double quotes where they suffice, since cmd.exe knows no others."""
    return " ".join(map(_shell_word, words))


def set_options(chosen: Values) -> list[str]:
    return [word for name, text in as_text(chosen).items() for word in ("--set", f"{name}={text}")]


def _chosen(plan: Plan) -> Overrides:
    settings = plan.settings
    chosen = {name: value for name, value in settings.non_default().items() if settings.affects(name)}
    return chosen | ({"seed": settings.peek("seed")} if settings.affects("seed") else {})


def command_line(plan: Plan) -> str:
    return shell_line(["dsuwb", "run", plan.experiment.name, *set_options(_chosen(plan))])


def python_lines(plan: Plan) -> str:
    call = f"result = dsuwb.run({plan.experiment.name!r}, {_chosen(plan)!r})"
    return f"import dsuwb\n\n{call}\nprint(result.rows[-1])"
