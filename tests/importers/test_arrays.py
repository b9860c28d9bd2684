"""The readers of array files: right on whole files, and safe on damaged and hostile ones."""

import io
import struct
import tracemalloc
import zipfile

import h5py
import numpy as np
import pytest
from scipy.io import loadmat
from scipy.sparse import csc_matrix

from dsuwb.importers.arrays import ArrayFileError, hdf5, read_array_file, read_array_text
from tests.support.channel_files import FOLDER, cell, mat, npy, npz

ROOM = 1_000_000
MATRIX = np.arange(6).reshape(2, 3) * (1 - 0.5j)


def arrays(content):
    return (read_array_text if isinstance(content, str) else read_array_file)(content, ROOM).arrays


def assert_holds(content, **expected):
    found = arrays(content)
    assert found.keys() == expected.keys()
    for name, array in expected.items():
        np.testing.assert_array_equal(found[name], array)
        assert found[name].shape == np.shape(array)


@pytest.mark.parametrize(("version", "compressed"), [("4", False), ("5", False), ("5", True)])
def test_mat_files_give_what_scipy_gives(version, compressed):
    variables = {kind: MATRIX.real.astype(kind) for kind in ("f8", "f4", "i4", "i2", "u2", "u1")}
    variables |= {"c16": MATRIX, "c8": MATRIX.astype("c8"), "one": 7}
    variables |= {"cube": np.arange(24).reshape(2, 3, 4)} if version == "5" else {}
    content = mat(compressed, version, **variables, note="text", sparse=csc_matrix(MATRIX))
    expected = loadmat(io.BytesIO(content))
    assert_holds(content, **{name: expected[name] for name in variables}, sparse=MATRIX)


def test_a_big_endian_mat_file():
    def element(kind, body):
        return struct.pack(">II", kind, len(body)) + body + bytes(-len(body) % 8)

    parts = element(6, struct.pack(">II", 6, 0)) + element(5, struct.pack(">ii", 1, 2)) + element(1, b"x")
    content = (
        b"MATLAB 5.0".ljust(124) + b"\1\0MI" + element(14, parts + element(3, struct.pack(">hh", 1, -300)))
    )
    assert_holds(content, x=[[1, -300]])


def test_cells_and_structs_are_named_as_in_matlab():
    content = mat(c=cell(MATRIX, "text", {"x": 2}), s=np.rec.fromarrays([[1, 2]], names="y"))
    assert_holds(content, **{"c{1}": MATRIX, "c{3}.x": [[2]], "s{1}.y": [[1]], "s{2}.y": [[2]]})


def test_numpy_files():
    assert_holds(npy(np.asfortranarray(MATRIX.astype(">c16"))), **{"": MATRIX})
    assert_holds(npz(x=MATRIX, label="text", objects=np.array([{}])), x=MATRIX)


def test_json_and_octave_text():
    assert_holds(
        '{"a": {"b": [[1, 2], [3, 4]]}, "c": [[1], [2, 3]], "d": "x"}',
        **{"a.b": [[1, 2], [3, 4]], "c{1}": [1], "c{2}": [2, 3]},
    )
    assert_holds(
        "# name: m\n# type: matrix\n# rows: 2\n# columns: 2\n 1 2\n 3 4\n\n"
        "# name: n\n# type: int16 matrix\n# ndims: 2\n 2 2\n 1\n 2\n 3\n 4\n\n"
        "# name: s\n# type: sparse complex matrix\n# nnz: 1\n# rows: 2\n# columns: 1\n2 1 (1,-2)\n",
        m=[[1, 2], [3, 4]],
        n=[[1, 3], [2, 4]],
        s=[[0], [1 - 2j]],
    )


def hdf5_file(fill):
    with h5py.File(stream := io.BytesIO(), "w") as file:
        fill(file)
    return stream.getvalue()


def test_version_7_3_with_its_cells_structs_and_sparse_matrices():
    def variable(group, name, data, kind="double"):
        group.create_dataset(name, data=data).attrs["MATLAB_class"] = np.bytes_(kind)
        return group[name]

    def fill(file):
        parts = np.rec.fromarrays([MATRIX.T.real, MATRIX.T.imag], names="real,imag")
        kept = variable(file.create_group("#refs#"), "a", parts)
        variable(file, "c", np.array([[kept.ref], [kept.ref]], h5py.ref_dtype), "cell")
        variable(file.create_group("s"), "x", [[2.0]])
        variable(file, "note", np.array([[104], [105]], "u2"), "char")
        sparse = file.create_group("p")
        sparse.attrs["MATLAB_sparse"] = 2
        sparse.update(data=[5.0], ir=[1], jc=[0, 0, 1])

    assert_holds(hdf5_file(fill), **{"c{1}": MATRIX, "c{2}": MATRIX, "s.x": [[2]], "p": [[0, 0], [0, 5]]})


@pytest.mark.parametrize("way", ["link", "storage", "virtual"])
def test_hdf5_never_reads_another_file(way, tmp_path):
    other = tmp_path / "other.h5"
    other.write_bytes(hdf5_file(lambda file: file.update(private=np.arange(8.0))))

    def fill(file):
        if way == "link":
            file["h"], file["g"] = h5py.ExternalLink(other, "private"), h5py.SoftLink("/h")
        elif way == "storage":
            file.create_dataset("h", (8,), "u1", external=[(other, 0, 8)])
        else:
            layout = h5py.VirtualLayout((8,), "f8")
            layout[:] = h5py.VirtualSource(other, "private", (8,))
            file.create_virtual_dataset("h", layout)

    with pytest.raises(ArrayFileError, match="holds no numbers" if way == "link" else "in other files"):
        arrays(hdf5_file(fill))


@pytest.mark.parametrize(
    ("program", "message"),
    [("import os; os._exit(139)", "damaged"), ("import time; time.sleep(60)", "not read in")],
)
def test_an_hdf5_library_that_dies_or_hangs_ends_in_a_refusal(program, message, monkeypatch):
    monkeypatch.setattr(hdf5, "_START", program)
    monkeypatch.setattr(hdf5, "_TIMEOUT_SECONDS", 30 if message == "damaged" else 0.2)
    with pytest.raises(ArrayFileError, match=message):
        arrays((FOLDER / "v73.mat").read_bytes())


def understated(content):
    """An archive whose directory says that its member is small."""
    at = content.rindex(b"PK\1\2") + 24
    return content[:at] + struct.pack("<I", 200) + content[at + 4 :]


def bzip2_archive():
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("h.npy", npy(MATRIX))
    return stream.getvalue()


LARGE = np.zeros(10 * ROOM, "u1")
TOO_LARGE = "unpacks to more than 1 MB"
HOSTILE = {
    "npz": (lambda: npz(h=LARGE), TOO_LARGE),
    "npz of many": (lambda: npz(**{f"h{n}": LARGE[:100_000] for n in range(11)}), TOO_LARGE),
    "npz that lies": (lambda: understated(npz(h=LARGE)), "damaged"),
    "bzip2": (bzip2_archive, "not packed as"),
    "mat": (lambda: mat(h=LARGE), TOO_LARGE),
    "sparse": (lambda: mat(h=csc_matrix(([1.0], ([5], [0])), (10**9, 1))), TOO_LARGE),
    "sparse, version 4": (lambda: mat(version="4", h=csc_matrix(([1.0], ([5], [0])), (10**9, 1))), TOO_LARGE),
    "hdf5": (
        lambda: hdf5_file(lambda file: file.create_dataset("h", (10**12,), "f8", chunks=(9,))),
        TOO_LARGE,
    ),
    "hdf5 in a circle": (lambda: hdf5_file(lambda file: file.update(again=file["/"])), "nested"),
    "range": (lambda: "# name: t\n# type: range\n0 1e12 1\n", TOO_LARGE),
    "deep": (lambda: "[" * 100_000, "damaged"),
    "many": (lambda: "[" + '{"a": [1]},' * 10_001 + "{}]", "more than 20,000"),
    "pickles": (lambda: npz(h=np.array([{}])), "pickled objects"),
}


@pytest.mark.parametrize("form", HOSTILE)
def test_a_file_that_would_unpack_large_is_refused_before_it_does(form):
    make, message = HOSTILE[form]
    content = make()
    tracemalloc.start()
    try:
        with pytest.raises(ArrayFileError, match=message):
            arrays(content)
        assert tracemalloc.get_traced_memory()[1] < 7 * ROOM
    finally:
        tracemalloc.stop()
