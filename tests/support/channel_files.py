"""One known channel, written in the forms that users bring."""

import io
import json
from pathlib import Path

import numpy as np
from scipy.io import savemat

from dsuwb.importers.channels import import_channel

FOLDER = Path(__file__).parents[1] / "fixtures" / "channels"

DELAYS_NS = np.array([0, 2, 5, 9, 14.0])
GAINS = np.array([0.6, 0.6 + 0.8j, -0.6j, -0.4 + 0.2j, 0.2 - 0.2j])
POWERS = np.abs(GAINS) ** 2
MEAN_NS = POWERS @ DELAYS_NS / POWERS.sum()
SPREAD_NS = np.sqrt(POWERS @ (DELAYS_NS - MEAN_NS) ** 2 / POWERS.sum())


def sampled(first=10, length=96, spacing_ns=0.5, gains=GAINS):
    """It wraps round the end if the record is too short."""
    response = np.zeros(length, np.result_type(gains))
    response[(first + np.round(DELAYS_NS / spacing_ns).astype(int)) % length] = gains
    return response


def swept(frequencies_ghz, first_ns=20):
    return np.exp(-2j * np.pi * np.outer(frequencies_ghz, first_ns + DELAYS_NS)) @ GAINS


def noise(length, seed, level_db=0):
    return np.random.default_rng(seed).normal(0, 0.5**0.5, (length, 2)) @ [1, 1j] * 10 ** (level_db / 20)


def decibels(values):
    with np.errstate(divide="ignore"):
        return 20 * np.log10(np.abs(values))


def table(header, *columns, separator=",", end="\n", digits=6):
    def cell(value):
        return value if isinstance(value, str) else f"{value:.{digits}g}"

    rows = [separator.join(map(cell, row)) for row in zip(*columns, strict=True)]
    return end.join([header, *rows] if header else rows) + end


def npy(array, **options):
    np.save(file := io.BytesIO(), array, **options)
    return file.getvalue()


def npz(**arrays):
    np.savez_compressed(file := io.BytesIO(), **arrays)
    return file.getvalue()


def mat(compressed=True, version="5", **variables):
    savemat(file := io.BytesIO(), variables, do_compression=compressed, format=version)
    return file.getvalue()


def cell(*items):
    array = np.empty((1, len(items)), object)
    for place, item in enumerate(items):
        array[0, place] = item
    return array


def as_json(value):
    return json.dumps(value, default=np.ndarray.tolist)


def read(content, **answers):
    return import_channel(content.encode() if isinstance(content, str) else content, **answers)


def assert_is_the_channel(channel, count=1, tolerance_ns=0.2, gains=GAINS):
    """In its delays and, unless ``gains`` is None, in the complex gain of each path."""
    taps, lead = channel.responses.taps, channel.responses.lead_taps
    assert len(taps) == count
    powers, delays = np.abs(taps) ** 2, (np.arange(taps.shape[1]) - lead) * 0.125
    mean = powers @ delays
    np.testing.assert_allclose(mean, MEAN_NS, atol=tolerance_ns)
    np.testing.assert_allclose(np.sqrt(powers @ delays**2 - mean**2), SPREAD_NS, atol=tolerance_ns)
    if gains is not None:
        found = taps[:, lead + np.round(DELAYS_NS / 0.125).astype(int)]
        likeness = np.abs(found @ gains.conj()) / np.linalg.norm(found, axis=1) / np.linalg.norm(gains)
        assert likeness.min() > 0.99


HALF = {"spacing_ns": 0.5}
# The centre of each band is a whole number of GHz, at which every path has turned by whole cycles.
F = np.linspace(4, 8, 401)
S, WEAK, REFLECTED = swept(F), 0.01 * swept(F, 31), 0.3 * np.exp(-2j * np.pi * F)
DEGREES = np.angle(S, deg=True)


def touchstone(options, *parameters, frequencies=F, breaks=(), tail=""):
    def pair(values):
        form = options.lower()
        first = values.real if " ri" in form else decibels(values) if " db" in form else np.abs(values)
        return first, values.imag if " ri" in form else np.angle(values, deg=True)

    columns = [frequencies, *(part for values in parameters for part in pair(values))]
    rows = [
        "".join(("\n  " if place in breaks else " ") + f"{value:.9g}" for place, value in enumerate(row))
        for row in zip(*columns, strict=True)
    ]
    return "\n".join(["! A title, 12 3", options, *rows, tail])


ORDER = [3, 1, 4, 0, 2]
LATE, A = DELAYS_NS[ORDER] + 31.7, GAINS[ORDER]
H, T = sampled(21, 130), 0.5 * np.arange(130)
LATER, MAGNITUDES = sampled(40, 130), np.abs(sampled(21, 130))
FLOOR = MAGNITUDES + 1e-4 * np.abs(noise(130, 2))
