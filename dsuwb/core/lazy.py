"""A property that is computed once."""

import sys
from collections.abc import Callable
from typing import Any

__all__ = ["cached_property"]

if sys.version_info >= (3, 12):
    from functools import cached_property
else:
    import functools
    from typing import TypeVar

    Value = TypeVar("Value")

    class cached_property(functools.cached_property[Value]):  # noqa: N801
        """Without the lock that Python 3.11 shares among all instances, which makes threads take turns."""

        func: Callable[[Any], Value]

        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            return instance.__dict__.setdefault(self.attrname, self.func(instance))
