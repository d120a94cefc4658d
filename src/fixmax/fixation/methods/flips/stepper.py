"""The one stepper of runs that only flip: it places the seeds, makes the next flip, and clears the run away.

``kernels.py`` has the reasons to stop, and the things to observe.
"""

from typing import NamedTuple

import numpy as np

from fixmax.fixation.methods.flips.rates import (
    CANCELLATION,
    NO_RATES,
    WORK_IN_A_PROPOSAL,
    RateSums,
    RateTables,
    RunRates,
    add_up,
    flip,
    propose_flip,
    work_for_copiers,
)
from fixmax.fixation.model.kernel_seeds import ANY_NODE
from fixmax.runtime.compiled import inlined
from fixmax.runtime.draws import ONE, U64, Word, next_by_sums, next_uniform, next_word, seldom, wide_multiply

ADDITIONS_IN_AN_EVENT = 8  # for counting the work of a pass over the slots or the blocks


class Tables(NamedTuple):
    """What no run changes. ``slots.py`` explains the last three."""

    rates: RateTables
    of_node: np.ndarray
    ranks: np.ndarray
    partners: np.ndarray


class State(NamedTuple):
    """The arrays of a run. Between runs, they are those of the residents alone."""

    rates: RunRates
    types: np.ndarray


class Run(NamedTuple):
    """The numbers of a run."""

    level: int
    mutants: int
    events: int
    sums: RateSums
    rate_peak: float  # since the rates were last added up


@inlined
def start(tables: Tables, state: State, seeds: np.ndarray, placing: np.ndarray, rng: Word) -> tuple[Word, Run]:
    """Turn the seeds into mutants. ``placing`` has the running sums of a random seed's chances, unless uniform."""
    level = 0
    events = len(state.rates.blocks) // ADDITIONS_IN_AN_EVENT
    for seed in seeds:
        node = seed
        if len(placing):
            rng, node = next_by_sums(rng, placing)
        while seed == ANY_NODE and (node == ANY_NODE or is_mutant(tables, state, node)):
            rng, word = next_word(rng)
            node = np.int64(wide_multiply(word, U64(len(tables.of_node)))[0])
        slot = U64(tables.of_node[node])
        level += tables.rates.levels[slot]
        events += _flip_unsummed(tables, state, slot)
    sums = add_up(tables.rates, state.rates)
    return rng, Run(level, len(seeds), events, sums, sums.base)


@inlined
def step(tables: Tables, state: State, run: Run, rng: Word) -> tuple[Word, Run, Word]:
    """Draw the next flip, make it, and give its slot too. Very seldom, rounding finds none, and nothing changes."""
    rng, uniform = next_uniform(rng)
    slot, is_found = propose_flip(tables.rates, state.rates, uniform * run.sums.base, 0.0)
    events = run.events + WORK_IN_A_PROPOSAL
    sums = run.sums
    gain = 0
    if is_found:
        gain = -1 if state.types[slot] else 1
        sums = flip(tables.rates, state.rates, state.types, slot, tables.partners[slot], sums)
        events += work_for_copiers(tables.rates, slot)
    rate_peak = max(run.rate_peak, sums.base)
    # A sum has lost digits, as when an island has just become of one type: add it up anew.
    if seldom(sums.base < CANCELLATION * rate_peak) and run.mutants + gain:
        sums = add_up(tables.rates, state.rates)
        rate_peak = sums.base
        events += len(state.rates.blocks) // ADDITIONS_IN_AN_EVENT
    return rng, Run(run.level + gain * tables.rates.levels[slot], run.mutants + gain, events, sums, rate_peak), slot


@inlined
def clear(tables: Tables, state: State, run: Run) -> int:
    """Flip every mutant back, which is quicker than new rates where the mutants are few. Give the work."""
    if not run.mutants:
        return 0
    rates = state.rates
    bits = tables.rates.block_bits
    events = len(rates.blocks) // ADDITIONS_IN_AN_EVENT
    for block in range(U64(len(rates.blocks))):
        if not rates.may_hold_mutants[block]:
            continue
        for slot in range(block << bits, min((block + ONE) << bits, U64(len(state.types)))):
            while state.types[slot] and rates.members[slot]:
                events += _flip_unsummed(tables, state, slot)
        rates.may_hold_mutants[block] = False
    return events


@inlined
def _flip_unsummed(tables: Tables, state: State, slot: Word) -> int:
    flip(tables.rates, state.rates, state.types, slot, tables.partners[slot], NO_RATES)
    return 1 + work_for_copiers(tables.rates, slot)


@inlined
def is_mutant(tables: Tables, state: State, node: int) -> bool:
    """Tell whether a node is a mutant. Twins can be exchanged, so the mutants among them are taken to be the last."""
    slot = tables.of_node[node]
    return state.types[slot] == 1 or tables.ranks[node] >= state.rates.members[slot]
