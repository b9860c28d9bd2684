"""Simulating on a channel file: the default receivers, stored links and exports, and a class of viewers."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import parse_qsl

import numpy as np
import pytest

import dsuwb
from dsuwb.experiments import EXPERIMENTS
from dsuwb.importers.channels import store
from dsuwb.importers.channels.store import save_upload
from dsuwb.output.files.links import read_query, write_query
from dsuwb.planning.catalogue import parsed
from dsuwb.planning.remarks import remarks_on
from tests.support import FIXTURES, values
from tests.support.channel_files import FOLDER, H, T, noise, npy, npz, table

pytestmark = pytest.mark.filterwarnings("ignore:.*(do badly|may be misread)")

OFFICE = b"time_ns,re,im\n0,0,0\n1,0.9,0.1\n2,-0.3,0.4\n3,0.1,-0.2\n"
"""The example in docs/channels.md."""
UNPROVEN_GAINS = b"delay_ns,gain\n0,9\n1.5,5\n4,2\n"
FIRST_TAP = {"estimator.start": "first_tap", "estimator.phase": "first_tap"}


def like_a_radios():
    """Pulses of 500 MHz, sampled each ns in noise 40 dB down, so that the first path rises slowly."""
    times = np.arange(300.0)[:, None] - [100.3, 103.1, 106.4, 111]
    record = np.exp(-(times**2) / 1.5) @ [0.7, 1j, -0.5, 0.3] + noise(300, 1, -40)
    return npz(cir=record, spacing_ns=1)


def remarks(**settings):
    return remarks_on(EXPERIMENTS["convergence"].plan(parsed(settings)))


def last_sinr(result, receiver="jio_rls"):
    return values(result, receiver).popitem()[1]


@pytest.mark.parametrize(("content", "seed"), [(OFFICE, 1), (like_a_radios(), 2)], ids=["office", "radio"])
def test_the_default_receivers_work_as_well_as_from_the_first_sample(content, seed):
    settings = {"channel_file": save_upload(content), "runs": 4, "seed": seed}
    whole = dsuwb.run("convergence", settings)
    cut = dsuwb.run("convergence", settings, channel_file_extent="from_first_sample")
    for receiver in whole.settings["receivers"]:
        assert last_sinr(whole, receiver) > last_sinr(cut, receiver) - 3
    assert last_sinr(whole) > 11
    assert (
        last_sinr(dsuwb.run("convergence", settings | FIRST_TAP, receivers="jio_rls")) < last_sinr(whole) - 3
    )


@pytest.mark.parametrize(
    ("settings", "fails"),
    [
        ({}, False),
        (FIRST_TAP, True),
        ({"estimator.start": "first_tap"}, True),
        ({"estimator.phase": "first_tap"}, True),
        (FIRST_TAP | {"preset": "tuned"}, False),
        (FIRST_TAP | {"channel_file_extent": "from_first_sample"}, False),
        (FIRST_TAP | {"signature": "known"}, False),
        (FIRST_TAP | {"sync": "blind"}, False),
    ],
    ids=str,
)
def test_the_warning_stands_just_where_runs_fail_and_its_remedy_works(settings, fails):
    settings = settings | {"channel_file": save_upload(OFFICE), "receivers": "jio_rls", "runs": 3}
    said, *warnings = remarks(**settings)
    assert "1 response of 4 samples" in said.text
    assert len(warnings) == fails == (last_sinr(dsuwb.run("convergence", settings)) < 10)
    for warning in warnings:
        assert warning.is_warning
        assert "estimator.start=strongest_path" in warning.text
        assert "channel_file_extent=from_first_sample" in warning.text
        assert last_sinr(dsuwb.run("convergence", settings | dict(warning.remedy))) > 10


def test_a_response_that_starts_strongly_gets_no_warning():
    (said,) = remarks(channel_file=str(FOLDER / "paths_re_im.csv"), **FIRST_TAP)
    assert not said.is_warning


def test_the_warning_of_a_reversed_response_has_a_remedy():
    backwards = {"channel_file": save_upload(table("t_ns,h", T, H[::-1]).encode())}
    _, warning = remarks(**backwards)
    assert warning.is_warning
    assert len(remarks(**backwards, **warning.remedy)) == 1


# Version 1.1.0 wrote these links, and gave these numbers.
@pytest.mark.parametrize(
    ("content", "more", "sinr_db"),
    [
        (OFFICE, "", -15.534914450529309),
        (OFFICE, "&preset=tuned", 2.0378903490334217),
        (OFFICE, "&estimator.phase=ideal", -17.158536918785433),
        (UNPROVEN_GAINS, "", 6.4922543516666975),
    ],
    ids=["paper", "tuned", "ideal phase", "a guessed scale"],
)
def test_a_stored_link_keeps_its_numbers(content, more, sinr_db):
    query = "format=1&seed=1&channel_file_extent=paths&runs=2&symbols=60&receivers=full_rls,jio_rls"
    result = dsuwb.run("convergence", f"http://host/?{query}&channel_file={save_upload(content)}{more}")
    assert last_sinr(result) == pytest.approx(sinr_db, abs=1e-5)


@pytest.mark.parametrize("kind", ["json", "mat"])
def test_a_stored_export_keeps_its_numbers(kind):
    save_upload(OFFICE)
    export = FIXTURES / f"channel_result.{kind}"  # By version 1.1.0.
    stored, fresh = dsuwb.load_result(export), dsuwb.run("snr", export)
    for metric in ("ber", "ber_predicted"):
        assert values(fresh, "jio_rls", metric) == pytest.approx(values(stored, "jio_rls", metric), rel=1e-5)


def test_a_new_link_or_export_is_not_taken_for_an_old_one(tmp_path):
    settings = {"channel_file": save_upload(OFFICE), "runs": 1, "symbols": 60}
    query = write_query(settings)
    assert read_query(query).settings.items() <= dict(parse_qsl(query)).items()
    result = dsuwb.run("convergence", settings, receivers="jio_rls")
    result.save(tmp_path / "new.json")
    again = dsuwb.run("convergence", tmp_path / "new.json")
    assert again.settings == result.settings
    assert again.settings["channel_file_doubts"] == "ask"


def counted(monkeypatch, name):
    calls, function = [], getattr(store, name)
    monkeypatch.setattr(store, name, lambda *arguments: calls.append(name) or function(*arguments))
    return calls


def test_a_class_with_a_file_each_reads_each_file_once(monkeypatch):
    uploads = [save_upload(npz(t_ns=T, h=H + noise(130, viewer, -50))) for viewer in range(30)]
    reads, imports = counted(monkeypatch, "read_contents"), counted(monkeypatch, "channel_of")
    with ThreadPoolExecutor(6) as threads:
        for snr_db in (10, 11, 12):
            moves = [
                threads.submit(remarks, channel_file=upload, snr_db=snr_db, receivers="mmse")
                for upload in uploads
            ]
            assert all("1 response" in move.result()[0].text for move in moves)
    assert len(reads) == len(imports) == 30


def test_a_kept_channel_is_counted_by_its_bytes_and_holds_no_more_than_that():
    content = npy(np.tile(np.pad(H, (0, 2000)), (40, 1)))
    cache = store._imported.cache
    cache.clear()
    remarks(channel_file=save_upload(content), channel_file_spacing_ns=0.125, channel_file_columns="rows")
    (channel,) = cache.values()
    assert channel.responses.taps.nbytes < len(pickle.dumps(channel)) < cache.currsize < 1.1 * len(content)
