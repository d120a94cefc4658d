"""The threads and the time that a piece of work may use."""

import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from fixmax.runtime import clock, progress, terminal

Item = TypeVar("Item")
Result = TypeVar("Result")

# After Ctrl-C, seeds that were chosen in haste still need fresh chains to score them.
_GRACE_SECONDS = 2.0
_WATCH_SECONDS = 0.05  # between looks at the clock; shorter than a person notices
_SHORTEST_WATCH_SECONDS = 0.001  # just before a deadline, where the clock may stand still for a long time


# Work is cut into batches alike on any number of threads, so that results agree. One batch is long enough for the
# call not to count, and there are enough of them to share out.
_BATCH_EVENTS, _FEWEST_BATCHES = 1e6, 16


def batch_sizes(draws: int, events_each: float = 0.0) -> list[int]:
    count = min(draws, max(_FEWEST_BATCHES, math.ceil(draws * events_each / _BATCH_EVENTS)))
    return [(draws + batch) // count for batch in range(count)]


def in_batches(words: np.ndarray, events_each: float = 0.0) -> list[np.ndarray]:
    return np.split(words, np.cumsum(batch_sizes(len(words), events_each))[:-1]) if len(words) else []


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class TimeLimit:
    """Its times are readings of ``clock.now``, which leaves out compiling."""

    threads: int = 1
    deadline: float = math.inf
    started: float = field(default_factory=clock.now)

    @property
    def limited(self) -> bool:
        return math.isfinite(self.deadline)

    def share(self, fraction: float = 1.0) -> "TimeLimit":
        """The budget of a phase that starts now and may take this much of the time that is left."""
        now = clock.now()
        return TimeLimit(self.threads, now + fraction * (self.deadline - now), now)

    def ended(self) -> str | None:
        """Why the work must stop, if it must."""
        now = clock.now()
        interrupted = terminal.interrupted_at()
        if now >= interrupted + _GRACE_SECONDS * (self.started > interrupted):
            return "Interrupted"
        return "The time limit ran out" if now >= self.deadline else None

    def run(self, task: Callable[[Item, np.ndarray], Result], items: Sequence[Item], label: str) -> list[Result]:
        """``task(item, stop)`` for each item, in order. The list is short if the time is up first.

        A task must watch the one-byte array ``stop`` and return soon after it is set.
        """
        stop = np.array([self.ended() is not None], np.uint8)
        results: dict[int, Result] = {}
        queue = enumerate(items)

        def work() -> None:
            while not stop[0] and (entry := next(queue, None)):
                results[entry[0]] = task(entry[1], stop)

        with ThreadPoolExecutor(self.threads) as pool:
            workers = [pool.submit(work) for _ in range(min(self.threads, len(items)))]
            try:
                while wait(workers, timeout=self._until_next_look()).not_done:
                    stop[0] |= self.ended() is not None
                    progress.advance(len(results) / len(items), label)
            finally:
                stop[0] = 1
        progress.advance(len(results) / max(1, len(items)), label)
        for worker in workers:
            worker.result()
        return [results[index] for index in range(len(results))]

    def _until_next_look(self) -> float:
        """A brief share must end on time, or it would use up those that come after it."""
        left = self.deadline - clock.now()
        return min(_WATCH_SECONDS, max(_SHORTEST_WATCH_SECONDS, left))
