"""Improve several choices of seeds on a pool, by swapping one seed at a time."""

import numpy as np

from fixmax.runtime.effort import FIRST_SHARE
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.covering import coverage
from fixmax.selection.covering.pool import Pool

_MOST_SINGLE_STARTS = 16
_MEMBERS_OF_A_SMALL_POOL = 300_000  # a larger pool gets fewer single starts, for the same work
_SWEEPS = 10  # over all seeds; a search mostly ends by itself after two or three
_MOST_CANDIDATES = 20_000  # keeps a sweep from costing k times n


def improved(pool: Pool, starts: list[np.ndarray], time_limit: TimeLimit) -> list[np.ndarray]:
    """Fill up each start and improve it by swaps. Give the results and greedy's choice, the best on the pool first."""
    nodes = candidates(pool)

    def improve(start: np.ndarray, stop: np.ndarray) -> np.ndarray:
        return coverage.local_search(pool.sets, start, pool.menu, nodes, _SWEEPS, stop)

    found = [*time_limit.share(FIRST_SHARE).run(improve, starts, "swaps"), pool.greedy_choice()]
    return sorted(found, key=lambda seeds: -np.count_nonzero(pool.covered(seeds)))


def single_starts(pool: Pool) -> list[np.ndarray]:
    """Give starts of one much-covering node each, since no swap can trade many cheap seeds for a dear one."""
    if pool.menu.has_one_price:
        return []
    count = _MOST_SINGLE_STARTS // max(1, len(pool.sets.members) // _MEMBERS_OF_A_SMALL_POOL)
    return list(pool.preference[_commonest(pool, count), None])


def candidates(pool: Pool) -> np.ndarray:
    """Give the nodes worth swapping in, in order of preference."""
    count = max(_MOST_CANDIDATES, 2 * pool.menu.most_seeds)
    return pool.preference[np.sort(_commonest(pool, count))]


def _commonest(pool: Pool, count: int) -> np.ndarray:
    """Give the open nodes that lie in the most sets, as places in the pool's preference."""
    frequency = np.diff(pool.sets.node_offsets)[pool.preference]
    return np.argsort(-frequency, kind="stable")[:count]
