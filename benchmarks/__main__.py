"""Measures the figures of docs/performance.md, and prints them as one table."""

import argparse
import importlib
import os
import platform
import time
from importlib.metadata import version
from pathlib import Path

import psutil
from llvmlite.binding import get_host_cpu_name

from dsuwb.jobs.warm_up import warm_up

from .measure import OPTIONS

SECTIONS = ("commands", "slider", "classroom", "start", "jobs", "costs", "kernels", "recordings")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(SECTIONS)}; all by default")
    parser.add_argument("--small", action="store_true", help="tiny sizes, only to see that it works")
    parser.add_argument("--release", metavar="FOLDER", help="the release's source; by default from git")
    arguments, start = parser.parse_args(), time.perf_counter()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"there is no section {min(unknown)}")
    OPTIONS.small, OPTIONS.release = arguments.small, arguments.release and Path(arguments.release).resolve()
    # The targets are for two cores. Child processes inherit this limit.
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    warm_up()
    psutil.cpu_times_percent()
    print("| Measure | Result | Target | Met |\n| --- | --- | --- | --- |")
    for section in arguments.sections or SECTIONS:
        for figure in importlib.import_module(f"benchmarks.{section}").figures():
            print("|", " | ".join([*figure[:3], "yes" if figure.met else "**no**"]), "|", flush=True)
    minutes = (time.perf_counter() - start) / 60
    stolen = getattr(psutil.cpu_times_percent(), "steal", 0)
    print(
        f"\nCPU {get_host_cpu_name()}, {stolen:.0f}% stolen by the host; "
        f"Python {platform.python_version()}, numba {version('numba')}; {minutes:.0f} min"
    )


main()
