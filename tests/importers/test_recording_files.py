"""What the readers make of each kind of recording, and what they ask or refuse."""

import gzip
import lzma
import pickle
import re
import wave
import zipfile

import numpy as np
import pytest
import sigmf
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat, wavfile

from dsuwb.importers.questions import RecordingError
from dsuwb.importers.recordings import archives
from dsuwb.importers.recordings.answers import RecordingAnswers
from dsuwb.importers.recordings.recording import open_recording
from tests.support.recording_files import (
    CODE,
    CODE_TEXT,
    SAMPLES,
    interleaved,
    metadata,
    samples_in,
    saved,
    tar,
    written,
)

NUMBERS = {"i8": "i1", "u8": "u1"} | {
    f"{kind}{8 * size}_{order}": f"{mark}{kind}{size}"
    for kind, size in (("f", 4), ("f", 8), ("i", 2), ("i", 4), ("u", 2), ("u", 4))
    for order, mark in (("le", "<"), ("be", ">"))
}
DATA = interleaved(SAMPLES, "<i2")
PAIR = {"a.sigmf-meta": metadata(), "a.sigmf-data": DATA}
TWO = PAIR | {"deep/b.sigmf-meta": metadata("ci8"), "deep/b.sigmf-data": interleaved(2j + SAMPLES, "i1")}
PARTS = np.column_stack([SAMPLES.real, SAMPLES.imag])
KNOWN = {"code": CODE_TEXT, "samples_per_chip": 1.0}


def zipped(file, files):
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)


def wav(array):
    return {"a.wav": saved(wavfile.write, 48_000, array)}


def wav_of_24_bits(file, array):
    with wave.open(file, "wb") as out:
        out.setparams((2, 3, 48_000, 0, "NONE", ""))
        out.writeframes(array.astype("<i4").view("u1").reshape(-1, 4)[:, :3].tobytes())


def mat(**variables):
    return {"a.mat": saved(savemat, variables)}


def npy(array):
    return {"a.npy": saved(np.save, array)}


def meta(content):
    return PAIR | {"a.sigmf-meta": content}


@pytest.mark.parametrize("number", NUMBERS)
def test_every_sigmf_datatype(number, tmp_path):
    for kind, content, expected in (
        ("c", interleaved(SAMPLES, NUMBERS[number]), SAMPLES),
        ("r", SAMPLES.real.astype(NUMBERS[number]).tobytes(), SAMPLES.real),
    ):
        path = written(tmp_path, {"a.sigmf-meta": metadata(kind + number), "a.sigmf-data": content})
        assert np.array_equal(samples_in(path), expected)


HEADED = {
    "a.sigmf-meta": metadata(
        captures=[{"sample_start": 0, "header_bytes": 3}, {"sample_start": 100, "header_bytes": 6}],
        trailing_bytes=5,
        dataset="a.dat",
    ),
    "a.dat": b"HHH" + DATA[:400] + b"hhhhhh" + DATA[400:] + b"TTTTT",
}
CHANNELS = {
    "a.sigmf-meta": metadata(num_channels=3),
    "a.sigmf-data": interleaved(np.column_stack([2 * SAMPLES, SAMPLES, 3 * SAMPLES]), "<i2"),
}
STEREO = wav(PARTS.astype("i2"))["a.wav"]
REAL_PAIR = meta(metadata("ri16_le", num_channels=2))
READABLE = {
    "WAV of 16 bits": ({"a.wav": STEREO}, {}),
    "WAV of floats": (wav(PARTS.astype("f4")), {}),
    "WAV whose length was never written": ({"a.wav": STEREO[:40] + bytes(4) + STEREO[44:]}, {}),
    "WAV with a chunk of odd size": ({"a.wav": STEREO[:36] + b"auxi\3\0\0\0abc\0" + STEREO[36:]}, {}),
    "SigMF converted from WAV": (REAL_PAIR, {"layout": "iq"}),
    "an optional extension": (meta(metadata(extensions=[{"name": "antenna", "optional": True}])), {}),
    "a pair by its data file": (dict(reversed(PAIR.items())), {}),
    "headers and a trailer": (HEADED, {}),
    "headers within an archive": ({"a.sigmf": tar(HEADED)}, {}),
    "a later file of a series": (meta(metadata(offset=9000, captures=[{"sample_start": 9000}])), {}),
    "metadata in UTF-16": (meta(metadata().decode().encode("utf-16")), {}),
    "a channel": (CHANNELS, {"channel": 2}),
    "one of two recordings": ({"a.sigmf": tar(TWO)}, {"variable": "a"}),
    "an archive from macOS": ({"a.sigmf": tar({"._a.sigmf-meta": b"\0\5"} | PAIR)}, {}),
    "gzip": ({"a.sigmf.gz": gzip.compress(tar(PAIR), mtime=0)}, {}),
    "xz": ({"a.sigmf.xz": lzma.compress(tar(PAIR), preset=0)}, {}),
    "zip": ({"a.sigmf.zip": saved(zipped, PAIR)}, {}),
    "cf32 by its ending": ({"a.cf32": interleaved(SAMPLES, "<f4")}, {}),
    "cs16 by its ending": ({"a.CS16": DATA}, {}),
    "a stated type before the ending": ({"a.cu8": interleaved(SAMPLES, "i1")}, {"type": "ci8"}),
    "a raw file that is cut": ({"a.ci16": DATA + b"\1"}, {}),
    "npy": (npy(SAMPLES.astype(">c8")[:, None]), {}),
    "npy under a raw file's name": ({"a.cf32": saved(np.save, SAMPLES)}, {}),
    "I and Q in turn": (npy(PARTS.ravel().astype("i2")), {"layout": "iq"}),
    "I and Q in columns": (npy(PARTS), {"layout": "iq"}),
    "I and Q in rows": (npy(PARTS.T), {"layout": "iq"}),
    "channels in rows": (npy([2 * SAMPLES, SAMPLES]), {"channel": 2}),
    "mat beside small variables": (mat(rx=SAMPLES, fs=2e6, code=CODE), {}),
    "mat of version 4": ({"a.mat": saved(savemat, {"rx": SAMPLES}, format="4")}, {}),
    "a struct's field": (mat(s={"rx": SAMPLES, "tx": 2 * SAMPLES}), {"variable": "s.rx"}),
    "variables I and Q": (mat(Q=SAMPLES.imag, I=SAMPLES.real), {}),
}


@pytest.mark.parametrize("kind", READABLE)
def test_each_kind_gives_the_samples_that_were_written(kind, tmp_path):
    files, answers = READABLE[kind]
    assert np.array_equal(samples_in(written(tmp_path, files), **answers), SAMPLES)


def test_wav_may_be_mono_or_of_24_bits_and_says_its_rate(tmp_path):
    path = written(tmp_path, wav(SAMPLES.real.astype("u1")))
    assert np.array_equal(samples_in(path), SAMPLES.real)
    assert open_recording(RecordingAnswers(path, centre=12e3, **KNOWN)).centre == 0.25
    path = written(tmp_path, {"b.wav": saved(wav_of_24_bits, PARTS - 50)})
    assert np.array_equal(samples_in(path).view(float) // 256, PARTS.ravel() - 50)


def test_silence_stands_where_the_global_index_says_that_samples_were_lost(tmp_path):
    captures = [{"sample_start": 0, "global_index": 5000}, {"sample_start": 100, "global_index": 5140}]
    path = written(tmp_path, meta(metadata(captures=[*captures, {"sample_start": 200}])))
    assert np.array_equal(samples_in(path), np.insert(SAMPLES, 100, np.zeros(40)))
    assert "40 samples were lost" in open_recording(RecordingAnswers(path, **KNOWN)).understood


@pytest.mark.parametrize(("name", "is_wrong"), [("a.ci8", False), ("a.cu8", True)])
def test_bytes_of_the_other_sign_are_pointed_out(name, is_wrong, tmp_path):
    path = written(tmp_path, {name: interleaved(SAMPLES - 50 - 50j, "i1")})
    assert ("the bytes may be" in open_recording(RecordingAnswers(path, **KNOWN)).understood) == is_wrong


@pytest.mark.parametrize("ending", [".sigmf-meta", ".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip"])
def test_what_the_sigmf_package_writes_is_read(ending, tmp_path):
    sigmf.fromarray(SAMPLES.astype("c8")).tofile(tmp_path / f"a{ending}")
    assert np.array_equal(samples_in(tmp_path / f"a{ending}"), SAMPLES)


@pytest.mark.parametrize(
    ("files", "answers", "asks", "choices"),
    [
        ({"a.bin": DATA}, KNOWN, "type", ["cf32_le", "ci16_le", "ci8", "cu8"]),
        ({"a.sigmf-data": DATA}, KNOWN, "type", ["cf32_le", "ci16_le", "ci8", "cu8"]),
        (PAIR, KNOWN | {"type": "cu8"}, "type", ["auto"]),
        (PAIR, {}, "code", []),
        (PAIR, {"code": CODE_TEXT}, "samples_per_chip", ["1", "2", "4", "8"]),
        (REAL_PAIR, KNOWN, "layout", ["iq", "real"]),
        (PAIR, KNOWN | {"centre": 1e3}, "sample_rate", []),
        ({"a.wav": STEREO}, KNOWN | {"centre": 433e6}, "centre", []),
        (CHANNELS, KNOWN, "channel", ["1", "2", "3"]),
        (PAIR, KNOWN | {"channel": 2}, "channel", ["1"]),
        ({"a.sigmf": tar(TWO)}, KNOWN, "variable", ["a", "b"]),
        (mat(bits=np.ones(900), rx=SAMPLES), KNOWN, "variable", ["rx", "bits"]),
        (mat(rx=SAMPLES), KNOWN | {"variable": "tx"}, "variable", ["rx"]),
        (npy(PARTS.ravel()), KNOWN, "layout", ["iq", "real"]),
        (npy(PARTS), KNOWN, "layout", ["iq", "real"]),
        (PAIR, KNOWN | {"skip": 300}, "skip", ["0"]),
        ({"a.ci8": b"\x81" * 2_000_000}, KNOWN, "symbols", ["60000"]),
    ],
)
def test_what_a_file_leaves_open_is_asked(files, answers, asks, choices, tmp_path):
    with pytest.raises(RecordingError) as asked:
        open_recording(RecordingAnswers(written(tmp_path, files), **answers))
    assert (asked.value.setting, asked.value.choices) == (f"recording.{asks}", choices)


class Trap:
    def __reduce__(self):
        return pytest.fail, ("an upload was unpickled",)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a.cf32": b""}, "is empty"),
        ({"a.cf32": bytes(8000)}, "all zero"),
        ({"a.ci16": DATA[:40]}, "10 samples are fewer than one symbol"),
        (npy(np.append(SAMPLES, np.nan)), "sample 300 is NaN"),
        (npy(np.array([Trap()])), "pickled objects"),
        (npy(np.ones((100, 100), complex)), "shape 100 × 100"),
        ({"a.cf32": b"0.25,-1.5\n" * 100}, "this is text"),
        ({"a.ci16": b"RIFF\0\0\0\0WAVE" + DATA}, "WAV file is damaged"),
        ({"a.wav": STEREO[:20] + b"\x55" + STEREO[21:]}, "WAV file is compressed"),
        ({"a.cf32": b"\x09\x07\x02\x00\x04strt" + DATA}, "GNU Radio's File Meta Sink"),
        ({"a.sigmf-collection": b'{"collection": {"core:streams": []}}'}, "a SigMF collection"),
        (meta(metadata(extensions=[{"name": "packed", "optional": False}])), "the extension 'packed'"),
        ({"a.gz": gzip.compress(DATA)}, "Unpack it first"),
        ({"a.sigmf-meta": metadata()}, "'a.sigmf-data' cannot be read"),
        (PAIR | {"a.sigmf-data": DATA[:-1]}, "1,199 bytes of samples do not fit"),
        (meta(metadata(captures=[{"sample_start": 301}])), "a capture from sample 301"),
        (meta(metadata(captures=[{"sample_start": 9}, {"sample_start": 2}])), "not in the order"),
        (meta(metadata(sha512="0" * 128)), "do not match the metadata's core:sha512"),
        (meta(metadata("cf32")), "'cf32', and no SigMF type"),
        (meta(metadata(num_channels=0)), "'0' for core:num_channels"),
        (meta(metadata(dataset="../a.sigmf-data")), "without a folder"),
        (meta(metadata()[:-9]), "not valid JSON at line 1"),
        (meta(b'{"global": {}}'), "lacks core:datatype"),
        (meta(b'{"global": {"core:datatype": "ci8", "core:datatype": "cu8"}}'), "twice"),
        (meta(b'{"global": ' + b"[" * 100_000), "nested too deeply"),
        ({"a.sigmf": tar({"a.sigmf-meta": metadata()})}, "lacks 'a.sigmf-data'"),
        ({"a.sigmf": tar(PAIR)[:2000]}, "cut short"),
        ({"a.sigmf": tar({str(name): b"" for name in range(1001)})}, "more than 1,000 files"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause(files, message, tmp_path):
    with pytest.raises(RecordingError, match=re.escape(message)):
        open_recording(RecordingAnswers(written(tmp_path, files), **KNOWN))


@pytest.mark.parametrize(
    "pack", [lambda files: gzip.compress(tar(files)), lambda files: lzma.compress(tar(files), preset=0), None]
)
def test_an_archive_that_unpacks_large_is_refused(pack, tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "MAX_FILE_BYTES", 10**6)
    files = PAIR | {"a.sigmf-data": bytes(2 * 10**6)}
    with pytest.raises(RecordingError, match="unpacks to more than 1 MB"):
        samples_in(written(tmp_path, {"a": pack(files) if pack else saved(zipped, files)}))


def test_what_was_understood_is_said(tmp_path):
    path = written(tmp_path, mat(rx=SAMPLES, Fs=2.5e6, code=(CODE + 1) // 2, samples_per_chip=2))
    assert open_recording(RecordingAnswers(path, skip=44)).understood == (
        "'rx' in this .mat file: 300 complex samples at 2.5 MHz. Samples 44 to 299 are used. With 2 samples "
        "a chip (as the file says) and a code of 16 chips (as the file says), that is 8 symbols. "
        "Echoes may last 13 chips."
    )


def test_a_part_of_unsigned_samples_is_centred_and_travels_without_its_file(tmp_path):
    path = written(tmp_path, {"a.cu8": interleaved(SAMPLES, "u1")})
    samples = open_recording(RecordingAnswers(path, skip=50, symbols=10, **KNOWN)).samples
    sent = pickle.dumps(samples)
    written(tmp_path, {"a.cu8": interleaved(SAMPLES[::-1], "u1") * 2})
    assert pickle.loads(sent).load() == pytest.approx(SAMPLES[50:210] - SAMPLES[50:210].mean())
    assert open_recording(RecordingAnswers(path, skip=50, symbols=10, **KNOWN)).samples != samples
    with pytest.raises(RecordingError, match="has changed"):
        samples.load()


@settings(max_examples=400)
@given(kind=st.sampled_from(sorted(READABLE)), seed=st.integers(0, 10**6), is_cut=st.booleans())
def test_cut_and_garbled_files_are_read_or_refused(kind, seed, is_cut, tmp_path_factory):
    (files, answers), random = READABLE[kind], np.random.default_rng(seed)
    name = random.choice(list(files))
    content = bytearray(files[name])
    if is_cut:
        del content[random.integers(len(content)) :]
    else:  # Mostly where the headers are.
        for place in random.random(random.integers(1, 6)) ** 3:
            content[int(place * len(content))] = random.choice([0, 255, ord("9"), random.integers(256)])
    path = written(tmp_path_factory.mktemp("damaged"), files | {name: bytes(content)})
    try:
        samples = open_recording(RecordingAnswers(path, **KNOWN, **answers)).samples.load()
    except RecordingError:
        return
    assert np.isfinite(samples).all()
    if is_cut:
        assert np.array_equal(samples, SAMPLES[: len(samples)])


JSON_VALUES = st.sampled_from([None, True, 0, -1, 4, 10**30, 0.5, np.nan, "", "x", "\0", [], [0], [[1]], {}])
FIELDS = "datatype sample_rate num_channels offset trailing_bytes dataset sha512 dsuwb:code dsuwb:bits"


@given(
    stated=st.dictionaries(st.sampled_from([*FIELDS.split(), "dsuwb:echo_chips"]), JSON_VALUES, max_size=2),
    captures=st.lists(
        st.dictionaries(st.sampled_from(["sample_start", "header_bytes"]), st.integers(-1, 400)), max_size=3
    ),
)
def test_any_value_in_the_metadata_is_read_or_refused(stated, captures, tmp_path_factory):
    path = written(tmp_path_factory.mktemp("stated"), meta(metadata(captures=captures, **stated)))
    try:
        samples = open_recording(RecordingAnswers(path, **KNOWN)).samples.load()
    except RecordingError:
        return
    assert 0 < len(samples) <= len(SAMPLES)
