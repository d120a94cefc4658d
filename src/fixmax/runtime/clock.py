"""The clock by which time limits run. It stands still while a kernel is compiled or loaded, on whichever thread."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple


class _State(NamedTuple):
    """Whether the clock runs, and what it reads."""

    pauses: int = 0  # how many are open; they nest, and overlap between threads
    stopped_at: float = 0.0  # the clock's reading while a pause is open
    lag: float = 0.0  # how far it is behind the system's clock while no pause is open


# The state is replaced whole, so reading needs no lock. The handler of Ctrl-C reads it, and could not wait for one.
_state = _State()
_lock = threading.Lock()


def now() -> float:
    """Give the seconds since some fixed moment, leaving out the pauses."""
    moment = time.monotonic()  # first, so that a pause between these two lines cannot count as work
    state = _state
    return state.stopped_at if state.pauses else moment - state.lag


@contextmanager
def paused() -> Iterator[None]:
    """Stop the clock inside this block, so that its time counts against no time limit."""
    global _state
    with _lock:
        _state = _State(_state.pauses + 1, now())
    try:
        yield
    finally:
        with _lock:
            _state = _with_pauses(max(0, _state.pauses - 1))


def _with_pauses(pauses: int) -> _State:
    """Give a state that has this many open pauses, and goes on from the present reading."""
    reading = now()
    return _State(pauses, reading, time.monotonic() - reading)


def _restart_in_child() -> None:
    """End all pauses in a forked process, where the threads that would end them do not exist."""
    global _state, _lock
    _lock = threading.Lock()
    _state = _with_pauses(0)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_restart_in_child)
