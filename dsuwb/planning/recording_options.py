"""A recording, the answers to what its file leaves open, and how it is received."""

from ..core.settings import Choice, NameList, Number, Setting, Text, Value
from ..importers.recordings.datatypes import DATATYPES, USUAL_TYPES, type_named
from ..importers.recordings.limits import (
    MAX_CARRIER_RANGE,
    MAX_CHANNELS,
    MAX_CODE_BYTES,
    MAX_ECHO_CHIPS,
    MAX_SAMPLES_PER_CHIP,
    MAX_SYMBOLS,
)
from ..receivers import REGISTRY, Receiver, selectable
from ..receivers.streams.acquisition import CARRIER_RANGE
from ..receivers.streams.waveform import FILTERS

_AS_THE_FILE_SAYS = {"auto": "As the file says"}


class _SampleType(Choice):
    """A choice of SigMF's datatypes that also takes their usual short names, such as cf32 and cs16."""

    def takes(self) -> str:
        return f"auto, {', '.join(USUAL_TYPES)} or any other SigMF datatype"

    def _convert(self, raw: object) -> Value:
        return super()._convert(type_named(str(raw)) or raw)


def _count(name: str, label: str, help: str, low: int, high: int, default: int | None = None) -> Number:
    return Number(
        name=f"recording.{name}",
        label=label,
        help=help,
        default=default,
        low=low,
        high=high,
        whole=True,
        span=(low, min(high, 200)),
        optional=default is None,
    )


FILE_SETTINGS: tuple[Setting, ...] = (
    Text(
        name="recording.file",
        label="Recording",
        help="Your own samples, in place of a simulated run.",
        default=None,
        meaning="a file's path, or the upload:ID of an uploaded one",
    ),
    Text(
        name="recording.data",
        label="SigMF data file",
        help="The samples of a .sigmf-meta file, if they do not lie beside it.",
        default=None,
        meaning="a file's path, or the upload:ID of an uploaded one",
    ),
    Text(
        name="recording.code",
        label="Spreading code",
        help="The chips of the user to receive, if the file does not hold them.",
        default=None,
        meaning="chips such as 1,-1,-1,1 or +--+ or 1001",
        longest=MAX_CODE_BYTES,
    ),
    Number(
        name="recording.samples_per_chip",
        label="Samples per chip",
        help="The sample rate over the chip rate. It may be a fraction, such as 20/11.",
        default=None,
        low=1,
        high=MAX_SAMPLES_PER_CHIP,
        optional=True,
    ),
    Number(
        name="recording.centre",
        label="Centre",
        unit="Hz",
        help="Where in the recorded band the signal lies, if not at zero.",
        default=None,
        low=-1e12,
        high=1e12,
        span=(-100, 100),
        optional=True,
    ),
    Number(
        name="recording.sample_rate",
        label="Sample rate",
        unit="Hz",
        help="Needed for a centre, if the file does not say it.",
        default=None,
        low=1,
        high=1e15,
        scale="log",
        span=(1e3, 1e10),
        optional=True,
    ),
    _SampleType(
        name="recording.type",
        label="Sample type",
        help="How a raw file stores its samples.",
        default="auto",
        options=_AS_THE_FILE_SAYS
        | USUAL_TYPES
        | {name: name for name in DATATYPES if name not in USUAL_TYPES},
    ),
    Text(
        name="recording.variable",
        label="Variable",
        help="Which of a file's variables, or of an archive's recordings, to use.",
        default=None,
        meaning="a name in the file, or those of I and Q with a comma between",
    ),
    Choice(
        name="recording.layout",
        label="Real numbers are",
        help="Whether real numbers are I and Q: in turn, or in two columns or channels.",
        default="auto",
        options=_AS_THE_FILE_SAYS | {"iq": "I and Q", "real": "A real signal"},
    ),
    _count("channel", "Channel", "Which of several channels to use, counted from 1.", 1, MAX_CHANNELS),
    _count(
        "echo_chips",
        "Echoes, in chips",
        "M is the code's length plus this. Unless the file says, it is 27, or less for a short code.",
        0,
        MAX_ECHO_CHIPS,
    ),
    _count("skip", "Samples to skip", "Where in the file to begin.", 0, 10**15, default=0),
    _count("symbols", "Symbols to receive", "Where to stop, if not at the file's end.", 20, MAX_SYMBOLS),
)
"""The settings that say what the file is. On the page they are set in its dialog."""


def recording_settings() -> tuple[Setting, ...]:
    return (
        *FILE_SETTINGS,
        Choice(
            name="recording.filter",
            label="Matched filter",
            help="For several samples a chip. None suits samples that are filtered already.",
            default="rrc",
            options=FILTERS,
            fold="Recording",
        ),
        Number(
            name="recording.carrier_range",
            label="Carrier range",
            help="How far from the centre the carrier is searched, in cycles a symbol.",
            default=CARRIER_RANGE,
            low=0,
            high=MAX_CARRIER_RANGE,
            span=(0, 8),
            step=0.5,
            fold="Recording",
        ),
        Choice(
            name="recording.decoding",
            label="Bits",
            help="Differential decoding multiplies each symbol by the one before.",
            default="auto",
            options=_AS_THE_FILE_SAYS | {"plain": "The symbols themselves", "differential": "Differential"},
            fold="Recording",
        ),
        NameList(
            name="recording.receivers",
            label="Receivers",
            help="Those to run on the recording.",
            default=("rake", "jio_rls", "wl_dd"),
            options={
                name: label for name, label in selectable().items() if isinstance(REGISTRY[name], Receiver)
            },
            fold="Recording",
        ),
    )
