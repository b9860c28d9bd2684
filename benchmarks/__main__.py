"""``python -m benchmarks [kernels] [jobs] [browser] [classroom]`` prints a Markdown table; all by default."""

import importlib
import os
import platform
import sys
from importlib.metadata import version

import psutil
from llvmlite.binding import get_host_cpu_name

from dsuwb.jobs.warm_up import warm_up

SECTIONS = ("kernels", "jobs", "browser", "classroom")


def main(sections: list[str]) -> None:
    if set(sections) - set(SECTIONS):
        raise SystemExit(__doc__)
    if hasattr(
        os, "sched_setaffinity"
    ):  # The targets are for two cores, which all that we start then shares.
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    warm_up()
    psutil.cpu_times_percent()
    print("| Measure | Result | Target | Met |\n| --- | --- | --- | --- |")
    for section in sections or SECTIONS:
        for figure in importlib.import_module(f"benchmarks.{section}").figures():
            print("|", " | ".join([*figure[:3], "yes" if figure.met else "**no**"]), "|", flush=True)
    stolen = getattr(psutil.cpu_times_percent(), "steal", 0)
    print(
        f"\nCPU {get_host_cpu_name()}, {stolen:.0f}% stolen by the host; "
        f"Python {platform.python_version()}, numba {version('numba')}"
    )


main(sys.argv[1:])
