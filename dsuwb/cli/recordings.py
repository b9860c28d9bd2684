"""``dsuwb receive`` and ``dsuwb record``."""

import argparse
import os
import sys
from pathlib import Path

from ..core.settings import SettingError, quoted
from ..experiments import experiment_named
from ..experiments.recording import RECORDING
from ..experiments.recording.charts import CHART_NAMES
from ..experiments.recording.findings import SIGNAL
from ..importers.questions import RecordingError
from ..importers.recordings.codes import parse_code, read_code_file
from ..importers.recordings.limits import MAX_CODE_BYTES
from ..importers.recordings.sigmf_reader import DATA, META
from ..importers.recordings.sigmf_writer import archive_bytes, pair_bytes
from ..jobs.setup import SimulationError, run_to_end
from ..output.files.bits import bits_csv
from ..output.files.documents import document_of, result_bytes
from ..output.files.markdown import markdown
from ..output.print import FigureOptions, Scene, figure_bytes
from ..output.print.options import file_kind
from ..planning.catalogue import Overrides, catalogue, parsed
from ..planning.plan import Plan
from ..planning.recordings import saved_run, saving_plan
from ..planning.remarks import remarks_on
from ..planning.reporting.report import Report
from .run import chosen_overrides
from .terminal import check_writable, write_out

_OPTIONS = {
    "code": "CHIPS_OR_FILE",
    "samples_per_chip": "NUMBER",
    "receivers": "NAMES",
    "carrier_range": "CYCLES",
    "centre": "HZ",
    "sample_rate": "HZ",
    "type": "TYPE",
    "data": "FILE",
    "variable": "NAME",
    "layout": "iq|real",
    "channel": "NUMBER",
    "echo_chips": "NUMBER",
    "skip": "SAMPLES",
    "symbols": "NUMBER",
    "filter": "rrc|mean|none",
    "decoding": "plain|differential",
}
"""The options of ``receive`` with their placeholders. Each sets ``recording.`` plus its name."""


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_receive_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="SigMF, WAV, raw I and Q, .npy or .mat")
    for name, value in _OPTIONS.items():
        default = " Default: wl_dd." if name == "receivers" else ""
        command.add_argument(_flag(name), metavar=value, help=catalogue()[f"recording.{name}"].help + default)
    command.add_argument(
        "--out", metavar="FILE", help="a .csv file for the bits, in place of standard output"
    )
    command.add_argument("--result", metavar="FILE", help="a .csv, .json or .mat file for all that was found")
    command.add_argument("--figures", metavar="FOLDER", help="where to draw the four charts, as PNG")
    command.set_defaults(experiment=RECORDING.name, settings=None)


def with_code_attached(words: list[str]) -> list[str]:
    """A code or a centre may begin with a minus sign, which argparse would take for an option."""
    for flag in ("--code", "--centre"):
        at = words.index(flag) if flag in words[:-1] else None
        if at is not None and not words[at + 1].lstrip("-")[:1].isalpha():
            words = [*words[:at], f"{flag}={words[at + 1]}", *words[at + 2 :]]
    return words


def _code(given: str) -> str:
    path = os.path.expanduser(given)
    if os.path.exists(path) and not os.path.isdir(path):
        with open(path, "rb") as file:
            return read_code_file(file.read(MAX_CODE_BYTES + 1))
    if Path(given).suffix[1:].replace("-", "").isalpha():
        raise RecordingError(f"there is no file {quoted(given)}.", "code")
    return parse_code(given)


def _reception_plan(arguments: argparse.Namespace) -> Plan:
    """A refusal names this command's options, not the settings behind them."""
    given = {name: value for name in _OPTIONS if (value := getattr(arguments, name)) is not None}
    try:
        if "code" in given:
            given["code"] = _code(given["code"])
        # Unlike a setting's value, this is a path whatever it spells.
        given["file"] = os.path.abspath(os.path.expanduser(arguments.file))
        own = parsed({f"recording.{name}": value for name, value in given.items()})
        return RECORDING.plan({"recording.receivers": ("wl_dd",)} | chosen_overrides(arguments) | own)
    except RecordingError as error:
        raise SettingError(error.with_advice(f"Give {_flag(error.answer)}")) from None
    except SettingError as error:
        name = (error.setting or "").removeprefix("recording.")
        raise SettingError(str(error).replace(f"recording.{name}", _flag(name), name in _OPTIONS)) from None


def _target(option: str, name: str, *endings: str) -> Path:
    path = Path(name)
    if path.suffix.lower() not in endings:
        raise SettingError(
            f"{option} takes a name that ends in {' or '.join(endings)}, unlike {quoted(name)}."
        )
    check_writable(path, option)
    return path


def _identities(*names: str | Path | None) -> set[tuple[int, int]]:
    """The device and inode of each file that exists. Paths differ by links, and on some disks by case."""
    found = [os.stat(name) for name in names if name and os.path.exists(name)]
    return {(status.st_dev, status.st_ino) for status in found}


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _note_idle(plan: Plan, chosen: Overrides) -> None:
    if idle := [name for name in chosen if not plan.settings.affects(name)]:
        _say(f"dsuwb: note: no effect on this result: {', '.join(idle)}")


def _draw(report: Report, folder: Path) -> None:
    """Draw the charts. Earlier ones are removed first, so that none is left that this recording lacks."""
    for name in CHART_NAMES:
        (folder / f"recording-{name}.png").unlink(missing_ok=True)
    for chart in report.charts:
        picture = figure_bytes(Scene(chart), FigureOptions.of("double", title=True), "png")
        (folder / f"recording-{chart.name}.png").write_bytes(picture)


def receive_file(arguments: argparse.Namespace) -> None:
    out = arguments.out and _target("--out", arguments.out, ".csv")
    result = arguments.result and _target("--result", arguments.result, ".csv", ".json", ".mat")
    if _identities(arguments.file, arguments.data, arguments.code) & _identities(out, result):
        raise SettingError("--out and --result would overwrite a file that is to be read.")
    plan = _reception_plan(arguments)
    _note_idle(plan, plan.settings.overrides)
    for remark in remarks_on(plan):
        _say(f"dsuwb: {remark.text}")
    if arguments.figures:
        Path(arguments.figures).mkdir(parents=True, exist_ok=True)
    report = plan.report(run_to_end(plan).tallies)
    if arguments.figures:
        _draw(report, Path(arguments.figures))
    if result:
        result.write_bytes(result_bytes(document_of(plan, report), file_kind(result)))
    if not report.curves()[SIGNAL, "locked"].value[0]:
        raise SimulationError(f"did not lock. {report.tables[0].caption}")
    for table in report.tables:
        _say(f"\n{markdown(table)}{table.caption}".rstrip())
    if (bits := bits_csv(report)) is None:
        raise SimulationError("the signal was found, but every receiver lost it. Try other --receivers.")
    _say(f"\ndsuwb: {report.finding}")
    (out.write_bytes if out else write_out)(bits)


def record_run(arguments: argparse.Namespace) -> None:
    out = _target("--out", arguments.out, ".sigmf", META, DATA)
    plan = saving_plan(experiment_named(arguments.experiment), chosen := chosen_overrides(arguments))
    _note_idle(plan, {} if arguments.settings else chosen)
    run = saved_run(plan, run_to_end(plan).tallies)
    if out.suffix.lower() == ".sigmf":
        files = {out: archive_bytes(run, out.stem)}
    else:
        files = {out.with_suffix(ending): content for ending, content in pair_bytes(run).items()}
    for path, content in files.items():
        path.write_bytes(content)
    _say(
        f"dsuwb: wrote {' and '.join(map(str, files))}: "
        f"{len(run.samples):,} samples of cf32_le, one a chip, "
        f"with our code of {len(run.code)} chips and our {len(run.bits):,} bits."
    )
