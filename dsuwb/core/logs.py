"""The log of a command or a server, on standard error. A program that imports dsuwb sets up its own."""

import logging

from .environment import Environment

ACCESS_LOG = logging.getLogger("dsuwb.access")


def start_logging(environment: Environment) -> None:
    # Libraries stay at warnings even when we say more: numba alone would bury our lines.
    logging.basicConfig(
        format="%(asctime)s %(levelname)s %(name)s: %(message)s",
        level=max(environment.log_level, logging.WARNING),
    )
    logging.getLogger("dsuwb").setLevel(environment.log_level)
    ACCESS_LOG.setLevel(logging.INFO if environment.logs_access else logging.WARNING)
    # waitress warns whenever a request waits for a thread, which is normal in a class.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
