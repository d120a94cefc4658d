"""Things that the user should know but that stop nothing. They go to the ``fixmax`` logger."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

logger = logging.getLogger("fixmax")
_held: ContextVar[list[str] | None] = ContextVar("held", default=None)


def notify(message: str) -> None:
    if (held := _held.get()) is None:
        logger.warning("%s", message)
    else:
        held.append(message)


@contextmanager
def withheld() -> Iterator[list[str]]:
    """Collect the notices of work that may yet be thrown away."""
    held: list[str] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)


def inform(message: str) -> None:
    """Say what was done. The command line shows this, and Python does if the logger's level is INFO."""
    if _held.get() is None:  # of work whose notices are withheld, such as each of many graphs, nothing is said
        logger.info("%s", message)


@contextmanager
def informing() -> Iterator[None]:
    usual = logger.level
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.setLevel(usual)


def say_compiling() -> None:
    _tell_of_compiling("Compiling kernels for a new kind of question. That takes some seconds, outside any time limit.")


def tell_of_compiling_by(tell: Callable[[str], None]) -> None:
    """The workflow shows this at once, where other notices wait in a job's log."""
    global _tell_of_compiling
    _tell_of_compiling = tell


_tell_of_compiling: Callable[[str], None] = logger.info
