"""The clock by which time limits run. It stands still while a kernel is compiled or loaded, on whichever thread."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple


class _State(NamedTuple):
    pauses: int = 0  # that are open; they nest, and overlap between threads
    stopped_at: float = 0.0  # the reading while there is one
    lag: float = 0.0  # behind the system's clock, while there is none


# The state is replaced whole, so reading needs no lock. The handler of Ctrl-C reads it, and could not wait for one.
_state = _State()
_lock = threading.Lock()


def now() -> float:
    """Seconds since some fixed moment, without the pauses."""
    moment = time.monotonic()  # first, so that a pause between these two lines cannot count as work
    state = _state
    return state.stopped_at if state.pauses else moment - state.lag


@contextmanager
def paused() -> Iterator[None]:
    """The time in this block counts against no time limit."""
    global _state
    with _lock:
        _state = _State(_state.pauses + 1, now())
    try:
        yield
    finally:
        with _lock:
            _state = _with_pauses(max(0, _state.pauses - 1))


def _with_pauses(pauses: int) -> _State:
    reading = now()
    return _State(pauses, reading, time.monotonic() - reading)


def _restart_in_child() -> None:
    """The thread that would end a pause does not exist in a forked process."""
    global _state, _lock
    _lock = threading.Lock()
    _state = _with_pauses(0)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_restart_in_child)
