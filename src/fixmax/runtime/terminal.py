"""What a person at a terminal gets: progress, and a first Ctrl-C that ends the work early instead of losing it."""

import math
import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from fixmax.runtime import clock, progress


@dataclass
class _Terminal:
    interrupted_at: float = math.inf


_terminal: ContextVar[_Terminal | None] = ContextVar("terminal", default=None)


@contextmanager
def interactive() -> Iterator[None]:
    terminal = _Terminal()

    def wind_up(*_: object) -> None:
        terminal.interrupted_at = clock.now()
        signal.signal(signal.SIGINT, signal.default_int_handler)
        os.write(2, b"\nFinishing with what there is. Press Ctrl-C again to quit at once.\n")

    token, usual = _terminal.set(terminal), signal.signal(signal.SIGINT, wind_up)
    try:
        with progress.shown():
            yield
    finally:
        signal.signal(signal.SIGINT, usual)
        _terminal.reset(token)


def interrupted_at() -> float:
    """When Ctrl-C was pressed, or infinity."""
    terminal = _terminal.get()
    return terminal.interrupted_at if terminal else math.inf
