"""One user's channel in one draw, the mean over many draws, and the signature that results."""

from dataclasses import replace

import numpy as np

from ..core.settings import SettingError
from ..link.channel_models import Rays
from ..link.pulse import CHIP_NS, TAP_NS, TAPS_PER_CHIP, root_raised_cosine, sampled_pulse
from ..link.scenario import Scenario, model_rays
from ..link.signal import signature_of
from ..planning.cases import case_of, on_the_papers_link
from ..planning.catalogue import Settings
from ..planning.options import ESTIMATOR_HOSTS
from ..planning.plan import Design, Experiment
from ..planning.reporting.axes import Axis
from ..planning.reporting.report import Chart, Curve, CurveStyle, Entry, Report, Table, fixed
from ..simulation.analysis.tally import Tally
from ..simulation.case import Case
from ..simulation.probes.delay_profile import PROFILE_BIN_TAPS, DelayProfile, uncut_channel, uncut_statistics
from ..simulation.probes.single_run import FinalEstimate
from ..simulation.task import Tallies, Task
from .estimation import blind

_LONG_MODELS = ("cm5", "cm6", "3a_cm4")
_CLUSTERS_IN_A_LEGEND = 12
_CLUSTERS_NAMED_IF_MORE = 5
_SPECTRUM_POINTS = 2048
_TRUTH = CurveStyle("True", "alone")
_STATISTICS = {
    "mean_excess_delay_ns": ("Mean excess delay (ns)", 1),
    "rms_delay_spread_ns": ("RMS delay spread (ns)", 1),
    "paths_within_10_db": ("Paths within 10 dB of the strongest", 1),
    "paths_for_85_percent": ("Fewest paths that hold 85% of the energy", 1),
    "energy_before_cut": ("Share of the energy before the cut", 2),
}


def _decibels(powers: np.ndarray) -> np.ndarray:
    return 10 * np.log10(np.maximum(powers, 1e-30))


def _shown_ns(scenario: Scenario) -> int:
    return 240 if scenario.measured is None and scenario.channel in _LONG_MODELS else 100


def _delay_axis(scenario: Scenario) -> Axis:
    return Axis("Delay after the first arrival (ns)", span=(-2, _shown_ns(scenario)))


def _lead_ns(scenario: Scenario, run: int) -> float:
    """How far the first tap lies ahead of the first arrival."""
    is_measured = scenario.measured_index(run, scenario.desired) is not None
    return scenario.measured.lead_taps * TAP_NS if scenario.measured and is_measured else 0


def _cluster_curves(rays: Rays) -> list[Curve]:
    """Where a legend of all clusters would crowd out the chart, the later ones share a curve."""
    count = rays.clusters.max() + 1
    named = count if count <= _CLUSTERS_IN_A_LEGEND else _CLUSTERS_NAMED_IF_MORE
    groups = [
        (f"cluster_{index + 1}", CurveStyle(f"Cluster {index + 1}", index), rays.clusters == index)
        for index in range(named)
    ]
    if named < count:
        groups.append(
            ("later_clusters", CurveStyle(f"{count - named} more", "faint"), rays.clusters >= named)
        )
    return [
        Curve(name, "ray_amplitude", style, rays.delays_ns[own], np.abs(rays.gains[own]), mode="stems")
        for name, style, own in groups
    ]


def _response_charts(scenario: Scenario, run: int, response: np.ndarray) -> list[Chart]:
    kept, lead, delay_axis = response[: scenario.taps], _lead_ns(scenario, run), _delay_axis(scenario)
    cut = (
        scenario.delay_spread_ns - lead,
        f"cut off: {max(0, 1 - np.vdot(kept, kept).real):.0%} of the energy",
    )
    charts = []
    if scenario.measured_index(run, scenario.desired) is None:
        clusters = _cluster_curves(model_rays(scenario.channel, scenario.seed, run, scenario.desired))
        charts.append(Chart("rays", "Rays", delay_axis, Axis("Amplitude"), clusters, cut=(cut[0], "cut off")))

    delays = np.arange(round(_shown_ns(scenario) / TAP_NS)) * TAP_NS - lead
    parts = (("kept", 0, slice(scenario.taps)), ("dropped", "bound", slice(scenario.taps, len(delays))))
    taps = [
        Curve(
            name,
            "tap_amplitude",
            CurveStyle(name.capitalize(), colour, "plain"),
            delays[part],
            np.abs(response[part]),
        )
        for name, colour, part in parts
    ]
    charts.append(Chart("taps", f"Taps, {TAP_NS} ns apart", delay_axis, Axis("Amplitude |h|"), taps, cut=cut))

    frequencies = 6 + np.fft.fftshift(np.fft.fftfreq(_SPECTRUM_POINTS, TAP_NS))
    spectra = [
        Curve(
            name,
            "frequency_response_db",
            style,
            frequencies,
            _decibels(np.abs(np.fft.fftshift(np.fft.fft(part, _SPECTRUM_POINTS))) ** 2),
        )
        for name, style, part in (
            ("uncut", CurveStyle("Whole response", "faint", "thin"), response),
            ("kept", CurveStyle("After the cut", 0, "thin"), kept),
        )
    ]
    return [
        *charts,
        Chart(
            "spectrum",
            "Frequency response",
            Axis("Frequency (GHz)"),
            Axis("Gain (dB)", span=(-40, 20)),
            spectra,
        ),
    ]


def _profile_chart(scenario: Scenario, tally: Tally) -> Chart:
    curves, shown, lead = [], _shown_ns(scenario), _lead_ns(scenario, 0)
    if tally.runs:
        value, low, high = (part[:shown] for part in tally.decibel_interval("profile"))
        delays = (np.arange(shown) + 0.5) * PROFILE_BIN_TAPS * TAP_NS - lead
        curves = [
            Curve(
                "mean",
                "delay_profile_db",
                CurveStyle("Mean over draws", 0),
                delays,
                value,
                low,
                high,
                tally.runs,
            )
        ]
    y_axis = Axis("Energy in each ns (dB)", floor=-60)
    return Chart(
        "profile",
        "Mean power delay profile",
        _delay_axis(scenario),
        y_axis,
        curves,
        cut=(scenario.delay_spread_ns - lead, "cut off"),
    )


def _transmitter_charts(code: np.ndarray) -> list[Chart]:
    chips, pulse = np.linspace(-2, 2, 161), sampled_pulse()
    shape = root_raised_cosine(chips)
    pulses = [
        Curve(
            "pulse",
            "amplitude",
            CurveStyle("Root-raised cosine", "faint"),
            chips * CHIP_NS,
            shape * pulse.max() / shape.max(),
        ),
        Curve(
            "pulse_samples",
            "amplitude",
            CurveStyle("The three samples used", 0),
            np.arange(-1, 2) * CHIP_NS / TAPS_PER_CHIP,
            pulse,
            mode="stems",
        ),
    ]
    chips_curve = Curve("code", "amplitude", CurveStyle("Code", 0), np.arange(len(code)), code, mode="steps")
    return [
        Chart("pulse", "Pulse", Axis("Time (ns)"), Axis("Amplitude"), pulses),
        Chart("code", "Spreading code", Axis("Chip"), Axis("Amplitude"), [chips_curve]),
    ]


def _signature_charts(signature: np.ndarray, tally: Tally) -> list[Chart]:
    shown = [("signature", _TRUTH, signature)]
    if tally.runs:
        estimate = tally.mean("estimate") @ [1, 1j]
        style = CurveStyle(f"Blind estimate, error {float(tally.mean('signature_error')):.2g}", "jio")
        shown.append(("estimate", style, estimate / np.linalg.norm(estimate)))
    samples = np.arange(len(signature))
    return [
        Chart(
            f"signature-{name}",
            f"Signature p, {name} part",
            Axis("Sample of the window"),
            Axis("Amplitude"),
            [Curve(series, name, style, samples, part(values)) for series, style, values in shown],
        )
        for name, part in (("real", np.real), ("imaginary", np.imag))
    ]


def _statistics(this_draw: dict[str, float], tally: Tally, measured: bool) -> tuple[Table, list[Curve]]:
    rows: list[list[Entry | str]] = []
    curves = []
    for name, (label, decimals) in _STATISTICS.items():
        curves.append(Curve.point("draw", name, 0, [this_draw[name]]))
        rows.append([label, fixed(this_draw[name], 0 if name.startswith("paths") else decimals), "", ""])
        if tally.runs > 1:
            curves.append(Curve.point("mean", name, 0, tally.interval(name), tally.runs))
            mean = Entry(
                fixed(float(tally.mean(name)), decimals),
                f"± {fixed(float(tally.half_width(name)), decimals)}",
            )
            rows[-1][2:] = mean, fixed(float(tally.deviation(name)), decimals)
    caption = (
        "Of the uncut response, with each tap as a path."
        if measured
        else "Of the uncut rays, before they are band-limited."
    )
    return Table(
        "delays",
        "Delay statistics",
        ("Statistic", "This draw", f"Mean of {tally.runs} draws", "Standard deviation"),
        rows,
        caption,
    ), curves


def _finding(cut_ns: float, this_draw: dict[str, float], tally: Tally) -> str:
    finding = (
        f"This draw has an RMS delay spread of {fixed(this_draw['rms_delay_spread_ns'])} ns, "
        f"and the cut at {cut_ns:g} ns keeps {this_draw['energy_before_cut']:.0%} of its energy"
    )
    if tally.runs < 2:
        return f"{finding}."
    return f"{finding}; {tally.runs:,} draws average {float(tally.mean('energy_before_cut')):.0%}."


def _design(settings: Settings) -> Design:
    user, run = settings["user"], settings["draw"] - 1
    if user > settings["users"]:
        raise SettingError(
            f"user takes a whole number from 1 to K = {settings['users']}, not {user}.", "user"
        )
    case = case_of(
        blind(on_the_papers_link(settings)), ESTIMATOR_HOSTS[settings["channel_estimator"]], FinalEstimate()
    )
    scenario = replace(case.scenario, desired=user - 1)
    estimate = Task(replace(case, scenario=scenario), range(run, run + 1))
    # The profile depends on the channel alone, so the rest is fixed to keep it out of the cache key.
    channel_alone = replace(
        scenario,
        users=1,
        snr_db=0.0,
        sir_db=None,
        near_far_db=0.0,
        spreading_gain=32,
        symbols=20,
        codes="random",
    )
    profile = Task(Case(channel_alone, DelayProfile()), range(settings["runs"]))

    def report(tallies: Tallies) -> Report:
        response, delays, powers = uncut_channel(scenario, run)
        code = scenario.code(run, scenario.desired)
        signature = signature_of(code, scenario.response(run, scenario.desired))
        charts = [
            *_response_charts(scenario, run, response),
            _profile_chart(scenario, tallies[profile.key]),
            *_signature_charts(signature, tallies[estimate.key]),
            *_transmitter_charts(code),
        ]
        this_draw = uncut_statistics(scenario, delays, powers)
        table, curves = _statistics(
            this_draw, tallies[profile.key], scenario.measured_index(run, scenario.desired) is not None
        )
        finding = _finding(scenario.delay_spread_ns, this_draw, tallies[profile.key])
        return Report(charts, [table], curves, finding=finding)

    return Design([estimate, profile], report)


CHANNEL = Experiment("channel", _design)
