"""Which of a file's numbers are the responses; what is asked, and what is refused."""

import numpy as np
import pytest
from scipy.sparse import csc_matrix

from dsuwb.importers.questions import ChannelFileError
from tests.support.channel_files import (
    DEGREES,
    FLOOR,
    GAINS,
    HALF,
    LATE,
    LATER,
    MAGNITUDES,
    REFLECTED,
    WEAK,
    A,
    F,
    H,
    S,
    T,
    assert_is_the_channel,
    cell,
    decibels,
    mat,
    npy,
    npz,
    read,
    sampled,
    table,
    touchstone,
)

FOUR_PORT = touchstone("# ghz s ri r 50", *[REFLECTED] * 8, S, *[WEAK] * 7, breaks=(9, 17, 25))


def rows(header, *lines, separator=","):
    return table(separator.join(header), *zip(*lines, strict=True), separator=separator)


def numbered(form, count=130, start=0):
    return [form.format(number) for number in range(start, start + count)]


MANY = [sampled(5 + shift % 9, 50) for shift in range(70)]
OCTAVE_STRUCT = (
    "# Created by Octave\n# name: note\n# type: string\n# elements: 1\n# length: 2\nhi\n\n"
    "# name: s\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 2\n"
    "# name: t_ns\n# type: double_range\n# base, limit, increment\n0 64.5 0.5\n\n"
    "# name: cir\n# type: cell\n# rows: 1\n# columns: 2\n"
    + "".join(
        "# name: <cell-element>\n# type: complex matrix\n# rows: 1\n# columns: 130\n"
        + " ".join(f"({value.real},{value.imag})" for value in response)
        + "\n\n"
        for response in (H, LATER)
    )
)
LAYOUTS = {
    "notes beside": (
        table("n,distance_m,h,rssi_dbm,gain_setting", range(1, 131), T * 0 + 3, H, -T, T * 0 + 2),
        HALF,
        1,
    ),
    "an axis by any name": (table("Zeit (ns),Antwort", T + 100, H), {}, 1),
    "an index by any name": (table("Nr,x,y", range(130), H, LATER), HALF, 2),
    "seconds untold": (npy(np.array([1e-9 * T, H, LATER])), {}, 2),
    "falling times": (table("t_ns,h(t)", T[::-1], H[::-1]), {}, 1),
    "pairs": (table("t_ns,a_im,b_im,b_re,a_re", T, H.imag, LATER.imag, LATER.real, H.real), {}, 2),
    "polar": (table("t_ns,abs,angle_deg", T, abs(H), np.angle(H, deg=True)), {}, 1),
    "one below another": (table("run,t_ns,h", [1] * 130 + [2] * 90, [*T, *T[:90]], [*H, *LATER[:90]]), {}, 2),
    "restarting index": (
        table("sample,I,Q", [*range(130)] * 2, [*H.real, *LATER.real], [*H.imag, *LATER.imag]),
        HALF,
        2,
    ),
    "notes after rows": (
        rows(
            [*numbered("tap_{}", start=1), "site", "x"], [*H, "lab a", 2], [*LATER, "lab b", 4], separator=";"
        ),
        HALF,
        2,
    ),
    "rows by name, with tabs": (
        rows(["site", *numbered("s{}")], ["lab a", *H], ["lab b", *LATER], separator="\t"),
        HALF,
        2,
    ),
    "rows sorted as text": (
        rows(sorted(numbered("cir{}")), H[[int(n) for n in sorted(numbered("{}"))]]),
        HALF,
        1,
    ),
    "rows of parts": (rows(["id", *numbered("re{}"), *numbered("im{}")], [7, *H.real, *H.imag]), HALF, 1),
    "more rows than samples": (
        rows(["nlos", *numbered("CIR{}", 50)], *([1, *row] for row in MANY)),
        HALF,
        70,
    ),
    "many columns": (table(",".join(numbered("h{}", 12)), *MANY[:12]), HALF, 12),
    "numbered rows and their total": (
        rows(
            ["site", "x", *numbered("{}", start=1)], ["a", 2, *H], ["b", 3, *LATER], ["Total", 5, *H + LATER]
        ),
        HALF,
        2,
    ),
    "an index, and times untold": (table("", range(130), T, H), {"unit": "ns"}, 1),
    "a label beside": (table("x,y,label", H.real, H.imag, ["ok"] * 130), HALF | {"columns": "re_im"}, 1),
    "frequencies beside a response": (mat(h=H, f=F), HALF, 1),
    "rows from pandas": (rows(["", *numbered("{}")], [0, *H], [1, *LATER]), HALF, 2),
    "pandas without an index": (
        "0,1\n" + "".join(f"{h.real:.2f},{h.imag:.2f}\n" for h in H),
        HALF | {"columns": "re_im"},
        1,
    ),
    "a title of two words": (
        table("# Channel response", H.real, H.imag, separator=" "),
        HALF | {"columns": "re_im"},
        1,
    ),
    "nested struct": (mat(data={"meta": {"position": [1.0, 5, 2]}, "cir": H, "time": 1e-9 * T}), {}, 1),
    "cells with their own times": (mat(t_ns=cell(T, T[:80]), office=cell(H, LATER[:80])), {}, 2),
    "matrix along its axis": (mat(t_ns=T[:50], H=np.array(MANY)), {}, 70),
    "sparse, version 4": (mat(version="4", delay_ns=T, h=csc_matrix(np.array([H, LATER]).T)), {}, 2),
    "a sample rate": (npz(cir=H, fs=2e9, label="desk"), {}, 1),
    "two of three": (mat(t_ns=T, a=H, b=LATER, c=H[::-1]), {"variable": "a, B"}, 2),
    "one of two structs": (
        mat(t_ns=T, a={"re": T % 3, "im": T % 2}, b={"re": H.real, "im": H.imag}),
        {"variable": "b"},
        1,
    ),
    "one of two columns": (
        table("t_ns,a_re,a_im,b_re,b_im", T, T % 3, T % 2, H.real, H.imag),
        {"variable": "b"},
        1,
    ),
    "octave": (OCTAVE_STRUCT, {}, 2),
    "a log from Windows": (
        "Rx 1\r\nAccum Len 40\r\n"
        + table("", 1000 * sampled(3, 40, 1).real, 1000 * sampled(3, 40, 1).imag, separator=", ", end="\r\n"),
        {},
        1,
    ),
}


@pytest.mark.parametrize("form", LAYOUTS)
def test_only_the_responses_are_taken_for_responses(form):
    content, answers, count = LAYOUTS[form]
    assert_is_the_channel(read(content, **answers), count)


QUESTIONS = {
    "frequency unit": (table("freq,re,im", 1000 * F, S.real, S.imag), {"unit": "mhz"}),
    "delay unit": (table("delay,re,im", LATE, A.real, A.imag), {"unit": "ns"}),
    "unwrapped phase": (table("f_ghz,db,phase", F, decibels(S), np.unwrap(np.angle(S))), {"phase": "rad"}),
    "four ports": (FOUR_PORT, {"variable": "S31"}),
    "uneven times": (table("time_ns,re,im", LATE, A.real, A.imag), {"columns": "paths"}),
    "unnamed paths": (
        table("", LATE, decibels(A) - 60, np.angle(A, deg=True)),
        {"columns": "paths_polar", "unit": "ns"},
    ),
    "unnamed sweep": (table("", F, S.real, S.imag), {"columns": "re_im", "unit": "ghz"}),
    "unnamed polar sweep": (table("", 1e9 * F, abs(S), DEGREES), {"columns": "sweep_polar"}),
    "parts in another language": (
        table("t_ns,Realteil,Imaginärteil", T, H.real, H.imag),
        {"columns": "re_im"},
    ),
    "an unknown column": (table("t_ns,h,marker", T, H, T % 2), {"variable": "h"}),
    "unnamed dB": (table("t_ns,value", T, decibels(FLOOR)), {"scale": "db"}),
    "positive dB or powers": (table("t_ns,pdp", T, decibels(FLOOR) + 120), {"scale": "db"}),
}


@pytest.mark.parametrize("form", QUESTIONS)
def test_an_open_question_is_asked_and_offers_the_answer_that_settles_it(form):
    content, answers = QUESTIONS[form]
    given = {}
    for name, value in answers.items():
        with pytest.raises(ChannelFileError) as asked:
            read(content, **given)
        assert asked.value.setting == f"channel_file_{name}"
        assert value in asked.value.choices
        assert f"Set channel_file_{name} to" in str(asked.value)
        given[name] = value
    assert_is_the_channel(read(content, **given), gains=None if "scale" in answers else GAINS)


REFUSED = {
    "has no phases": table("f_ghz,s21_db", F, decibels(S)),
    "linear sweep": table("f_ghz,re,im", np.geomspace(4, 8, 401), S.real, S.imag),
    "Check its unit": table("f_hz,re,im", F, S.real, S.imag),
    "Z-parameters": touchstone("# GHz Z RI R 50", S),
    "2 ports need 9": touchstone("# GHz S RI", S, S, S, S, tail="9 1 2"),
    "no array that could be": mat(t_ns=T, f=F, h="text"),
    "holds no response": mat(t_ns=T, h="text"),
    "differ in length": mat(t_ns=T[:-1], h=H),
    "has 2 samples, not 3": "Accum Len 3\n1, 2\n3, 4\n",
    "out of the noise": table("t_ns,re,im", np.arange(401), S.real, S.imag),
    "hold NaN": '{"delay_ns": [NaN, 1, 5], "power_db": [0, -3, -9]}',
    "501 responses": npz(t_ns=T[:50], h=np.tile(MANY[0], (501, 1))),
    "200,001 paths": npz(delay_ns=np.arange(200_001, dtype="f4") ** 2, gain=np.ones(200_001, "c8") * 1j),
    "6,020,000 samples": mat(spacing_ns=1, h=cell(np.eye(1, 20_000), *[H[:30]] * 300)),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_cannot_be_a_channel_is_refused_with_its_cause(message):
    with pytest.raises(ChannelFileError, match=message):
        read(REFUSED[message])


def test_a_question_about_rows_offers_rows():
    content = table("", ["desk", "door", "hall"], *np.array([MAGNITUDES, abs(LATER), MAGNITUDES]).T)
    with pytest.raises(ChannelFileError, match="its 3 rows") as asked:
        read(content, **HALF)
    assert_is_the_channel(read(content, **HALF, columns=asked.value.choices[0]), 3, gains=abs(GAINS))
