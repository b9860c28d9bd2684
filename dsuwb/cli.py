"""The ``dsuwb`` command."""

import argparse
import math
import os
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from .api import document_of
from .environment import Environment
from .experiments import EXPERIMENTS, experiment_named
from .experiments.catalogue import Overrides, layered, parsed
from .experiments.report import Report
from .formats.documents import Document, result_bytes, result_kind
from .formats.markdown import markdown, settings_reference
from .formats.sources import stored_settings
from .jobs.job import Snapshot
from .jobs.setup import SimulationError, run_to_end
from .receivers.custom import load_plugins
from .settings import SettingError, quoted


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise SettingError(f"{message}. See {self.prog} --help.")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="dsuwb", description="Blind adaptive receivers for DS-UWB.")
    commands = parser.add_subparsers(dest="command", required=True)
    serve = commands.add_parser("serve", help="serve the dashboard")
    serve.add_argument(
        "--host", default="127.0.0.1", help="0.0.0.0 opens it to the network (default: %(default)s)"
    )
    serve.add_argument("--port", type=int, default=8050, help="default: %(default)s")
    run = commands.add_parser("run", help="run an experiment and write its result table")
    run.add_argument("experiment", help=", ".join(EXPERIMENTS))
    run.add_argument(
        "--settings", metavar="FILE_OR_LINK", help="a settings file, an export or a page's address"
    )
    claims = commands.add_parser("claims", help="check the paper's claims")
    claims.set_defaults(experiment="claims", settings=None)
    for command in (run, claims):
        command.add_argument("--preset", metavar="NAME", help="paper (the default) or tuned")
        command.add_argument(
            "--set", metavar="NAME=VALUE", action="append", default=[], help="may be repeated"
        )
        command.add_argument("--out", metavar="FILE", help="a .csv, .json or .mat file to write")
    for command in (serve, run, claims, commands.add_parser("settings", help="list the settings")):
        command.add_argument(
            "--plugin",
            metavar="FILE",
            action="append",
            default=[],
            help="a Python file of your own receivers",
        )
    return parser


def _overrides(arguments: argparse.Namespace) -> Overrides:
    raw = {"preset": arguments.preset} if arguments.preset is not None else {}
    for assignment in arguments.set:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise SettingError(f"--set takes NAME=VALUE, not {quoted(assignment)}.")
        raw[name.strip()] = value
    stored = stored_settings(arguments.settings, arguments.experiment) if arguments.settings else {}
    return layered(stored, parsed(raw))


class _ProgressLine:
    """Rewrites one line on a terminal; in a log it adds one every few seconds."""

    def __init__(self) -> None:
        self._written = -math.inf

    def __call__(self, snapshot: Snapshot, waiting_for: str) -> None:
        on_terminal = sys.stderr.isatty()
        if not snapshot.runs_wanted or not (
            on_terminal or snapshot.finished or time.monotonic() > self._written + 5
        ):
            return
        left = (
            f", {snapshot.seconds_left:.0f} s left" if snapshot.seconds_left and not snapshot.finished else ""
        )
        line = (
            waiting_for
            or f"{snapshot.runs_done} of {snapshot.runs_wanted} runs ({snapshot.fraction:.0%}){left}"
        )
        rewrite = on_terminal and not snapshot.finished
        print(line.ljust(60 * on_terminal), end="\r" if rewrite else "\n", file=sys.stderr, flush=True)
        self._written = time.monotonic()


def _simulate(arguments: argparse.Namespace) -> tuple[Document, Report]:
    plan = experiment_named(arguments.experiment).plan(_overrides(arguments))
    if idle := [name for name in plan.settings.overrides if not plan.settings.affects(name)]:
        print(f"dsuwb: note: no effect on this result: {', '.join(idle)}", file=sys.stderr)
    report = plan.report(run_to_end(plan, _ProgressLine()).tallies)
    return document_of(plan, report), report


def _write(content: bytes) -> None:
    sys.stdout.buffer.write(content)
    sys.stdout.buffer.flush()


def _run(arguments: argparse.Namespace) -> None:
    out = Path(arguments.out) if arguments.out else None
    kind = result_kind(out) if out else "csv"
    if out and (out.is_dir() or not os.access(out if out.exists() else out.parent, os.W_OK)):
        raise SettingError(f"--out takes a file that can be written, unlike {quoted(out)}.")
    document, report = _simulate(arguments)
    if out:
        out.write_bytes(result_bytes(document, kind))
    if arguments.command == "claims":
        _write(markdown(report.tables[0]).encode())
    elif not out:
        _write(result_bytes(document, kind))


def main(command_line: Sequence[str] | None = None) -> int:
    try:
        arguments = _parser().parse_args(command_line)
        load_plugins(arguments.plugin)
        if arguments.command == "serve":
            from .web.server import serve  # Dash is slow to import, and only this command needs it.

            serve(arguments.host, arguments.port, Environment.read())
        elif arguments.command == "settings":
            _write(markdown(settings_reference()).encode())
        else:
            _run(arguments)
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (SettingError, SimulationError, OSError) as error:
        print(f"dsuwb: {error}", file=sys.stderr)
        return 2 if isinstance(error, SettingError) else 1
    except KeyboardInterrupt:
        print("\ndsuwb: stopped. Finished runs are in the cache.", file=sys.stderr)
        return 130
    return 0
