"""The command line and the Python lines that reproduce a plan."""

import shlex

from ..configuration.catalogue import Overrides, as_text
from ..planning.plan import Plan


def _chosen(plan: Plan) -> Overrides:
    settings = plan.settings
    chosen = {name: value for name, value in settings.non_default().items() if settings.affects(name)}
    return chosen | ({"seed": settings.peek("seed")} if settings.affects("seed") else {})


def command_line(plan: Plan) -> str:
    options = [word for name, text in as_text(_chosen(plan)).items() for word in ("--set", f"{name}={text}")]
    return shlex.join(["dsuwb", "run", plan.experiment.name, *options])


def python_lines(plan: Plan) -> str:
    call = f"result = dsuwb.run({plan.experiment.name!r}, {_chosen(plan)!r})"
    return f"import dsuwb\n\n{call}\nprint(result.rows[-1])"
