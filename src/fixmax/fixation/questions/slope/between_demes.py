"""The slope where the demes are few, with one unknown for each pair of demes, however large they are.

Two walks may be in one deme and yet apart. One that lands in the other's deme meets it with the chance 1 / size.
"""

import numpy as np

from fixmax.fixation.methods.exact.limits import check_time
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import RandomSeeds, Seeds, seeds_by_deme
from fixmax.fixation.shared.floats import ELIMINATION_ERROR
from fixmax.fixation.shared.intervals import Interval, within
from fixmax.fixation.shared.sojourns import sojourn_times
from fixmax.runtime.blas import one_blas_thread
from fixmax.runtime.time_limit import TimeLimit

_MOST_DEMES = 70  # eliminating their pairs takes about a second


def suits(process: Process) -> bool:
    return not process.demes.has_single_nodes and len(process.demes.sizes) <= _MOST_DEMES


def solve(process: Process, seeds: Seeds, time_limit: TimeLimit) -> tuple[Interval, Interval]:
    """Give the slope, and the sum of H over all pairs. Random seeds must be one mutant."""
    with one_blas_thread():
        times = _pair_times(process, time_limit)
    sizes = process.demes.sizes
    counts = seeds_by_deme(process, seeds)
    if isinstance(seeds, RandomSeeds):
        slope = (counts / sizes) @ times.sum(axis=1)
    else:
        # All ordered pairs of distinct members are alike, so a cut has its share of their time.
        pairs = np.outer(sizes, sizes) - np.diag(sizes)
        slope = (times * np.outer(counts, sizes - counts) / np.maximum(pairs, 1)).sum()
    return within(slope, ELIMINATION_ERROR), within(times.sum(), ELIMINATION_ERROR)


def _pair_times(process: Process, time_limit: TimeLimit) -> np.ndarray:
    """Give H, summed over the members of each two demes."""
    demes = process.demes
    count = len(demes.sizes)
    rates = process.drift.rates.toarray()
    first, second = np.tril_indices(count)
    states = np.zeros((count, count), np.int64)
    states[first, second] = states[second, first] = np.arange(len(first))
    stays_apart = 1 - np.diag(1 / demes.sizes)

    sources = np.arange(len(first))[:, None]
    moves = np.zeros((len(first), len(first)))
    for moving, staying in (first, second), (second, first):
        np.add.at(moves, (sources, states[staying]), rates[moving] * stays_apart[staying])
    np.fill_diagonal(moves, 0)
    meetings = rates[first, second] / demes.sizes[second] + rates[second, first] / demes.sizes[first]
    meetings[(first == second) & (demes.sizes[first] == 1)] = 1.0  # no two walks are ever apart there

    rivals = process.dual_rule.rivals(process.drift.jumps).toarray()
    updates = rates * (demes.to_groups(process.pi) * demes.sizes)[:, None]
    starts = np.bincount(states.ravel(), (rivals.T @ updates * stays_apart).ravel())
    by_state = starts @ sojourn_times(moves, meetings, lambda: check_time(time_limit))
    return by_state[states] / (2 - np.eye(count))
