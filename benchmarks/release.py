"""The released source beside this checkout, so that both can be timed in one run."""

import atexit
import io
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from tests.support import ROOT
from tests.support.servers import Server

from .measure import OPTIONS, Figure

RELEASE = "38d0259"


@dataclass(frozen=True)
class Tree:
    """Python puts the working folder first on its path, so each tree runs its own code."""

    folder: Path
    environment: dict[str, str]

    def python(self, *arguments: str) -> None:
        options = {"cwd": self.folder, "env": os.environ | self.environment, "capture_output": True}
        done = subprocess.run([sys.executable, *arguments], text=True, **options)  # type: ignore[call-overload]
        if done.returncode:
            raise SystemExit(f"{' '.join(arguments)} failed in {self.folder}:\n{done.stderr}")

    def server(self) -> Server:
        return Server(cwd=self.folder, **self.environment)


def _unpacked_release() -> Path:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise SystemExit(f"git has no commit {RELEASE} here. Fetch it, or name its source with --release.")
    folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    atexit.register(folder.cleanup)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder.name, filter="data")
    return Path(folder.name)


@cache
def both_trees() -> tuple[Tree, Tree]:
    """The release and this checkout, each with its source and its kernels compiled."""
    folder = OPTIONS.release or _unpacked_release()
    released = Tree(folder, {"DSUWB_KERNEL_DIR": str(folder / ".kernels")})
    trees = released, Tree(ROOT, {})
    for tree in trees:
        tree.python("-m", "compileall", "-q", "dsuwb")  # As pip does, whatever PYTHONDONTWRITEBYTECODE says.
        tree.python("-m", "dsuwb.jobs.warm_up")
    return trees


def against_release(measure: str, pairs: Sequence[Sequence[float]], target: float, aim: str = "") -> Figure:
    """Our speed-up. Each pair is the release's time and ours, taken back to back since speed drifts."""
    ratios = sorted(then / now for then, now in pairs)
    ratio, (then, now) = statistics.median(ratios), map(statistics.median, zip(*pairs, strict=True))
    digits = 2 if then < 2 else 1
    result = (
        f"{ratio:.2f} times as fast ({ratios[0]:.2f} to {ratios[-1]:.2f}): "
        f"{now:.{digits}f} s against {then:.{digits}f} s"
    )
    wanted = f"{target:g} times; aim {aim}" if aim else f"{target:g} times"
    return Figure(measure, result, wanted, ratio >= target)
