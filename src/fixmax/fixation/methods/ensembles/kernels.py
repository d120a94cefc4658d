"""Moves and resamples the weighted copies of the dual, compiled.

A resampling gives each copy some *children*, and divides its weight by the number that it could expect. So whatever
decides that number, every weighted sum over the copies keeps its mean. The choice only sets the variance.
"""

from typing import NamedTuple

import numpy as np

from fixmax.fixation.methods.dual.walk import Walk, advance
from fixmax.fixation.model.rules.members import ABSENT, OUTER
from fixmax.runtime.compiled import inlined, kernel
from fixmax.runtime.draws import U64, Word, next_uniform, stopped

# The cost of handling a copy in each interval, apart from its events, in the time of an event.
_WORK_FOR_A_COPY = 2.0
_WORK_FOR_A_MEMBER = 0.2


class Copies(NamedTuple):
    """Weighted sets of nodes. Copy i is the set ``members[offsets[i] : offsets[i + 1]]``."""

    members: np.ndarray
    offsets: np.ndarray
    weights: np.ndarray


@kernel
def evolve(
    walk: Walk, copies: Copies, spans: np.ndarray, quotas: np.ndarray, rng: Word, stop: np.ndarray
) -> tuple[Copies, float]:
    """For each span of time, resample and then run every copy for that long. Give the copies, and the work in events.

    Sets of size s get ``quotas[s]`` copies, and the last quota is for all larger sets too.
    """
    n = len(walk.pi_sums)
    work = 0.0
    # The one copy that is being run: a list of its members, and for each node whether it is one.
    current = np.empty(walk.room, np.uint32)
    status = np.zeros(n, np.uint8)
    for stage in range(len(spans)):
        if stopped(stop):
            break
        rng, children, weights = _resample(copies, quotas, rng)
        offsets = np.zeros(len(weights) + 1, np.int64)
        members = np.empty(2 * len(copies.members) + n, np.uint32)
        made = 0
        for original in range(len(children)):
            first = copies.offsets[original]
            size = copies.offsets[original + 1] - first
            # Each child starts as the original, and then goes its own way.
            for _ in range(children[original]):
                _unpack(copies.members, first, size, current, status)
                rng, new_size, events = advance(walk, current, status, U64(size), rng, spans[stage], stop)
                offsets[made + 1] = offsets[made] + np.int64(new_size)
                if offsets[made + 1] > len(members):
                    members = _doubled(members)
                _pack(current, status, np.int64(new_size), members, offsets[made])
                made += 1
                work += events * walk.event_cost + _WORK_FOR_A_COPY + _WORK_FOR_A_MEMBER * size
        copies = Copies(members[: offsets[made]], offsets, weights)
    return copies, work


@kernel
def _resample(copies: Copies, quotas: np.ndarray, rng: Word) -> tuple[Word, np.ndarray, np.ndarray]:
    """Give the generator's state, the number of children of each copy, and the weight of each child.

    The copies of one size share its quota in proportion to their weights, by systematic resampling.
    """
    count = len(copies.weights)
    last_size = len(quotas) - 1
    weight_of_size = np.zeros(last_size + 1)
    for copy in range(count):
        size = min(copies.offsets[copy + 1] - copies.offsets[copy], last_size)
        weight_of_size[size] += copies.weights[copy]

    # Each size is owed a random fraction of a child at first. A child is made whenever a whole one is owed.
    owed = np.empty(last_size + 1)
    for size in range(last_size + 1):
        rng, owed[size] = next_uniform(rng)
    children = np.zeros(count, np.int64)
    weights = np.empty(int(quotas.sum()) + last_size + 2)  # with room for rounding
    made = 0
    for copy in range(count):
        size = min(copies.offsets[copy + 1] - copies.offsets[copy], last_size)
        if copies.weights[copy] > 0:
            owed[size] += quotas[size] * (copies.weights[copy] / weight_of_size[size])
            while owed[size] >= 1:
                owed[size] -= 1
                children[copy] += 1
                weights[made] = weight_of_size[size] / quotas[size]
                made += 1
    return rng, children, weights[:made]


@kernel
def _doubled(members: np.ndarray) -> np.ndarray:
    """Give an array of twice the length that starts with the same entries."""
    larger = np.empty(2 * len(members), np.uint32)
    for place in range(len(members)):
        larger[place] = members[place]
    return larger


@inlined
def _unpack(members: np.ndarray, first: int, size: int, current: np.ndarray, status: np.ndarray) -> None:
    """Make the set that is stored at ``members[first : first + size]`` the current one."""
    for index in range(size):
        node = members[U64(first + index)]
        current[U64(index)] = node
        status[node] = OUTER


@inlined
def _pack(current: np.ndarray, status: np.ndarray, size: int, members: np.ndarray, first: int) -> None:
    """Store the current set at ``members[first : first + size]``, and clear ``status`` for the next."""
    for index in range(size):
        node = current[U64(index)]
        members[U64(first + index)] = node
        status[node] = ABSENT
