"""Recordings as other programs write them, built without any of our own code."""

import io
import json
import tarfile

import numpy as np

from dsuwb.importers.recordings.answers import RecordingAnswers
from dsuwb.importers.recordings.files import read_contents

CODE = np.array([-1, 1, 1, -1, 1, -1, -1, -1, 1, 1, 1, 1, -1, 1, -1, -1])
CODE_TEXT = "-++-+---++++-+--"
SAMPLES = np.random.default_rng(0).integers(1, 100, (300, 2)) @ [1, 1j]
"""Every type holds them exactly."""


def interleaved(samples, dtype):
    return np.stack([samples.real, samples.imag], axis=-1).astype(dtype).tobytes()


def metadata(datatype="ci16_le", captures=(), **stated):
    fields = {"version": "1.2.0", "datatype": datatype} | stated
    return json.dumps(
        {
            "global": {name if ":" in name else f"core:{name}": value for name, value in fields.items()},
            "captures": [{f"core:{name}": value for name, value in own.items()} for own in captures],
            "annotations": [],
        }
    ).encode()


def tar(files):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


def saved(save, *arguments, **options):
    """The bytes that np.save, savemat or the like would write."""
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def written(folder, files):
    """The path of the first."""
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return str(folder / next(iter(files)))


def samples_in(path, **answers):
    contents = read_contents(RecordingAnswers(str(path), **answers))
    return np.concatenate(list(contents.blocks(range(len(contents)))))


def transmission(samples_per_chip, delay_chips, symbols=400, noise=0.1, seed=1):
    """Our user with an echo, and another, in band-limited pulses. The samples, and our bits."""
    random, fine = np.random.default_rng(seed), 20
    bits, others = random.choice([-1, 1], (2, symbols))
    chips = np.convolve(np.kron(bits, CODE), [1, 0, 0.4j]) + np.convolve(
        np.kron(others, random.choice([-1, 1], len(CODE))), [0, 0.7j, 0.3]
    )
    impulses = np.kron(np.pad(chips, (0, 64)), np.eye(fine)[0])
    cycles = np.fft.fftfreq(len(impulses), 1 / fine)
    shape = np.cos(np.pi * np.clip(np.abs(cycles) - 0.25, 0, 0.5))  # The root of a raised cosine.
    wave = fine * np.fft.ifft(np.fft.fft(impulses) * shape * np.exp(-2j * np.pi * cycles * delay_chips))
    samples = wave[:: round(fine / samples_per_chip)]
    return samples + noise * random.standard_normal(2 * len(samples)).view(complex), bits
