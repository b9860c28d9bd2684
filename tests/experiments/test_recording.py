"""From a recording to its bits, and from a simulated run to a recording."""

import io
import json
import re
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
import sigmf
from scipy.signal import welch

import dsuwb
from dsuwb.cli import main
from dsuwb.core.environment import Environment
from dsuwb.experiments import EXPERIMENTS
from dsuwb.importers.recordings.spectrum import spectrum_db
from dsuwb.importers.uploads import RECORDING_UPLOADS
from dsuwb.jobs.remote import packed_batch
from dsuwb.jobs.setup import start_scheduler
from dsuwb.link.signal import draw_run
from dsuwb.planning.cases import scenario_of
from dsuwb.receivers.streams.bits import count_errors, first_sent_slot
from dsuwb.receivers.streams.waveform import Waveform
from dsuwb.simulation.batch import Batch
from dsuwb.web.factory import create_app
from tests.support import eventually, values
from tests.support.radio import BARKER, maximal, on_air
from tests.support.recording_files import CODE, CODE_TEXT, interleaved, metadata, transmission, written

BYTES = {"content_type": "application/octet-stream"}


def bits_in(text):
    return np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1, ndmin=2)[:, 1:].T


def true_run(experiment, number, **settings):
    return draw_run(scenario_of(EXPERIMENTS[experiment].settings(settings)), number - 1)


def test_the_spectrum_is_scipys():
    samples, _ = transmission(4, 0)
    power = welch(samples, window=np.hanning(514)[1:-1], detrend=False, return_onesided=False)[1]
    assert spectrum_db(samples) == pytest.approx(10 * np.log10(np.fft.fftshift(power / power.mean())))


@pytest.mark.parametrize("per_chip", [2, 2.5, 7.3])
@pytest.mark.parametrize(("filter", "gain"), [("none", 1), ("rrc", 1), ("mean", np.sinc(0.2))])
def test_a_tone_is_sampled_at_the_chips_times_with_the_filters_gain(per_chip, filter, gain):
    tone = np.exp(2j * np.pi * 0.2 * np.arange(20_000) / per_chip)
    waveform = Waveform(tone, per_chip, filter)
    chips = waveform.unit * waveform.at(np.arange(int(waveform.duration)) + 0.375)
    expected = gain * np.exp(2j * np.pi * 0.2 * (np.arange(len(chips)) + 0.375))
    assert np.abs(chips - expected)[9:-9].max() < 0.04


@pytest.mark.parametrize(("per_chip", "delay"), [(4, 5.5), (2.5, 3.25)])
def test_the_sampling_phase_is_found_blindly(per_chip, delay, tmp_path):
    samples, sent = transmission(per_chip, delay)
    np.save(tmp_path / "a.npy", samples)
    stated = {"file": tmp_path / "a.npy", "code": CODE_TEXT, "samples_per_chip": per_chip, "echo_chips": 3}
    result = dsuwb.run("recording", {f"recording.{name}": value for name, value in stated.items()})
    assert values(result, "signal", "sampling_phase")[0] == pytest.approx(delay % 1, abs=0.13)
    assert values(result, "signal", "start")[0] == pytest.approx(delay * per_chip, abs=0.2 * per_chip)
    assert abs(np.array(list(values(result, "wl_dd", "bit").values()))[20:400] @ sent[20:]) == 380


def test_errors_are_counted_at_the_right_shift_and_sign():
    sent = np.random.default_rng(1).choice([-1, 1], 200)
    decided = np.append([0, 0, 0], -sent)
    decided[[50, 90]] *= -1
    decided[120] = 0
    assert first_sent_slot(decided, sent, 2, 2) == 3
    plain, differential = (count_errors(decided, sent, 3, flag) for flag in (False, True))
    assert (np.flatnonzero(plain.wrong).tolist(), plain.is_inverted) == ([47, 87, 117], True)
    assert np.flatnonzero(differential.wrong).tolist() == [46, 47, 86, 87, 116, 117]


def test_a_receiver_that_a_tone_jams_is_named(tmp_path, capsys):
    path = str(tmp_path / "run.sigmf")
    assert main(["record", "convergence", "--out", path, "--set", "symbols=600", "--set", "sir_db=-25"]) == 0
    assert main(["receive", path, "--receivers", "rake,wl_dd"]) == 0
    out, err = capsys.readouterr()
    assert "| Doubtful symbols |" in err
    wrong = np.count_nonzero(bits_in(out)[0] != true_run("convergence", 1, symbols=600).bits)
    assert f"| {min(wrong, 600 - wrong)} of 600" in err
    assert (out.startswith("symbol,wl_dd\n"), "| RAKE | Lost the signal |" in err) == (True, True)
    assert int(re.search(r"\((\d+) doubtful\)", err)[1]) < 150


def test_a_cluster_gets_the_samples_apart_from_the_batch(tmp_path):
    path = written(tmp_path, {"a.cf32": interleaved(transmission(1, 0)[0], "<f4")})
    stated = {"recording.file": path, "recording.code": CODE_TEXT, "recording.samples_per_chip": 1}
    (task,) = EXPERIMENTS["recording"].plan(stated).tasks
    batch, left_out = packed_batch(Batch((task.case,), task.runs))
    assert (len(batch) < 10_000, path.encode() in batch, len(left_out)) == (True, False, 1)


@pytest.mark.parametrize("ending", [".sigmf", ".sigmf-meta"])
def test_the_sigmf_package_accepts_a_saved_run_and_finds_its_samples(ending, tmp_path):
    settings = {"symbols": 50, "sync": "blind", "delay_spread_ns": 20.0}
    options = [
        word for name, value in (settings | {"draw": 3}).items() for word in ("--set", f"{name}={value}")
    ]
    assert main(["record", "inside", "--out", str(tmp_path / f"run{ending}"), *options]) == 0
    run, read = true_run("inside", 3, **settings), sigmf.fromfile(tmp_path / f"run{ending}")
    read.validate()
    assert np.array_equal(read.read_samples(), run.samples.astype("c8"))
    stated = read.get_global_info()
    assert stated["core:sample_rate"] == pytest.approx(1 / 0.375e-9)
    assert stated["dsuwb:code"] == np.sign(run.code).tolist()
    assert (stated["dsuwb:bits"], stated["dsuwb:first_bit_sample"]) == (run.bits.tolist(), run.delay)
    assert (stated["dsuwb:echo_chips"], stated["dsuwb:settings"]["sir_db"]) == (53, "-16")


def test_a_saved_run_is_received_without_an_option(tmp_path, capsys):
    path = str(tmp_path / "run.sigmf")
    assert main(["record", "convergence", "--out", path, "--set", "symbols=600"]) == 0
    assert main(["receive", path, "--result", str(tmp_path / "found.json")]) == 0
    (out, err), run = capsys.readouterr(), true_run("convergence", 1, symbols=600)
    assert out.startswith("symbol,wl_dd\n0,")
    assert np.array_equal(bits_in(out)[0], dsuwb.receive(run.samples.astype("c8"), run.code).bits)
    assert "a code of 32 chips (as the file says), that is 600 symbols" in err
    wrong = np.count_nonzero(bits_in(out)[0] != run.bits)
    assert f"| {min(wrong, 600 - wrong)} of 600" in err
    assert "| 0 of 300 |" in err
    assert values(dsuwb.load_result(tmp_path / "found.json"), "signal", "locked") == {0: 1}


@pytest.mark.parametrize(("kind", "dtype", "zero"), [("ci16", "<i2", 0), ("cu8", "u1", 127.5 + 127.5j)])
def test_a_converters_file_gives_the_bits_that_were_sent(kind, dtype, zero, tmp_path, capsys):
    samples, sent = transmission(2, 2.3)
    path = written(tmp_path, {"a.bin": interleaved(np.round(25 * samples + zero), dtype)})
    options = ["--type", kind, "--samples-per-chip", "2", "--echo-chips", "6", "--receivers", "rake,wl_dd"]
    assert main(["receive", path, "--code", ",".join(map(str, CODE)), *options]) == 0
    assert np.abs(bits_in(capsys.readouterr().out)[:, 50:400] @ sent[50:]).tolist() == [350, 350]


def test_a_fraction_a_centre_bursts_and_doubts_reach_the_summary_and_the_result(tmp_path, capsys):
    air = on_air(200, BARKER, 40 / 11, ppm=400).noisy(18)
    samples = np.delete(air.samples, range(4000, 4017))
    samples *= np.exp(-2j * np.pi * 0.2 * np.arange(len(samples)))
    path, result = written(tmp_path, {"a.cf32": interleaved(samples, "<f4")}), tmp_path / "found.json"
    command = [
        "receive",
        path,
        "--code",
        "+++---+--+-",
        "--samples-per-chip",
        "40/11",
        "--result",
        str(result),
    ]
    assert main([*command, "--sample-rate", "1e6"]) == 1
    assert float(re.search(r"Set the centre to (\S+) Hz", capsys.readouterr().err)[1]) == pytest.approx(
        -2e5, rel=0.01
    )
    assert main([*command, "--centre", "-2e5"]) == 2
    assert "Give --sample-rate" in capsys.readouterr().err
    assert main([*command, "--centre", "-2e5", "--sample-rate", "1e6"]) == 0
    assert "from 2 bursts, with 1 doubtful stretch." in capsys.readouterr().err
    found = dsuwb.load_result(result)
    assert values(found, "signal", "clock_ppm")[0] == pytest.approx(400, abs=150)
    assert sum(values(found, "signal", "burst_symbols").values()) == pytest.approx(200, abs=2)
    ((first, length),) = values(found, "wl_dd", "doubtful_break").items()
    assert first <= 100 <= first + length < first + 6


def test_a_code_of_1023_chips_is_found_under_the_noise_and_far_off_the_carrier(tmp_path, capsys):
    air = on_air(np.repeat([1, -1, -1, 1], 20), maximal(10), carrier=2.3, silence=0).noisy(14)
    np.save(tmp_path / "a.npy", air.samples)
    np.savetxt(tmp_path / "code.txt", air.code)
    command = [
        "receive",
        str(tmp_path / "a.npy"),
        "--code",
        str(tmp_path / "code.txt"),
        "--samples-per-chip",
        "2",
    ]
    assert main([*command, "--carrier-range", "3", "--receivers", "rake,jio_rls,wl_dd"]) == 0
    assert np.abs(bits_in(capsys.readouterr().out) @ air.sent).tolist() == [80, 80, 80]


def test_the_wrong_code_gives_no_bits_and_status_1(tmp_path, capsys):
    np.save(tmp_path / "a.npy", transmission(1, 0)[0])
    (tmp_path / "code.txt").write_text("1 1 1 -1 1 1 -1 1 -1 -1 1 -1 1 1 1 -1")
    options = ["--code", str(tmp_path / "code.txt"), "--samples-per-chip", "1", "--echo-chips", "4"]
    (tmp_path / "recording-sinr.png").write_text("of an earlier recording")
    assert main(["receive", str(tmp_path / "a.npy"), *options, "--figures", str(tmp_path)]) == 1
    assert {path.stem for path in tmp_path.glob("*.png")} == {"recording-spectrum", "recording-timing"}
    out, err = capsys.readouterr()
    assert (out, "did not lock" in err) == ("", True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("receive a.bin", "Of which type are the samples? Give --type cf32_le, ci16_le, ci8 or cu8."),
        ("receive a.bin --type ci8", "no spreading code. What are its chips? Give --code."),
        ("receive a.bin --type wav", "--type takes auto, cf32_le"),
        ("receive a.bin --code missing.txt", "there is no file 'missing.txt'"),
        ("receive a.bin --receivers mmse", "--receivers takes a comma list"),
        ("receive a.bin --out a.bin", "--out takes a name that ends in .csv"),
        ("receive a.bin --samples-per-chip 20/0", "--samples-per-chip takes a number"),
        ("receive none", "'none' cannot be read"),
        ("record snr --out run.npy", "ends in .sigmf or"),
    ],
)
def test_the_commands_ask_in_their_own_words(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    written(tmp_path, {"a.bin": b"\x81" * 4000})
    assert main(arguments.split()) == 2
    assert message in capsys.readouterr().err


@pytest.fixture
def client():
    with closing(start_scheduler(Environment.read())) as scheduler:
        yield create_app(scheduler).server.test_client()


def upload(client, content, part=5000):
    for at in range(0, len(content), part):
        place = {"token": 7, "at": at, "size": len(content)}
        reply = client.post("/api/recording", query_string=place, data=content[at : at + part], **BYTES)
    return reply.json["file"]


def preview(client, **answers):
    stated = {f"recording.{name}": value for name, value in answers.items()}
    return client.post("/api/recording/preview", json={"values": stated}).json


def download(client, name, query):
    def get():
        return client.get(f"/api/recording/{name}", query_string={"query": query})

    eventually(lambda: get().status_code != 202)
    return get()


def test_a_run_saved_on_the_page_gives_the_same_bits_when_it_is_uploaded(client):
    query = "symbols=400&draw=2&recording.receivers=wl_dd"
    name = upload(client, download(client, "recording.sigmf", query).data, part=50_000)
    simulated, uploaded = (
        bits_in(download(client, "bits.csv", own).text)[0]
        for own in (query, f"{query}&recording.file={name}")
    )
    assert np.array_equal(simulated, uploaded)
    sent = true_run("recording", 2, symbols=400).bits
    assert max(np.correlate(uploaded, (sent[1:] * sent[:-1])[100:])) == 299


def test_a_request_can_name_no_file_on_the_server(client, tmp_path):
    path = written(tmp_path, {"a.ci8": b"\x81" * 4000})
    neighbour = upload(client, b"\x81" * 4000)
    meta = upload(client, metadata("ci8", dataset=neighbour.removeprefix("upload:")))
    assert "only an uploaded file" in preview(client, file=path)["question"]
    assert "only an uploaded file" in preview(client, file=meta, data=path)["question"]
    assert preview(client, file=meta)["setting"] == "recording.data"
    assert "the code holds" in preview(client, file=meta, data=neighbour, code=path)["question"]
    assert download(client, "bits.csv", f"recording.file={path}").status_code == 400


def test_a_link_to_a_lost_upload_opens_on_a_simulated_run_and_says_why(client):
    poll = {"viewer": "v", "page": "recording", "running": False}
    reply = client.post("/api/live", json=poll | {"query": "users=3&recording.file=upload:" + "0" * 20}).json
    assert "is missing from this server" in json.dumps(reply["notices"])
    assert ("users=3" in reply["query"], "recording.file" in reply["query"]) == (True, False)


def test_uploads_are_refused_at_their_first_part(client, monkeypatch):
    def refusal(**place):
        return client.post("/api/recording", query_string={"token": 8} | place, data=b"x", **BYTES).json[
            "message"
        ]

    assert "may have 100 MB" in refusal(at=0, size=10**8 + 1)
    assert "was lost" in refusal(at=5, size=10)
    monkeypatch.setattr(
        "dsuwb.web.routes.recordings.RECORDING_UPLOADS", replace(RECORDING_UPLOADS, max_bytes=5)
    )
    assert "remove some" in refusal(at=0, size=10)
