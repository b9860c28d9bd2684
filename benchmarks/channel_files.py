"""``python -m benchmarks.channel_files``: the importer's time and memory, at 1 MB and at ten times that."""

import io
import multiprocessing
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
from scipy.io import savemat

from dsuwb.importers.channels import import_channel


def _response(length: int) -> np.ndarray:
    response = np.random.default_rng(1).normal(0, 0.001, (length, 2)) @ [1, 1j]
    response[[50, 54, 60]] = 0.6, 1j, -0.4
    return response


def _text(header: str, *columns: np.ndarray, delimiter: str = ",") -> bytes:
    np.savetxt(file := io.BytesIO(), np.column_stack(columns), "%.7g", delimiter, header=header, comments="")
    return file.getvalue()


def _columns(size: int) -> bytes:
    response = _response(30_000 * size)
    return _text("time_ns,re,im", 0.5 * np.arange(len(response)), response.real, response.imag)


def _short_lines(size: int) -> bytes:
    return b"h\n" + b"0\n" * 50 + b"9\n" + b"0\n" * (500_000 * size)


def _rows(size: int) -> bytes:
    header = ",".join(f"CIR{sample}" for sample in range(1500))
    return _text(header, np.tile(abs(_response(1500)), (50 * size, 1)))


def _touchstone(size: int) -> bytes:
    sweep = np.fft.fft(_response(10_000 * size))
    return _text(
        "# MHz S RI R 50", np.linspace(4000, 8000, len(sweep)), *[sweep.real, sweep.imag] * 4, delimiter=" "
    )


def _paths(size: int) -> bytes:
    gains = _response(20_000 * size)
    return _text(
        "delay_ns,re,im,distance_m",
        200 * np.linspace(0, 1, len(gains)) ** 2,
        gains.real,
        gains.imag,
        abs(gains),
    )


def _matlab(size: int) -> bytes:
    savemat(
        file := io.BytesIO(), {"t_ns": 0.5 * np.arange(1250), "h": np.tile(_response(1250), (50 * size, 1))}
    )
    return file.getvalue()


FILES: dict[str, Callable[[int], bytes]] = {
    "CSV, one response": _columns,
    "CSV, a digit in each line": _short_lines,
    "CSV, a response in each row": _rows,
    "Touchstone": _touchstone,
    "CSV of paths": _paths,
    ".mat": _matlab,
}


def _measured(content: bytes) -> tuple[float, float]:
    """CPU seconds, and the MB by which the process has grown."""
    before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    import_channel(content, spacing_ns=0.5)
    return time.process_time() - start, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1000


def _apart(action: Callable[[Any], Any], argument: object) -> Any:
    """In a process of its own, so that no memory that was freed earlier hides what it takes."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as process:
        return process.submit(action, argument).result()


def main() -> None:
    for name, make in FILES.items():
        for size in (1, 10):
            content = _apart(make, size)
            seconds, memory = _apart(_measured, content)
            print(f"{name:28} {len(content) / 1e6:5.1f} MB {seconds:6.2f} s {memory:5.0f} MB of memory")


if __name__ == "__main__":
    main()
