"""Runs the receivers that users write in plain NumPy, and loads the files that hold them."""

import hashlib
import importlib.util
import logging
import os
import sys
import traceback
import uuid
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from functools import partial
from itertools import dropwhile
from pathlib import Path
from typing import Any

import numpy as np

from ..core.abandonment import stop_if_abandoned
from ..core.settings import Number, SettingError, Values
from . import REGISTRY
from .declaration import Receiver
from .observation import Observation
from .trace import Trace

_log = logging.getLogger(__name__)

SET_APART = "_"
"""Put before a parameter's name where one of dsuwb's own settings has the same full name."""
UNLOADED_PLUGINS: set[str] = set()
"""The files of DSUWB_PLUGINS that did not load."""

_ASSUMED_PRODUCTS = 30
"""The matrix products a symbol that a plugin is taken to cost, since its real cost is unknown."""
_plugin_digest: ContextVar[str] = ContextVar("plugin_digest", default="")
"""The digest of the file that is being loaded."""


def _run(factory: Callable[..., Any], observation: Observation, settings: Values) -> Trace:
    signatures = observation.signatures_of(observation.history_for("conventional"))
    training = observation.borrowed.training
    parameters = {name.removeprefix(SET_APART): value for name, value in settings.items()}
    if training is not None:
        parameters.pop("training", None)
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


def add_plugin(
    name: str, label: str, factory: Callable[..., Any], settings: tuple[Number, ...], is_trained: bool
) -> None:
    REGISTRY[name] = Receiver(
        name=name,
        label=label,
        summary=((factory.__doc__ or "").strip() or "A receiver of your own.").splitlines()[0],
        family="custom",
        settings=settings,
        from_paper=False,
        # Code typed into a notebook has no file to take a digest of, so its results are never reused.
        version=_plugin_digest.get() or uuid.uuid4().hex,
        run=partial(_run, factory),
        estimator="conventional",
        trained=is_trained,
        products=lambda _: _ASSUMED_PRODUCTS,
    )


def is_plugin(name: str) -> bool:
    return name in REGISTRY and REGISTRY[name].family == "custom"


def described(error: BaseException) -> str:
    """The error in one line. If a plugin raised it, that line ends with the plugin's file and line."""
    from_here = dropwhile(lambda frame: frame.filename != __file__, traceback.extract_tb(error.__traceback__))
    package = str(Path(__file__).parents[1]) + os.sep
    foreign = [frame for frame in from_here if not frame.filename.startswith((package, "<frozen"))]
    text = f"{type(error).__name__}: {error}"
    if not foreign:
        return text
    # The plugin's last line, and not one deep in a library that the plugin called.
    last = [frame for frame in foreign if frame.filename == foreign[0].filename][-1]
    return f"{text} ({Path(last.filename).name}, line {last.lineno})"


def _run_file(path: str) -> None:
    source = Path(path).read_bytes().replace(b"\r\n", b"\n")  # A worker's copy may have other line ends.
    digest = hashlib.sha256(source).hexdigest()[:16]
    if (module_name := f"dsuwb_plugin_{digest}") in sys.modules:
        return
    spec = importlib.util.spec_from_file_location(module_name, path)
    if spec is None or spec.loader is None:
        raise ValueError("it is not a .py file")
    sys.modules[module_name] = module = importlib.util.module_from_spec(spec)
    token = _plugin_digest.set(digest)
    try:
        spec.loader.exec_module(module)
    except BaseException:
        del sys.modules[module_name]  # Or a second try would pass for a success.
        raise
    finally:
        _plugin_digest.reset(token)


def _load(path: str) -> None:
    try:
        _run_file(path)
    except (Exception, SystemExit) as error:
        text = (
            described(error) if not isinstance(error, OSError) or error.filename != path else error.strerror
        )
        raise SettingError(f"The plugin {path} did not load: {text}") from error


def load_plugins(paths: Iterable[str] = ()) -> None:
    """Run these Python files and those in DSUWB_PLUGINS, each once, for the receivers that they register.

    A broken file in ``paths`` is refused. One in the variable is only logged, since the variable holds for
    every command, whether or not that command wants the plugin.
    """
    for path in filter(None, paths):
        _load(path)
    for path in filter(None, os.environ.get("DSUWB_PLUGINS", "").split(os.pathsep)):
        try:
            if path not in UNLOADED_PLUGINS:
                _load(path)
        except SettingError as error:
            UNLOADED_PLUGINS.add(path)
            _log.error("%s", error)
