"""A caption that states what a figure shows, in which scenario, and from how many runs."""

import re
from collections.abc import Iterator, Sequence
from pathlib import PurePath

import numpy as np

from ...core.settings import Choice, Value
from ...planning.catalogue import Settings, catalogue
from ...planning.differences import differing_values, spelt
from ...planning.reporting.report import Chart
from ..screen.annotations import thin_means
from ..screen.scenes import Scene

_ALWAYS_STATED = ("users", "snr_db", "spreading_gain", "delay_spread_ns", "signature", "symbols")
_NOT_LISTED = {
    *("channel", "channel_file", "receivers", "points", "ber_view", "runs", "seed", "preset"),
    *("recording.file", "recording.data", "recording.code", "recording.receivers"),
}
"""Settings left out of the scenario's list, since the caption words them apart or the figure shows them."""


def _in_a_sentence(title: str) -> str:
    """The title without its first capital, unless it begins with an abbreviation or a symbol."""
    word = title.split(" ")[0]
    return title[0].lower() + title[1:] if len(word) > 2 and word[1:].islower() and "_" not in word else title


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", text.lower().replace("bit error rate", "ber")))


def _subject(chart: Chart) -> str:
    x, y = _in_a_sentence(chart.x.title), _in_a_sentence(chart.y.title)
    if chart.of_runs:
        return f"{chart.title}: {x}"
    if " against " in chart.title:
        return chart.title
    shown = (
        f"{_in_a_sentence(chart.heat.scale.title)} against {x} and {y}" if chart.heat else f"{y} against {x}"
    )
    # Most titles only repeat the axes; others name a channel, a receiver or a draw.
    title = chart.title.removesuffix(f": {chart.heat.scale.title}") if chart.heat else chart.title
    adds_nothing = not chart.heat and _words(title) <= _words(shown)
    return shown[0].upper() + shown[1:] if adds_nothing else f"{title}: {shown}"


def _phrase(name: str, values: list[Value]) -> str:
    setting, value = catalogue()[name], values[0]
    if name == "users":
        return "K = 1 user" if value == 1 else f"K = {value} users"
    if name == "symbols":
        return f"{value} symbols a run"
    if name == "signature":
        return f"{value} signature"
    if isinstance(setting, Choice) and len(set(values)) == 1:
        label = setting.labels().get(str(value), setting.text(value))
        return f"{spelt(name, values).partition(' = ')[0]} = {label}"
    return ("after the event " if name == "change.sir_db" else "") + _in_a_sentence(spelt(name, values))


def _varies_across(chart: Chart, name: str) -> bool:
    """Whether this chart varies the setting, along an axis or from curve to curve, so it has no one value."""
    setting = catalogue()[name]
    is_named = chart.x.title.startswith(setting.label) or f" by {setting.label.lower()}" in chart.title
    return name.startswith("sweep.") or (is_named and name != "symbols") or setting.title == chart.y.title


def _scenario(settings: Settings, chart: Chart) -> Iterator[str]:
    """Phrases for the settings that are always stated, and for all others that differ from the preset."""
    in_use = settings.in_use()
    if in_use.get("recording.file"):
        yield f"the recording {PurePath(str(in_use['recording.file'])).name}"
    elif in_use.get("channel_file"):
        yield f"the measured channel {PurePath(str(in_use['channel_file'])).name}"
    elif channel := str(in_use.get("channel", "")):
        yield (
            f"IEEE 802.15.4a channel {channel.upper()}" if channel.startswith("cm") else f"{channel} channel"
        )
    stated = {name: [in_use[name]] for name in _ALWAYS_STATED if name in in_use}
    stated |= differing_values(settings, Settings({"preset": settings.peek("preset")}))
    for name, values in stated.items():
        if name not in _NOT_LISTED and not _varies_across(chart, name):
            yield _phrase(name, values)


def _runs(charts: Sequence[Chart]) -> str:
    """The number of runs behind the curves, in words. It may be fewer than were asked for."""
    counts = [
        int(count)
        for chart in charts
        for curve in chart.curves
        for count in np.unique(len(curve.x) if chart.of_runs else curve.runs)
        if count
    ]
    if not counts:
        return ""
    fewest, most = min(counts), max(counts)
    if fewest < most:
        return f"{fewest} to {most} runs a point"
    return "1 run" if most == 1 else f"{most} runs"


def caption_of(scene: Scene, settings: Settings | None) -> str:
    chart, sentences = scene.chart, [_subject(scene.chart)]
    sample = [_runs([chart, *(pin.chart for pin in scene.pins)])]
    if settings:
        sentences.append("Scenario: " + ", ".join(_scenario(settings, chart)))
        source = f"dsuwb's {settings.peek('preset')} preset, after Li and de Lamare (arXiv:1305.2974)"
        sentences.append(f"Other settings are {source}")
        if settings.affects("seed"):
            sample.append(f"seed {settings.peek('seed')}")
    if scene.pins:
        sentences.append(f"Thin curves are for {'; '.join(pin.label for pin in scene.pins)}")
    for whose, own in (("The", chart), *((f"With {pin.label}, the", pin.chart) for pin in scene.pins)):
        if not own.heat and (thin := thin_means(own)):
            sentences.append(f"{whose} mean rests on a few bad runs for {', '.join(thin)}")
    details = ", ".join(filter(None, sample))
    sentences.append(f"Computed with dsuwb: {details}" if details else "Computed with dsuwb")
    return ". ".join(sentences) + "."
