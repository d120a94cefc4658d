"""One group of guided runs, compiled: the flips, the weights, the misfit and the resampling.

The package's docstring has the formulas. ``flips/rates.py`` explains c, and a rate's base, extra and withheld parts.

**Why the misfit shows a poor guide.** If the promise were in proportion to fp, the guided rates would have the same sum
as the true ones. A far larger sum means that the guide values some gain highly, though it comes about easily. Under
death-birth, say, a node whose parents are all mutants turns mutant whatever r is. The likeliest route to fixation may
then give up ground, to win it back for free. The guide holds back every loss, and so hardly ever takes that route.
"""

import math
from typing import NamedTuple

import numpy as np

from fixmax.fixation.methods.flips.rates import (
    CANCELLATION,
    NO_RATES,
    WORK_IN_A_PROPOSAL,
    flip,
    load_rates,
    propose_flip,
    work_for_copiers,
)
from fixmax.fixation.methods.flips.stepper import State, Tables, is_mutant
from fixmax.runtime.compiled import inlined, kernel
from fixmax.runtime.draws import U64, Word, next_uniform, seldom, stopped

# The first of the misfit's two thresholds: a flip adds to its run's misfit only if the guided rates sum to more than
# this many times the true ones. Sound guides were seen to reach 1.5, and some misleading ones to stay under 2.
# The second threshold, ``groups._MOST_MISFIT``, is on the mean misfit of a run.
_MISFIT_RATIO = 1.75
_LEAST_EFFECTIVE_SHARE = 0.5  # a group is resampled when its effective sample size is below this share of its runs
_SMALLEST_FACTOR = 1e-6  # a product of weights is moved into a logarithm past this or its inverse, lest it overflow
_HIGH_LEVEL = 37.0  # from here on, e^Θ - 1 equals e^Θ in floating point


class Guide(NamedTuple):
    """What guided runs need beside the tables of their rates."""

    pulls: np.ndarray  # by slot
    first_types: np.ndarray  # of the slots, while all nodes are residents
    first_members: np.ndarray
    has_plain_ending: bool  # see ``groups._has_plain_ending``


@kernel
def run_group(
    tables: Tables,
    guide: Guide,
    state: State,
    types: np.ndarray,
    log_weights: np.ndarray,
    levels: np.ndarray,
    most_work: int,
    rng: Word,
    stop: np.ndarray,
) -> tuple[float, int, float]:
    """Take a group of runs through the levels. Each run is a row of ``types``, with an entry in ``log_weights``.

    The runs take turns, so they share one ``state``.
    Return the logarithm of the mean weight, the work, and the misfit summed over the runs. The first is NaN if the
    group was stopped, or needed more than ``most_work``.
    """
    runs = len(types)
    spare_types = np.empty_like(types)
    weights = np.empty(runs)
    work = 0
    misfit = 0.0
    for level in levels:
        # If the weights are uneven, resample. Every copy gets the mean weight, so the estimate stays unbiased.
        _fill_relative_weights(log_weights, weights)
        if _effective_share(weights) < _LEAST_EFFECTIVE_SHARE:
            rng = _resample(types, spare_types, weights, rng)
            types, spare_types = spare_types, types
            log_mean = _log_mean_weight(log_weights, weights)
            for run in range(runs):
                log_weights[run] = log_mean

        # Take each run up to this level.
        for run in range(runs):
            work_left = most_work - work
            rng, log_factor, new_work, new_misfit = _climb(
                tables, guide, state, types[run], level, work_left, rng, stop
            )
            log_weights[run] += log_factor
            work += new_work
            misfit += new_misfit
            if work >= most_work or stopped(stop):
                return np.nan, work, misfit
    _fill_relative_weights(log_weights, weights)
    return _log_mean_weight(log_weights, weights), work, misfit


@inlined
def _climb(
    tables: Tables,
    guide: Guide,
    state: State,
    node_types: np.ndarray,
    until: float,
    most_work: int,
    rng: Word,
    stop: np.ndarray,
) -> tuple[Word, float, int, float]:
    """Make guided flips in one run until its level reaches ``until``, or the mutants fix.

    Return the generator's state, the log of the factor by which the run's weight has changed, the work and the misfit.
    """
    n = len(node_types)
    rates = state.rates
    types = state.types
    mutants, level = _fill_slots(tables, guide, state, node_types)
    work = 0
    misfit = 0.0
    factor = 1.0  # the whole factor is this times e^log_factor, which saves a logarithm at each flip
    log_factor = 0.0
    sums = NO_RATES
    true_peak = np.inf  # so that the first pass loads the rates
    proposal_peak = np.inf
    while mutants < n and level < until and work < most_work and not stopped(stop):
        c = 0.0 if level > _HIGH_LEVEL else 1 / math.expm1(level)
        true_total = sums.base + sums.withheld
        proposal_total = sums.base + (1 + c) * sums.extra

        # The sums are not loaded yet, or have lost digits: compute them from scratch.
        if seldom(true_total < CANCELLATION * true_peak or proposal_total < CANCELLATION * proposal_peak):
            sums = load_rates(tables.rates, rates, types)
            true_peak = 0.0
            proposal_peak = 0.0
            work += n + len(tables.rates.copiers) // 8
            continue
        true_peak = max(true_peak, true_total)
        proposal_peak = max(proposal_peak, proposal_total)

        rng, uniform = next_uniform(rng)
        slot, is_accepted = propose_flip(tables.rates, rates, uniform * proposal_total, c)
        work += WORK_IN_A_PROPOSAL
        # A rejected proposal changes nothing. Losing the last mutant has a guided rate of 0, but for rounding.
        if is_accepted and mutants > types[slot]:
            # The weight makes up for the steering.
            guided_total = proposal_total - c * sums.withheld
            factor *= guided_total / true_total
            if seldom(not _SMALLEST_FACTOR < factor < 1 / _SMALLEST_FACTOR):
                log_factor += math.log(factor)
                factor = 1.0

            # The misfit takes the same ratio at c = 0, since c is large under any guide while the mutants are few.
            ratio = (sums.base + sums.extra) / true_total
            if seldom(ratio > _MISFIT_RATIO):
                if guide.has_plain_ending:  # leave out what even the complete graph shows, with few residents left
                    residents = n - mutants
                    ratio *= (residents - 1) / residents
                if ratio > _MISFIT_RATIO:
                    misfit += ratio - 1

            # Make the flip.
            step = -1 if types[slot] else 1
            mutants += step
            level += step * guide.pulls[slot]
            sums = flip(tables.rates, rates, types, slot, tables.partners[slot], sums)
            work += work_for_copiers(tables.rates, slot)
    for node in range(n):
        node_types[node] = is_mutant(tables, state, node)
    return rng, log_factor + math.log(factor), work, misfit


@inlined
def _fill_slots(tables: Tables, guide: Guide, state: State, node_types: np.ndarray) -> tuple[int, float]:
    """Give the slots the types and members of one run. Return its mutants and its level."""
    for slot in range(len(state.types)):
        state.types[slot] = guide.first_types[slot]
        state.rates.members[slot] = guide.first_members[slot]
    mutants = 0
    level = 0.0
    for node in range(len(node_types)):
        if node_types[node]:
            own = U64(tables.of_node[node])
            partner = tables.partners[own]
            state.rates.members[own] -= 1
            state.rates.members[partner] += 1
            state.types[partner] = 1
            mutants += 1
            level += guide.pulls[own]
    return mutants, level


@inlined
def _fill_relative_weights(log_weights: np.ndarray, weights: np.ndarray) -> None:
    """Set ``weights`` to the runs' weights over that of the heaviest, which cannot overflow."""
    heaviest = -np.inf
    for log_weight in log_weights:
        heaviest = max(heaviest, log_weight)
    for run in range(len(weights)):
        weights[run] = math.exp(log_weights[run] - heaviest)


@inlined
def _effective_share(weights: np.ndarray) -> float:
    """Give the effective sample size as a share of the runs: 1 if all weigh alike, and near 0 if one dominates."""
    total = 0.0
    squares = 0.0
    for weight in weights:
        total += weight
        squares += weight**2
    return total**2 / squares / len(weights)


@inlined
def _log_mean_weight(log_weights: np.ndarray, weights: np.ndarray) -> float:
    """Give the logarithm of the runs' mean weight. ``weights`` must hold their relative weights."""
    heaviest = -np.inf
    total = 0.0
    for run in range(len(weights)):
        heaviest = max(heaviest, log_weights[run])
        total += weights[run]
    return heaviest + math.log(total / len(weights))


@inlined
def _resample(types: np.ndarray, copies: np.ndarray, weights: np.ndarray, rng: Word) -> Word:
    """Fill ``copies`` with rows of ``types``, each about as often as its weight deserves.

    This is systematic resampling: evenly spaced marks, from a random offset, along the weights laid end to end.
    """
    total = 0.0
    for weight in weights:
        total += weight
    rng, offset = next_uniform(rng)
    original = 0
    reached = weights[0]
    for copy in range(len(weights)):
        mark = (copy + offset) * total / len(weights)
        while reached < mark and original < len(weights) - 1:
            original += 1
            reached += weights[original]
        for node in range(types.shape[1]):
            copies[copy, node] = types[original, node]
    return rng
