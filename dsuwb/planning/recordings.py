"""From settings to the reception of a recording, and to a run that is to be saved as one."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from ..core.settings import Values
from ..importers.recordings.answers import RecordingAnswers
from ..importers.recordings.recording import Recording, open_recording
from ..importers.recordings.sigmf_writer import SimulatedRun
from ..link.pulse import TAP_NS
from ..link.scenario import Scenario
from ..receivers import REGISTRY, Receiver
from ..receivers.streams.passes import LONGEST_WHOLE_CODE
from ..receivers.streams.stream import Tuning
from ..simulation.case import Case
from ..simulation.probes.recording import Received, RunSamples
from ..simulation.receiver_setup import ReceiverSetup
from ..simulation.task import Tallies, Task
from .cases import estimation_of, own_settings, scenario_of
from .catalogue import Settings, as_text
from .plan import Design, Experiment, Plan
from .reporting.report import Remark, Report

# Rough costs, which only size batches and cap jobs. An entry is one of a receiver's M × M, for one symbol.
_SEARCH_SECONDS_PER_CHIP = 1e-6
_RECEIVER_SECONDS_PER_ENTRY = 1e-8


@dataclass(frozen=True)
class ReceivedCase(Case):
    """The case that receives a recording. For a file, its scenario gives only the sizes."""

    probe: Received

    @cached_property
    def seconds(self) -> float:
        chips, window = self.scenario.spreading_gain, self.scenario.window
        entries = max(window if chips <= LONGEST_WHOLE_CODE else window - chips, 32) ** 2
        search = max(chips, 64) * _SEARCH_SECONDS_PER_CHIP
        return self.scenario.symbols * (
            search + entries * _RECEIVER_SECONDS_PER_ENTRY * len(self.probe.setups)
        )


def chosen_recording(setting: Callable[[str], Any]) -> Recording:
    """The recording that ``recording.file`` names. ``setting`` gives the value of a setting by its name."""
    return open_recording(
        RecordingAnswers(**{own.name: setting(f"recording.{own.name}") for own in fields(RecordingAnswers)})
    )


def _sizes_of(recording: Recording) -> Scenario:
    return Scenario(
        users=1,
        snr_db=0.0,
        sir_db=None,
        near_far_db=0.0,
        channel="awgn",
        delay_spread_ns=recording.taps * TAP_NS,
        spreading_gain=len(recording.code),
        symbols=recording.symbols,
        seed=0,
    )


def _setups(settings: Settings, window: int) -> Iterator[ReceiverSetup]:
    blind = settings.varied({"signature": "blind", "sync": "blind"})
    for name in settings["recording.receivers"]:
        receiver = REGISTRY[name]
        assert isinstance(receiver, Receiver)
        own, estimation = own_settings(settings, name, window), estimation_of(blind, receiver)
        yield ReceiverSetup(
            series=name, settings=tuple(own.items()), estimation=estimation, version=receiver.version
        )


def _drawn_run(settings: Settings) -> range:
    return range(settings["draw"] - 1, settings["draw"])


def reception_task(settings: Settings) -> Task:
    """The task that receives the chosen file, or else a simulated run."""
    if settings["recording.file"] is None:
        scenario = scenario_of(settings)
        probe = Received(
            tuple(_setups(settings, scenario.window)),
            tuning=Tuning(carrier_range=settings["recording.carrier_range"]),
        )
        return Task(ReceivedCase(scenario, probe), _drawn_run(settings))
    recording = chosen_recording(settings.__getitem__)
    sizes, per_chip = _sizes_of(recording), recording.samples_per_chip
    filter = settings["recording.filter"] if per_chip > 1 else "none"
    tuning = Tuning(per_chip, filter, recording.centre, settings["recording.carrier_range"])
    return Task(
        ReceivedCase(sizes, Received(tuple(_setups(settings, sizes.window)), recording, tuning)), range(1)
    )


def recording_remarks(plan: Plan) -> Iterator[Remark]:
    for task in plan.tasks[:1]:
        if isinstance(probe := task.case.probe, Received) and probe.recording:
            yield Remark(probe.recording.understood)


def saving_plan(experiment: Experiment, overrides: Values) -> Plan:
    """A plan that draws one run of the link that the experiment would have with these settings."""

    def design(settings: Settings) -> Design:
        task = Task(Case(scenario_of(settings), RunSamples()), _drawn_run(settings))
        return Design([task], lambda _: Report())

    return Experiment(experiment.name, design, experiment.scenario).plan(overrides)


def saved_run(plan: Plan, tallies: Tallies) -> SimulatedRun:
    """The run that a finished :func:`saving_plan` has drawn."""
    (task,) = plan.tasks
    tally, scenario = tallies[task.key], task.case.scenario
    return SimulatedRun(
        samples=tally.mean("samples").view(complex),
        code=tally.mean("code"),
        bits=tally.mean("bits"),
        start=int(tally.mean("start")),
        echo_chips=scenario.window - scenario.spreading_gain,
        is_differential=scenario.blind,
        settings=as_text({name: value for name, value in plan.settings.in_use().items() if name != "preset"}),
    )
