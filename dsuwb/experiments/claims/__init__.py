"""The paper's claims under several readings of it. Each verdict follows from an interval and a threshold."""

import math
from collections.abc import Collection
from functools import lru_cache

from ...core.settings import Value
from ...planning.catalogue import Settings
from ...planning.options import READING_LABELS
from ...planning.plan import Design, Experiment
from ...planning.reporting.curves import qualified
from ...planning.reporting.report import Curve, Emphasis, Entry, Report, Table, fixed
from ...simulation.analysis.crossing import Range
from ...simulation.analysis.paired import Resampling
from ...simulation.task import Tallies
from .checks import VIEWS, ClaimCheck
from .paper_claims import PAPER_CLAIMS, Claim

_READINGS: dict[str, dict[str, Value]] = {
    "default": {},
    "ideal_phase": {"estimator.phase": "ideal"},
    "transmit_power": {"power_control": "transmit"},
    "tuned": {"preset": "tuned"},
}
_VERDICTS: dict[str, tuple[Emphasis, int]] = {
    "holds": ("good", 1),
    "does not hold": ("bad", -1),
    "undecided": ("open", 0),
}
"""How each looks in the table, and its number in the result."""
STANDINGS: dict[str, Emphasis] = {
    "Hold under every reading": "good",
    "Hold under some": "open",
    "Hold under none, and fail under some": "bad",
    "Undecided under every reading": "",
}


def standing(verdicts: Collection[str]) -> str:
    """Of one claim, from its verdict under each reading."""
    every, some, none, undecided = STANDINGS
    if "holds" in verdicts:
        return every if set(verdicts) == {"holds"} else some
    return none if "does not hold" in verdicts else undecided


def figure_text(claim: Claim, figure: Range, is_exact: bool = False) -> str:
    if is_exact:
        return fixed(figure.value, 2) + claim.unit
    low, high = (fixed(limit) for limit in (figure.low, figure.high))
    limits = {
        (True, True): f"{low} to {high}",
        (True, False): f"at least {low}",
        (False, True): f"at most {high}",
    }.get((math.isfinite(figure.low), math.isfinite(figure.high)), "")
    if math.isnan(figure.value):
        return limits + claim.unit if limits else "beyond the sweep"
    if figure.low == figure.high == 0:
        return "no errors in either"
    return f"{fixed(figure.value)}{claim.unit}, {limits or 'no limits'}"


def _summary(verdicts: dict[tuple[Claim, str], list[str]], is_final: bool) -> Table:
    rows: list[list[Entry | str]] = []
    for name, emphasis in STANDINGS.items():
        rows.append([Entry(name, emphasis=emphasis)])
        for view in VIEWS:
            titles = [claim.title for claim in PAPER_CLAIMS if standing(verdicts[claim, view]) == name]
            rows[-1].append(Entry(str(len(titles)), "; ".join(titles)))
    title = f"Of the {len(PAPER_CLAIMS)} claims" + ("" if is_final else ", so far")
    return Table("standings", title, ("Claims that", "By 90% of runs", "By the mean, as in the paper"), rows)


def _design(settings: Settings) -> Design:
    shared = {name: settings[name] for name in ("runs", "seed", "preset", "estimator.phase")}
    readings = settings["claims.readings"]
    checks = {
        (claim, reading): ClaimCheck(claim, shared | _READINGS[reading])
        for claim in PAPER_CLAIMS
        for reading in readings
    }
    tasks = [task for check in checks.values() for task in check.tasks]
    is_default = (shared["preset"], shared["estimator.phase"]) == ("paper", "first_tap")
    labels = READING_LABELS | ({} if is_default else {"default": "As you have set it"})
    columns = ("The paper says", "By", *(labels[reading] for reading in readings))

    def report(tallies: Tallies) -> Report:
        resampling_of, curves = lru_cache(maxsize=2)(Resampling), []
        verdicts: dict[tuple[Claim, str], list[str]] = {
            (claim, view): [] for claim in PAPER_CLAIMS for view in VIEWS
        }
        rows: dict[tuple[Claim, str], list[Entry | str]] = {}
        for (claim, reading), check in checks.items():
            figures, runs = check.figures(tallies, resampling_of), check.runs(tallies)
            series = claim.name if reading == "default" else qualified(claim.name, reading=reading)
            for view, label in VIEWS.items():
                entry, verdict = Entry("…"), "undecided"
                if figure := figures.get(view):
                    verdict, suffix = claim.verdict(figure), "_90" * (view == "90")
                    emphasis, number = _VERDICTS[verdict]
                    text = figure_text(claim, figure, not check.tasks)
                    entry = Entry(verdict, text, emphasis=emphasis, opens=check.link(view))
                    curves.append(Curve.point(series, f"figure{suffix}", claim.threshold, figure, runs))
                    curves.append(Curve.point(series, f"verdict{suffix}", claim.threshold, [number], runs))
                verdicts[claim, view].append(verdict)
                if view == "90":
                    rows.setdefault(
                        (claim, view), [_statement(claim), label if check.tasks else "Table II"]
                    ).append(entry)
                elif check.tasks:
                    rows.setdefault((claim, view), ["", label]).append(entry)
        caption = (
            "Under each verdict stand its figure and 95% interval, and it links to its experiment. "
            "Ratios of error rates are in dB: 10 dB is ten times fewer errors."
        )
        table = Table("claims", "Claim by claim", columns, list(rows.values()), caption)
        is_final = all(task.is_done(tallies[task.key]) for task in tasks)
        return Report(tables=[_summary(verdicts, is_final), table], undrawn=curves)

    return Design(tasks, report)


def _statement(claim: Claim) -> Entry:
    rule = f"holds above {claim.threshold:g}{claim.unit}".replace("-", "−")
    return Entry(claim.says, f"{claim.measured}; {rule}")


CLAIMS = Experiment("claims", _design)
