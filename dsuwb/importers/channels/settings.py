"""A measured channel, and the answers to what its file leaves open."""

from ...core.settings import Choice, Number, Setting, Text
from .limits import MAX_SPACING_NS, MIN_SPACING_NS

_AS_THE_FILE_SAYS = {"auto": "As the file says"}

CHANNEL_FILE_SETTINGS: tuple[Setting, ...] = (
    Text(
        name="channel_file",
        label="Measured channel",
        help="Your own impulse responses, in place of the model.",
        default=None,
        meaning="a file's path, or the upload:ID of an uploaded one",
    ),
    Number(
        name="channel_file_spacing_ns",
        label="Sample spacing",
        unit="ns",
        help="Time between the file's samples, if it has no time column.",
        default=None,
        low=MIN_SPACING_NS,
        high=MAX_SPACING_NS,
        optional=True,
        scale="log",
        span=(0.05, 5),
    ),
    Choice(
        name="channel_file_columns",
        label="Columns",
        help="What the file's columns hold, if it does not say.",
        default="auto",
        options={
            "auto": "As the file says",
            "re_im": "re, im",
            "time_real": "time in ns, real values",
            "time_re_im": "time in ns, re, im",
            "decimal_comma": "one column with decimal commas",
            "responses": "a response in each column",
            "rows": "a response in each row",
            "paths": "paths: delay, then gain or re, im",
            "paths_polar": "paths: delay, magnitude, phase",
            "sweep": "sweep: frequency, re, im",
            "sweep_polar": "sweep: frequency, magnitude, phase",
        },
    ),
    Text(
        name="channel_file_variable",
        label="Variable",
        help="Which of the file's variables, columns or S-parameters to use.",
        default=None,
        meaning="a name in the file, or a comma list of names",
    ),
    Text(
        name="channel_file_delays",
        label="Delays are in",
        help="The row or column that holds the delays, if the file does not name it so.",
        default=None,
        meaning="a name in the file, a place such as 'row 1' or 'column 2', 'no delays'",
    ),
    Text(
        name="channel_file_group",
        label="Group rows by",
        help="The column that says to which response each row belongs.",
        default=None,
        meaning="a name in the file, a place such as 'column 1', a comma list of those, 'one response'",
    ),
    Text(
        name="channel_file_responses",
        label="Responses to use",
        help="Which of the file's responses to use, counting from 1.",
        default=None,
        meaning="numbers and ranges, such as 1-100,120",
    ),
    Choice(
        name="channel_file_unit",
        label="Time or frequency unit",
        help="The unit of the file's times or frequencies, if it names none.",
        default="auto",
        options=_AS_THE_FILE_SAYS
        | {"s": "s", "ms": "ms", "us": "µs", "ns": "ns", "ps": "ps"}
        | {"hz": "Hz", "khz": "kHz", "mhz": "MHz", "ghz": "GHz"},
    ),
    Choice(
        name="channel_file_scale",
        label="Values",
        help="Whether the file's real values are amplitudes, powers or decibels.",
        default="auto",
        options=_AS_THE_FILE_SAYS | {"amplitude": "amplitudes", "power": "linear powers", "db": "decibels"},
    ),
    Choice(
        name="channel_file_phase",
        label="Phase unit",
        help="The unit of the file's phases, if it names none.",
        default="auto",
        options=_AS_THE_FILE_SAYS | {"deg": "degrees", "rad": "radians"},
    ),
    Choice(
        name="channel_file_wraps",
        label="Wraps round the end",
        help="Whether a response begins near the end of its record, as after an inverse FFT.",
        default="auto",
        options={"auto": "As the samples show", "yes": "yes", "no": "no"},
    ),
    Choice(
        name="channel_file_direction",
        label="Direction of time",
        help="Reversed turns each response round, as a sweep with the opposite sign of phase needs.",
        default="auto",
        options={"auto": "Forward, and checked", "forward": "forward", "reversed": "reversed"},
    ),
    Choice(
        name="channel_file_extent",
        label="Part to use",
        help="From the first pulse's rise to the last path, or all from the first path's sample on.",
        default="paths",
        options={
            "paths": "The paths, whole",
            "from_first_sample": "From the first sample",
        },
    ),
    Choice(
        name="channel_file_doubts",
        label="Where in doubt",
        help="Whether to ask about an unproven scale, grouping or pairing, or to guess and warn.",
        default="ask",
        options={"ask": "Ask", "guess": "Guess, and warn"},
    ),
)
