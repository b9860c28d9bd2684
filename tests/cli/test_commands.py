import csv
import io
import socket

import pytest

import dsuwb
from dsuwb.cli import main
from tests.support import ROOT

SMALL = ["--set", "runs=2", "--set", "symbols=40", "--set", "receivers=jio_rls"]


def test_the_table_goes_to_standard_output_and_progress_to_standard_error(capsys):
    assert main(["run", "convergence", "--preset", "tuned", *SMALL, "--set", "draw=2"]) == 0
    out, err = capsys.readouterr()
    rows = list(csv.DictReader(io.StringIO(out)))
    assert list(rows[0]) == ["series", "metric", "x", "value", "low", "high", "runs"]
    assert {(row["series"], row["runs"]) for row in rows if row["metric"] != "ber_run"} == {("jio_rls", "2")}
    assert [(row["x"], row["runs"]) for row in rows if row["metric"] == "ber_run"] == [("1", "1"), ("2", "1")]
    assert {"sinr_db", "output_sinr_db", "ber", "ber_predicted", "diverged_runs"} <= {
        row["metric"] for row in rows
    }
    assert "2 of 2 runs" in err
    assert "no effect on this result: draw" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run convergence --set rank=60", "rank takes a whole number from 1 to M = 59, not 60"),
        ("run convergence --set users=0", "users takes a whole number from 1 to 64"),
        ("run convergence --set snr_db=nan", "snr_db takes a number from -20 to 60 dB"),
        ("run convergence --set v=", "v takes a number from 0.05 to 5, not an empty value"),
        ("run convergence --set colour=red", "no setting 'colour'"),
        ("run convergence --set users", "--set takes NAME=VALUE"),
        ("run convergence --set receivers=best", "one or more of rake, full_nsg"),
        ("run convergence --preset best", "preset takes one of paper, "),
        ("run convergence --set symbols=50000 --set delay_spread_ns=50", "symbols takes at most 20606"),
        ("run convergence --set channel_file=missing.csv", "'missing.csv' cannot be read"),
        ("run convergence --settings missing.json", "'missing.json' cannot be read"),
        ("run convergence --settings http://localhost/?users=x", "users takes"),
        ("run convergence --out result.xlsx", "ends in .csv, .json or .mat"),
        ("run convergence --out nowhere/result.csv", "--out takes a file that can be written"),
        ("run convergence --plugin missing.py", "plugin missing.py did not load"),
        ("run users --set points=2.5", "points: users takes a whole number"),
        ("run snr --set settle_symbols=1495", "settle_symbols takes a whole number from 0 to 1490"),
        ("run rank --set jio_rls_auto.rank_min=9", "from 1 to rank_max = 8"),
        ("run sweep --set sweep.y=jio_rls.v", "sweep.y takes another setting"),
        ("run everything", "one of convergence, rank"),
        ("serve --port 70000", "--port takes"),
        ("", "required: command"),
    ],
)
def test_bad_input_gives_one_line_and_status_2(arguments, message, capsys):
    assert main(arguments.split()) == 2
    out, err = capsys.readouterr()
    assert (out, len(err.splitlines())) == ("", 1)
    assert message in err


def test_a_bad_environment_variable_and_a_taken_port_are_named(capsys, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--port", str(taken.getsockname()[1])]) == 2
    assert "Cannot listen on 127.0.0.1" in capsys.readouterr().err
    monkeypatch.setenv("DSUWB_WORKERS", "many")
    assert main(["run", "complexity"]) == 2
    assert "DSUWB_WORKERS takes a whole number" in capsys.readouterr().err


def test_claims_prints_its_verdicts(capsys):
    assert main(["claims", "--set", "runs=1", "--set", "claims.readings=default"]) == 0
    (line,) = (line for line in capsys.readouterr().out.splitlines() if "JIO-RLS at D = 3 costs less" in line)
    assert line.endswith("| holds (1.42×) |")


def test_no_other_name_of_an_input_is_overwritten(tmp_path, capsys):
    code, other_name = tmp_path / "code.csv", tmp_path / "bits.csv"
    code.write_text("1,-1,1,1,-1,-1,1,-1")
    other_name.hardlink_to(code)
    assert main(["receive", "any.cf32", "--code", str(code), "--out", str(other_name)]) == 2
    assert "would overwrite" in capsys.readouterr().err


def test_the_version_is_the_same_everywhere(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"dsuwb {dsuwb.__version__}\n"
    assert f"\nversion: {dsuwb.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
