"""The dual chain, compiled: a set of nodes whose members branch and coalesce backwards in time.

A chain starts from all nodes (the outer set) with one node marked (the inner set), and is looked at on a
fixed grid of times. Its whole course follows from one random word. See ``rules/members.py`` for ``members``,
``status`` and ``size``.
"""

from typing import NamedTuple

import numpy as np

from fixmax.fixation.methods.dual.walk import Walk, advance, start
from fixmax.fixation.model.rules.members import INNER
from fixmax.runtime.compiled import inlined, kernel
from fixmax.runtime.draws import ONE, U64, Word, stopped

_NEARLY_ALL = 0.9  # of the members; the last few of a large set take about as long to be marked as all the others


class Schedule(NamedTuple):
    """After ``burn_in``, a chain is looked at ``samples`` times, ``spacing`` apart."""

    burn_in: float
    spacing: float
    samples: int


@kernel
def coalesce(walk: Walk, rng: Word, most_events: int, stop: np.ndarray) -> tuple[bool, float, int, float]:
    """Run one chain until it has merged, or for about ``most_events``; twice that if it has nearly merged.

    Give whether it merged, the time and the events that it took, and the typical size of its set towards the end.
    """
    rng, members, status = start(walk, rng)
    size = U64(len(status))
    time = 0.0
    events = 0
    late_size = 0.0
    is_nearly_merged = False
    while events // (2 if is_nearly_merged else 1) < most_events and not stopped(stop):
        span = max(0.25, time / 32)  # checks grow rarer, and still find the time to within a few percent
        rng, size, done = advance(walk, members, status, size, rng, span, stop)
        time += span
        events += done
        late_size = size if time < 2 else 0.75 * late_size + 0.25 * size  # a moving average
        marked = 0
        for index in range(size):
            marked += status[members[index]] == INNER
        if marked == size:
            return True, time, events, min(late_size, 2.0 * size)
        is_nearly_merged = marked > _NEARLY_ALL * size
    return False, time, events, late_size


def score(walk: Walk, schedule: Schedule, masks: np.ndarray, words: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """Run a chain for each word, and count the looks at which its inner and its outer set met each of 64 seed sets.

    Bit j of a node's mask says that it is in set j. A chain that is stopped is left out of the result.
    """
    hits = np.zeros((len(words), 2, 64), np.int64)
    width = 64 if masks.max() > 255 else 8  # the bits that are worth counting
    finished = _score(walk, schedule, masks, width, words, hits, stop)
    return hits[:finished]


@kernel
def _score(
    walk: Walk, schedule: Schedule, masks: np.ndarray, width: int, words: np.ndarray, hits: np.ndarray, stop: np.ndarray
) -> int:
    """Fill in ``hits`` for ``score``, and give the number of chains that finished."""
    for chain in range(len(words)):
        rng, members, status = start(walk, words[chain])
        rng, size, _ = advance(walk, members, status, U64(len(status)), rng, schedule.burn_in, stop)
        _tally(walk, schedule, masks, width, members, status, size, rng, hits[chain, 0], hits[chain, 1], stop)
        if stopped(stop):
            return chain
    return len(words)


def collect(walk: Walk, schedule: Schedule, rng: Word, room: int, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Run one chain, and give its outer sets at the looks: their members laid end to end, and their sizes.

    The chain ends early rather than store over ``room`` members.
    """
    stored = np.empty(room, np.int32)
    sizes = np.empty(schedule.samples, np.int32)
    filled, seen = _collect(walk, schedule, rng, stored, sizes, stop)
    return stored[:filled].copy(), sizes[:seen].copy()


@kernel
def _collect(
    walk: Walk, schedule: Schedule, rng: Word, stored: np.ndarray, sizes: np.ndarray, stop: np.ndarray
) -> tuple[int, int]:
    """Fill in ``stored`` and ``sizes`` for ``collect``, and give the number of entries that each now has."""
    rng, members, status = start(walk, rng)
    rng, size, _ = advance(walk, members, status, U64(len(status)), rng, schedule.burn_in, stop)
    filled = 0
    seen = 0
    while seen < schedule.samples:
        rng, size, _ = advance(walk, members, status, size, rng, schedule.spacing, stop)
        count = int(np.int64(size))
        if stopped(stop) or filled + count > len(stored):
            break
        for index in range(count):
            stored[filled + index] = members[index]
        sizes[seen] = count
        filled += count
        seen += 1
    return filled, seen


@inlined
def _tally(
    walk: Walk,
    schedule: Schedule,
    masks: np.ndarray,
    width: int,
    members: np.ndarray,
    status: np.ndarray,
    size: Word,
    rng: Word,
    inner_hits: np.ndarray,
    outer_hits: np.ndarray,
    stop: np.ndarray,
) -> None:
    """Take all the looks of a chain that is past its burn-in, and add up which seed sets each look meets."""
    merged = False
    for _ in range(schedule.samples):
        rng, size, _ = advance(walk, members, status, size, rng, schedule.spacing, stop)
        outer = U64(0)  # bit j says that the outer set meets seed set j
        for index in range(size):
            outer |= masks[members[index]]
        inner = outer
        if not merged:
            # Sets that have merged stay so, and from then on this second pass is not needed.
            merged = True
            inner = U64(0)
            for index in range(size):
                if status[members[index]] == INNER:
                    inner |= masks[members[index]]
                else:
                    merged = False
        for bit in range(width):
            inner_hits[bit] += np.int64(inner >> U64(bit) & ONE)
            outer_hits[bit] += np.int64(outer >> U64(bit) & ONE)
        if stopped(stop):
            return
