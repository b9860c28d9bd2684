"""Named sets of settings. The declared defaults are the paper's."""

from ..settings import Value

PRESETS: dict[str, dict[str, Value]] = {
    "paper": {},
    # Found by `python -m benchmarks.tune`.
    "tuned": {},
}
