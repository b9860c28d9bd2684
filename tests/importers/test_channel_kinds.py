"""Each kind of channel file, in the sample's layout and in others: names, units, order and length vary."""

import numpy as np
import pytest

from dsuwb.importers.channels.description import understood
from tests.support.channel_files import (
    DEGREES,
    DELAYS_NS,
    FLOOR,
    FOLDER,
    GAINS,
    HALF,
    LATE,
    MAGNITUDES,
    POWERS,
    REFLECTED,
    WEAK,
    A,
    F,
    S,
    T,
    as_json,
    assert_is_the_channel,
    decibels,
    mat,
    noise,
    npy,
    npz,
    read,
    sampled,
    swept,
    table,
    touchstone,
)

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


VERSION_2 = "[Version] 2.0\n# GHz S RI R 50\n[Number of Ports] 2\n"
VERSION_2 += "[Two-Port Data Order] 12_21\n[Reference]\n50 50\n[Network Data]"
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
