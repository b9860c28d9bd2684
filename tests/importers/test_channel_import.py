import pickle
import zlib

import numpy as np
import pytest

import dsuwb
from dsuwb.core.environment import upload_folder
from dsuwb.importers.channels import import_channel
from dsuwb.importers.channels.store import save_upload
from dsuwb.importers.questions import ChannelFileError
from tests.support import drawn, values
from tests.support.channel_files import mat, npy, table

RANDOM = np.random.default_rng(5)
H = np.round(RANDOM.normal(0, 0.01, (120, 2)) @ [1, 1j], 4)
H[[40, 47, 60]] = 0.3 - 0.2j, -1.5 + 0.25j, 0.5j
TIMES = 0.5 * np.arange(len(H))


def imported(content, columns="auto", spacing=0.5):
    return import_channel(content.encode() if isinstance(content, str) else content, columns, spacing)


CLEAN = table("re,im", H.real, H.imag)
SEMICOLONS = table("Re;Im", H.real, H.imag, separator=";").replace(".", ",")
FORMS = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf16": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "utf16 without a mark": CLEAN.encode("utf-16-be"),
    "code page": ("Messung Küche, 3 m\n" + CLEAN).encode("cp1252"),
    "semicolons": SEMICOLONS,
    "sep line": "sep=;\n" + SEMICOLONS,
    "tabs with decimal commas": SEMICOLONS.replace(";", "\t"),
    "spaces": table("# re  im", H.real, H.imag, separator="   "),
    "title and blank rows": "Lab 3, run 12\n,\n\n" + CLEAN.replace("\n", "\n\n", 5) + ",\n",
    "capitals": CLEAN.upper(),
    "quoted": '"' + SEMICOLONS.strip().replace(";", '","').replace("\n", '"\n"') + '"',
    "swapped": table("Imag, Real", H.imag, H.real, separator=", "),
    "i and q with an index": table("sample,I,Q", np.arange(120), H.real, H.imag),
    "pandas index": table(",re,im", np.arange(120), H.real, H.imag),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "a column of remarks": CLEAN.replace("\n", ",fine\n").replace("im,fine", "im,remark"),
    "true minus": CLEAN.replace("-", "−"),
    "python literals": "\n".join(map(str, H.tolist())),
    "matlab literals": "h\n"
    + "\n".join(f"{h.real:g} {'-' if h.imag < 0 else '+'} {abs(h.imag):g}i" for h in H),
    "one row": ",".join(f"{h:g}".replace("j", "I") for h in H),
    "npy": npy(H),
    "npy row": npy(H[None].astype(">c16")),
    "mat": mat(anything=H, note="text", gain=2),
    "mat parts": mat(False, re=H.real, im=H.imag),
}
TIMED = {
    "ns": table("Time (ns),re,im", TIMES, H.real, H.imag),
    "seconds": table("t_s\tRE\tIM", TIMES * 1e-9, H.real, H.imag, separator="\t"),
    "units row": table("delay,re,im\nps,V,V", TIMES * 1000 + 70, H.real, H.imag),
    "literals": table("time [ns] cir", TIMES, H, separator=" "),
    "mat": mat(time_ns=TIMES, h=H[:, None]),
    "mat spacing": mat(h=H, spacing_ns=0.5),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_file_as_people_save_it_equals_the_clean_one(form):
    assert imported(FORMS[form]).responses == imported(CLEAN).responses
    np.testing.assert_array_equal(imported(FORMS[form]).samples.responses, [H])


@pytest.mark.parametrize("form", TIMED)
def test_a_time_column_gives_the_spacing(form):
    assert imported(TIMED[form], spacing=None).responses == imported(CLEAN).responses


@pytest.mark.parametrize("header", ["", "Amplitude"])
def test_real_values_with_either_decimal_mark(header):
    text = table(header, H.real)
    columns = "auto" if header else "decimal_comma"
    np.testing.assert_array_equal(imported(text.replace(".", ","), columns).samples.responses, [H.real])
    assert imported(text).responses == imported(text.replace(".", ","), columns).responses


@pytest.mark.parametrize(
    "text", ["h,\n0.25,\n1234567,\n", 'h\n0.25\n"1,234,567"\n', "h;\n0,25;\n1.234.567;\n"]
)
def test_stray_and_grouping_marks_change_no_value(text):
    assert imported(text).samples.responses.tolist() == [[0.25, 1234567]]


def test_two_unnamed_columns_get_a_question_that_can_be_answered():
    text = table("", H.real, H.imag)
    with pytest.raises(ChannelFileError, match="2 columns without names") as asked:
        imported(text)
    assert asked.value.setting == "channel_file_columns"
    assert imported(text, "re_im").responses == imported(CLEAN).responses
    assert len(imported(text, "responses").responses.taps) == 2


REFUSED = {
    "how far apart": (CLEAN, None),
    "has no unit": (table("time,h", TIMES, H.real), None),
    "0.5 ns apart, but": (TIMED["ns"], 1),
    "even steps": (table("time_ns,h", TIMES**2, H.real), None),
    "line 3: 'oops'": ("re,im\n1,2\n3,oops\n", 1),
    "line 2: 'n/a'": ("re,im\n1,n/a\n3,4\n", 1),
    "line 3 has 3 values": ("re,im\n1,2\n3,4,5\n6,7\n", 1),
    "line 3: '#DIV/0!'": ("h\n1\n#DIV/0!\n2\n", 1),
    "line 2: 'n.a.'": ("h\nn.a.\n1\n2\n", 1),
    "line 3: '.0.5.' is not": ("h\n1\n(0.5)\n", 1),
    "'im' holds no numbers": ("re,im\n1,\n2,\n", 1),
    "line 2: 'about'": ("h\nabout 0.5\n1\n2\n", 1),
    "not a finite": ("h\n1\nNaN\n", 1),
    "fraction or thousands": ("re\tim\n1,234\t5\n7\t12,500\n", 1),
    "decimal point": ("re;im\n0.5;1\n2;0,25\n", 1),
    "only phases": (table("phase_deg", H.imag), 1),
    "all zeros": ("h\n0\n0\n", 1),
    "no rows of numbers": ("", 1),
    "each row, or in each column": (npy(np.ones((20, 30), complex)), 1),
    "pickled objects": (npy(np.array([{}]), allow_pickle=True), 1),
    "not a text": (pickle.dumps(H), 1),
    "shorter than its shape": (npy(H)[:-8], 1),
    "several arrays": (mat(a=H, b=H), 1),
    "version 7.3": (b"MATLAB 7.3 MAT-file".ljust(128, b"\0"), 1),
    "workbook": (b"\xd0\xcf\x11\xe0 and so on", 1),
    "larger than 10 MB": (b"1\n" * 6_000_000, 1),
    "unpacks to more than 40 MB": (mat(h=np.zeros(6_000_000)), 1),
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_bad_or_ambiguous_file_names_the_cause(message):
    content, spacing = REFUSED[message]
    with pytest.raises(ChannelFileError, match=message):
        imported(content, spacing=spacing)


def test_the_first_path_is_found_though_it_is_not_the_strongest():
    assert imported(CLEAN).first_paths.tolist() == [40]
    assert imported("h\n0.4\n0\n1\n").first_paths.tolist() == [0]


@pytest.mark.parametrize("spacing", [0.02, 0.125, 0.3, 1.0016])
def test_resampling_keeps_a_band_limited_response(spacing):
    def response(time):
        return np.exp(-(((time - 30) / 4) ** 2) + 0.6j * time)

    channel = imported(npy(response(np.arange(0, 80, spacing))), spacing=spacing)
    expected = response(
        channel.first_paths[0] * spacing + 0.125 * (np.arange(200) - channel.responses.lead_taps)
    )
    found = channel.responses.taps[0, :200]
    np.testing.assert_allclose(found / np.linalg.norm(found), expected / np.linalg.norm(expected), atol=5e-4)


def test_one_response_is_ours_and_from_several_every_user_draws(tmp_path):
    (tmp_path / "one.csv").write_text(TIMED["ns"])
    scenario, run = drawn(channel_file=tmp_path / "one.csv", symbols=20)
    np.testing.assert_array_equal(run.response, imported(CLEAN).responses.taps[0, :80])
    np.testing.assert_array_equal(scenario.response(0, 1), drawn(symbols=20)[0].response(0, 1))

    several = save_upload(npy(np.array([H, H[::-1], H.conj()])))
    scenario, _ = drawn(channel_file=several, channel_file_spacing_ns=0.5, symbols=20)
    assert len({scenario.response(run, user).tobytes() for run in range(4) for user in range(7)}) == 3


def test_a_changed_file_is_not_answered_from_the_cache(tmp_path):
    def sinr(response):
        (tmp_path / "h.npy").write_bytes(npy(response))
        settings = {"channel_file": tmp_path / "h.npy", "channel_file_spacing_ns": 0.5}
        return values(dsuwb.run("convergence", settings, receivers="mmse", runs=1, symbols=20), "mmse")

    assert sinr(H) != sinr(H[:45])


def test_a_mat_file_with_an_unknown_number_type_is_refused():
    content = bytearray(mat(False, h=H))
    content[content.index(b"\x09\0\0\0", 128)] = 200
    packed = zlib.compress(bytes(content[128:]))
    for file in (
        bytes(content),
        bytes(content[:128]) + np.array([15, len(packed)], "<u4").tobytes() + packed,
    ):
        with pytest.raises(ChannelFileError, match="damaged"):
            imported(file)


def test_an_upload_is_left_alone_when_it_comes_again_unless_it_was_damaged():
    content = npy(3 * H)
    stored = upload_folder() / save_upload(content).removeprefix("upload:")
    identity = stored.stat().st_ino
    save_upload(content)
    assert stored.stat().st_ino == identity
    stored.write_bytes(content[:100])
    save_upload(content)
    assert stored.read_bytes() == content
