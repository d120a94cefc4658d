"""Improve several choices of seeds on a pool, by swapping one seed at a time."""

import numpy as np

from fixmax.runtime.effort import FIRST_SHARE
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.covering import coverage
from fixmax.selection.covering.pool import Pool

_MOST_SINGLE_STARTS, _MEMBERS_OF_A_SMALL_POOL = 16, 300_000  # a larger pool gets fewer, for the same work
_SWEEPS = 10  # over all seeds; a search mostly ends by itself after two or three
_MOST_CANDIDATES = 20_000  # keeps a sweep from costing k times n


def improved(pool: Pool, starts: list[np.ndarray], time_limit: TimeLimit) -> list[np.ndarray]:
    """Each start, filled up and then swapped. The best on the pool comes first."""
    nodes = candidates(pool)

    def improve(start: np.ndarray, stop: np.ndarray) -> np.ndarray:
        return coverage.local_search(pool.sets, start, pool.menu, nodes, _SWEEPS, stop)

    found = [*time_limit.share(FIRST_SHARE).run(improve, starts, "swaps"), pool.first_choice()]
    return sorted(found, key=lambda seeds: -np.count_nonzero(pool.covered(seeds)))


def single_starts(pool: Pool) -> list[np.ndarray]:
    """With unequal costs, a swap cannot trade many cheap seeds for a dear one. So searches also start from those."""
    if pool.menu.has_one_price:
        return []
    count = _MOST_SINGLE_STARTS // max(1, len(pool.sets.members) // _MEMBERS_OF_A_SMALL_POOL)
    return list(pool.preference[_commonest(pool, count), None])


def candidates(pool: Pool) -> np.ndarray:
    """The nodes worth swapping in, in order of preference."""
    return pool.preference[np.sort(_commonest(pool, max(_MOST_CANDIDATES, 2 * pool.menu.most_seeds)))]


def _commonest(pool: Pool, count: int) -> np.ndarray:
    """The open nodes that lie in the most sets, as places in the pool's preference."""
    frequency = np.diff(pool.sets.node_offsets)[pool.preference]
    return np.argsort(-frequency, kind="stable")[:count]
