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
class Terminal:
    """What has happened during one command, whose work may come in several parts."""

    interrupted_at: float = math.inf  # the clock's reading at the first Ctrl-C


_terminal: ContextVar[Terminal | None] = ContextVar("terminal", default=None)


@contextmanager
def interactive(terminal: Terminal | None = None) -> Iterator[None]:
    """Inside this block, show progress, and let a first Ctrl-C end the work as a time limit would."""
    terminal = terminal or Terminal()

    def wind_up(*_: object) -> None:
        terminal.interrupted_at = clock.now()
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a second Ctrl-C quits
        # Not print, which may have been interrupted in the middle of a write.
        os.write(2, b"\nFinishing with what there is. Press Ctrl-C again to quit at once.\n")

    token = _terminal.set(terminal)
    is_first = terminal.interrupted_at == math.inf
    usual_handler = signal.signal(signal.SIGINT, wind_up if is_first else signal.default_int_handler)
    try:
        with progress.shown():
            yield
    finally:
        signal.signal(signal.SIGINT, usual_handler)
        _terminal.reset(token)


def interrupted_at() -> float:
    """Give the clock's reading when Ctrl-C was pressed, or infinity if it was not."""
    terminal = _terminal.get()
    return terminal.interrupted_at if terminal else math.inf
