"""What was understood of a channel file, in words."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .importer import ImportedChannel

_NOTABLE_LOSS = 0.01
"""The least share of the energy that does not print as 0%."""


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _range(values: Sequence[float], form: str) -> str:
    low, high = (format(value, form).replace("-", "−") for value in (min(values), max(values)))
    return low if low == high else f"{low} to {high}"


def _contents(channel: ImportedChannel) -> str:
    samples, count = channel.samples, len(channel.records)
    lengths, responses = _range(samples.lengths, ","), _counted(count, "response")
    if samples.kind == "paths":
        paths = "1 path" if lengths == "1" else f"{lengths} paths"
        return f"A list of paths: {responses} of {paths}, read as {samples.reading}."
    if samples.kind == "sweep":
        low, high = samples.band_ghz
        step_mhz = 1000 * (high - low) / (samples.lengths[0] - 1)
        return (
            f"A frequency sweep: {responses} of {lengths} points from {low:g} to {high:g} GHz, "
            f"{step_mhz:.4g} MHz apart, read as {samples.reading}. Transformed under a Hann window, "
            f"it resolves {2 / (high - low):.2g} ns and repeats after {1000 / step_mhz:.4g} ns."
        )
    kind = "A power delay profile" if samples.kind == "profile" else "A sampled impulse response"
    spacing = f"{samples.spacing_ns:.5g} ns apart"
    return f"{kind}: {responses} of {lengths} samples, {spacing}, read as {samples.reading}."


def _first_path(channel: ImportedChannel) -> str:
    records, samples = channel.records, channel.samples
    if samples.kind in ("paths", "sweep"):
        return f"The first path is at {_range([round(record.first_ns, 1) for record in records], 'g')} ns."
    time = f" ({records[0].first_ns:.6g} ns)" if samples.start_ns is not None and len(records) == 1 else ""
    sample = _range([record.first for record in records], "d")
    return f"The first path is at sample {sample}{time}, counting from 0."


def _peak(channel: ImportedChannel) -> str:
    if channel.samples.kind == "paths":
        return "A list has no noise."
    if ratios := [-20 * math.log10(record.noise) for record in channel.records if record.noise]:
        return f"The peak is {_range(ratios, '.0f')} dB over the noise."
    return "It shows no noise to measure the peak against."


def _notes(channel: ImportedChannel) -> list[str]:
    samples, records = channel.samples, channel.records

    def which(count: int) -> str:
        return "" if len(records) == 1 else f" in {_counted(count, 'response')}"

    notes = []
    if samples.lacks_phases:
        notes.append("The file has no phases, so they are made up at random.")
    if noisy := len(samples.lengths) - len(records):
        notes.append(f"Left out as noise alone: {_counted(noisy, 'response')}.")
    if spikes := [record.spike for record in records if record.spike is not None]:
        place = f" at sample {spikes[0]}" if len(records) == 1 and samples.kind != "sweep" else ""
        notes.append(f"A lone spike{place}{which(len(spikes))} is taken for noise.")
    if wrapped := sum(record.wraps for record in records):
        notes.append(f"The paths wrap round the end of the record{which(wrapped)}.")
    if samples.kind == "paths" and (early := sum(record.first for record in records)):
        notes.append(f"Left out as over 20 dB below the strongest: {_counted(early, 'earlier path')}.")
    if (lost := max(record.lost for record in records)) >= _NOTABLE_LOSS:
        notes.append(f"Paths after 240 ns are left out, with up to {lost:.0%} of the energy.")
    return [*notes, *samples.notes]


class Doubt(NamedTuple):
    text: str
    is_about_direction: bool = False


def doubts_about(channel: ImportedChannel) -> Iterator[Doubt]:
    """Why the responses may not be the channel that the user means."""
    records = channel.records

    def subject(count: int) -> str:
        if len(records) == 1:
            return "The response looks"
        return f"{count} of the {len(records)} responses {'looks' if count == 1 else 'look'}"

    for guess in channel.guesses:
        yield Doubt(f"The channel file may be misread: {guess}")
    # One response in a set may build up by chance, but a wrong sign turns them all.
    if 2 * (count := sum(record.looks_reversed for record in records)) > len(records):
        cause = ", as when a sweep's phases have the opposite sign" if channel.samples.kind == "sweep" else ""
        yield Doubt(
            f"{subject(count)} reversed in time: the power builds up instead of decaying{cause}. "
            "Set channel_file_direction to reversed, or to forward if that is right.",
            is_about_direction=True,
        )
    if count := sum(record.looks_like_noise for record in records):
        yield Doubt(
            f"{subject(count)} mostly like noise, which would be simulated as paths. "
            "Unless these are dense taps, cut the record after its last path, or average several."
        )


def understood(channel: ImportedChannel) -> str:
    whose = (
        "It is our user's channel; the others keep the model."
        if len(channel.records) == 1
        else "Every user draws one."
    )
    return " ".join([_contents(channel), _first_path(channel), _peak(channel), *_notes(channel), whose])
