"""The paper's claims under several readings of it. Each verdict follows from an interval and a threshold."""

from collections import Counter

from ...planning.catalogue import Settings
from ...planning.options import READING_LABELS
from ...planning.plan import Design, Experiment
from ...planning.reporting.report import Link, Report
from ...simulation.task import Tallies
from .checks import READINGS, checks_of, judged, link_of
from .paper_claims import PAPER_CLAIMS, Claim
from .verdicts import Judgements, claims_table


def _finding(found: Judgements, reading: str, label: str) -> str:
    simulated = [claim for claim in PAPER_CLAIMS if not claim.is_exact]
    counts = Counter(found.verdict(claim, reading, "90") for claim in simulated)
    return (
        f"Of the {len(simulated)} claims that need runs, “{label}” bears out {counts['holds']}, goes against "
        f"{counts['does not hold']} and leaves {counts['undecided']} undecided, judged by 90% of runs."
    )


def _design(settings: Settings) -> Design:
    shared = {name: settings[name] for name in ("runs", "seed", "preset", "claims.coded")}
    if settings["estimator.phase"] != settings.default("estimator.phase"):
        shared["estimator.phase"] = settings["estimator.phase"]
    labels = {reading: READING_LABELS[reading] for reading in settings["claims.readings"]}
    if "default" in labels and (shared["preset"] != "paper" or "estimator.phase" in shared):
        labels["default"] = "As you have set it"
    checks = checks_of(labels, shared)

    def link(claim: Claim, reading: str, view: str) -> Link:
        return link_of(claim, {**shared, **READINGS[reading]}, view)

    def report(tallies: Tallies) -> Report:
        curves = judged(checks, tallies)
        found = Judgements(curves)
        finding = _finding(found, *next(iter(labels.items())))
        return Report(tables=[claims_table(found, labels, link)], undrawn=curves, finding=finding)

    return Design([task for check in checks.values() for task in check.tasks], report)


CLAIMS = Experiment("claims", _design)
