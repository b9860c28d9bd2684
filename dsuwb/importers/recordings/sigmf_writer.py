"""A simulated run as a SigMF recording, with its code and the bits that were sent."""

import hashlib
import io
import json
import re
import tarfile
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...link.pulse import CHIP_NS
from .sigmf_reader import DATA, META

CHIP_RATE_HZ = 1e9 / CHIP_NS
_LIST_OF_SIGNS = re.compile(r"\[\n(?: *-?1,?\n)+ *\]")


@dataclass(frozen=True)
class SimulatedRun:
    samples: np.ndarray
    """Complex, one for each chip."""
    code: np.ndarray
    bits: np.ndarray
    start: int
    echo_chips: int
    is_differential: bool
    settings: Mapping[str, str]
    """Those that draw it again."""


def pair_bytes(run: SimulatedRun) -> dict[str, bytes]:
    """The two files, by their endings."""
    data = run.samples.astype("<c8").tobytes()
    stated = {
        "core:version": "1.2.0",
        "core:datatype": "cf32_le",
        "core:sample_rate": CHIP_RATE_HZ,
        "core:sha512": hashlib.sha512(data).hexdigest(),
        "core:recorder": "dsuwb",
        "core:description": "A simulated DS-UWB link, after the matched filter and at the chip rate.",
        "core:extensions": [{"name": "dsuwb", "version": "1.0.0", "optional": True}],
        "dsuwb:settings": dict(run.settings),
        "dsuwb:samples_per_chip": 1,
        "dsuwb:echo_chips": run.echo_chips,
        "dsuwb:differential": run.is_differential,
        "dsuwb:first_bit_sample": run.start,
        "dsuwb:code": np.sign(run.code).astype(int).tolist(),
        "dsuwb:bits": run.bits.astype(int).tolist(),
    }
    sent = {
        "core:sample_start": run.start,
        "core:sample_count": len(run.bits) * len(run.code),
        "core:label": "dsuwb:bits",
    }
    text = json.dumps(
        {"global": stated, "captures": [{"core:sample_start": 0}], "annotations": [sent]}, indent=2
    )
    text = _LIST_OF_SIGNS.sub(lambda match: "".join(match[0].split()), text)
    return {META: f"{text}\n".encode(), DATA: data}


def archive_bytes(run: SimulatedRun, name: str) -> bytes:
    """The same run always gives the same bytes."""
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w", format=tarfile.PAX_FORMAT) as archive:
        folder = tarfile.TarInfo(name)
        folder.type, folder.mode = tarfile.DIRTYPE, 0o755
        archive.addfile(folder)
        for ending, content in pair_bytes(run).items():
            entry = tarfile.TarInfo(f"{name}/{name}{ending}")
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return file.getvalue()
