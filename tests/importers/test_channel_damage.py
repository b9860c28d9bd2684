"""Cut and garbled channel files are read or refused, with any answers: never a crash or a hang."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dsuwb.core.settings import Choice
from dsuwb.importers.channels.description import understood
from dsuwb.importers.channels.settings import CHANNEL_FILE_SETTINGS
from dsuwb.importers.questions import ChannelFileError
from dsuwb.web.components.channel_preview import close_up_chart, record_chart
from tests.support.channel_files import FOLDER, cell, mat, npy, read, sampled, table

H, T = sampled(3, 34), 0.5 * np.arange(34)
FILES = {path.name: path.read_bytes() for path in sorted(FOLDER.iterdir())}
FILES |= {
    "semicolons": table("Re;Im", H.real, H.imag, separator=";").replace(".", ",").encode(),
    "npy": npy(H),
    "plain mat": mat(False, t_ns=T, h=cell(H, {"re": H.real})),
}
ANSWERS = st.fixed_dictionaries(
    {"spacing_ns": st.sampled_from([0.5, None])},
    optional={
        setting.name.removeprefix("channel_file_"): st.sampled_from(list(setting.labels()))
        for setting in CHANNEL_FILE_SETTINGS
        if isinstance(setting, Choice)
    }
    | {"variable": st.sampled_from(["h", "re", "S21", "a,tau", ","])}
    | dict.fromkeys(("delays", "group"), st.sampled_from([None, "row 1", "column 2", "run", "tau", "x,n"]))
    | {"responses": st.sampled_from(["1", "2-3", "x"])},
)


def assert_imports_or_refuses(content, answers):
    try:
        channel = read(content, **answers)
    except ChannelFileError:
        return
    np.testing.assert_allclose(np.linalg.norm(channel.responses.taps, axis=1), 1)
    assert "first path" in understood(channel)
    assert all(len(curve.x) for chart in (record_chart, close_up_chart) for curve in chart(channel).curves)


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_is_read_or_refused(name):
    random, whole = np.random.default_rng(list(name.encode())), FILES[name]
    for trial in range(3 if name == "v73.mat" else 24):  # Each HDF5 file takes a process.
        content = bytearray(whole[: random.integers(1, len(whole))] if trial % 3 == 0 else whole)
        # Half of the damage goes to the start, where the headers are.
        for place in random.integers(len(content) if trial % 2 else min(len(content), 300), size=trial % 5):
            content[place] = random.integers(256) if trial % 4 < 2 else random.choice(list(b"019-.,e \n\xff"))
        assert_imports_or_refuses(bytes(content), {"spacing_ns": 0.5} if trial % 8 < 4 else {})


@given(st.sampled_from([name for name in FILES if name != "v73.mat"]), ANSWERS)
def test_any_answer_to_any_file_is_taken_or_refused(name, answers):
    assert_imports_or_refuses(FILES[name], answers)


PIECES = [
    *'019.,;\t \n\n"-+eij#()[]{}:!',
    "re",
    "im",
    "time_ns",
    "delay",
    "f_hz",
    "db",
    "1e308",
    "-inf",
    "\r",
]


@given(st.lists(st.sampled_from(PIECES), max_size=30), ANSWERS)
def test_any_text_is_read_or_refused(pieces, answers):
    assert_imports_or_refuses("".join(pieces), answers)


NAMES = st.sampled_from(
    ["t_ns", "tau", "f", "re", "im", "h", "a", "pdp", "phase", "n", "run", "x", "S21", "snr"]
)
NUMBERS = st.sampled_from([0, 1, -1, 2, 0.5, -80, 1e-9, 5e9, 1e308, 1e-320, -np.inf, np.nan, 1j])
VECTORS = st.one_of(
    st.lists(NUMBERS, min_size=10, max_size=10), st.sampled_from([T[:10], H[:10], 1e9 * T[:10]])
)


@settings(max_examples=200)
@given(
    st.dictionaries(
        NAMES, st.tuples(VECTORS, st.sampled_from([10, 10, 10, (2, 5), (5, 2)])), min_size=1, max_size=4
    ),
    ANSWERS,
)
def test_any_named_numbers_are_read_or_refused(variables, answers):
    columns = [np.array(values) for values, _ in variables.values()]
    assert_imports_or_refuses(table(",".join(variables), *columns), answers)
    assert_imports_or_refuses(mat(**{name: np.reshape(*made) for name, made in variables.items()}), answers)
