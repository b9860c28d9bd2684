"""Where a measured response is taken to begin and end, and what is said about it."""

import itertools

import numpy as np
import pytest

import dsuwb
from dsuwb.importers.channels.description import doubts_about, understood
from dsuwb.importers.channels.store import save_upload
from dsuwb.importers.questions import ChannelFileError
from dsuwb.link.channel import draw_rays, sample_rays
from tests.support import values
from tests.support.channel_files import (
    FOLDER,
    GAINS,
    MEAN_NS,
    assert_is_the_channel,
    noise,
    npy,
    read,
    sampled,
)


@pytest.mark.parametrize("peak_db", [20, 25])
@pytest.mark.parametrize("ahead", [30, 300])
def test_a_lone_spike_is_no_first_path(peak_db, ahead):
    found, spreads = [], []
    for seed in range(30):
        response = sampled(400, 1000, 1) + noise(1000, seed, -peak_db)
        response[400 - ahead] = 5 * 10 ** (-peak_db / 20)
        channel = read(npy(response), spacing_ns=1)
        found.append(channel.first_paths[0])
        powers = np.abs(channel.responses.taps[0]) ** 2
        spreads.append(np.sqrt(np.cov(0.125 * np.arange(len(powers)), aweights=powers, ddof=0)))
    assert set(found) <= {400, 402}  # At 20 dB the first path itself is at times lost in the noise.
    assert found.count(400) >= 28
    assert np.median(spreads) == pytest.approx(3.34, abs=0.5)


@pytest.mark.parametrize(("ahead", "level", "peak_db"), [(4, 0.3, 25), (60, 0.12, 50), (60, 0.9, 22)])
def test_a_weak_or_early_first_path_that_is_no_noise_is_kept(ahead, level, peak_db):
    response = sampled(400, 1000, 1) + noise(1000, 3, -peak_db)
    response[400 - ahead] = level
    assert read(npy(response), spacing_ns=1).first_paths.tolist() == [400 - ahead]


def test_a_late_echo_and_a_diffuse_tail_outlast_the_noise():
    response = sampled(100, 600, 1) + noise(600, 4, -35)
    response[115:160] += noise(45, 5, -27)
    response[280] = 0.3
    for content, last_ns in ((response, 180), (np.where(np.arange(600) == 280, 0, response), 59)):
        taps = read(npy(content), spacing_ns=1).responses
        last_tap = np.flatnonzero(np.abs(taps.taps[0]) > 0.005)[-1] - taps.lead_taps
        assert 0.125 * last_tap == pytest.approx(last_ns + 2, abs=6)


@pytest.mark.parametrize("length", [40, 128, 1016, 20_000])
@pytest.mark.parametrize("part", [np.asarray, np.real, np.abs])
def test_noise_alone_is_refused(length, part):
    for seed in range(10):
        with pytest.raises(ChannelFileError, match="no path stands out of the noise"):
            read(npy(part(noise(length, seed))), spacing_ns=1)


def test_noise_alone_is_refused_in_the_sample_file_and_left_out_of_a_set():
    with pytest.raises(ChannelFileError, match="no path stands out of the noise"):
        read((FOLDER / "noise_only.csv").read_bytes())
    kept = read(npy(noise(96, 1)), spacing_ns=1, extent="from_first_sample")
    assert any("mostly like noise" in doubt.text for doubt in doubts_about(kept))
    channel = read(npy(np.array([sampled(), noise(96, 1), sampled(30)])), spacing_ns=0.5)
    assert_is_the_channel(channel, 2)
    assert "noise alone: 1 response" in understood(channel)


def test_dense_taps_that_decay_are_no_noise_and_are_kept_whole():
    for seed in range(20):
        taps = noise(200, seed) * np.exp(-np.arange(200) / 100)
        channel = read(npy(taps), spacing_ns=0.125)
        kept = taps[channel.first_paths[0] :]
        np.testing.assert_allclose(channel.responses.taps[0], kept / np.linalg.norm(kept), atol=1e-12)


@pytest.mark.parametrize("part", [np.asarray, np.real])
def test_the_peak_over_the_noise_is_measured(part):
    record = part(noise(4000, 1))
    response = sampled(3000, 4000, 1, np.abs(GAINS)) + 0.01 * record / record.std()
    assert "The peak is 40 dB over the noise." in understood(read(npy(response), spacing_ns=1))


@pytest.mark.parametrize("length", [64, 128, 1000])
@pytest.mark.parametrize("before_the_end", [1, 3, 6, 15, 25])
@pytest.mark.parametrize("noise_db", [-400, -45])
def test_a_response_that_wraps_round_the_end(length, before_the_end, noise_db):
    response = sampled(length - before_the_end, length) + noise(length, 1, noise_db)
    channel = read(npy(response), spacing_ns=0.5)
    assert_is_the_channel(channel)
    assert channel.first_paths.tolist() == [length - before_the_end]


def test_an_echo_at_the_very_end_could_be_a_wrap_and_gets_a_question():
    content = npy(np.array([1, *[0] * 50, 0.5]))
    with pytest.raises(ChannelFileError, match="wrap round the end"):
        read(content, spacing_ns=0.5)
    answers = ({"wraps": "no"}, {"wraps": "yes"}, {"extent": "from_first_sample"})
    assert [read(content, spacing_ns=0.5, **answer).first_paths[0] for answer in answers] == [0, 51, 0]


@pytest.mark.parametrize("model", ["cm1", "cm2"])
def test_a_simulated_response_that_is_cut_off_is_taken_neither_for_a_wrap_nor_for_noise(model):
    asked = []
    for seed, length in itertools.product(range(20), (80, 240, 1920)):
        response = sample_rays(model, draw_rays(model, np.random.default_rng(seed)))[:length]
        try:
            channel = read(npy(response), spacing_ns=0.125)
        except ChannelFileError as error:
            asked.append(error.setting)
            continue
        kept = response[channel.first_paths[0] :]
        assert not channel.records[0].wraps
        assert abs(np.vdot(channel.responses.taps[0, : len(kept)], kept)) > 0.99 * np.linalg.norm(kept)
    assert set(asked) <= {"channel_file_wraps"}
    assert len(asked) <= 3


def mean_delay(*source, **settings):
    return values(
        dsuwb.run("channel", *source, runs=1, **settings), "draw", "mean_excess_delay_ns"
    ).popitem()[1]


def test_the_first_pulse_keeps_its_rise():
    assert mean_delay(channel_file=FOLDER / "clean.csv") == pytest.approx(MEAN_NS, abs=0.08)
    lone = read(npy(np.eye(1, 40, 20)), spacing_ns=1).responses
    rise, fall = lone.taps[0, : lone.lead_taps], lone.taps[0, lone.lead_taps + 1 :]
    assert len(rise) == 7
    np.testing.assert_allclose(rise[::-1], fall[:7])


def test_a_link_from_before_the_rise_was_kept_gives_its_numbers():
    upload = save_upload((FOLDER / "clean.csv").read_bytes())
    # As version 1.0.0 printed it.
    assert mean_delay(f"http://host/channel?format=1&seed=1&channel_file={upload}") == pytest.approx(
        3.6973094851685024, rel=1e-12
    )
