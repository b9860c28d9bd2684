"""What a file leaves unproven is asked, what it proves is read, and a doubtful result gets a warning."""

import io
import json

import h5py
import numpy as np
import pytest

from dsuwb.importers.channels.description import doubts_about
from dsuwb.importers.channels.reading import read_contents
from dsuwb.importers.channels.template import TEMPLATE
from dsuwb.importers.questions import ChannelFileError
from tests.support import ROOT
from tests.support.channel_files import (
    DELAYS_NS,
    GAINS,
    HALF,
    LATER,
    POWERS,
    REFLECTED,
    SPREAD_NS,
    WEAK,
    F,
    H,
    S,
    T,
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
    touchstone,
)

LEVELS = decibels(GAINS)
DELAYS_OF_3, GAINS_OF_3 = np.concatenate([DELAYS_NS + start for start in (7, 30.5, 61)]), np.tile(GAINS, 3)
OWNERS = np.repeat([4, 9, 2], 5)
MIXED = np.random.default_rng(1).permutation(15)
PARTS = np.column_stack([H.real, H.imag])
DELAY_ROW = np.array([DELAYS_NS + 3, *[abs(GAINS)] * 12])


def links(header, *labels, order=slice(None)):
    columns = (*labels, DELAYS_OF_3, GAINS_OF_3.real, GAINS_OF_3.imag)
    return table(header, *(np.array(column)[order] for column in columns))


# The file, the answers in the order in which they are asked for, and the number of responses.
QUESTIONS = {
    "gains down from 0 dB": (table("delay_ns,gain", DELAYS_NS, LEVELS + 1e-9), {"scale": "db"}, 1),
    "gains of both signs": (table("delay_ns,gain", DELAYS_NS, LEVELS + 6), {"scale": "db"}, 1),
    "positive dB": (as_json({"delay_ns": DELAYS_NS, "value": LEVELS + 40}), {"scale": "db"}, 1),
    "a sweep round 0 dB": (
        table("f_ghz,mag,phase_rad", F, decibels(S), np.angle(S)),
        {"scale": "db"},
        1,
    ),
    "a few powers": (
        table("delay_ns,power", [*DELAYS_NS, 30, 31, 40], [*90 * POWERS, 0, 0, 0]),
        {"scale": "power"},
        1,
    ),
    "links by any name": (links("Empfänger,delay_ns,re,im", OWNERS), {"group": "Empfänger"}, 3),
    "links mixed up": (links("site,delay_ns,re,im", OWNERS, order=MIXED), {"group": "site"}, 3),
    "links in words": (links("site,delay_ns,re,im", np.repeat(["a", "b", "c"], 5)), {"group": "site"}, 3),
    "links by distance": (links("distance_m,delay_ns,re,im", OWNERS / 7), {"group": "distance_m"}, 3),
    "links within a room": (
        links("room,antenna,delay_ns,re,im", np.repeat([1, 1, 2], 5), np.repeat([1, 2, 1], 5)),
        {"group": "room,antenna"},
        3,
    ),
    "links in variables": (npz(rx=OWNERS, delay_ns=DELAYS_OF_3, h=GAINS_OF_3), {"group": "rx"}, 3),
    "runs without an axis": (
        table("run,re,im", [1] * 130 + [2] * 130, [*H.real, *LATER.real], [*H.imag, *LATER.imag]),
        {"group": "run", "spacing_ns": 0.5},
        2,
    ),
    "no links": (
        table("bounces,delay_ns,re,im", [0, 1, 1, 1, 1], DELAYS_NS, GAINS.real, GAINS.imag),
        {"group": "one response"},
        1,
    ),
    "N × 2 parts": (npz(t_ns=T, h=PARTS), {"columns": "re_im"}, 1),
    "2 × N parts": (mat(t_ns=T, cir=PARTS.T), {"columns": "re_im"}, 1),
    "N × 2 responses": (npz(t_ns=T, h=abs(np.array([H, LATER]).T)), {"columns": "responses"}, 2),
    "parts of paths": (
        mat(time_ns=DELAYS_NS, h=np.array([GAINS.real, GAINS.imag])),
        {"columns": "re_im", "delays": "time_ns"},
        1,
    ),
    "parts of unlike responses": (
        table("t_ns,a_re,b_re,b_im,c_im", T, T % 3, H.real, H.imag, T % 2),
        {"variable": "b_re"},
        1,
    ),
    "a row of delays": (table("", *DELAY_ROW.T), {"columns": "rows", "delays": "row 1", "unit": "ns"}, 12),
    "a column of delays": (
        table("", *DELAY_ROW[:7]),
        {"delays": "column 1", "columns": "responses", "unit": "ns"},
        6,
    ),
    "delays by any name": (table("Laufzeit,h", DELAYS_NS, GAINS), {"delays": "Laufzeit", "unit": "ns"}, 1),
    "too many responses": (npz(t_ns=T[:30], h=np.tile(H[20:50], (620, 1))), {"responses": "1-500"}, 500),
}


@pytest.mark.parametrize("form", QUESTIONS)
def test_what_is_unproven_is_asked_and_the_answer_gives_the_channel(form):
    content, answers, count = QUESTIONS[form]
    given = {}
    for name, value in answers.items():
        with pytest.raises(ChannelFileError) as asked:
            read(content, **given)
        assert asked.value.setting == f"channel_file_{name}"
        assert name == "spacing_ns" or value in asked.value.choices
        given[name] = value
    channel = read(content, **given)
    assert_is_the_channel(channel, count, gains=None)
    assert not list(doubts_about(channel))


def test_a_guess_is_made_only_on_request_and_never_in_silence():
    content = table("site,delay_ns,gain,rad", OWNERS, DELAYS_OF_3, 10 * abs(GAINS_OF_3), np.angle(GAINS_OF_3))
    guessed = read(content, doubts="guess")
    assert guessed.responses == read(content, group="one response", scale="amplitude").responses
    said = " ".join(doubt.text for doubt in doubts_about(guessed))
    assert "channel_file_group=one response" in said
    assert "channel_file_scale=amplitude" in said


def test_places_name_the_columns_of_a_table_without_a_header():
    answers = {"group": "column 1", "delays": "Column 2", "columns": "re_im", "unit": "ns"}
    assert_is_the_channel(read(links("", OWNERS, order=MIXED), **answers), 3)


def test_two_matrices_are_paired_response_by_response():
    responses = np.array([H, LATER, H])
    content = npz(t_ns=T, x=responses.real, y=responses.imag)
    assert_is_the_channel(read(content, columns="re_im"), 3)


def test_a_range_picks_responses_by_their_place_in_the_file():
    content = npy(np.array([sampled(first) if first != 5 else np.zeros(96) for first in range(1, 8)]))
    assert read(content, **HALF, columns="rows", responses="6-7, 2").first_paths.tolist() == [2, 6, 7]
    with pytest.raises(ChannelFileError, match="response 5 is all zeros"):
        read(content, **HALF, columns="rows", responses="4-6")


@pytest.mark.parametrize("picked", ["0", "3-2", "1-4", "all", "1,,2", "9" * 30])
def test_a_bad_range_is_refused(picked):
    with pytest.raises(ChannelFileError, match="among the responses 1 to 3"):
        read(links("link,delay_ns,re,im", OWNERS), responses=picked)


def hdf5(user_block=0, **arrays):
    with h5py.File(content := io.BytesIO(), "w", userblock_size=user_block) as file:
        file.update(arrays)
    return content.getvalue()


def accumulator(response):
    return f"Accum Len {len(response)}\r\n" + table(
        "", 1000 * response.real, 1000 * response.imag, end="\r\n"
    )


TWO_PORT = (REFLECTED, S, WEAK, REFLECTED)
UNTITLED = len("! A title, 12 3\n")
PROVEN = {
    "NULs in a log": (accumulator(sampled(3, 40, 1)) + "RX E\0 bad\r\n" + accumulator(sampled(8, 40, 1)), 2),
    "a short option line": (touchstone("# GHz DB", *TWO_PORT)[UNTITLED:], 1),
    "a short option line of one port": (touchstone("# s ghz", S)[UNTITLED:], 1),
    "JSON Lines": (
        "\n".join(
            json.dumps({"delay_ns": [*DELAYS_NS + start], "re": [*GAINS.real], "im": [*GAINS.imag]})
            for start in (0, 12)
        ),
        2,
    ),
    "JSON in a fence": (f"```json\n// Room 2\n{as_json({'delay_ns': DELAYS_NS, 'h': abs(GAINS)})}\n```\n", 1),
    "a .mat header of its own": (b"Sounder 7".ljust(116) + mat(t_ns=T, h=H)[116:], 1),
    "an HDF5 user block": (hdf5(2048, t_ns=T, h=H), 1),
    "clusters": (table("cluster,delay_ns,h", [1, 1, 1, 2, 2], DELAYS_NS, GAINS), 1),
    "large amplitudes": (table("delay_ns,amplitude", DELAYS_NS, 50 * abs(GAINS)), 1),
}


@pytest.mark.parametrize("form", PROVEN)
def test_what_is_proven_is_read_without_a_question(form):
    content, count = PROVEN[form]
    assert_is_the_channel(read(content), count, gains=None)


LOGARITHMIC = np.geomspace(5.5, 6, 250)
REFUSED = {
    "do not rise in even steps": touchstone("# GHz S RI", swept(LOGARITHMIC), frequencies=LOGARITHMIC),
    "401 of the 500 frequencies": touchstone(
        "[Version] 2.0\n# GHz S RI\n[Number of Frequencies] 500\n[Network Data]", S
    ),
    "reach 1e.300 ns": "delay_ns,h\n0,1\n2,0.5\n1e300,1\n",
    "line 1 has 1 values": "3\n1,2,4\n-70,-75,-80\n0,1,2\n",
    "in a file of its own": mat(h=H, notes=cell(*[1] * 20_001)),
    "line 3: '0.2.5'": "h\n1\n0.2\x005\n0.1\n",
    "not a text": b"1,2\n\0\1\2" + b"3,4\n" * 99,
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_refusal_names_its_cause_and_the_template(message):
    with pytest.raises(ChannelFileError, match=message) as refusal:
        read(REFUSED[message])
    assert str(refusal.value).count(TEMPLATE) == 1


def test_long_names_are_offered_whole():
    names = [f"{'campaign_of_the_third_floor_' * 2}{side}" for side in ("east", "west")]
    with pytest.raises(ChannelFileError, match=f"Set channel_file_variable to {names[0]} or {names[1]}"):
        read(npz(t_ns=T, **dict.fromkeys(names, H)))
    with pytest.raises(ChannelFileError, match=f"'{names[0]}' and '{names[1]}'"):
        read(npz(t_ns=T, **dict.fromkeys(names, H)))


def test_the_template_is_read_as_it_is_and_when_filled_with_samples_or_paths():
    template = (ROOT / TEMPLATE).read_text()
    assert read(template).samples.lengths == [4, 3]
    assert template in (ROOT / "docs" / "channels.md").read_text()
    header = template.splitlines()[0]
    assert_is_the_channel(read(links(header, OWNERS, order=MIXED)), 3)
    assert_is_the_channel(read(table(header, [1] * 130, T, H.real, H.imag)))
    assert_is_the_channel(
        read(table(header, [1] * 130 + [2] * 130, [*T, *T], [*H.real] * 2, [*H.imag] * 2)), 2
    )
    assert read(f"{header}\n1,0,1,0\n1,1,0,1\n2,0,1,0\n2,1.5,0,1\n").samples.kind == "paths"


BACKWARDS = {
    "a sweep with the opposite sign": table("f_ghz,re,im", F, S.real, -S.imag),
    "samples": table("t_ns,h", T, H[::-1] + noise(130, 1, -45)),
    "paths": table("delay_ns,h", 20 - DELAYS_NS, GAINS),
}


@pytest.mark.parametrize("form", BACKWARDS)
def test_a_response_that_is_reversed_in_time_gets_a_warning_and_can_be_turned(form):
    (doubt,) = doubts_about(read(BACKWARDS[form]))
    assert "reversed in time" in doubt.text
    assert not list(doubts_about(read(BACKWARDS[form], direction="forward")))
    turned = read(BACKWARDS[form], direction="reversed")
    assert_is_the_channel(turned)
    assert not list(doubts_about(turned))


def test_noise_that_is_kept_as_channel_gets_a_warning():
    padded = np.concatenate([np.zeros(40), sampled(0, 230, 1) + noise(230, 1, -15)])
    (doubt,) = doubts_about(read(npy(padded), spacing_ns=1))
    assert "mostly like noise" in doubt.text


@pytest.mark.parametrize(("first", "length"), [(0, 300), (2, 150), (6, 80), (12, 500)])
def test_noise_is_dropped_though_the_lead_is_short_and_the_peak_weak(first, length):
    spreads = []
    for seed in range(20):
        channel = read(npy(sampled(first, length, 1) + noise(length, seed, -17)), spacing_ns=1, wraps="no")
        powers = np.abs(channel.responses.taps[0]) ** 2
        spreads.append(np.sqrt(np.cov(0.125 * np.arange(len(powers)), aweights=powers, ddof=0)))
    assert np.count_nonzero(np.abs(np.array(spreads) - SPREAD_NS) < 1.5) >= 17


@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (" ", "."), ("\t", "."), (";", ",")])
def test_a_long_table_is_read_exactly_and_a_fault_in_its_middle_is_found(separator, mark):
    values = np.random.default_rng(1).normal(size=(4000, 2)).round(4)
    lines = table(f"A title\nre{separator}im", *values.T, separator=separator).replace(".", mark).splitlines()
    np.testing.assert_array_equal(read_contents("\n".join(lines).encode()).values, values)
    for fault, message in ((f"1{separator}1e999", "line 2001: '1e999'"), ("7", "line 2001 has 1 values")):
        with pytest.raises(ChannelFileError, match=message):
            read_contents("\n".join([*lines[:2000], fault, *lines[2000:]]).encode())
