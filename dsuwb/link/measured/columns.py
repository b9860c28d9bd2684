"""What a file's columns mean. Where the file does not say, the user is asked."""

import re
from dataclasses import dataclass

import numpy as np

from ...settings import quoted
from .grid import ChannelFileError, Grid

_NS_PER_UNIT = {"s": 1e9, "sec": 1e9, "seconds": 1e9, "ms": 1e6, "us": 1e3, "µs": 1e3, "μs": 1e3, "ps": 1e-3}
_NS_PER_UNIT |= {"ns": 1, "nsec": 1, "nanoseconds": 1}
_ROLE_WORDS = {
    "unusable": {
        "db",
        "dbm",
        "phase",
        "angle",
        "deg",
        "rad",
        "power",
        "freq",
        "frequency",
        "hz",
        "mhz",
        "ghz",
    },
    "re": {"re", "real", "i", "inphase"},
    "im": {"im", "imag", "imaginary", "q", "quadrature"},
    "time": {"time", "t", "delay", "tau"},
    "index": {"index", "idx", "n", "k", "no", "unnamed", "sample", "tap"},
}
_RESPONSE_WORDS = {"h", "cir", "response", "responses", "amplitude", "value", "channel", "taps"}
_STATED = {"re_im": ("re", "im"), "time_real": ("time ns", "h"), "time_re_im": ("time ns", "re", "im")}
_FEWEST_SAMPLES = 9
"""A side of a matrix that is shorter than this counts responses, not samples."""


@dataclass(frozen=True)
class Samples:
    responses: np.ndarray
    """Shape (responses, samples), complex."""
    spacing_ns: float
    reading: str
    """How the columns were understood, in words."""


def _words(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name).lower()
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"in.phase", "inphase", spaced))


def is_unit(text: str) -> bool:
    return len(_words(text)) == 1 and _words(text)[0] in _NS_PER_UNIT


def names_a_response(name: str) -> bool:
    """Whether it is a plain column name such as h, cir_2 or Amplitude (V), as no title would be."""
    words = [word for word in _words(name) if not word.isdigit() and word not in ("v", "mv", "impulse")]
    return bool(words) and (_RESPONSE_WORDS | {"re", "real"}).issuperset(words)


def role_of(name: str) -> str:
    words = set(_words(name))
    return next((role for role, known in _ROLE_WORDS.items() if words & known), "other")


def _ask(problem: str) -> ChannelFileError:
    return ChannelFileError(
        f"{problem} Say what they hold with channel_file_columns.", "channel_file_columns"
    )


def _oriented(grid: Grid, columns: str) -> tuple[np.ndarray, tuple[str, ...]]:
    """The values with a sample in each row, and a name for each column."""
    values, names = grid.values, grid.names
    rows, width = values.shape
    if columns in ("responses", "rows"):
        values = values.T if columns == "rows" else values
        timed = names if names and columns == "responses" else ("",) * values.shape[1]
        return values, tuple(name if role_of(name) == "time" else "h" for name in timed)
    if rows == 1 and not names and columns not in _STATED and width > 3:
        return values.T, ("h",)
    if not grid.rows_are_samples and width > 1:
        if rows < _FEWEST_SAMPLES <= width:
            values, width = values.T, rows
        elif (rows < _FEWEST_SAMPLES) == (width < _FEWEST_SAMPLES) and columns not in _STATED:
            raise _ask(f"the {rows} × {width} matrix could have a response in each row, or in each column.")
    if columns in _STATED:
        if width != len(_STATED[columns]):
            raise _ask(f"the file has {width} columns, not the {len(_STATED[columns])} of {columns}.")
        return values, _STATED[columns]
    if width == 1:  # The line above a lone column may be a title, whose words mean nothing.
        return values, names if names and len(_words(names[0])) <= 2 and role_of(
            names[0]
        ) == "unusable" else ("h",)
    return values, names or ("",) * width


def _spacing_of(times: np.ndarray, name: str, stated_ns: float | None) -> float | None:
    steps = np.diff(times.real)
    step = float(steps.mean()) if len(steps) else 0.0
    if not step > 0 or np.abs(steps - step).max() > 0.1 * step:
        sample = int(np.abs(steps - np.median(steps)).argmax()) + 2 if len(steps) else 1
        raise ChannelFileError(
            f"the times in {quoted(name)} do not rise in even steps (see sample {sample})."
        )
    unit = next((word for word in _words(name) if word in _NS_PER_UNIT), None)
    if unit is None and stated_ns is None:
        raise ChannelFileError(
            f"the column {quoted(name)} has no unit. Name it time_ns, or give channel_file_spacing_ns.",
            "channel_file_spacing_ns",
        )
    return None if unit is None else float(f"{step * _NS_PER_UNIT[unit]:.9g}")


def _agreed_spacing(own_ns: float | None, stated_ns: float | None) -> float:
    if own_ns is None and stated_ns is not None:
        return stated_ns
    if own_ns is None:
        problem = "the file does not say how far apart its samples are. Give channel_file_spacing_ns."
    elif not 0.001 <= own_ns <= 20:
        raise ChannelFileError(
            f"its samples are {own_ns:g} ns apart, outside 0.001 to 20 ns. Check the unit of time."
        )
    elif stated_ns is not None and abs(stated_ns / own_ns - 1) > 0.01:
        problem = f"its samples are {own_ns:g} ns apart, but channel_file_spacing_ns is {stated_ns:g}."
    else:
        return own_ns
    raise ChannelFileError(problem, "channel_file_spacing_ns")


def _responses(values: np.ndarray, names: tuple[str, ...], roles: list[str]) -> tuple[np.ndarray, str]:
    real, imaginary, other = (
        [at for at, role in enumerate(roles) if role == wanted] for wanted in ("re", "im", "other")
    )
    if imaginary or len(real) > 1:
        if len(real) != len(imaginary):
            raise _ask(
                f"the file has {len(real)} columns of real parts, but {len(imaginary)} of imaginary parts."
            )

        def stem(at: int) -> list[str]:
            return [word for word in _words(names[at]) if word not in _ROLE_WORDS["re"] | _ROLE_WORDS["im"]]

        imaginary.sort(
            key=lambda at: next((rank for rank, mate in enumerate(real) if stem(mate) == stem(at)), 0)
        )
        ignored = f"; {', '.join(quoted(names[at]) for at in other[:3])} left aside" if other else ""
        return values[:, real].real + 1j * values[:, imaginary].real, "real and imaginary parts" + ignored
    chosen = real + other
    if not chosen:
        raise ChannelFileError("the file has no column of values.")
    is_complex = values[:, chosen].imag.any(axis=0)
    if len(chosen) > 1 and not is_complex.all() and not all(names_a_response(names[at]) for at in chosen):
        what = "with unknown names" if any(names[at] for at in chosen) else "without names"
        raise _ask(
            f"its {len(chosen)} columns {what} could be time, real and imaginary parts, or several responses."
        )
    return values[:, chosen].astype(complex), "complex values" if is_complex.any() else "real values"


def interpret(grid: Grid, columns: str, stated_spacing_ns: float | None) -> Samples:
    """``columns`` is the value of the setting ``channel_file_columns``."""
    values, names = _oriented(grid, columns)
    roles = [role_of(name) for name in names]
    for at, name in enumerate(names):
        counts_up = len(values) > 2 and bool((np.diff(values[:, at]) == 1).all())
        if roles[at] == "index" and not counts_up:
            roles[at] = "other"
        elif counts_up and (name.lower() == "i" or (any(names) and not name)):
            roles[at] = "index"
    if "unusable" in roles and "im" not in roles:
        name = quoted(names[roles.index("unusable")])
        raise ChannelFileError(f"the column {name} is no amplitude over time. Give real and imaginary parts.")

    own_spacing, timed = grid.spacing_ns, "time" in roles
    if timed:
        at = roles.index("time")
        own_spacing = _spacing_of(values[:, at], names[at], stated_spacing_ns or own_spacing) or own_spacing
    responses, reading = _responses(values, names, roles)
    return Samples(
        responses.T, _agreed_spacing(own_spacing, stated_spacing_ns), ("time, " if timed else "") + reading
    )
