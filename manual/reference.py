"""The parts of the manual that come from the code, each as Markdown."""

import ast
import doctest
import inspect
import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import dsuwb
from dsuwb.experiments.paper import PAPER
from dsuwb.output.files.markdown import markdown, settings_reference

_ROLE = re.compile(r":(?:func|meth|attr):")


def _prose(docstring: str | None) -> str:
    """Each example becomes a block of code."""
    paragraphs = _ROLE.sub("", inspect.cleandoc(docstring or "")).split("\n\n")
    has_example = doctest.DocTestParser().get_examples
    return "\n\n".join(f"```pycon\n{own}\n```" if has_example(own) else own for own in paragraphs)


def _call(name: str, function: Callable[..., Any]) -> str:
    """Without annotations, which name private types."""
    parameters = [
        own.replace(annotation=own.empty)
        for own in inspect.signature(function).parameters.values()
        if own.name != "self"
    ]
    return f"```python\n{name}{inspect.Signature(parameters)}\n```"


def _fields(kind: type) -> Iterator[str]:
    """Python drops the docstring of a field, so it is read from the source."""
    (definition,) = ast.parse(inspect.getsource(kind)).body
    assert isinstance(definition, ast.ClassDef)
    for statement, following in pairwise([*definition.body, None]):
        if isinstance(statement, ast.AnnAssign):
            text = ast.literal_eval(following.value) if isinstance(following, ast.Expr) else ""
            yield f"- `{ast.unparse(statement.target)}` {' '.join(text.split())}"


def _entry(name: str, public: Any) -> Iterator[str]:
    yield f"## {name}"
    if inspect.isfunction(public):
        yield _call(f"dsuwb.{name}", public)
    yield _prose(public.__doc__)
    if not inspect.isclass(public):
        return
    yield "\n".join(_fields(public))
    for member, own in vars(public).items():
        if not member.startswith("_") and (isinstance(own, property) or inspect.isfunction(own)):
            yield f"### {name}.{member}"
            yield "" if isinstance(own, property) else _call(member, own)
            yield _prose(own.__doc__)


def api() -> str:
    names = sorted(dsuwb.__all__, key=lambda name: (name[0].isupper(), name != "run", name))
    return "\n\n".join(block for name in names for block in _entry(name, getattr(dsuwb, name)) if block)


def settings() -> str:
    return markdown(settings_reference())


def claims() -> str:
    (table,) = PAPER.plan({}).report({}).tables
    return markdown(table)


GENERATED = {part.__name__: part for part in (api, settings, claims)}
