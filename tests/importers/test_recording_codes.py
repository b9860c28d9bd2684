"""Spreading codes as people type and save them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from dsuwb.importers.questions import RecordingError
from dsuwb.importers.recordings.codes import parse_code, read_code_file
from dsuwb.importers.recordings.limits import MAX_CHIPS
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
        spelt(",") + ",",
        spelt("\n\n"),
        "\n\n".join("\n".join(map(str, CODE[at : at + 5])) for at in range(0, len(CODE), 5)),
        spelt("\n").replace("\n", "\n# the rest\n", 1),
        " ".join(",".join(map(str, group)) for group in CODE.reshape(4, -1)),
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


@pytest.mark.parametrize("separator", [",", "\n", "; "])
def test_the_longest_code_is_read_whole(separator):
    chips = np.random.default_rng(1).choice([-1, 1], MAX_CHIPS)
    signs = "".join(np.where(chips > 0, "+", "-"))
    assert read_code_file(separator.join(f"{chip:.18e}" for chip in chips).encode()) == signs
    assert read_code_file(signs.encode() + b"\n") == signs


@pytest.mark.parametrize("text", ["10011", "1,0,0,1,1", "1 0 0 1 1", "1\n0\n0\n1\n1", "1,0;0,0;0,0;1,0;1,0"])
def test_zeros_and_ones_stay_so(text):
    assert parse_code(text) == "10011"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,-1,1", f"4 to {MAX_CHIPS} chips, not 3"),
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
        ("1e999,1,1,1", "holds '1e999'"),
        ("1\n-1\n\n1\n1\n-1", "empty place .* line 3"),
        ("chip;\n1,0;\n-1,0;\n1,0;\n;\n1,0;", "empty place .* line 5"),
        ('chip\n1\n-1\n1\n1\n""\n', "empty place .* line 6"),
        ("1\t-1\t\t1\t1", "empty place"),
        ("c1,c2,c3,c4,c5\n1,-1,1,1,", "empty place .* under 'c5'"),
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
