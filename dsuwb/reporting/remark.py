"""Something that a user should know about the chosen settings, on a page and on the command line."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..settings import Value


@dataclass(frozen=True)
class Remark:
    text: str
    is_warning: bool = False
    remedy: Mapping[str, Value] = field(default_factory=dict)
    """Settings that mend it: a button on the page, and ``--set`` options on the command line."""
    remedy_label: str = ""
