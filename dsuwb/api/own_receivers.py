"""How a user declares a receiver of their own, and which names it may have."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from ..core.settings import Number
from ..planning.catalogue import parameter_name
from ..receivers.declaration import TRAINING
from ..receivers.plugins import add_plugin

Factory = TypeVar("Factory", bound=Callable[..., Any])

_NAME = re.compile(r"[a-z][a-z0-9_]{0,29}")
_RESERVED = frozenset(
    {"rake", "full_nsg", "full_rls", "mswf_nsg", "mswf_rls", "jio_nsg", "jio_rls", "jio_rls_auto", "wl_dd"}
    | {"batch_ccm", "mmse", "wl_mmse", "single_user"}
    | {"estimator", "sweep", "appendix", "complexity", "inside", "estimation"}
)
"""The names that plugins could never have. Do not add to them: somebody's plugin may bear any other name,
so a plugin takes the place of a later built-in receiver of its name.
"""
_SLIDER_STEPS = 100


@dataclass(frozen=True)
class Parameter:
    """A number of your receiver that gets a slider. It is whole if the default and both limits are ints.

    >>> Parameter(0.01, 1e-4, 1.0, label="Step", log=True).default
    0.01
    """

    default: float
    low: float
    high: float
    label: str = ""
    help: str = ""
    log: bool = False


def _as_setting(name: str, parameter: Parameter) -> Number:
    low, high = parameter.low, parameter.high
    if not _NAME.fullmatch(name):
        raise ValueError(f"The parameter name {name!r} must be lower-case letters, digits and underscores.")
    if not (-math.inf < low <= parameter.default <= high < math.inf and low < high) or (
        parameter.log and low <= 0
    ):
        raise ValueError(f"The parameter {name} needs low <= default <= high, and low > 0 on a log scale.")
    whole = all(isinstance(number, int) for number in (parameter.default, low, high))
    return Number(
        name=name,
        label=parameter.label or name.replace("_", " ").capitalize(),
        help=parameter.help,
        default=parameter.default if whole else float(parameter.default),
        low=low,
        high=high,
        whole=whole,
        scale="log" if parameter.log else "linear",
        step=max(1, (high - low) // _SLIDER_STEPS) if whole else (high - low) / _SLIDER_STEPS,
    )


def register_receiver(
    name: str, *, label: str = "", parameters: Mapping[str, Parameter] | None = None, training: bool = False
) -> Callable[[Factory], Factory]:
    """Decorate a class to add it as a receiver. Registering a name of your own again replaces it.

    For each run the class is called as ``cls(signature, **parameters)``. The object keeps w, of shape (M,),
    in its attribute ``filter``. For each symbol dsuwb takes y = w^H r and then calls
    ``update(window, signature)``, with r and the conventional estimator's latest p_hat.

    With ``training=True`` the receiver gets the setting ``training``, and the call is
    ``update(window, signature, symbol)``: ``symbol`` is ±1 for that many symbols, and None after them.

    >>> import dsuwb
    >>> @register_receiver("matched", parameters={"gain": Parameter(1.0, 0.5, 2.0)})
    ... class Matched:
    ...     def __init__(self, signature, gain):
    ...         self.gain, self.filter = gain, gain * signature
    ...
    ...     def update(self, window, signature):
    ...         self.filter = self.gain * signature
    >>> result = dsuwb.run("convergence", {"matched.gain": 2}, receivers="matched", runs=1, symbols=20)
    >>> {row.series for row in result.rows}
    {'matched'}
    """
    if not _NAME.fullmatch(name) or name in _RESERVED:
        raise ValueError(f"The name {name!r} must be new, and of lower-case letters, digits and underscores.")
    declared = [_as_setting(*item) for item in (parameters or {}).items()]
    settings = tuple(replace(own, name=parameter_name(name, own.name)) for own in declared)
    if training:
        if "training" in (parameters or {}):
            raise ValueError("training=True brings the setting training, so no parameter may have that name.")
        settings += (replace(TRAINING, name=parameter_name(name, TRAINING.name)),)

    def register(factory: Factory) -> Factory:
        add_plugin(name, label or name, factory, settings, bool(training))
        return factory

    return register
