"""The threads and the time that a piece of work may use, and how the work is cut into batches for those threads."""

import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np

from fixmax.runtime import clock, progress, terminal
from fixmax.runtime.streams import Stream

Item = TypeVar("Item")
Result = TypeVar("Result")

# After Ctrl-C, seeds that were chosen in haste still need fresh chains to score them.
_GRACE_SECONDS = 2.0
_WATCH_SECONDS = 0.05  # between looks at the clock; shorter than a person notices
_SHORTEST_WATCH_SECONDS = 0.001  # just before a deadline, where the clock may stand still for a long time


# Work is cut into batches alike on any number of threads, so that results agree. One batch is long enough for the
# call not to count, and there are enough of them to share out.
_BATCH_EVENTS = 1e6
_FEWEST_BATCHES = 16


class Batch(NamedTuple):
    """Some draws that one call of a kernel makes, and the random word that starts them."""

    draws: int
    word: np.uint64


def _batch_sizes(draws: int, events_each: float) -> list[int]:
    """Split a number of draws into batches of nearly equal size, given the work that one draw takes."""
    full_batches = math.ceil(draws * events_each / _BATCH_EVENTS)
    count = min(draws, max(_FEWEST_BATCHES, full_batches))
    return [(draws + batch) // count for batch in range(count)]


def batches_of(draws: int, events_each: float, stream: Stream) -> list[Batch]:
    """Split a number of draws into batches, each of which has one random word for all of its draws."""
    sizes = _batch_sizes(draws, events_each)
    return list(map(Batch, sizes, stream.words(len(sizes))))


def in_batches(words: np.ndarray, events_each: float = 0.0) -> list[np.ndarray]:
    """Split the random words that start the draws, one each, into batches."""
    if len(words) == 0:
        return []
    ends = np.cumsum(_batch_sizes(len(words), events_each))
    return np.split(words, ends[:-1])


def available_cores() -> int:
    """Count the cores that this process may use, which on a cluster can be fewer than the machine has."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class TimeLimit:
    """A deadline, and the threads that work until then. Times are readings of ``clock.now``, so without compiling."""

    threads: int = 1
    deadline: float = math.inf
    started: float = field(default_factory=clock.now)

    @property
    def limited(self) -> bool:
        """Whether there is a deadline."""
        return math.isfinite(self.deadline)

    def share(self, fraction: float = 1.0) -> "TimeLimit":
        """Give the time limit of a phase that starts now and may take this fraction of the time that is left."""
        now = clock.now()
        return TimeLimit(self.threads, now + fraction * (self.deadline - now), now)

    def ended(self) -> str | None:
        """Say why the work must stop, or give None if it may go on."""
        now = clock.now()
        interrupted = terminal.interrupted_at()
        # Ctrl-C stops the phase that is running at once. A phase that starts after it gets a moment.
        grace = _GRACE_SECONDS if self.started > interrupted else 0.0
        if now >= interrupted + grace:
            return "Interrupted"
        if now >= self.deadline:
            return "The time limit ran out"
        return None

    def run(self, task: Callable[[Item, np.ndarray], Result], items: Sequence[Item], label: str) -> list[Result]:
        """Call ``task(item, stop)`` for each item on the threads, and give the results in the items' order.

        The list is short if the time is up first. ``label`` is shown beside the progress bar.
        A task must watch the one-byte array ``stop`` and return soon after it is set.
        """
        stop = np.array([self.ended() is not None], np.uint8)
        results: dict[int, Result] = {}
        queue = enumerate(items)  # shared: each thread takes the next item when it is free

        def work() -> None:
            while not stop[0]:
                entry = next(queue, None)
                if entry is None:
                    return
                index, item = entry
                results[index] = task(item, stop)

        with ThreadPoolExecutor(self.threads) as pool:
            workers = [pool.submit(work) for _ in range(min(self.threads, len(items)))]
            try:
                # This thread only watches the clock and moves the bar.
                while wait(workers, timeout=self._until_next_look()).not_done:
                    stop[0] |= self.ended() is not None
                    progress.advance(len(results) / len(items), label)
            finally:
                stop[0] = 1  # after an exception here, the workers must end too
        progress.advance(len(results) / max(1, len(items)), label)
        for worker in workers:
            worker.result()  # raises what a task raised
        return [results[index] for index in range(len(results))]

    def _until_next_look(self) -> float:
        """Give the seconds until the next look at the clock. A brief phase that ends late uses up those after it."""
        left = self.deadline - clock.now()
        return min(_WATCH_SECONDS, max(_SHORTEST_WATCH_SECONDS, left))
