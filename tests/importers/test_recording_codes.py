"""Spreading codes as people type and save them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from dsuwb.importers.questions import RecordingError
from dsuwb.importers.recordings.codes import parse_code, read_code_file
from tests.support.recording_files import CODE, CODE_TEXT, metadata, saved


def spelt(separator, chip="{}", scale=1):
    return separator.join(chip.format(scale * value) for value in CODE)


@pytest.mark.parametrize(
    "content",
    [
        CODE_TEXT,
        " ".join(CODE_TEXT),
        spelt(","),
        spelt(", ", "{:+}").replace("-", "−"),
        spelt("\r\n", '"{}"') + "\r\n\r\n",
        spelt(";", "{:.2f}", 0.25).replace(".", ","),
        "Code of user 3\nchip\n" + spelt("\n", "{:.1f}").replace(".", ","),
        "n,chip\n" + "\n".join(f"{index},{chip}" for index, chip in enumerate(CODE)),
        "Chip;Note;n\n" + "\n".join(f"{chip};as sent;{index}" for index, chip in enumerate(CODE)),
        f"% Gold, 16 chips\ncode = [{spelt(' ').replace(' ', ' ...' + chr(10), 1)}];",
        f'{{"code": {CODE.tolist()}}}',
        repr(CODE * 1.0),
        spelt("\t").encode("utf-16"),
        saved(np.savetxt, CODE / 4, header="ours"),
        saved(np.save, CODE),
        saved(savemat, {"code": CODE, "other": np.ones(5)}),
        metadata(**{"dsuwb:code": CODE.tolist()}),
    ],
    ids=lambda content: repr(content[:20]),
)
def test_a_code_is_read_as_people_write_it(content):
    assert read_code_file(content if isinstance(content, bytes) else content.encode()) == CODE_TEXT


@pytest.mark.parametrize("text", ["10011", "1,0,0,1,1", "1 0 0 1 1", "1\n0\n0\n1\n1", "1,0;0,0;0,0;1,0;1,0"])
def test_zeros_and_ones_stay_so(text):
    assert parse_code(text) == "10011"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,-1,1", "4 to 128 chips, not 3"),
        ("1,-1,2,1", "both 1 and 2"),
        ("1,-1,x,1", "holds 'x'"),
        ("1,-1,1,1\n-1,1,1,1", "a table of 2 × 4"),
        ("1,-1,1,1\n-1,1", "not one row"),
        ("1,-1,,1,1", "empty place"),
        ("(1),1,1,(1)", "holds '.1.'"),
        ("chip\nNaN\n1\n-1\n1\n1", "holds 'NaN'"),
        ("1\n-1\n#N/A\n1\n1", "holds '#N/A'"),
        ("about -1\n1\n-1\n1\n1", "a heading or a chip"),
        ("0000", "not all zero"),
        ("- -- - -", "holds '-'"),  # A link has turned each plus into a space.
        ("1e999,1,1,1", "real numbers"),
    ],
)
def test_a_doubtful_code_is_refused(text, message):
    with pytest.raises(RecordingError, match=message):
        parse_code(text)


@given(st.text("01+-,;.e \n[]#x=", max_size=30).map(str.encode) | st.binary(max_size=30))
def test_any_code_file_is_read_or_refused(content):
    try:
        code = read_code_file(content)
    except RecordingError:
        return
    assert parse_code(code) == code
