"""The table of fp for each of many small graphs, by BiCGSTAB on stored chances, in one compiled loop.

The equations, the halving by parity and the error bound are those of ``iterative.py``, which stores no matrix and so
reaches larger graphs. Here one graph's chances fit into the processor's cache.
"""

from typing import Any, NamedTuple

import numpy as np

from fixmax.fixation.methods.exact.subsets import set_sizes
from fixmax.fixation.model.rules.rule import Rule
from fixmax.fixation.shared.floats import ROUNDING
from fixmax.runtime.compiled import as_argument, call, inlined, kernel
from fixmax.runtime.draws import U64

_GOAL = 3e-15  # for the residual of fp: about where rounding stops it
_ROUGH_GOAL = 0.3  # for that of the mean flips, which only bound the error
_MOST_ITERATIONS = 120  # five times what an ordinary graph needs


class Tables(NamedTuple):
    values: np.ndarray  # by graph and seed set
    errors: np.ndarray  # by graph: a bound on the absolute error of every entry; not finite if there is none


def fixation_tables(rule: Rule, weights: np.ndarray, goal: float = _GOAL) -> Tables:
    """``weights`` is indexed by the graph, the parent's type (mutant first), the node and its parent."""
    graphs, _, n, _ = weights.shape
    sizes = set_sizes(n)
    parities = set_sizes(n - 1) & 1
    states = np.array([2 * np.arange(2 ** (n - 1)) + (parities ^ parity) for parity in (0, 1)], U64)
    tables = Tables(np.tile(sizes / n, (graphs, 1)), np.empty(graphs))
    work = (np.empty((2, n, 2**n)), np.empty((2, 2 ** (n - 1), n)), np.empty((10, 2 ** (n - 1))))
    _solve_all(as_argument(rule.flip_rate), np.ascontiguousarray(weights), states, goal, *work, tables)
    return tables


@kernel
def _solve_all(
    flip_rate: Any,
    weights: np.ndarray,
    states: np.ndarray,
    goal: float,
    sums: np.ndarray,
    chances: np.ndarray,
    vectors: np.ndarray,
    tables: Tables,
) -> None:
    half = states.shape[1]
    even, odd, even_rewards, odd_rewards = vectors[0], vectors[1], vectors[2], vectors[3]
    for graph in range(len(weights)):
        _fill_chances(flip_rate, weights[graph], states, sums, chances)
        for place in range(half):
            even[place] = 0.0
            even_rewards[place] = 0 < states[0, place] < 2 * half - 1
            odd_rewards[place] = 0 < states[1, place] < 2 * half - 1
        slack = _solve(chances, vectors, _ROUGH_GOAL)
        most_flips = 0.0
        values = tables.values[graph]
        for place in range(half):
            most_flips = max(most_flips, even[place], odd[place])
            even[place] = values[states[0, place]]
            even_rewards[place] = states[0, place] == 2 * half - 1
            odd_rewards[place] = states[1, place] == 2 * half - 1
        residual = _solve(chances, vectors, goal) + ROUNDING
        for place in range(half):
            values[states[0, place]] = even[place]
            values[states[1, place]] = odd[place]
        values[0] = 0.0
        values[-1] = 1.0
        slack += ROUNDING * most_flips
        tables.errors[graph] = residual * most_flips / (1 - slack) if slack < 1 else np.inf


@inlined
def _fill_chances(
    flip_rate: Any, weights: np.ndarray, states: np.ndarray, sums: np.ndarray, chances: np.ndarray
) -> None:
    """Note, by parity, configuration and node, the chance that this node flips next. It is 0 once one type has won."""
    n = weights.shape[1]
    full = U64(sums.shape[2] - 1)
    for kind in range(2):
        for node in range(n):
            row = sums[kind, node]
            row[0] = 0.0
            for parent in range(n):
                before = U64(1 << parent)
                for subset in range(before):
                    row[before + subset] = row[subset] + weights[kind, node, parent]
    for parity in range(2):
        for place in range(U64(states.shape[1])):
            state = states[parity, place]
            total = 0.0
            for node in range(U64(n)):
                mutants = sums[0, node, state]
                residents = sums[1, node, full ^ state]
                is_mutant = state >> node & U64(1)
                rate = call(flip_rate, mutants if is_mutant else residents, residents if is_mutant else mutants)
                chances[parity, place, node] = rate
                total += rate
            scale = 1 / total if U64(0) < state < full else 0.0
            for node in range(U64(n)):
                chances[parity, place, node] *= scale


@inlined
def _average(chances: np.ndarray, others: np.ndarray, result: np.ndarray) -> None:
    """Give each configuration of one parity the mean of ``others`` after a flip. Two at a time share their indices."""
    for place in range(U64(0), U64(len(result)), U64(2)):
        beside = U64(place) + U64(1)
        first = chances[place, 0] * others[place] + chances[place, 1] * others[beside]
        second = chances[beside, 0] * others[beside] + chances[beside, 1] * others[place]
        bit = U64(1)
        for node in range(U64(2), U64(chances.shape[1])):
            bit += bit
            target = U64(place) ^ bit
            first += chances[place, node] * others[target]
            second += chances[beside, node] * others[target + U64(1)]
        result[place] = first
        result[beside] = second


@inlined
def _left_side(chances: np.ndarray, vector: np.ndarray, between: np.ndarray, result: np.ndarray) -> None:
    _average(chances[1], vector, between)
    _average(chances[0], between, result)
    for place in range(len(result)):
        result[place] = vector[place] - result[place]


@inlined
def _dot(first: np.ndarray, second: np.ndarray) -> float:
    low = 0.0
    high = 0.0
    for place in range(U64(0), U64(len(first)), U64(2)):
        low += first[place] * second[place]
        high += first[U64(place) + U64(1)] * second[U64(place) + U64(1)]
    return low + high


@inlined
def _true_residual(chances: np.ndarray, vectors: np.ndarray) -> float:
    """Work out the odd values from the even ones, and then the residual of those. Give its largest entry."""
    even, odd, even_rewards, odd_rewards, residual = vectors[0], vectors[1], vectors[2], vectors[3], vectors[4]
    _average(chances[1], even, odd)
    for place in range(len(odd)):
        odd[place] += odd_rewards[place]
    _average(chances[0], odd, residual)
    largest = 0.0
    for place in range(len(odd)):
        residual[place] += even_rewards[place] - even[place]
        if not abs(residual[place]) <= largest:
            largest = abs(residual[place]) if np.isfinite(residual[place]) else np.inf
    return largest


@kernel
def _solve(chances: np.ndarray, vectors: np.ndarray, goal: float) -> float:
    """Improve the even values by van der Vorst's BiCGSTAB, and give their largest residual."""
    even, residual, shadow, direction = vectors[0], vectors[4], vectors[5], vectors[6]
    moved, smoothed, between = vectors[7], vectors[8], vectors[9]
    if _true_residual(chances, vectors) > goal:
        for place in range(len(even)):
            shadow[place] = residual[place]
            direction[place] = residual[place]
        overlap = _dot(shadow, residual)
        for _ in range(_MOST_ITERATIONS):
            _left_side(chances, direction, between, moved)
            step = overlap / _dot(shadow, moved)
            if not np.isfinite(step):
                break
            for place in range(len(even)):
                even[place] += step * direction[place]
                residual[place] -= step * moved[place]
            _left_side(chances, residual, between, smoothed)
            smoothing = _dot(smoothed, residual) / _dot(smoothed, smoothed)
            if not np.isfinite(smoothing):
                break
            misses = 0
            for place in range(len(even)):
                even[place] += smoothing * residual[place]
                residual[place] -= smoothing * smoothed[place]
                misses += abs(residual[place]) > goal
            if not misses:
                break
            before = overlap
            overlap = _dot(shadow, residual)
            keep = overlap / before * step / smoothing
            for place in range(len(even)):
                direction[place] = residual[place] + keep * (direction[place] - smoothing * moved[place])
    return _true_residual(chances, vectors)
