"""``dsuwb receive``'s work at the usual size and at ten times that, and its refusals."""

import gzip
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
from scipy.io import savemat

from dsuwb.core.settings import SettingError, Values
from dsuwb.experiments import EXPERIMENTS
from dsuwb.jobs.executors import limit_blas
from dsuwb.link.signal import draw_run
from dsuwb.planning.cases import scenario_of
from dsuwb.simulation.batch import Batch, simulate

from .measure import Figure, sized

_RECORDING = EXPERIMENTS["recording"]


def _receive(settings: Values) -> None:
    (task,) = _RECORDING.plan(settings).tasks
    simulate(Batch((task.case,), task.runs))


def _refuse(settings: Values) -> None:
    with suppress(SettingError):
        _RECORDING.plan(settings)
        raise AssertionError("the file was not refused")


def _processor_seconds(action: Callable[[], None]) -> float:
    start = time.process_time()
    action()
    return time.process_time() - start


def _peak_megabytes(action: Callable[[], None]) -> float:
    tracemalloc.start()
    action()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def _written(path: Path, symbols: int, per_chip: int, is_noise: bool) -> Values:
    run = draw_run(scenario_of(_RECORDING.settings({"symbols": symbols})), 0)
    samples = np.random.default_rng(1).permutation(run.samples) if is_noise else run.samples
    samples = np.repeat(samples, per_chip).astype("<c8")
    if path.suffix == ".mat":
        savemat(path, {"samples": samples}, do_compression=True)
    else:
        samples.tofile(path)
    code = "".join("+" if chip > 0 else "-" for chip in run.code)
    return {"recording.file": str(path), "recording.code": code, "recording.samples_per_chip": per_chip}


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as name, limit_blas():
        folder, usual = Path(name), sized(1500, 60)
        _receive(_written(folder / "warm.cf32", usual, 2, False))  # Imports and kernels are not timed.
        for title, file, per_chip, is_noise in (
            ("cf32, 1 sample a chip", "plain.cf32", 1, False),
            (".mat, 4 samples a chip", "fine.mat", 4, False),
            ("cf32 without our signal", "noise.cf32", 1, True),
        ):
            seconds, megabytes = [], []
            for symbols in (usual, 10 * usual):
                receive = partial(_receive, _written(folder / file, symbols, per_chip, is_noise))
                seconds.append(_processor_seconds(receive))
                megabytes.append(_peak_megabytes(receive))
            result = "{:.2f} s, {:.2f} s; {:.0f} MB, {:.0f} MB".format(*seconds, *megabytes)
            is_linear = seconds[1] < 13 * seconds[0] and megabytes[1] < 13 * megabytes[0]
            yield Figure(
                f"{usual:,} and {10 * usual:,} symbols of {title}", result, "under 13 times", is_linear
            )

        (folder / "large.sigmf.gz").write_bytes(gzip.compress(bytes(10**7)) * 1000)
        with (folder / "large.cf32").open("wb") as large:
            large.truncate(10**9)
        for title, file in (
            ("an archive that unpacks to 10 GB", "large.sigmf.gz"),
            ("1 GB of cf32", "large.cf32"),
        ):
            stated = {"file": str(folder / file), "code": "+--+", "samples_per_chip": 1}
            taken = _processor_seconds(
                partial(_refuse, {f"recording.{key}": own for key, own in stated.items()})
            )
            yield Figure(f"Refusing {title}", f"{taken:.3f} s", "under 1 s", taken < 1)
