"""The commands and their options, and how a failure becomes an exit status."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from ..core.environment import Environment
from ..core.logs import start_logging
from ..core.settings import SettingError
from ..core.version import __version__
from ..experiments import EXPERIMENTS
from ..jobs.setup import SimulationError
from ..output.files.markdown import markdown, settings_reference
from ..planning.presets import PRESETS
from ..receivers.plugins import load_plugins
from .publish import add_publish_options, publish_talk
from .recordings import add_receive_options, receive_file, record_run, with_code_attached
from .run import add_figure_options, run_experiment
from .terminal import write_out
from .warm import check_cache, warm_cache


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise SettingError(f"{message}. See {self.prog} --help.")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="dsuwb", description="Blind adaptive receivers for DS-UWB.")
    parser.add_argument("--version", action="version", version=f"dsuwb {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    serve = commands.add_parser("serve", help="serve the dashboard")
    serve.add_argument(
        "--host", default="127.0.0.1", help="0.0.0.0 opens it to the network (default: %(default)s)"
    )
    serve.add_argument("--port", type=int, default=8050, help="default: %(default)s")
    serve.add_argument("--warm", action="store_true", help="also do what `warm` does, while no viewer waits")
    warm = commands.add_parser("warm", help="compute the opening view of every page, lesson and claim")
    run = commands.add_parser("run", help="run an experiment and write its result table")
    record = commands.add_parser("record", help="save one of an experiment's runs as a SigMF recording")
    record.add_argument(
        "--out", metavar="FILE", required=True, help="NAME.sigmf, or NAME.sigmf-meta for a pair"
    )
    record.set_defaults(preset=None, plugin=[])
    for command in (run, record):
        command.add_argument("experiment", help=", ".join(EXPERIMENTS))
        command.add_argument(
            "--settings", metavar="FILE_OR_LINK", help="a settings file, an export or a page's address"
        )
    receive = commands.add_parser("receive", help="find a code's signal in a recording and write its bits")
    add_receive_options(receive)
    claims = commands.add_parser("claims", help="check the paper's claims")
    claims.set_defaults(experiment="claims", settings=None)
    for command in (run, claims, receive):
        command.add_argument("--preset", metavar="NAME", help=f"{', '.join(PRESETS)} (default: paper)")
    for command in (run, claims, receive, record):
        command.add_argument(
            "--set", metavar="NAME=VALUE", action="append", default=[], help="may be repeated"
        )
    claims.add_argument("--out", metavar="FILE", help="a .csv, .json or .mat file to write")
    run.add_argument(
        "--out", metavar="FILE", help="a .csv, .json or .mat table, or a .pdf, .svg or .png figure"
    )
    add_figure_options(run)
    publish = commands.add_parser("publish", help="make a talk into one HTML file that needs no server")
    add_publish_options(publish)
    settings = commands.add_parser("settings", help="list the settings")
    for command in (serve, warm, run, claims, receive, publish, settings):
        command.add_argument(
            "--plugin",
            metavar="FILE",
            action="append",
            default=[],
            help="a Python file of your own receivers",
        )
    return parser


def main(command_line: Sequence[str] | None = None) -> int:
    # Keep the garbage collector from walking all that was imported, and at exit all that numba has built.
    gc.freeze()
    atexit.register(gc.freeze)
    try:
        words = list(sys.argv[1:] if command_line is None else command_line)
        arguments = _parser().parse_args(with_code_attached(words))
        environment = Environment.read()
        start_logging(environment)
        load_plugins(arguments.plugin)
        if arguments.command == "serve":
            from ..web.server import serve  # Dash is slow to import, and only this command needs it.

            if arguments.warm:
                check_cache(environment)
            serve(arguments.host, arguments.port, environment, arguments.warm)
        elif arguments.command == "warm":
            warm_cache()
        elif arguments.command == "receive":
            receive_file(arguments)
        elif arguments.command == "record":
            record_run(arguments)
        elif arguments.command == "publish":
            publish_talk(arguments)
        elif arguments.command == "settings":
            write_out(markdown(settings_reference()).encode())
        else:
            run_experiment(arguments)
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (SettingError, SimulationError, OSError) as error:
        print(f"dsuwb: {error}", file=sys.stderr)
        return 2 if isinstance(error, SettingError) else 1
    except KeyboardInterrupt:
        print("\ndsuwb: stopped. Finished runs are in the cache.", file=sys.stderr)
        return 130
    return 0
