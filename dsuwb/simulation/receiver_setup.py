"""A receiver or bound with all its settings."""

from dataclasses import dataclass

from ..core.settings import Value

Pairs = tuple[tuple[str, Value], ...]


@dataclass(frozen=True, kw_only=True)
class ReceiverSetup:
    series: str | None = None
    """A name in the registry; None where a probe looks at the link alone."""
    settings: Pairs = ()
    estimation: Pairs = ()
    version: str = ""
