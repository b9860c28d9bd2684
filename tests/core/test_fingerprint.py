"""The caches' keys cover every module that can change what they hold."""

import ast
import importlib.util
import sys
from pathlib import Path
from types import CodeType, FunctionType

import pytest
from numba.core.dispatcher import Dispatcher

import dsuwb
from dsuwb.core import fingerprint
from dsuwb.core.fingerprint import KERNEL_SOURCES, SIMULATION_SOURCES, source_files
from dsuwb.simulation import batch
from dsuwb.simulation.probe import Probe


def loaded_modules():
    return [module for name, module in list(sys.modules.items()) if name.startswith("dsuwb.")]


def imports_of(module):
    """Each name that the module imports from the package, with the module that it comes from."""
    for node in ast.walk(ast.parse(Path(module.__file__).read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            name = importlib.util.resolve_name("." * node.level + (node.module or ""), module.__package__)
            for alias in node.names:
                source = sys.modules.get(f"{name}.{alias.name}") or importlib.import_module(name)
                yield alias.asname or alias.name, source


def subclasses(base):
    return [each for child in base.__subclasses__() for each in (child, *subclasses(child))]


def names_in(code):
    inner = [names_in(constant) for constant in code.co_consts if isinstance(constant, CodeType)]
    return set(code.co_names).union(*inner)


def modules_compiled_into(function, seen):
    """The modules from which a compiled function takes steps or constants, at any depth."""
    seen.add(function)
    module = sys.modules[function.__module__]
    imported, found = dict(imports_of(module)), {module}
    for name in names_in(function.__code__):
        if name in imported:
            found.add(imported[name])
        value = getattr(module, name, None)
        value = getattr(value, "py_func", value)
        if isinstance(value, FunctionType) and value.__module__.startswith("dsuwb.") and value not in seen:
            found |= modules_compiled_into(value, seen)
    return found


@pytest.mark.parametrize("pattern", [*KERNEL_SOURCES, *SIMULATION_SOURCES])
def test_no_pattern_has_lost_its_files(pattern):
    assert source_files((pattern,))


def test_the_result_cache_covers_all_that_a_batch_or_a_probe_imports():
    probes = [sys.modules[probe.__module__] for probe in subclasses(Probe)]
    waiting, reached = [batch, *(module for module in probes if module in loaded_modules())], set()
    while waiting:
        module = waiting.pop()
        if module not in reached:
            reached.add(module)
            waiting += [source for _, source in imports_of(module)]
    assert sys.modules[dsuwb.receivers.REGISTRY["jio_rls"].run.__module__] in reached
    assert {Path(module.__file__) for module in reached} <= set(source_files(SIMULATION_SOURCES))


def test_the_kernel_cache_covers_all_that_a_kernel_takes_from_another_file():
    values = [value for module in loaded_modules() for value in vars(module).values()]
    kernels = {value.py_func for value in values if isinstance(value, Dispatcher)}
    borrowed = {
        Path(module.__file__)
        for kernel in kernels
        for module in modules_compiled_into(kernel, set())
        if module.__name__ != kernel.__module__
    }
    assert borrowed
    assert borrowed <= set(source_files(KERNEL_SOURCES))


def test_a_changed_line_changes_the_digest_and_windows_line_ends_do_not(tmp_path, monkeypatch):
    monkeypatch.setattr(fingerprint, "_PACKAGE", tmp_path)
    digests = []
    for text in (b"STEP = 0.3\n", b"STEP = 0.3\r\n", b"STEP = 1.0\n"):
        (tmp_path / "module.py").write_bytes(text)
        digests.append(fingerprint._digest(("*.py",)))
    assert digests[0] == digests[1] != digests[2]
