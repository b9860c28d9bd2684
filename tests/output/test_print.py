"""Figures for print: their real sizes, their legends, and the ways to them."""

import io
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.image import imread

import dsuwb
from dsuwb.cli import main
from dsuwb.output.files.documents import read_upload
from dsuwb.output.print import FigureOptions, Scene, figure_bytes
from dsuwb.output.print.sheet import drawn
from dsuwb.output.screen import Pinned
from dsuwb.planning.reporting.axes import BER_AXES, Axis
from dsuwb.planning.reporting.curves import style_of
from dsuwb.planning.reporting.report import Chart, Curve, CurveStyle, Heat
from dsuwb.receivers import REGISTRY
from tests.support import FIXTURES

X = np.array([0.0, 5, 10, 15])
SMALL = "runs=2&symbols=60&receivers=jio_rls,mmse"
PINNED = f"convergence?format=1&{SMALL}&users=12&pin=" + SMALL.replace("=", "%3D").replace("&", "%26")


def curve(series, value, **fields):
    style = style_of(series) if series in REGISTRY else CurveStyle(series, 0)
    return Curve(series, "ber", style, X, np.array(value, float), runs=200, resolution=1e-6, **fields)


def chart(*curves, **fields):
    return Chart("ber", "Bit error rate", Axis("SNR (dB)"), BER_AXES["mean"], curves, **fields)


def crowded():
    curves = [curve(name, np.array([0.3, 0.1, 0.01, 0]) / turn) for turn, name in enumerate(REGISTRY, 1)]
    curves[1] = replace(curves[1], effective_runs=2.0)
    pinned = chart(*(replace(own, value=own.value / 2) for own in curves))
    label = "K = 7, " + "JIO-RLS: μ_w = 0.005, " * 6 + "x" * 90
    return Scene(chart(*curves, level=1e-3), [Pinned(0, label, pinned), Pinned(1, "K = 3", pinned)], "K = 12")


def heat_map():
    axis = Axis("Rank D", ticks=tuple(X), evenly=True)
    rows = [curve("a", [0.1, 0.01, 0, 0])] * 4
    return Scene(Chart("sweep", "BER", axis, axis, rows, Heat(X, BER_AXES["mean"], True), best=[(10, 5)]))


def runs():
    rows = [curve(name, [0.1, 0, 1e-3, 0]) for name in REGISTRY]
    axis = Axis("BER", log=True, span=(1e-4, 1))
    return Scene(Chart("runs", "Every run", axis, Axis(""), rows, level=0.01, of_runs=True))


def svg_text(content):
    texts = ElementTree.fromstring(content).iter("{http://www.w3.org/2000/svg}text")
    return [re.sub(r"\s*\n\s*", "", "".join(text.itertext())) for text in texts]


@pytest.mark.parametrize(
    ("scene", "width", "size"),
    [(crowded, "column", 8), (crowded, "column", 14), (heat_map, "slide", 24), (runs, 60, 8)],
)
def test_nothing_is_cut_off_and_the_legend_covers_nothing(scene, width, size):
    with drawn(scene(), FigureOptions.of(width, size, title=True)) as figure:
        parts = [part.get_tightbbox() for part in (*figure.axes, *figure.legends)]
        for index, part in enumerate(parts):
            assert all(figure.bbox.padded(1).contains(*corner) for corner in part.corners())
            assert not any(part.overlaps(other) for other in parts[:index])
        assert figure.axes[0].bbox.width > 0.35 * figure.bbox.width


def test_the_legend_names_every_curve_pin_and_mark():
    texts = svg_text(figure_bytes(crowded(), FigureOptions(), "svg"))
    labels = {series.label for series in REGISTRY.values()} - {"Full-rank NSG"}
    assert {*labels, "Full-rank NSG †", "Bold: K = 12", "The mean rests on a few bad runs"} <= set(texts)
    for words in ("K = 3", "No errors counted", "Target, 1.0 × 10⁻³", "x" * 90):
        assert words in "".join(texts)


def test_in_greyscale_no_two_curves_look_alike_and_nothing_has_colour():
    options = FigureOptions.of(greyscale=True)
    with drawn(crowded(), options) as figure:
        curves = [line for line in figure.axes[0].lines if len(line.get_xdata()) == len(X)]
        looks = {
            (own.get_marker(), own.get_fillstyle(), own.get_markerfacecolor() == "white") for own in curves
        }
        assert len(looks) == len(curves) == 3 * len(REGISTRY)
        assert np.array_equal(curves[0].get_ydata(), [0.3, 0.1, 0.01, np.nan], equal_nan=True)
    for scene in (crowded(), heat_map()):
        pixels = imread(io.BytesIO(figure_bytes(scene, options, "png", 300)))
        assert np.ptp(pixels[..., :3], axis=-1).max() == 0
        assert pixels[0, 0].tolist() == [1, 1, 1, 1]


def test_width_and_type_size_are_real():
    scene, options = Scene(chart(curve("mmse", [0.1, 0.01, 1e-3, 1e-4]))), FigureOptions.of("127mm", "9,5")
    pdf, svg, png = (figure_bytes(scene, options, kind) for kind in ("pdf", "svg", "png"))
    assert float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == pytest.approx(5 * 72)
    assert b"/Type3" not in pdf
    assert ElementTree.fromstring(svg).get("width") == "360pt"
    assert re.search(rb"9\.5px[^>]*>MMSE bound<", svg)
    assert int.from_bytes(png[16:20]) == 5 * 600


def test_a_users_text_stays_text():
    labels = [r"$\frac{1}$ \$", "_mine", "a_b $x^2$", "<b>&"]
    scene = Scene(chart(*(curve(label, [0.1] * 4) for label in labels)))
    assert set(labels) <= set(svg_text(figure_bytes(scene, FigureOptions(), "svg")))


def test_threads_and_the_callers_style_change_no_figure():
    def draw(size):
        return figure_bytes(Scene(chart(curve("mmse", [0.1] * 4))), FigureOptions(type_size=size), "svg")

    alone = [draw(7), draw(12)]
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30}), ThreadPoolExecutor(2) as pool:
        assert list(pool.map(draw, [7, 12])) == alone
        assert matplotlib.rcParams["font.size"] == 30


def test_the_command_line_and_python_make_the_same_figure_and_caption(tmp_path, capfd):
    options = ["--chart", "sinr", "--width", "double", "--type-size", "9", "--hide", "mmse"]
    assert main(["run", "convergence", "--settings", PINNED, *options, "--out", str(tmp_path / "a.svg")]) == 0
    result = dsuwb.run("convergence", PINNED)
    result.save(tmp_path / "b.svg", "sinr", width="double", type_size=9, hide=["mmse"])
    assert (content := (tmp_path / "a.svg").read_bytes()) == (tmp_path / "b.svg").read_bytes()
    assert {"JIO-RLS", "Bold: K = 12", "Thin: K = 7"} <= set(svg_text(content))
    assert "MMSE bound" not in svg_text(content)
    assert (caption := capfd.readouterr().out.strip()) == result.caption("sinr", hide="mmse")
    for fact in ("CM2", "K = 12 users", "SNR = 20 dB", "60 symbols", "for K = 7", "2 runs, seed 1"):
        assert fact in caption


def test_a_caption_states_no_value_for_what_is_swept():
    caption = dsuwb.run("snr", runs=1, symbols=60, receivers=["mmse"], points=[3, 6], near_far_db=4).caption()
    assert "SNR =" not in caption
    assert "near-far = 4 dB" in caption


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run complexity --width wide --out f.pdf", "The width is column, double, slide, or 50 to 500 mm"),
        ("run complexity --type-size nan --out f.pdf", "The type size is 5 to 36 pt"),
        ("run complexity --type-size 20 --out f.pdf", "Take 14 pt at most"),
        ("run complexity --chart ber --out f.pdf", "figures are ['multiplications-spread'"),
        ("run complexity --hide best --out f.pdf", "but not 'best'"),
        ("run complexity --chart additions --out f.csv", "--chart is for a figure"),
        ("run complexity --settings complexity?pin=rank%3Dx --out f.pdf", "In pin 1: rank takes"),
        ("claims --out f.pdf", "The claims have no chart"),
    ],
)
def test_bad_options_are_named_and_write_nothing(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(arguments.split()) == 2
    assert message in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("kind", ["csv", "json", "mat"])
def test_pins_are_saved_and_come_back(kind, tmp_path):
    result, path = dsuwb.run("convergence", PINNED), tmp_path / f"result.{kind}"
    alone = dsuwb.run("convergence", f"convergence?{SMALL}")
    result.save(path, pins=True)
    loaded = dsuwb.load_result(path)
    np.testing.assert_equal([loaded.rows, *(pin.rows for pin in loaded.pins)], [result.rows, alone.rows])
    if kind != "csv":
        assert loaded.pins[0].settings == alone.settings
        assert "for users = 7" in loaded.caption()
        dsuwb.run("convergence", path).save(again := tmp_path / "again.csv")
        np.testing.assert_equal(dsuwb.load_result(again).pins[0].rows, alone.rows)


def test_a_links_pins_enter_a_table_only_on_request(capfd):
    for flags, has_pins in ([], False), (["--pins"], True):
        assert main(["run", "convergence", "--settings", PINNED, *flags]) == 0
        table = capfd.readouterr().out
        assert table.startswith("series,metric,x,value,low,high,runs\n")
        assert ("\njio_rls/pin=1,sinr_db," in table) == has_pins


def test_the_page_opens_a_released_mat_export_and_refuses_a_damaged_one():
    path = FIXTURES / "format1" / "result.mat"
    content = path.read_bytes()
    assert read_upload(content).settings == dsuwb.load_result(path).settings
    for damaged in (content[:100], content[:260], content[:150] + b"\xff" * 40 + content[190:]):
        with pytest.raises(dsuwb.SettingError, match="not a result that dsuwb has exported"):
            read_upload(damaged)


def test_one_very_bad_cell_does_not_flatten_a_heat_maps_colours():
    def colour_range(*rows):
        axis = Axis("x", ticks=tuple(X), evenly=True)
        curves = [curve(f"row{index}", row) for index, row in enumerate(rows)]
        scene = Scene(Chart("sweep", "SINR", axis, axis, curves, Heat(X[:2], Axis("SINR (dB)"), False)))
        with drawn(scene, FigureOptions()) as figure:
            return figure.axes[0].collections[0].get_clim()

    assert colour_range([-40, 7, 8, 8], [8, 8, 9, 9]) == (6, 9)
    assert colour_range([0, 4, 8, 12], [16, 20, 24, 28]) == (0, 28)
