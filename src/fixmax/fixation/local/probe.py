"""Dual sets for a forward run to meet, compiled. A probe is such a set at a fixed time.

Members may be dropped from an inner set at any moment: what is left lies within the whole inner set, and so still
bounds fp from below. That lets a probe spend a long time small, where it is cheap, and end at a size that is known.
"""

from typing import NamedTuple

import numpy as np

from fixmax.fixation.dual.walk import Walk, advance
from fixmax.fixation.rules.members import ABSENT, INNER, OUTER
from fixmax.runtime.compiled import inlined, kernel
from fixmax.runtime.draws import ONE, U64, Word, next_by_sums, stopped

_GROWTH_STEP = 1 / 16  # of the time so far, between looks at a growing set


class Probe(NamedTuple):
    """For each entry of ``caps``, the set is cut down to that size and then runs for ``span`` units of time."""

    span: float
    caps: np.ndarray
    has_outer: bool  # it starts from all nodes, and then no cap may be below n


@inlined
def meet(
    walk: Walk, probe: Probe, marked: np.ndarray, members: np.ndarray, status: np.ndarray, rng: Word, stop: np.ndarray
) -> tuple[Word, bool, bool, int]:
    """Do a fresh inner and outer set hold a marked node? Also gives the events. ``status`` starts and ends empty."""
    rng, first = next_by_sums(rng, walk.neutral_sums)
    size, events = ONE, 0
    members[0] = first
    if probe.has_outer:
        size = U64(len(status))
        for node in range(len(status)):
            members[node], status[node] = node, OUTER
    status[first] = INNER
    for cap in probe.caps:
        while size > U64(cap):
            size -= ONE
            status[members[size]] = ABSENT
        rng, size, done = advance(walk, members, status, size, rng, probe.span, stop)
        events += done + 1
    inner, outer = False, not probe.has_outer
    for index in range(size):
        if marked[members[index]]:
            inner, outer = inner or status[members[index]] == INNER, True
        status[members[index]] = ABSENT
    return rng, inner, outer, events


@kernel
def grow(
    walk: Walk, advantage: float, rng: Word, wanted: int, most_events: int, stop: np.ndarray
) -> tuple[bool, float, float]:
    """Does an inner set get to the wanted size? Also gives the times at which it got half way, and all the way."""
    n = len(walk.neutral_sums)
    members, status = np.empty(walk.room, np.uint32), np.zeros(n, np.uint8)
    rng, first = next_by_sums(rng, walk.neutral_sums)
    members[0], status[first] = first, INNER
    size, time, half_way, events = ONE, 0.0, 0.0, 0
    while size < U64(wanted) and events < most_events and not stopped(stop):
        if 2 * np.int64(size) < wanted:
            half_way = time
        span = _GROWTH_STEP * max(1 / advantage, min(time, 1 / (advantage - 1)))
        rng, size, done = advance(walk, members, status, size, rng, span, stop)
        time += span
        events += done + 1
    return bool(size >= U64(wanted)), half_way, time
