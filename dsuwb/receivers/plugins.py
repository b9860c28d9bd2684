"""Receivers that users write in plain NumPy, and the files from which they are loaded."""

import hashlib
import importlib.util
import os
import re
import sys
import uuid
from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..core.abandonment import stop_if_abandoned
from ..core.settings import Number, SettingError, Values
from . import REGISTRY
from .declaration import TRAINING, Receiver
from .observation import Observation
from .trace import Trace

Factory = TypeVar("Factory", bound=Callable[..., Any])

_NAME = re.compile(r"[a-z][a-z0-9_]{0,29}")
# A receiver of the user's takes the place of these, since plugins have been free to bear their names.
_REPLACEABLE = {"moe_rls", "trained_nlms", "trained_rls", "decorrelator"}
_RESERVED = {*REGISTRY, "estimator", "sweep", "appendix", "complexity", "inside", "estimation"} - _REPLACEABLE
_plugin_digest: ContextVar[str] = ContextVar("plugin_digest", default="")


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
    if not (-np.inf < low <= parameter.default <= high < np.inf and low < high) or (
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
        step=max(1, (high - low) // 100) if whole else (high - low) / 100,
    )


def _run(factory: Callable[..., Any], observation: Observation, settings: Values) -> Trace:
    signatures = observation.signatures_of(observation.history_for("conventional"))
    training = observation.borrowed.training
    parameters = {name: value for name, value in settings.items() if training is None or name != "training"}
    receiver = factory(signatures[0].copy(), **parameters)
    if np.shape(receiver.filter) != (observation.window,):
        raise ValueError(f"filter must have shape ({observation.window},), not {np.shape(receiver.filter)}")
    outputs, filters = np.empty(len(observation.windows), complex), []
    checkpoints = set(observation.checkpoints.tolist())
    for symbol in range(len(outputs) + 1):
        stop_if_abandoned()
        if symbol in checkpoints:
            filters.append(np.array(receiver.filter, complex))
        if symbol < len(outputs):
            # A copy, since a view would lead to the whole stream and so to later samples.
            window = observation.windows[symbol].copy()
            outputs[symbol] = np.vdot(receiver.filter, window)
            known = () if training is None else (float(training[symbol]) if symbol < len(training) else None,)
            receiver.update(window, signatures[symbol + 1].copy(), *known)
    return Trace(outputs, np.reshape(filters, (-1, observation.window)), signatures[observation.checkpoints])


def register_receiver(
    name: str, *, label: str = "", parameters: Mapping[str, Parameter] | None = None, training: bool = False
) -> Callable[[Factory], Factory]:
    """Decorate a class to add it as a receiver. Registering a name of your own again replaces it.

    For each run the class is called as ``cls(signature, **parameters)``. The object keeps w, of shape (M,),
    in its attribute ``filter``. For each symbol dsuwb takes y = w^H r and then calls
    ``update(window, signature)``, with r and the conventional estimator's latest p_hat.

    With ``training=True`` the receiver gets the setting ``training``, and the call is
    ``update(window, signature, symbol)``: ``symbol`` is ±1 for so many symbols, and None after them.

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
    settings = tuple(_as_setting(*item) for item in (parameters or {}).items())
    if training:
        if "training" in (parameters or {}):
            raise ValueError("training=True brings the setting training, so no parameter may have that name.")
        settings += (TRAINING,)

    def register(factory: Factory) -> Factory:
        REGISTRY[name] = Receiver(
            name=name,
            label=label or name,
            summary=(factory.__doc__ or "A receiver of your own.").strip().splitlines()[0],
            family="custom",
            settings=settings,
            from_paper=False,
            # Code typed into a notebook has no file to vouch for it, so its results are never reused.
            version=_plugin_digest.get() or uuid.uuid4().hex,
            run=partial(_run, factory),
            estimator="conventional",
            trained=bool(training),
            products=lambda _: 30,
        )
        return factory

    return register


def load_plugins(paths: Iterable[str] = ()) -> None:
    """Run these Python files and those in DSUWB_PLUGINS, each once, for the receivers that they register."""
    for name in filter(None, [*paths, *os.environ.get("DSUWB_PLUGINS", "").split(os.pathsep)]):
        try:
            source = Path(name).read_bytes().replace(b"\r\n", b"\n")  # A worker's copy may differ in this.
            digest = hashlib.sha256(source).hexdigest()[:16]
            if (module_name := f"dsuwb_plugin_{digest}") in sys.modules:
                continue
            spec = importlib.util.spec_from_file_location(module_name, name)
            if spec is None or spec.loader is None:
                raise ValueError("it is not a .py file")
            sys.modules[module_name] = module = importlib.util.module_from_spec(spec)
            token = _plugin_digest.set(digest)
            try:
                spec.loader.exec_module(module)
            finally:
                _plugin_digest.reset(token)
        except Exception as error:
            raise SettingError(f"The plugin {name} did not load: {type(error).__name__}: {error}") from error
