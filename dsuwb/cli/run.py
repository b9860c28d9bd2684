"""``dsuwb run`` and ``dsuwb claims``."""

import argparse
import os
import shlex
import sys
from pathlib import Path

from ..configuration.catalogue import Overrides, as_text, layered, parsed
from ..experiments import experiment_named
from ..formats.documents import Document, document_of, result_bytes, result_kind
from ..formats.markdown import markdown
from ..formats.sources import stored_settings
from ..jobs.setup import run_to_end
from ..planning.remarks import remarks_on
from ..reporting.report import Report
from ..settings import SettingError, quoted
from .terminal import ProgressLine, write_out


def chosen_overrides(arguments: argparse.Namespace) -> Overrides:
    raw = {"preset": arguments.preset} if arguments.preset is not None else {}
    for assignment in arguments.set:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise SettingError(f"--set takes NAME=VALUE, not {quoted(assignment)}.")
        raw[name.strip()] = value
    stored = stored_settings(arguments.settings, arguments.experiment) if arguments.settings else {}
    return layered(stored, parsed(raw))


def _simulate(arguments: argparse.Namespace) -> tuple[Document, Report]:
    plan = experiment_named(arguments.experiment).plan(chosen_overrides(arguments))
    if idle := [name for name in plan.settings.overrides if not plan.settings.affects(name)]:
        print(f"dsuwb: note: no effect on this result: {', '.join(idle)}", file=sys.stderr)
    for remark in remarks_on(plan):
        remedy = shlex.join(
            word for item in as_text(remark.remedy).items() for word in ("--set", "=".join(item))
        )
        print(f"dsuwb: note: {remark.text}" + f" Try {remedy}" * bool(remedy), file=sys.stderr)
    report = plan.report(run_to_end(plan, ProgressLine()).tallies)
    return document_of(plan, report), report


def run_experiment(arguments: argparse.Namespace) -> None:
    out = Path(arguments.out) if arguments.out else None
    kind = result_kind(out) if out else "csv"
    if out and (out.is_dir() or not os.access(out if out.exists() else out.parent, os.W_OK)):
        raise SettingError(f"--out takes a file that can be written, unlike {quoted(out)}.")
    document, report = _simulate(arguments)
    if out:
        out.write_bytes(result_bytes(document, kind))
    if arguments.command == "claims":
        write_out("\n".join(map(markdown, report.tables)).encode())
    elif not out:
        write_out(result_bytes(document, kind))
