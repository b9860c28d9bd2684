"""Steps 1 to 4: what the link does to a bit. Each frame is one run of the simulator, with a fixed filter."""

from collections.abc import Callable, Iterable

import numpy as np

from ...link.pulse import CHIP_NS, TAP_NS
from ...link.signal import Run, draw_run, outputs_of
from ...planning.cases import scenario_of
from ...planning.catalogue import Settings
from ...receivers.textbook.bounds import linear_mmse
from ...simulation.analysis.metrics import FilterResponse, filter_response
from .drawing import Figure, Frame, Mark, Panel, Reading, Scale, in_decibels

BITS = 200
_BITS_DRAWN = 4
_MOST_USERS = 16
_LONGEST_SPREAD_NS = 30


def run_of(seed: int, **settings: float | str) -> Run:
    return draw_run(scenario_of(Settings({"seed": seed, "symbols": BITS, **settings})), 0)


def _response(run: Run, weights: np.ndarray) -> FilterResponse:
    return filter_response(weights[None], run.statistics)


def decisions_of(title: str, run: Run, weights: np.ndarray, twelfths: int = 12) -> tuple[Panel, int]:
    """Re y for each of the run's last bits, and the number of wrong decisions."""
    soft, number = outputs_of(run.windows[-BITS:], weights).real, np.arange(1, BITS + 1)
    plus, wrong = run.bits[-BITS:] > 0, soft * run.bits[-BITS:] <= 0
    marks = [
        Mark("dashed", "faint", (0, BITS), (0, 0)),
        Mark("dots", "plus", number[plus], soft[plus], "+1 sent"),
        Mark("dots", "minus", number[~plus], soft[~plus], "−1 sent"),
        Mark("rings", "wrong", number[wrong], soft[wrong], "wrong"),
    ]
    across, up = Scale("Bit number", (0, BITS), (0, BITS // 2, BITS)), Scale("Re y", (-3, 3), (-2, 0, 2))
    return Panel(title, across, up, marks, twelfths, "tall"), int(wrong.sum())


def _figure(
    control: str, unit: str, frame: Callable[[float], Frame], values: Iterable[float], opens_at: float
) -> Figure:
    return Figure(control, unit, lambda _: [frame(value) for value in values], opens_at=opens_at)


def _staircase(levels: np.ndarray, width: float) -> tuple[np.ndarray, np.ndarray]:
    return width * np.repeat(np.arange(len(levels) + 1), 2)[1:-1], np.repeat(levels, 2)


def spreading(seed: int) -> Figure:
    def frame(chips: float) -> Frame:
        run = run_of(seed, users=1, snr_db=10, channel="awgn", delay_spread_ns=TAP_NS, spreading_gain=chips)
        bits, signature = run.bits[:_BITS_DRAWN], run.statistics.signature
        sent = np.outer(bits, signature.real).ravel()
        named = [(place + 0.5, "+1" if bit > 0 else "−1") for place, bit in enumerate(bits)]
        across, up = Scale("", (0, _BITS_DRAWN), named), Scale("Amplitude", (-1, 1), (-1, 0, 1))
        shades = [Mark("shade", "faint", (start, start + 1), ()) for start in range(1, _BITS_DRAWN, 2)]
        waves = {
            "Sent: four bits, each times the code": Mark("line", "ours", *_staircase(sent, 1 / chips)),
            "Received: the same, with noise": Mark(
                "line", "ours", *_staircase(run.samples[: len(sent)].real, 1 / chips)
            ),
        }
        panels = [Panel(title, across, up, [*shades, wave], 6) for title, wave in waves.items()]
        decisions, _ = decisions_of("After correlating with the code", run, signature)
        readings = [
            in_decibels("SNR of one chip", abs(signature[0]) ** 2 / run.statistics.noise_variance),
            in_decibels("SNR after correlating", _response(run, signature).sinr()[0]),
        ]
        return Frame(chips, [*panels, decisions], readings)

    return _figure("Chips in a bit", "", frame, (4, 8, 12, 16, 24, 32, 48, 64, 96, 128), opens_at=8)


def multipath(seed: int) -> Figure:
    longest = run_of(seed, users=1, delay_spread_ns=_LONGEST_SPREAD_NS)
    strongest, chips = np.abs(longest.response).max(), len(longest.code)
    last_ns = len(longest.statistics.signature) * CHIP_NS

    def frame(spread_ns: float) -> Frame:
        run = run_of(seed, users=1, delay_spread_ns=spread_ns)
        signature, echoes = run.statistics.signature, np.abs(run.response) / strongest
        # Remove the first tap's phase, which is arbitrary, so that a single path shows as the plain code.
        turned = signature * np.exp(-1j * np.angle(longest.response[0]))
        room = Panel(
            "The room's answer to one pulse",
            Scale("Delay (ns)", (-0.3, last_ns), (0, 10, 20, 30, 40)),
            Scale("Strength", (0, 1.05), (0, 1)),
            [Mark("stems", "ours", TAP_NS * np.arange(len(echoes)), echoes)],
        )
        arrived = Panel(
            "One bit as it arrives: the signature",
            Scale("Time (ns)", room.x.span, room.x.ticks),
            Scale("Real part", (-0.4, 0.4), (-0.3, 0, 0.3)),
            [
                Mark("shade", "faint", (chips * CHIP_NS, last_ns), (), "the time of later bits"),
                Mark("line", "ours", *_staircase(turned.real, CHIP_NS)),
            ],
            shape="tall",
        )
        readings = [
            Reading("Samples that one bit reaches, M", len(signature)),
            Reading("Energy that the bare code collects", 100 * abs(run.code @ signature[:chips]) ** 2, "%"),
            Reading("Energy that spills into later bits", 100 * np.sum(np.abs(signature[chips:]) ** 2), "%"),
        ]
        return Frame(spread_ns, [room, arrived], readings)

    spreads = (TAP_NS, 1, 2, 3, 4, 6, 8, 10, 12, 15, 20, 25, _LONGEST_SPREAD_NS)
    return _figure("Echoes last for", " ns", frame, spreads, opens_at=TAP_NS)


def other_users(seed: int) -> Figure:
    def frame(users: float) -> Frame:
        run = run_of(seed, users=users)
        response = _response(run, run.statistics.signature)
        leaks = np.bincount(run.statistics.sources[:, 0], response.leaks[0].real ** 2) ** 0.5
        shares = Panel(
            "What the RAKE lets through",
            Scale("User", (0.3, _MOST_USERS + 0.7), ((1, "us"), 4, 8, 12, _MOST_USERS)),
            Scale("RMS amplitude in Re y", (0, 1.05), (0, 0.5, 1)),
            [
                Mark("bars", "ours", (1,), response.gains.real),
                Mark("bars", "others", np.arange(2, users + 1), leaks[1:]),
            ],
            5,
            "tall",
        )
        decisions, wrong = decisions_of("The RAKE's output", run, run.statistics.signature, 7)
        readings = [in_decibels("SINR", response.sinr()[0]), Reading(f"Wrong bits of {BITS}", wrong)]
        return Frame(users, [shares, decisions], readings)

    return _figure("Users", "", frame, range(1, _MOST_USERS + 1), opens_at=1)


def near_far(seed: int) -> Figure:
    def frame(louder_db: float) -> Frame:
        run = run_of(seed, near_far_db=louder_db)
        panels, readings = [], []
        for name, weights in (
            ("RAKE", run.statistics.signature),
            ("MMSE filter", linear_mmse(run.statistics)),
        ):
            panel, wrong = decisions_of(f"The {name}", run, weights, 6)
            panels.append(panel)
            readings += [
                in_decibels(f"{name}: SINR", _response(run, weights).sinr()[0]),
                Reading(f"Wrong bits of {BITS}", wrong),
            ]
        return Frame(louder_db, panels, readings)

    return _figure("The others are louder by", " dB", frame, range(-10, 15, 2), opens_at=0)
