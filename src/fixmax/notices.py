"""Things that the user should know but that stop nothing. They go to the ``fixmax`` logger."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

logger = logging.getLogger("fixmax")


def notify(message: str) -> None:
    logger.warning("%s", message)


def inform(message: str) -> None:
    """Say what was done. The command line shows this, and Python does if the logger's level is INFO."""
    logger.info("%s", message)


@contextmanager
def informing() -> Iterator[None]:
    usual = logger.level
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.setLevel(usual)
