"""``dsuwb run`` and ``dsuwb claims``."""

import argparse
import sys
from pathlib import Path

from ..api.experiments import pinned_results, result_of
from ..core.settings import SettingError, quoted
from ..experiments import experiment_named
from ..output.files.documents import result_bytes
from ..output.files.markdown import markdown
from ..output.files.recipes import set_options, shell_line
from ..output.files.sources import Source, read_source
from ..output.print import FIGURE_TYPES, FigureOptions, figure_bytes
from ..output.print.comparison import Comparison
from ..output.print.options import WIDTHS, file_kind
from ..planning.catalogue import Overrides, as_meant, layered, parsed
from ..planning.plan import Plan
from ..planning.remarks import remarks_on
from .terminal import ProgressLine, check_writable, note, write_out

_FIGURE_OPTIONS = ("chart", "hide", "width", "type_size", "greyscale", "title")


def add_figure_options(command: argparse.ArgumentParser) -> None:
    either = argparse.BooleanOptionalAction
    command.add_argument(
        "--pins",
        action=either,
        help="include the pins of --settings (default: yes, except a link's in a table)",
    )
    figure = command.add_argument_group("for a figure, whose caption is printed")
    figure.add_argument("--chart", metavar="NAME", help="default: the page's first")
    figure.add_argument("--width", help=f"{', '.join(WIDTHS)}, or millimetres (default: column)")
    figure.add_argument("--type-size", metavar="POINTS", help="default: 8, and 16 on a slide")
    figure.add_argument("--greyscale", action="store_true", default=None, help="without colour")
    figure.add_argument("--title", action=either, help="the chart's title above it (default: on a slide)")
    figure.add_argument(
        "--hide", metavar="SERIES", action="append", help="a series, or pin1, pin2, …; may be repeated"
    )


def _source(arguments: argparse.Namespace) -> Source:
    return read_source(arguments.settings, arguments.experiment) if arguments.settings else Source({})


def chosen_overrides(arguments: argparse.Namespace, source: Source | None = None) -> Overrides:
    raw = {"preset": arguments.preset} if arguments.preset is not None else {}
    for assignment in arguments.set:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise SettingError(f"--set takes NAME=VALUE, not {quoted(assignment)}.")
        raw[name.strip()] = value
    return layered((source or _source(arguments)).settings, parsed(as_meant(raw)))


def _print_notes(plan: Plan) -> None:
    if idle := [name for name in plan.settings.overrides if not plan.settings.affects(name)]:
        note(f"no effect on this result: {', '.join(idle)}")
    for remark in remarks_on(plan):
        remedy = shell_line(set_options(remark.remedy))
        note(f"{remark.text} Try {remedy}" if remedy else remark.text)


def _figure_options(arguments: argparse.Namespace, kind: str) -> FigureOptions | None:
    """The options of a figure, or None for a table. They are checked before anything is simulated."""
    if kind not in FIGURE_TYPES:
        if given := [name for name in _FIGURE_OPTIONS if getattr(arguments, name, None) is not None]:
            option = given[0].replace("_", "-")
            raise SettingError(f"--{option} is for a figure: add --out with a .pdf, .svg or .png file.")
        return None
    if arguments.experiment == "claims":
        raise SettingError("The claims have no chart: --out takes a .csv, .json or .mat file.")
    return FigureOptions.of(arguments.width, arguments.type_size, arguments.greyscale, arguments.title)


def run_experiment(arguments: argparse.Namespace) -> None:
    out = Path(arguments.out) if arguments.out else None
    kind = file_kind(out) if out else "csv"
    if out:
        check_writable(out)
    options, experiment = _figure_options(arguments, kind), experiment_named(arguments.experiment)
    source = _source(arguments)
    plan = experiment.plan(chosen_overrides(arguments, source))
    _print_notes(plan)
    with_pins = getattr(arguments, "pins", None)
    if with_pins is None:
        with_pins = bool(options) or not source.is_link
    pins = pinned_results(plan, source, ProgressLine, note) if with_pins else []
    compared = Comparison(result_of(plan, ProgressLine, note), pins)
    if finding := compared.live.report.finding:
        print(finding, file=sys.stderr)
    if out and options:
        scene = compared.scene(arguments.chart, arguments.hide or ())
        out.write_bytes(figure_bytes(scene, options, kind))
        write_out(f"{compared.caption(scene)}\n".encode())
    elif out:
        out.write_bytes(result_bytes(compared.document(), kind))
    if arguments.command == "claims":
        write_out("\n".join(map(markdown, compared.live.report.tables)).encode())
    elif not out:
        write_out(result_bytes(compared.document(), kind))
