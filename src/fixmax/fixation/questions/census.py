"""One random mutant on each of many small graphs of one size, all at once.

The graphs come as one network, their disjoint union. So the rule works out its rates for all of them in one call.
"""

import numpy as np
from scipy import sparse

from fixmax.fixation.methods.exact import batch
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.rules.rule import DualRule
from fixmax.fixation.shared.elimination import bypass, substitute
from fixmax.fixation.shared.floats import STRICT_ERROR
from fixmax.matrices import of_each_copier
from fixmax.runtime.compiled import kernel

_GOAL = 1e-13  # for the residual; times the flips, and over fp, that is mostly a tenth of the error that is promised


def fixation_probabilities(union: Process, n: int, by_temperature: bool) -> tuple[np.ndarray, np.ndarray]:
    """Give each graph's fp and its relative error. The fp is not a number where the solver cannot vouch for it."""
    weights = np.stack([_blocks(matrix, n) for matrix in union.weights], axis=1)
    tables = batch.fixation_tables(union.rule, weights, _GOAL)
    chances = union.drift.temperatures.reshape(-1, n) if by_temperature else None
    with np.errstate(all="ignore"):
        fp = np.average(tables.values[:, 1 << np.arange(n)], axis=1, weights=chances)
        errors = tables.errors / fp
    return np.where((errors >= 0) & (errors <= STRICT_ERROR), fp, np.nan), errors


def times_apart(union: Process, n: int) -> np.ndarray:
    """Give each undirected graph's sum of H (see ``slope/``), for which nothing is subtracted."""
    rule = union.rule
    assert isinstance(rule, DualRule)
    drift = union.drift
    law = rule.undirected_law(union.network, drift.resident_fitness).reshape(-1, n)
    rates = _blocks(drift.rates, n)
    updates = rates * (law / law.sum(axis=1, keepdims=True))[:, :, None]
    starts = _blocks(rule.rivals(drift.jumps), n).transpose(0, 2, 1) @ updates
    first, second = np.tril_indices(n, -1)
    states = np.zeros((n, n), np.int64)  # the walks have met in the state 0, and the state 1 is not used
    states[first, second] = states[second, first] = 2 + np.arange(len(first))
    meeting_times = np.ones((len(rates), 2 + len(first)))
    _solve_meetings(rates, states, meeting_times)
    return (starts * meeting_times[:, states]).sum(axis=(1, 2))


def _blocks(matrix: sparse.csr_array, n: int) -> np.ndarray:
    blocks = np.zeros((matrix.shape[0], n))
    blocks[of_each_copier(matrix, np.arange(len(blocks))), matrix.indices % n] = matrix.data
    return blocks.reshape(-1, n, n)


@kernel
def _solve_meetings(rates: np.ndarray, states: np.ndarray, meeting_times: np.ndarray) -> None:
    """``meeting_times`` must hold ones."""
    size = meeting_times.shape[1]
    for graph in range(len(rates)):
        moves = np.zeros((size, size))
        for moving in range(len(states)):
            for staying in range(len(states)):
                for target in range(len(states)):
                    moves[states[moving, staying], states[target, staying]] += rates[graph, moving, target]
        times = meeting_times[graph]
        totals = np.zeros(size)
        moves[0] = 0
        times[:2] = 0
        bypass(moves, times, totals, 2, 2, size)
        substitute(moves, totals, np.zeros(size), times)
