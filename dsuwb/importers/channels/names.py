"""What the name of a column or a variable says about it."""

import re
from functools import lru_cache
from typing import Literal

Role = Literal[
    "re", "im", "phase", "level", "response", "time", "frequency", "index", "group", "metadata", "other"
]
"""A ``level`` is a magnitude, a power or decibels. A ``group`` says to which response a row belongs."""

AXES: tuple[Role, ...] = ("time", "frequency")
VALUES: tuple[Role, ...] = ("re", "im", "phase", "level", "response", "other")
LONGEST_NAME = 200
"""Only this much of a name is looked at, so that a huge cell costs no time."""


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


NS_PER_UNIT = {"s": 1e9, "sec": 1e9, "seconds": 1e9, "ms": 1e6, "us": 1e3, "µs": 1e3, "μs": 1e3, "ps": 1e-3}
NS_PER_UNIT |= {"ns": 1, "nsec": 1, "nanoseconds": 1}
GHZ_PER_UNIT = {"hz": 1e-9, "khz": 1e-6, "mhz": 1e-3, "ghz": 1.0}
DEGREES, RADIANS = _set("deg degree degrees"), _set("rad radian radians")
DECIBELS = _set("db dbm dbw dbv dbfs logmag")
POWERS = _set("power powers pwr pdp apdp")
LOSSES = _set("loss pathloss attenuation")
LINEAR = _set("lin linear linmag mw w")
DELAYS = _set("delay delays tau taus toa")

_REAL, _IMAGINARY = _set("re real i inphase hre"), _set("im imag imaginary q quadrature him")
_PHASES = _set("phase phases angle ang arg") | DEGREES | RADIANS
_LEVELS = _set("mag magnitude magnitudes abs gain gains") | DECIBELS | POWERS | LOSSES
_RESPONSES = _set("h cir cirs response responses amplitude amplitudes value channel taps ctf cfr")
AMPLITUDES = (_RESPONSES - {"value"}) | _REAL | LINEAR | _set("mag magnitude magnitudes abs")
"""Words which show that values are not in dB. "Gain" and "value" do not."""
_TIMES = _set("time times t") | DELAYS
_FREQUENCIES = _set("f freq freqs frequency frequencies")
_INDICES = _set("index idx n k no unnamed sample tap path bin")
_GROUPS = _set(
    "id link rx tx user run trial snapshot realization realisation measurement frame packet position "
    "name label place room location"
)
_METADATA = _set(
    "distance dist range rssi rss snr noise temperature temp timestamp date spread doppler cluster "
    "azimuth elevation zenith aoa aod zoa zod theta"
)
_UNITS = NS_PER_UNIT.keys() | GHZ_PER_UNIT.keys() | DEGREES | RADIANS | DECIBELS
_PARTS = _REAL | _IMAGINARY | _PHASES | _LEVELS | LINEAR


def words_of(name: str) -> tuple[str, ...]:
    return _words(name[:LONGEST_NAME])


@lru_cache(maxsize=4096)
def _words(name: str) -> tuple[str, ...]:
    spaced = re.sub(r"dB[mWV]?|[kMG]Hz", lambda unit: f" {unit[0].lower()} ", name.replace("°", " deg "))
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Za-z])(?=Re|Im)", " ", spaced).lower()
    return tuple(re.findall(r"[^\W\d_]+|\d+", re.sub(r"\bin.phase", "inphase", spaced)))


def says(name: str, words: frozenset[str]) -> bool:
    return not words.isdisjoint(words_of(name))


def is_unit(text: str) -> bool:
    return len(words_of(text)) == 1 and words_of(text)[0] in _UNITS


def names_a_response(name: str) -> bool:
    """Whether it is a plain column name such as h, cir_2 or Amplitude (V), as no title would be."""
    words = [word for word in words_of(name) if not word.isdigit() and word not in ("v", "mv", "impulse")]
    words = words[:1] if words[1:] in (["t"], ["f"]) else words
    return bool(words) and (_RESPONSES | {"re", "real"}).issuperset(words)


def s_parameter(name: str) -> str | None:
    """S21 for names such as S21(DB), s2_1 or re:Trc1_S21."""
    match = re.search(r"(?<![a-z])s[_(]?([1-9])[_,]?([1-9])(?!\d)", name.lower())
    return f"S{match[1]}{match[2]}" if match else None


def stem_of(name: str) -> str:
    """A name without the words for a part or a scale: "desk 2" for desk_re_2 and Desk 2 (deg)."""
    return " ".join(word for word in words_of(name) if word not in _PARTS)


def is_worded(name: str) -> bool:
    """Whether a name has a word of its own, as "desk re" has, and "re" and "#1" have not."""
    return any(map(str.isalpha, stem_of(name)))


def role_of(name: str) -> Role:
    words = set(words_of(name))
    numbered = any(word.isdigit() for word in words)  # In cir_6ghz, GHz is not the unit of the values.
    is_direction = ("angle" in words and says(name, _set("arrival departure"))) or words > {"phi"}
    tests: tuple[tuple[Role, object], ...] = (
        ("re", words & _REAL),
        ("im", words & _IMAGINARY),
        ("metadata", (words & _METADATA or is_direction) and not words & (_RESPONSES | {"pdp", "phase"})),
        ("phase", words & _PHASES or words == {"phi"}),
        ("level", words & _LEVELS),
        ("response", names_a_response(name)),
        ("time", words & _TIMES or (words & {"ns", "ps"} and not numbered and not words & _RESPONSES)),
        ("frequency", words & _FREQUENCIES or (words & GHZ_PER_UNIT.keys() and not numbered)),
        ("index", words & _INDICES),
        ("group", words & _GROUPS and not numbered),
    )
    return next((role for role, holds in tests if holds), "other")
