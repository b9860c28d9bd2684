"""A measured channel, and the answers to what its file leaves open."""

from .declaration import Choice, Number, Setting, Text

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
        low=0.001,
        high=20,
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
        },
    ),
)
