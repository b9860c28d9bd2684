"""The receivers on a recording, or on a simulated run that is handed to them as if it were one."""

from ...planning.catalogue import Settings
from ...planning.plan import Design, Experiment
from ...planning.recordings import reception_task
from ...planning.reporting.report import Report
from ...simulation.task import Tallies
from .charts import charts_of
from .findings import Findings
from .tables import finding_of, tables_of


def _design(settings: Settings) -> Design:
    task, decoding = reception_task(settings), settings["recording.decoding"]

    def report(tallies: Tallies) -> Report:
        if not tallies[task.key].runs:
            return Report()
        findings = Findings(task.case, tallies[task.key], decoding)
        return Report(
            charts_of(findings), tables_of(findings), list(findings.rows()), finding=finding_of(findings)
        )

    return Design([task], report)


RECORDING = Experiment("recording", _design, {"sync": "blind", "carrier_offset": 0.001})
