"""Threads, the time limit, Ctrl-C and progress: everything about a run that is not mathematics."""

import math
import os
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
from tqdm import tqdm

Item = TypeVar("Item")
Result = TypeVar("Result")

# After Ctrl-C, seeds that were chosen in haste still need fresh chains to score them.
_GRACE_SECONDS = 2.0


@dataclass
class _Terminal:
    interrupted_at: float = math.inf


_terminal: ContextVar[_Terminal | None] = ContextVar("terminal", default=None)


@contextmanager
def interactive() -> Iterator[None]:
    """Show progress on a terminal, and let a first Ctrl-C end the work early instead of losing it."""
    terminal = _Terminal()

    def wind_up(*_: object) -> None:
        terminal.interrupted_at = time.monotonic()
        signal.signal(signal.SIGINT, signal.default_int_handler)
        os.write(2, b"\nFinishing with what there is. Press Ctrl-C again to quit at once.\n")

    token, usual = _terminal.set(terminal), signal.signal(signal.SIGINT, wind_up)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
        _terminal.reset(token)


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Budget:
    threads: int = 1
    deadline: float = math.inf
    started: float = field(default_factory=time.monotonic)

    @property
    def limited(self) -> bool:
        return math.isfinite(self.deadline)

    def share(self, fraction: float = 1.0) -> "Budget":
        """The budget of a phase that starts now and may take this much of the time that is left."""
        now = time.monotonic()
        return Budget(self.threads, now + fraction * (self.deadline - now), now)

    def ended(self) -> str | None:
        """Why the work must stop, if it must."""
        now, terminal = time.monotonic(), _terminal.get()
        if terminal and now >= terminal.interrupted_at + _GRACE_SECONDS * (self.started > terminal.interrupted_at):
            return "Interrupted"
        return "The time limit ran out" if now >= self.deadline else None

    def run(self, task: Callable[[Item, np.ndarray], Result], items: Sequence[Item], label: str) -> list[Result]:
        """``task(item, stop)`` for each item, in order. The list is short if the budget ends first.

        A task must watch the one-byte array ``stop`` and return soon after it is set.
        """
        stop = np.array([self.ended() is not None], np.uint8)
        results: dict[int, Result] = {}
        queue = enumerate(items)

        def work() -> None:
            while not stop[0] and (entry := next(queue, None)):
                results[entry[0]] = task(entry[1], stop)

        hidden = None if _terminal.get() else True  # None: shown only if stderr is a terminal
        with (
            ThreadPoolExecutor(self.threads) as pool,
            tqdm(total=len(items), desc=label, disable=hidden, delay=1, leave=False, miniters=0) as bar,
        ):
            workers = [pool.submit(work) for _ in range(min(self.threads, len(items)))]
            try:
                while wait(workers, timeout=0.05).not_done:
                    stop[0] |= self.ended() is not None
                    bar.update(len(results) - bar.n)
            finally:
                stop[0] = 1
        for worker in workers:
            worker.result()
        return [results[index] for index in range(len(results))]
