"""The compiled loops of runs that only flip: ``climb`` goes on to a number of mutants, and ``watch`` to a time.

**Time.** The skipped steps are not drawn, but their mean is known. Let Z be the rate at which steps are taken in a
configuration, and R the rate of flips. The next flip is then Z / R steps away on average, whichever flip it is. So the
sum of Z / R along a run has the same mean as its number of steps, also among the runs that fix, and less noise.
"""

from typing import NamedTuple

import numpy as np

from fixmax.fixation.flips.rates import (
    CANCELLATION,
    WORK_IN_A_PROPOSAL,
    RateSums,
    RateTables,
    RunRates,
    add_up,
    flip,
    propose_flip,
    work_for_copiers,
)
from fixmax.fixation.kernel_seeds import ANY_NODE
from fixmax.runtime.compiled import inlined, kernel
from fixmax.runtime.draws import (
    ONE,
    U64,
    Word,
    next_by_sums,
    next_exponential,
    next_uniform,
    next_word,
    seldom,
    stopped,
    wide_multiply,
)

_ADDITIONS_IN_AN_EVENT = 8  # for counting the work of a pass over the slots or the blocks


class SlotTables(NamedTuple):
    """What a run needs beside the tables of its rates. ``slots.py`` explains the first three."""

    of_node: np.ndarray
    ranks: np.ndarray
    partners: np.ndarray
    step_rates: np.ndarray  # by slot and type: the rate at which one member is picked for a step
    step_rate_of_residents: float  # the sum of those while all nodes are residents


class Ends(NamedTuple):
    """How runs ended. The kernel fills these in."""

    mutants: np.ndarray  # by run: how many there were at its end
    steps: np.ndarray  # by run: the sum of Z / R
    reached: np.ndarray  # by rung: how many runs got there, or were cut short before
    events: np.ndarray  # by rung: the work on the way from the rung before


@kernel
def climb(
    tables: RateTables,
    slots: SlotTables,
    rates: RunRates,
    types: np.ndarray,
    seeds: np.ndarray,
    placing: np.ndarray,
    ladder: np.ndarray,
    most_events: int,
    ends: Ends,
    rng: Word,
    stop: np.ndarray,
) -> int:
    """Make a run for each entry of ``ends``, up a ladder of numbers of mutants. Give how many were begun.

    ``rates`` and ``types`` are those of the residents alone. ``placing`` has the running sums of a random seed's
    chances, or is empty if those are uniform. A run is cut short after ``most_events``, or when ``stop`` is set.
    """
    for run in range(len(ends.mutants)):
        if stopped(stop):
            return run
        rng, step_rate, events = _place_seeds(tables, slots, rates, types, seeds, placing, rng)
        mutants = len(seeds)
        steps = 0.0
        sums = RateSums(0.0, 0.0, 0.0)
        rate_peak = np.inf  # so that the first pass adds the rates up
        step_rate_peak = max(step_rate, slots.step_rate_of_residents)
        events_so_far = 0
        for rung in range(len(ladder)):
            while 0 < mutants < ladder[rung] and events < most_events and not stopped(stop):
                # A sum has lost digits, as when an island has just become of one type: add it up anew.
                if seldom(sums.base < CANCELLATION * rate_peak):
                    sums = add_up(tables, rates)
                    rate_peak = 0.0
                    events += len(rates.blocks) // _ADDITIONS_IN_AN_EVENT
                if seldom(step_rate < CANCELLATION * step_rate_peak):
                    step_rate = _total_step_rate(slots, rates, types)
                    step_rate_peak = 0.0
                    events += len(types) // _ADDITIONS_IN_AN_EVENT
                rate_peak = max(rate_peak, sums.base)
                step_rate_peak = max(step_rate_peak, step_rate)

                # Draw the next flip, and make it.
                rng, uniform = next_uniform(rng)
                slot, is_found = propose_flip(tables, rates, uniform * sums.base, 0.0)
                events += WORK_IN_A_PROPOSAL
                if is_found:
                    steps += step_rate / sums.base
                    old_type = types[slot]
                    mutants += -1 if old_type else 1
                    step_rate += slots.step_rates[slot, old_type ^ 1] - slots.step_rates[slot, old_type]
                    sums = flip(tables, rates, types, slot, slots.partners[slot], sums)
                    events += work_for_copiers(tables, slot)
            ends.events[rung] += events - events_so_far
            events_so_far = events
            if mutants == 0:
                break
            ends.reached[rung] += 1  # a run that is cut short counts too: that is as good a stopping time as a level
        ends.mutants[run] = mutants
        ends.steps[run] = steps
        if mutants:
            ends.events[-1] += _remove_mutants(tables, slots, rates, types)
    return len(ends.mutants)


@kernel
def watch(
    tables: RateTables,
    slots: SlotTables,
    rates: RunRates,
    types: np.ndarray,
    seeds: np.ndarray,
    placing: np.ndarray,
    times: np.ndarray,
    counts: np.ndarray,
    rng: Word,
    stop: np.ndarray,
) -> tuple[int, int]:
    """Make a run for each row of ``counts``, and note there its mutants at each of the times, which increase.

    The other arguments are those of ``climb``. Give the number of runs that were finished, and the work.
    """
    events = 0
    for run in range(len(counts)):
        rng, _, placing_events = _place_seeds(tables, slots, rates, types, seeds, placing, rng)
        events += placing_events
        mutants = len(seeds)
        sums = RateSums(0.0, 0.0, 0.0)
        rate_peak = np.inf  # so that the first pass adds the rates up
        time = 0.0
        looks = 0
        while not stopped(stop):
            if seldom(sums.base < CANCELLATION * rate_peak) and mutants:
                sums = add_up(tables, rates)
                rate_peak = 0.0
                events += len(rates.blocks) // _ADDITIONS_IN_AN_EVENT
            rate_peak = max(rate_peak, sums.base)

            # Wait for the next flip, which may never come, and take the looks that fall before it.
            rng, wait = next_exponential(rng)
            time += wait / sums.base if mutants and sums.base > 0 else np.inf
            while looks < len(times) and times[looks] < time:
                counts[run, looks] = mutants
                looks += 1
            events += WORK_IN_A_PROPOSAL
            if looks == len(times):
                break

            rng, uniform = next_uniform(rng)
            slot, is_found = propose_flip(tables, rates, uniform * sums.base, 0.0)
            if is_found:
                mutants += -1 if types[slot] else 1
                sums = flip(tables, rates, types, slot, slots.partners[slot], sums)
                events += work_for_copiers(tables, slot)
        if looks < len(times):
            return run, events
        if mutants:
            events += _remove_mutants(tables, slots, rates, types)
    return len(counts), events


@inlined
def _place_seeds(
    tables: RateTables,
    slots: SlotTables,
    rates: RunRates,
    types: np.ndarray,
    seeds: np.ndarray,
    placing: np.ndarray,
    rng: Word,
) -> tuple[Word, float, int]:
    """Turn the seeds into mutants. Give the rng, the rate at which steps are then taken, and the work."""
    step_rate = slots.step_rate_of_residents
    events = 0
    for seed in seeds:
        node = seed
        if len(placing):
            rng, node = next_by_sums(rng, placing)
        while seed == ANY_NODE and (node == ANY_NODE or _is_mutant(slots, rates, types, node)):
            rng, word = next_word(rng)
            node = np.int64(wide_multiply(word, U64(len(slots.of_node)))[0])
        slot = U64(slots.of_node[node])
        step_rate += slots.step_rates[slot, 1] - slots.step_rates[slot, 0]
        flip(tables, rates, types, slot, slots.partners[slot], RateSums(0.0, 0.0, 0.0))
        events += 1 + work_for_copiers(tables, slot)
    return rng, step_rate, events


@inlined
def _is_mutant(slots: SlotTables, rates: RunRates, types: np.ndarray, node: int) -> bool:
    """Tell whether a node is a mutant. Twins can be exchanged, so the mutants among them are taken to be the last."""
    slot = slots.of_node[node]
    return types[slot] == 1 or slots.ranks[node] >= rates.members[slot]


@inlined
def _remove_mutants(tables: RateTables, slots: SlotTables, rates: RunRates, types: np.ndarray) -> int:
    """Flip every mutant back, which is quicker than new rates where the mutants are few. Give the work."""
    bits = tables.block_bits
    events = len(rates.blocks) // _ADDITIONS_IN_AN_EVENT
    for block in range(U64(len(rates.blocks))):
        if not rates.may_hold_mutants[block]:
            continue
        for slot in range(block << bits, min((block + ONE) << bits, U64(len(types)))):
            while types[slot] and rates.members[slot]:
                flip(tables, rates, types, slot, slots.partners[slot], RateSums(0.0, 0.0, 0.0))
                events += 1 + work_for_copiers(tables, slot)
        rates.may_hold_mutants[block] = False
    return events


@inlined
def _total_step_rate(slots: SlotTables, rates: RunRates, types: np.ndarray) -> float:
    """Add up Z, the rate at which steps are taken."""
    total = 0.0
    for slot in range(len(types)):
        total += rates.members[slot] * slots.step_rates[slot, types[slot]]
    return total
