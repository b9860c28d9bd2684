"""The plain table to which every refusal points."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..questions import ChannelFileError

TEMPLATE = "assets/channel-template.csv"
_ADVICE = (
    f"A plain table always works, with a row for each delay and its gain as re, im: {TEMPLATE} "
    "has the columns link,delay_ns,re,im."
)


@contextmanager
def pointing_to_the_template() -> Iterator[None]:
    """Add the way out to a refusal. A question has one already."""
    try:
        yield
    except ChannelFileError as error:
        if error.choices or error.answer == "spacing_ns":
            raise
        raise ChannelFileError(f"{error.problem} {_ADVICE}", error.answer) from None
