"""The numba decorators, with a disk cache that may fail without harm."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.codegen import get_host_cpu_features

from .environment import kernel_folder
from .fingerprint import kernel_fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {
    # No "nnan" or "ninf": a diverged filter must stay visible as one.
    "fastmath": {"contract", "nsz"},
    "error_model": "numpy",
    # Callers allocate all arrays, so compiled code can do without reference counts.
    "_nrt": False,
    "no_cfunc_wrapper": True,
}


class _ForgivingCache(FunctionCache):
    """A damaged entry or a full disk means compiling again, not failing."""

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(*arguments)


def _cached(function: Function, options: dict[str, Any]) -> Function:
    dispatcher = numba.njit(nogil=True, **options)(function)
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(kernel_folder() / kernel_fingerprint())
    try:
        with contextlib.suppress(RuntimeError):  # Raised when no folder is writable.
            dispatcher._cache = _ForgivingCache(function)
    finally:
        numba.config.CACHE_DIR = users_folder
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile an entry point. It runs without the GIL and is cached on disk."""
    return _cached(function, _OPTIONS)


def lapack_kernel(function: Function) -> Function:
    """A kernel that may allocate arrays, and so may use ``@`` and ``np.linalg``."""
    return _cached(function, _OPTIONS | {"_nrt": True})


def lapack_step(function: Function) -> Function:
    return cast(Function, numba.extending.register_jitable(**_OPTIONS | {"_nrt": True})(function))


def step(function: Function) -> Function:
    """Compile a part of a kernel. Python cannot call it."""
    return cast(Function, numba.extending.register_jitable(**_OPTIONS)(function))


def inline_step(function: Function) -> Function:
    """A step that is always inlined, so that the packs it takes and returns stay in registers."""
    return cast(Function, numba.extending.register_jitable(forceinline=True, **_OPTIONS)(function))


def target_features() -> str:
    """The processor features for which numba compiles, and under which it files its cache."""
    chosen = numba.config.CPU_FEATURES
    return str(get_host_cpu_features() if chosen is None else chosen)


class _CompilerWatch(event.Listener):
    depth = 0

    def on_start(self, _: Any) -> None:
        self.depth += 1

    def on_end(self, _: Any) -> None:
        self.depth -= 1


_WATCH = _CompilerWatch()
event.register("numba:compile", _WATCH)


def is_compiling() -> bool:
    return _WATCH.depth > 0
