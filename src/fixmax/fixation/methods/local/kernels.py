"""The compiled code for local runs, and for the probes that they meet.

**Runs.** Each mutant has two clocks. By one it copies a parent, and by the other it offers its type to a *copier*: a
node that can copy it. The rule may let other parents overrule either. Only the order of events matters, so no time
is kept.

To draw a mutant by its rate, each holds *tickets* in an *urn*, in proportion to that rate. A node that turns resident
leaves its tickets there, and they are thrown away as they come up. A hub may be a mutant for an instant, again and
again, so it must not need many. There are therefore several urns, and a ticket in each is *worth* 16 of the one before.

**Probes.** A probe is the dual's inner and outer set at a fixed time. Members may be dropped from an inner set at any
moment: what is left lies within the whole inner set, and so still bounds fp from below. That lets a probe spend a long
time small, where it is cheap, and end at a size that is known.
"""

from typing import Any, NamedTuple

import numpy as np

from fixmax.fixation.methods.controls.kernels import Window
from fixmax.fixation.methods.dual import walk as dual
from fixmax.fixation.methods.dual.walk import Walk
from fixmax.fixation.model.kernel_seeds import ANY_NODE
from fixmax.fixation.model.rules.members import ABSENT, INNER, OUTER
from fixmax.runtime.compiled import call, inlined, kernel
from fixmax.runtime.draws import (
    ONE,
    U64,
    ZERO,
    Neighbours,
    Word,
    next_by_sums,
    next_neighbour,
    next_word,
    seldom,
    stopped,
    wide_multiply,
)

URN_BITS = 4  # a ticket is worth 2 to this power of those in the urn before

_GROWTH_STEP = 1 / 16  # the time between looks at a growing set, as a share of the time so far


class RunTables(NamedTuple):
    """What a local run needs beyond the update rule."""

    parents: Neighbours
    copiers: Neighbours
    rates: np.ndarray  # for each node: the rate at which it copies, and that plus the rate at which it offers
    ticket_rate: float  # the rate that a ticket of the first urn stands for
    urn_starts: np.ndarray  # where each urn begins in ``Mutants.holders``, with room for all its tickets; then the end
    masses: np.ndarray  # whole numbers; a run's level is their sum over the mutants
    most_events: int  # after which a run is stopped wherever it is


class Mutants(NamedTuple):
    """The state of one run."""

    is_mutant: np.ndarray
    tickets: np.ndarray  # how many each node has in its urn
    holders: np.ndarray  # the node of each ticket, urn after urn
    filled: np.ndarray  # the number of tickets in each urn


class Run(NamedTuple):
    """The numbers of one run."""

    level: int
    mutants: int  # not counted
    events: int
    worth: Word  # of all tickets


def no_mutants(tables: RunTables) -> Mutants:
    n = len(tables.rates)
    holders = np.empty(int(tables.urn_starts[-1]), np.uint32)
    return Mutants(np.zeros(n, np.uint8), np.zeros(n, np.uint32), holders, np.zeros(len(tables.urn_starts) - 1, U64))


class Probe(NamedTuple):
    """How to make a probe: for each of the ``caps``, cut the set down to that size and run it for ``span`` of time."""

    span: float
    caps: np.ndarray
    has_outer: bool  # if so, it starts from all nodes and no cap may be below n; if not, every node counts as outer


@kernel
def climb(
    walk: Walk,
    tables: RunTables,
    mutants: Mutants,
    seeds: np.ndarray,
    placing: np.ndarray,
    ladder: np.ndarray,
    probe: Probe,
    runs: int,
    rng: Word,
    stop: np.ndarray,
) -> tuple[bool, np.ndarray, np.ndarray, np.ndarray]:
    """Make runs up a ladder of levels, and check each that gets to the top against a probe, unless that has no caps.

    ``placing`` has the running sums of a random seed's chances, or is empty if those are uniform.

    The results are:

    1. Whether all the runs were made.
    2. For each rung, how many runs got there.
    3. For each rung, the events on the way from the rung before.
    4. How many runs met the inner set, how many met the outer set, and the events of the probes.
    """
    n = len(tables.rates)
    members = np.empty(walk.room, np.uint32)
    status = np.zeros(n, np.uint8)
    reached = np.zeros(len(ladder), np.int64)
    events = np.zeros(len(ladder), np.int64)
    probe_counts = np.zeros(3, np.int64)
    for _ in range(runs):
        rng, run = start((tables, None), mutants, seeds, placing, rng)
        events[0] += run.events
        for rung in range(len(ladder)):
            events[rung] -= run.events
            window = Window(0, ladder[rung], 0, 0, tables.most_events)
            rng, run, _ = _run_within(walk, tables, None, mutants, run, window, rng, stop)
            events[rung] += run.events
            if run.level == 0:
                break
            reached[rung] += 1  # a run that is out of events counts too: that is as good a stopping time as a level
        if run.level and len(probe.caps):
            rng, met_inner, met_outer, done = _meet_probe(walk, probe, mutants.is_mutant, members, status, rng, stop)
            probe_counts[0] += met_inner
            probe_counts[1] += met_outer
            probe_counts[2] += done
        if stopped(stop):
            return False, reached, events, probe_counts
        clear((tables, None), mutants, run)
    return True, reached, events, probe_counts


# These three make a ``Stepper``. Its tables are the ``RunTables``, and the ``unbiased_shares`` of ``_run_within``.


@inlined
def advance(
    both: Any, mutants: Mutants, run: Run, window: Window, rng: Word, stop: np.ndarray
) -> tuple[Word, Run, float, float]:
    rng, run, luck = _run_within(None, both[0], both[1], mutants, run, window, rng, stop)
    return rng, run, luck, 0.0


@inlined
def clear(both: Any, mutants: Mutants, run: Run) -> int:
    """Every mutant has a ticket, so this needs no visit to all n nodes."""
    urn_starts = both[0].urn_starts
    for urn in range(len(mutants.filled)):
        for place in range(urn_starts[urn], urn_starts[urn] + mutants.filled[urn]):
            mutants.is_mutant[mutants.holders[place]] = 0
            mutants.tickets[mutants.holders[place]] = 0
        mutants.filled[urn] = 0
    return 0


@inlined
def start(both: Any, mutants: Mutants, seeds: np.ndarray, placing: np.ndarray, rng: Word) -> tuple[Word, Run]:
    tables = both[0]
    worth = ZERO
    level = 0
    for seed in seeds:
        node = seed
        if len(placing):
            rng, node = next_by_sums(rng, placing)
        while seed == ANY_NODE and (node == ANY_NODE or mutants.is_mutant[node]):
            rng, word = next_word(rng)
            node = np.int64(wide_multiply(word, U64(len(tables.rates)))[0])
        if not mutants.is_mutant[node]:
            worth = _turn_mutant(tables, mutants, worth, U64(node))
            level += tables.masses[node]
    return rng, Run(level, 0, len(seeds), worth)


@inlined
def _run_within(
    walk: Walk | None,
    tables: RunTables,
    unbiased_shares: np.ndarray | None,
    mutants: Mutants,
    run: Run,
    window: Window,
    rng: Word,
    stop: np.ndarray,
) -> tuple[Word, Run, float]:
    """Run until the level leaves the window, and give the luck too. With no walk, nothing is ever overruled.

    ``unbiased_shares`` has, for each node as a mutant, the unbiased over the true rate of its copying and its offers.
    """
    level, _, events, worth = run
    luck = 0.0
    while window.low_level < level < window.high_level and events < window.most_events and not stopped(stop):
        events += 1
        # One random word picks a ticket, and what is left of it picks a clock.
        rng, word = next_word(rng)
        point, rest = wide_multiply(word, worth)
        # Most tickets lie in the first urn, so the search starts out as if this one did.
        urn = ZERO
        bits = ZERO  # a ticket in this urn is worth 2 to this power
        place = point
        ticket_rate = tables.ticket_rate
        while seldom(point >= mutants.filled[urn] << bits):
            point -= mutants.filled[urn] << bits
            urn += ONE
            bits += U64(URN_BITS)
            ticket_rate *= 2**URN_BITS
            place = tables.urn_starts[urn] + (point >> bits)
        node = U64(mutants.holders[place])
        if not mutants.is_mutant[node]:
            # The ticket is of a node that has turned resident: throw it away.
            worth -= ONE << bits
            mutants.filled[urn] -= ONE
            mutants.holders[place] = mutants.holders[tables.urn_starts[urn] + mutants.filled[urn]]
            mutants.tickets[node] -= 1
            continue
        # The node's tickets stand for a little more than its rate. In the excess, nothing happens.
        uniform = np.int64(rest >> U64(11)) * 2.0**-53
        clock = uniform * ticket_rate * mutants.tickets[node]
        if clock < tables.rates[node, 0]:
            # The mutant copies a parent. A resident one replaces it, unless the rule overrules that.
            rng, parent = next_neighbour(rng, tables.parents, node)
            if not mutants.is_mutant[parent]:
                rng, saved = _overrules(walk, mutants, node, rng, stop)
                if not saved:
                    mutants.is_mutant[node] = 0
                    level -= tables.masses[node]
                    if unbiased_shares is not None:
                        luck -= tables.masses[node] * unbiased_shares[node, 0]
        elif clock < tables.rates[node, 1]:
            # The mutant offers its type. A resident copier takes it, unless the rule overrules that.
            rng, copier = next_neighbour(rng, tables.copiers, node)
            if not mutants.is_mutant[copier]:
                rng, refused = _overrules(walk, mutants, copier, rng, stop)
                if not refused:
                    worth = _turn_mutant(tables, mutants, worth, copier)
                    level += tables.masses[copier]
                    if unbiased_shares is not None:
                        luck += tables.masses[copier] * unbiased_shares[node, 1]
    return rng, Run(level, 0, events, worth), luck


@inlined
def _overrules(walk: Walk | None, mutants: Mutants, node: Word, rng: Word, stop: np.ndarray) -> tuple[Word, bool]:
    if walk is None:
        return rng, False
    return call(walk.overrules, walk.tables, mutants.is_mutant, node, rng, stop)


@inlined
def _turn_mutant(tables: RunTables, mutants: Mutants, worth: Word, node: Word) -> Word:
    """Make the node a mutant, and top up its tickets. Give the worth of all tickets."""
    mutants.is_mutant[node] = 1
    # Its urn is the last in which one ticket is not more than its rate. To look that up would wait for memory.
    urn = ZERO
    bits = ZERO
    ticket_rate = tables.ticket_rate
    while seldom(tables.rates[node, 1] >= ticket_rate * 2**URN_BITS):
        urn += ONE
        bits += U64(URN_BITS)
        ticket_rate *= 2**URN_BITS
    while mutants.tickets[node] * ticket_rate < tables.rates[node, 1]:
        mutants.holders[tables.urn_starts[urn] + mutants.filled[urn]] = node
        mutants.filled[urn] += ONE
        mutants.tickets[node] += 1
        worth += ONE << bits
    return worth


@inlined
def _meet_probe(
    walk: Walk,
    probe: Probe,
    is_mutant: np.ndarray,
    members: np.ndarray,
    status: np.ndarray,
    rng: Word,
    stop: np.ndarray,
) -> tuple[Word, bool, bool, int]:
    """Make a fresh probe. Give the rng, whether the mutants meet its inner set and its outer set, and the events.

    ``members`` and ``status`` are scratch space. In ``status`` every node is absent, both before and after.
    """
    rng, first = next_by_sums(rng, walk.pi_sums)
    size = ONE
    events = 0
    members[0] = first
    if probe.has_outer:
        size = U64(len(status))
        for node in range(len(status)):
            members[node] = node
            status[node] = OUTER
    status[first] = INNER
    for cap in probe.caps:
        while size > U64(cap):
            size -= ONE
            status[members[size]] = ABSENT
        rng, size, done = dual.advance(walk, members, status, size, rng, probe.span, stop)
        events += done + 1
    met_inner = False
    met_outer = not probe.has_outer
    for index in range(size):
        if is_mutant[members[index]]:
            met_inner = met_inner or status[members[index]] == INNER
            met_outer = True
        status[members[index]] = ABSENT
    return rng, met_inner, met_outer, events


@kernel
def grow_inner_set(
    walk: Walk, advantage: float, rng: Word, wanted: int, most_events: int, stop: np.ndarray
) -> tuple[bool, float, float]:
    """Grow an inner set from one node. Give whether it got to the wanted size, and the times to half and all of it."""
    n = len(walk.pi_sums)
    members = np.empty(walk.room, np.uint32)
    status = np.zeros(n, np.uint8)
    rng, first = next_by_sums(rng, walk.pi_sums)
    members[0] = first
    status[first] = INNER
    size = ONE
    time = 0.0
    time_to_half = 0.0
    events = 0
    while size < U64(wanted) and events < most_events and not stopped(stop):
        if 2 * np.int64(size) < wanted:
            time_to_half = time
        span = _GROWTH_STEP * max(1 / advantage, min(time, 1 / (advantage - 1)))
        rng, size, done = dual.advance(walk, members, status, size, rng, span, stop)
        time += span
        events += done + 1
    return bool(size >= U64(wanted)), time_to_half, time
