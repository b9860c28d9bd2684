"""Runs a page's examples as a reader would, from the top."""

import os
import re
import subprocess
import sys
from pathlib import Path

_BLOCK = re.compile(r"(?:Save this as `(\S+)`:\n\n)?^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def follow(page: Path, folder: Path) -> int:
    """Returns how many ran. Blocks marked as text need a reader's own files or machines."""
    programs = {"sh": ["sh", "-ec"], "python": [sys.executable, "-c"]}
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    count = 0
    for file, language, source in _BLOCK.findall(page.read_text(encoding="utf-8")):
        if file:
            (folder / file).write_text(source, encoding="utf-8")
        elif language in programs:
            subprocess.run(
                [*programs[language], source], cwd=folder, env=os.environ | {"PATH": path}, check=True
            )
            count += 1
    return count
