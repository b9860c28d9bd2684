"""How far a viewer's jobs have come, in words."""

import math

from ...experiments.opening import stored_opening
from ...jobs.job import Snapshot
from ...output.screen.frame import Json
from ...planning.plan import Plan
from .poll import Poll


def _finished_text(snapshot: Snapshot, stored_runs: int) -> str:
    if stored_runs:
        return f"Stored: {stored_runs:,} runs"
    if not snapshot.runs_wanted:
        return "Exact"
    return "Done: 1 run" if snapshot.runs_done == 1 else f"Done: {snapshot.runs_done:,} runs"


def progress_of(snapshots: list[Snapshot], poll: Poll, waiting_for: str, plan: Plan) -> Json:
    unfinished = [snapshot for snapshot in snapshots if not snapshot.finished]
    shown = (unfinished or snapshots)[0]
    error = next((snapshot.error for snapshot in snapshots if snapshot.error), "")
    status = "running" if poll.running else "stopped"
    text = shown.runs_in_words
    if not unfinished:
        status = "failed" if error else "done"
        text = "Failed" if error else _finished_text(shown, plan.stored_runs)
    elif not poll.running:
        text = f"Stopped at {text}"
    elif waiting_for:
        text = f"{waiting_for}…"
    elif (left := shown.seconds_left) is not None:
        text += f", {math.ceil(left)} s left" if left < 90 else f", {round(left / 60)} min left"
    if not snapshots[0].finished and stored_opening(plan):
        text = f"Stored curves · {text}"
    return {
        "status": status,
        "text": text,
        "fraction": shown.fraction,
        "runs": shown.runs_done,
        "error": error,
    }
