"""Digests of the source, so that nothing made by other code is ever reused."""

import hashlib
from functools import cache
from pathlib import Path

import numpy
import scipy

_PACKAGE = Path(__file__).parents[1]

KERNEL_SOURCES = (
    "core/compiled.py",
    "receivers/algebra/*.py",
    "receivers/paper/ccm.py",
    "receivers/estimators/subspace.py",
    "receivers/kernel_arrays.py",
    "receivers/widely_linear/acquisition.py",
    "link/pulse.py",
)
"""The code that kernels share. numba itself watches only a kernel's own file."""

SIMULATION_SOURCES = tuple(
    f"{layer}/**/*.py" for layer in ("core", "link", "receivers", "importers", "simulation")
)
"""All code that decides the numbers in a batch."""


def source_files(patterns: tuple[str, ...]) -> list[Path]:
    return sorted({path for pattern in patterns for path in _PACKAGE.glob(pattern)}, key=Path.as_posix)


def _digest(patterns: tuple[str, ...]) -> str:
    digest = hashlib.sha256(f"{numpy.__version__} {scipy.__version__}".encode())
    for path in source_files(patterns):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


@cache
def kernel_fingerprint() -> str:
    return _digest(KERNEL_SOURCES)


@cache
def simulation_fingerprint() -> str:
    return _digest(SIMULATION_SOURCES)
