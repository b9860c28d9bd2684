"""``dsuwb publish``."""

import argparse
import sys
from contextlib import closing
from pathlib import Path

from ..core.environment import Environment
from ..core.settings import SettingError, quoted
from ..jobs.setup import start_scheduler
from .terminal import ProgressLine, check_writable, note


def add_publish_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("talk", metavar="TALK", help="a Markdown file")
    command.add_argument("--out", metavar="FILE", help="an .html file (default: beside the talk)")


def publish_talk(arguments: argparse.Namespace) -> None:
    # Dash and the Markdown parser are slow to import, and the other commands need neither.
    from ..output.files.talks import read_talk
    from ..web.handout.publication import Publication

    source = Path(arguments.talk)
    try:
        content = source.read_bytes()
    except OSError as error:
        raise SettingError(f"The talk {quoted(source)} cannot be read: {error.strerror}.") from None
    out = Path(arguments.out) if arguments.out else source.with_suffix(".html")
    if out.suffix.lower() not in (".html", ".htm") or out.resolve() == source.resolve():
        raise SettingError(f"--out takes an .html file other than the talk, unlike {quoted(out)}.")
    check_writable(out)
    talk = read_talk(content)
    for notice in talk.notices:
        note(notice)
    publication, line = Publication(talk), ProgressLine()
    with closing(start_scheduler(Environment.read())) as scheduler:
        while not publication.html:
            publication.advance(scheduler)
            line.write(
                scheduler.executor.waiting_for or publication.progress_in_words, bool(publication.html)
            )
    out.write_bytes(publication.html)
    print(f"dsuwb: {out} has {len(publication.html) / 1e6:.1f} MB, and needs no server.", file=sys.stderr)
