"""Each kind of channel file, in the sample's layout and in others: names, units, order and length vary."""

import numpy as np
import pytest
from scipy.sparse import csc_matrix

from dsuwb.link.measured import ChannelFileError
from dsuwb.link.measured.description import understood

from .channel_files import (
    DELAYS_NS,
    FOLDER,
    GAINS,
    POWERS,
    as_json,
    assert_is_the_channel,
    cell,
    decibels,
    mat,
    noise,
    npy,
    npz,
    read,
    sampled,
    swept,
    table,
)

HALF = {"spacing_ns": 0.5}
SWEEP = (1, {}, "first path is at 20 ns")
PATHS = (1, {}, "first path is at 20.3 ns")
PLAIN = (1, {}, "first path is at sample 10")
SAMPLES = {
    "clean.csv": PLAIN,
    "sweep_re_im.csv": SWEEP,
    "sweep_db_deg.csv": SWEEP,
    "sweep.mat": (1, {}, "Hann window"),
    "sweep_ri.s2p": (1, {}, "from 'S21'"),
    "sweep_ma.s2p": SWEEP,
    "sweep_db.s2p": SWEEP,
    "noise_spike.csv": (1, {}, "at sample 400"),
    "rows_metadata.csv": (12, {"spacing_ns": 1}, "from 'CIR'"),
    "rows_named.csv": (3, HALF, "64 samples"),
    "pandas_index.csv": (2, HALF, "'desk' and 'door'"),
    "time_column.npy": (2, {"unit": "ns"}, "0.5 ns apart"),
    "pdp.csv": (1, {}, "made up"),
    "pdp_db.mat": (1, HALF, "made up"),
    "ifft_wrapped.csv": (1, {}, "at sample 122"),
    "struct_h.mat": PLAIN,
    "sparse_h.mat": PLAIN,
    "decaranging.log": (2, {}, "at sample 744 to 749"),
    "pandas_0_1.csv": (1, HALF | {"columns": "re_im"}, "at sample 10"),
    "paths_re_im.csv": PATHS,
    "paths_db_phase.csv": PATHS,
    "paths.npz": PATHS,
    "tdl.json": (1, {}, "made up"),
    "cell.mat": (2, {}, "66 to 96 samples"),
    "v4.mat": PLAIN,
    "v73.mat": PLAIN,
    "several.mat": (1, {"variable": "office"}, "Left aside: 'cable'"),
    "savetxt_title.txt": (1, HALF | {"columns": "re_im"}, "at sample 10"),
    "octave_text.txt": PLAIN,
}


@pytest.mark.parametrize("name", SAMPLES)
def test_the_sample_files(name):
    count, answers, words = SAMPLES[name]
    channel = read((FOLDER / name).read_bytes(), **answers)
    assert_is_the_channel(channel, count, 0.35 if "noise" in name else 0.2, gains=None)
    assert words in understood(channel)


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


VERSION_2 = "[Version] 2.0\n# GHz S RI R 50\n[Number of Ports] 2\n"
VERSION_2 += "[Two-Port Data Order] 12_21\n[Reference]\n50 50\n[Network Data]"
FOUR_PORT = touchstone("# ghz s ri r 50", *[REFLECTED] * 8, S, *[WEAK] * 7, breaks=(9, 17, 25))
SWEEPS = {
    "MHz, imaginary first": table("Imag;f / MHz;Real", S.imag, 1000 * F, S.real, separator=";"),
    "falling": table("freq_ghz,re,im", F[::-1], S.real[::-1], S.imag[::-1]),
    "radians": table("Frequency [GHz],Magnitude,Phase [rad]", F, abs(S), np.angle(S)),
    "degrees untold": table("f_Hz,mag_dB,phase", 1e9 * F, decibels(S), DEGREES),
    "dB untold": table("f_Hz,S21,phase (°)", 1e9 * F, decibels(S) - 50, DEGREES),
    "a phase after each": table(
        "Freq (GHz),S11 (dB),Phase,S21 (dB),Phase", F, decibels(REFLECTED), 0 * F, decibels(S), DEGREES
    ),
    "units below": table("Frequency,Level,Angle\nGHz,dB,deg", F, decibels(S), DEGREES),
    "an analyser's CSV": "!CSV A.01.01\n!Date: 3 May\n\nBEGIN CH1_DATA\n"
    + table(
        "Freq(Hz),S11(REAL),S11(IMAG),S21(REAL),S21(IMAG)",
        1e9 * F,
        REFLECTED.real,
        REFLECTED.imag,
        S.real,
        S.imag,
    )
    + "END\n",
    "unnamed, in Hz": npy(np.array([1e9 * F, S])),
    "npz": npz(freq=1e9 * F, s11=REFLECTED, s21=S),
    "struct": mat(vna={"freq_GHz": F[:, None], "data": S, "power_dBm": -10}),
    "beside a time axis": mat(t_ns=np.arange(401) / 4, f=1e9 * F, H=S),
    "one port": touchstone("# GHz S MA R 50", S),
    "defaults": touchstone("#", REFLECTED, S, WEAK, REFLECTED),
    "kHz and noise data": touchstone(
        "# R 75 db khz S",
        REFLECTED,
        S,
        WEAK,
        REFLECTED,
        frequencies=1e6 * F,
        tail="4e6 1 .5 30 .2\n5e6 1 .5 40 .2",
    ),
    "version 2": touchstone(VERSION_2, REFLECTED, WEAK, S, REFLECTED, tail="[End]"),
}


@pytest.mark.parametrize("form", SWEEPS)
def test_a_sweep_is_transformed(form):
    channel = read(SWEEPS[form])
    assert_is_the_channel(channel, tolerance_ns=0.05)
    assert channel.records[0].first_ns == pytest.approx(20, abs=0.04)


@pytest.mark.parametrize(
    ("low", "high", "points", "first_ns"), [(5, 7, 101, 45), (1, 13, 1601, 0), (5.25, 6.75, 201, 7)]
)
def test_a_sweep_of_any_width_and_delay(low, high, points, first_ns):
    frequencies = np.linspace(low, high, points)
    channel = read(npz(f=1e9 * frequencies, H=swept(frequencies, first_ns) + noise(points, 1, -20)))
    assert_is_the_channel(channel, tolerance_ns=0.3)
    assert (channel.records[0].first_ns + 1) % (1 / np.diff(frequencies)[0]) == pytest.approx(
        first_ns + 1, abs=0.3
    )


ORDER = [3, 1, 4, 0, 2]
LATE, A = DELAYS_NS[ORDER] + 31.7, GAINS[ORDER]
TWO_LINKS = np.array([[*LATE * 1e-9, -1], [-1] * 6, [-1, *(LATE + 8) * 1e-9]])
LISTS = {
    "ps and radians": (
        table("Phase (rad)\tAmplitude\tDelay (ps)", np.angle(A), abs(A), 1000 * LATE, separator="\t"),
        1,
    ),
    "seconds untold": (table("tau,a", 1e-9 * LATE, A), 1),
    "a ray tracer's": (
        table(
            "path,toa_us,path_loss_db,phase_deg,aoa_deg,doppler_hz",
            *(range(5), LATE / 1000, 80 - decibels(A), np.angle(A, deg=True), 40 * LATE, LATE),
        ),
        1,
    ),
    "two rooms": (
        table("room,delay_ns,re,im", ["a"] * 5 + ["b"] * 5, [*LATE, *LATE + 3], [*A.real] * 2, [*A.imag] * 2),
        2,
    ),
    "records": (
        as_json(
            {"paths": [{"delay_ns": d, "re": a.real, "im": a.imag} for d, a in zip(LATE, A, strict=True)]}
        ),
        1,
    ),
    "record array": (npy(np.rec.fromarrays([LATE, A], names="delay_ns,gain")), 1),
    "array of structs": (mat(rays=np.rec.fromarrays([LATE, A], names="delay_ns,gain")), 1),
    "columns of draws": (
        mat(tau_ns=np.array([DELAYS_NS, DELAYS_NS + 4]).T, h=np.array([GAINS, -GAINS]).T),
        2,
    ),
    "Sionna's, with antennas, times and a dead link": (
        npz(
            a=np.array([[*A, 0], [0] * 6, [0, *A]]).reshape(1, 3, 1, 1, 1, 6, 1) * np.ones((2, 1, 1, 1, 4)),
            tau=TWO_LINKS.reshape(1, 3, 1, 6),
        ),
        4,
    ),
}


@pytest.mark.parametrize("form", LISTS)
def test_a_list_of_paths(form):
    content, count = LISTS[form]
    assert_is_the_channel(read(content), count, tolerance_ns=0.01)


def test_a_path_between_taps_keeps_its_delay():
    taps = read("delay_ns,re,im\n3,1,0\n8.06,0,1\n30,0.001,0\n").responses.taps[0]
    frequencies = np.linspace(-3, 3, 13)
    found = np.exp(-2j * np.pi * np.outer(frequencies, 0.125 * np.arange(len(taps)))) @ taps
    np.testing.assert_allclose(found / taps[0], 1 + 1j * np.exp(-2j * np.pi * frequencies * 5.06), atol=0.01)


def test_a_short_list_is_paths_though_its_delays_are_even():
    taps = read("delay_ns,re,im\n0,1,0\n7,0,1\n").responses.taps[0]
    assert np.flatnonzero(abs(taps) > 1e-9).tolist() == [0, 56]


H, T = sampled(21, 130), 0.5 * np.arange(130)
LATER, MAGNITUDES = sampled(40, 130), np.abs(sampled(21, 130))
FLOOR = MAGNITUDES + 1e-4 * np.abs(noise(130, 2))
POWER_FILES = {
    "tdl table": table("Tap,Delay [ns],Power [dB]", range(1, 6), DELAYS_NS, 10 * np.log10(POWERS)),
    "linear tdl": as_json({"tau": 1e-9 * DELAYS_NS, "power": POWERS}),
    "dBm": table("Delay (us),Received power (dBm)", T / 1000, decibels(FLOOR) - 70),
    "positive dB": table("t_ns,level_dB", T, decibels(FLOOR) + 120),
    "minus infinity": table("t_ns,pdp", T, decibels(MAGNITUDES)),
    "linear": mat(t_ns=T, PDP=1e6 * FLOOR**2),
    "finer than the taps": npz(
        t_ps=25 * np.arange(900), pdp=np.convolve(sampled(50, 900, 0.025, POWERS), np.ones(10), "same")
    ),
}


@pytest.mark.parametrize("form", POWER_FILES)
def test_powers_get_phases_and_say_so(form):
    channel = read(POWER_FILES[form])
    assert_is_the_channel(channel, gains=None, tolerance_ns=0.35)
    assert "made up" in understood(channel)
    assert channel.responses == read(POWER_FILES[form]).responses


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
