"""Things that the user should know but that stop nothing. They go to the ``fixmax`` logger."""

import logging

logger = logging.getLogger("fixmax")


def notify(message: str) -> None:
    logger.warning("%s", message)
