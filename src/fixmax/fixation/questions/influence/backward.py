"""The dual from one uniform node, under influences.

A member *hits* if it meets the fitter type for certain: on a node that is pinned to it, or by noise. The first node is
then of that type. A member that meets the weaker type so is dropped. The *trace* is every free node that the dual held
before it ended. To commit any of them would have made a hit, so seeds can be chosen to cover traces.

Each member has a clock of its own, and a heap holds their next times.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fixmax.fixation.methods.dual.sets import Sets, mutant_chances
from fixmax.fixation.model.influences import FREE
from fixmax.fixation.model.process import Process, kept
from fixmax.fixation.model.rules.duplicates_kernels import Draws, add_parents
from fixmax.fixation.model.rules.members import ABSENT, OUTER
from fixmax.fixation.questions.influence.pinned import Pinned, Prospect, pinned_for
from fixmax.fixation.questions.spread import forecast
from fixmax.fixation.questions.spread.curves import Curve, CurveSampler, Totals
from fixmax.matrices import row_sums
from fixmax.runtime.compiled import inlined, kernel
from fixmax.runtime.draws import (
    NO_CAP,
    U64,
    ZERO,
    Word,
    next_exponential,
    next_uniform,
    next_word,
    stopped,
    wide_multiply,
)
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import Batch, batches_of

# How a draw ends.
OPEN = 0  # with the members that it has at the horizon, if any
HIT = 1
UNDECIDED = 2

EVENT_COST = 5  # in events of the plain dual
_MOST_EVENTS = 10**6  # in one draw, and so many more for each node
_MOST_EVENTS_PER_NODE = 100


class Tables(NamedTuple):
    draws: Draws
    rates: np.ndarray  # by node: of a member's events, noise aside
    hit_rate: float
    drop_rate: float
    fitter_chances: np.ndarray  # by node: of the fitter type if it is pinned, or FREE
    tosses: np.ndarray
    ends_trace: np.ndarray  # by node, or empty: a member that comes here joins the trace, and is dropped


class _Work(NamedTuple):
    times: np.ndarray  # a heap, from place 1
    heap: np.ndarray  # the member at each of its places
    status: np.ndarray
    arrivals: np.ndarray  # the nodes that an event adds
    trace: np.ndarray
    is_traced: np.ndarray


class Drawn(NamedTuple):
    """The last members of each draw, or its trace."""

    sets: Sets
    fates: np.ndarray


def tables_for(process: Process, pinned: Pinned, ends_trace: np.ndarray | None = None) -> Tables:
    draws, rates = _ancestry(process)
    hit_rate, drop_rate = process.sides.fitter_first(*process.influences.noise)
    chances = np.where(pinned.chances == FREE, FREE, process.sides.other_view(pinned.chances))
    ends = np.empty(0, bool) if ends_trace is None else ends_trace
    return Tables(draws, rates, hit_rate, drop_rate, chances, pinned.tosses.astype(np.uint64), ends)


@kept
def _ancestry(process: Process) -> tuple[Draws, np.ndarray]:
    fitter_weights, _ = process.sides.fitter_first(*process.weights)
    rates = row_sums(fitter_weights) if process.dual_rule.arcs_fire_alone else np.ones(fitter_weights.shape[0])
    copies_only_itself = (np.diff(fitter_weights.indptr) == 1) & (fitter_weights.diagonal() > 0)
    rates[copies_only_itself & (process.demes.sizes == 1)] = 0
    return process.dual_rule.draws(process.biased_rates), process.demes.to_nodes(process.drift.pace * rates)


def draw(tables: Tables, horizon: float, most_events: int, batch: Batch, stop: np.ndarray, room: int = NO_CAP) -> Drawn:
    """Make so many draws, or fewer if ``stop`` is set or ``room`` is full. With ``ends_trace``, keep their traces."""
    count, word = batch
    sizes = np.empty(count, np.int32)
    fates = np.empty(count, np.uint8)
    n = len(tables.rates)
    heap, arrivals, trace = np.empty((3, n + 1), np.uint32)
    work = _Work(np.empty(n + 1), heap, np.zeros(n, np.uint8), arrivals, trace, np.zeros(n, bool))
    members, made, events = _collect(tables, work, horizon, most_events, sizes, fates, room, word, stop)
    return Drawn(Sets(members, sizes[:made, None], EVENT_COST * (events + made)), fates[:made])


def curves(process: Process, prospects: Sequence[Prospect], effort: Effort) -> list[Curve]:
    (prospect,) = prospects
    return _Duals(process, prospect, effort.child("dual")).curves(forecast.most_events(effort))


class _Duals(CurveSampler):
    noun = "samples of the dual"
    method = "dual"

    def __init__(self, process: Process, prospect: Prospect, effort: Effort) -> None:
        pinned = pinned_for(process, prospect, effort)
        super().__init__(process, (1, 1), 0.0, effort, pinned.error)
        self.prospect = prospect
        self.tables = tables_for(process, pinned)

    def run(self, count: int, effort: Effort) -> list[Totals]:
        most_events = _MOST_EVENTS + _MOST_EVENTS_PER_NODE * self.process.n

        def run_batch(batch: Batch, stop: np.ndarray) -> Totals:
            sets, fates = draw(self.tables, self.prospect.horizon, most_events, batch, stop)
            sides = self.process.sides
            chances = np.select([fates == HIT, fates == UNDECIDED], [sides.other_view(1.0), 0.5], sides.other_view(0.0))
            has_members = sets.sizes[:, 0] > 0
            left = sets._replace(sizes=sets.sizes[has_members])
            chances[has_members] = mutant_chances(self.process, self.prospect.seeds, left)[:, 0]
            return Totals.of(chances[None, :, None], sets.events, gaps=np.count_nonzero(fates == UNDECIDED))

        return effort.time_limit.run(run_batch, batches_of(count, self.cost(), effort.stream), "sampling sets")


@kernel
def _collect(
    tables: Tables,
    work: _Work,
    horizon: float,
    most_events: int,
    sizes: np.ndarray,
    fates: np.ndarray,
    room: int,
    rng: Word,
    stop: np.ndarray,
) -> tuple[np.ndarray, int, int]:
    """Fill in ``sizes`` and ``fates``. Give the sets' members, the draws that were finished, and the events."""
    stored = np.empty(len(sizes), np.int32)
    filled = 0
    all_events = 0
    for index in range(len(sizes)):
        rng, fate, members, traced, events = _one_draw(tables, work, horizon, most_events, rng, stop)
        all_events += events
        if stopped(stop):
            return stored[:filled], index, all_events
        kept_nodes = work.trace[:traced] if len(tables.ends_trace) else work.heap[1 : 1 + members]
        count = len(kept_nodes) if fate == OPEN else 0
        if filled + count > len(stored):
            stored = np.concatenate((stored, np.empty(filled + count, np.int32)))
        for place in range(count):
            stored[filled + place] = kept_nodes[place]
        filled += count
        sizes[index] = count
        fates[index] = fate
        for place in range(members):
            work.status[work.heap[1 + place]] = ABSENT
        for place in range(traced):
            work.is_traced[work.trace[place]] = False
        if filled > room:
            return stored[:filled], index + 1, all_events
    return stored[:filled], len(sizes), all_events


@inlined
def _one_draw(
    tables: Tables, work: _Work, horizon: float, most_events: int, rng: Word, stop: np.ndarray
) -> tuple[Word, int, int, int, int]:
    """Give the rng, the fate, the number of members, the length of the trace, and the events."""
    rng, word = next_word(rng)
    first, salt = wide_multiply(word, U64(len(tables.rates)))
    work.arrivals[0] = first
    work.status[first] = OUTER
    arrivals = U64(1)
    noise = tables.hit_rate + tables.drop_rate
    time = 0.0
    members = 0
    traced = 0
    events = 0
    while True:
        has_hit = False
        for arrival in range(arrivals):
            node = U64(work.arrivals[arrival])
            is_dropped = tables.fitter_chances[node] != FREE
            if is_dropped:
                _, toss = next_uniform(next_word(salt + tables.tosses[node])[1])
                has_hit |= toss < tables.fitter_chances[node]
            elif len(tables.ends_trace):
                is_dropped = tables.ends_trace[node]
                work.trace[traced] = node  # kept only if the node is new
                traced += not work.is_traced[node]
                work.is_traced[node] = True
            if is_dropped:
                work.status[node] = ABSENT
            else:
                rng, wait = next_exponential(rng)
                members += 1
                _push(work, members, time + wait / (tables.rates[node] + noise), node)
        if has_hit:
            return rng, HIT, members, traced, events
        if not members or not work.times[1] < horizon:
            return rng, OPEN, members, traced, events
        if events == most_events or stopped(stop):
            return rng, UNDECIDED, members, traced, events

        events += 1
        time = work.times[1]
        node = U64(work.heap[1])
        work.status[node] = ABSENT
        members -= 1
        _pop(work, members)
        rng, uniform = next_uniform(rng)
        point = uniform * (tables.rates[node] + noise)
        if point < tables.hit_rate:
            return rng, HIT, members, traced, events
        arrivals = ZERO
        if point >= noise:
            rng, arrivals = add_parents(tables.draws, work.arrivals, work.status, ZERO, rng, node, OUTER)


@inlined
def _push(work: _Work, place: int, time: float, node: Word) -> None:
    while place > 1 and work.times[place // 2] > time:
        work.times[place] = work.times[place // 2]
        work.heap[place] = work.heap[place // 2]
        place //= 2
    work.times[place] = time
    work.heap[place] = node


@inlined
def _pop(work: _Work, left: int) -> None:
    """Remove the earliest entry, so that so many are left. The last one sinks from the top."""
    time = work.times[left + 1]
    node = work.heap[left + 1]
    place = 1
    while 2 * place <= left:
        child = 2 * place + (2 * place < left and work.times[2 * place + 1] < work.times[2 * place])
        if work.times[child] >= time:
            break
        work.times[place] = work.times[child]
        work.heap[place] = work.heap[child]
        place = child
    work.times[place] = time
    work.heap[place] = node
