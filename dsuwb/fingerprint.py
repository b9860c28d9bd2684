"""Digests of the source, so that nothing made by other code is ever reused."""

import hashlib
from functools import cache
from pathlib import Path

import numpy
import scipy

_PACKAGE = Path(__file__).parent


def _digest(*patterns: str) -> str:
    digest = hashlib.sha256(f"{numpy.__version__} {scipy.__version__}".encode())
    for pattern in patterns:
        for path in sorted(_PACKAGE.glob(pattern), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


@cache
def kernel_fingerprint() -> str:
    """Covers the code that kernels share; numba itself watches only a kernel's own file."""
    shared = ("algebra/*", "ccm", "estimators", "kernel_arrays")
    return _digest("compiled.py", *(f"receivers/{name}.py" for name in shared))


@cache
def simulation_fingerprint() -> str:
    """Covers all code that decides the numbers in a batch."""
    folders = ("link", "receivers", "analysis", "simulation", "recordings")
    return _digest("compiled.py", *(f"{folder}/**/*.py" for folder in folders))
