"""Improve several choices of seeds on a pool, by swapping one seed at a time."""

from contextlib import suppress
from weakref import WeakKeyDictionary

import numpy as np

from fixmax.errors import ConvergenceError
from fixmax.network import Network
from fixmax.runtime.budget import Budget
from fixmax.selection import centralities, coverage
from fixmax.selection.pool import Pool

POOL_TIME_SHARE = 0.7  # of a time limit, where swaps are to follow the sampling
_SWAP_TIME_SHARE = 0.5  # of what is then left
_SWEEPS = 10  # over all seeds; a search mostly ends by itself after two or three
_MOST_CANDIDATES = 20_000  # keeps a sweep from costing k times n
# Nodes times arcs, up to which a heuristic takes well under a second.
_AFFORDABLE = {"eigenvector": 2e7, "closeness": 2e7, "betweenness": 1e6}
_scores: WeakKeyDictionary[Network, dict[str, np.ndarray]] = WeakKeyDictionary()  # shared by all biases


def usual_starts(pool: Pool, budget: Budget) -> list[np.ndarray]:
    """The pool's quick choice, the optimum at r = 1, and the heuristics that are cheap on this graph."""
    network = pool.process.network
    starts, scores = [pool.first_choice(), pool.preference[: pool.k]], _scores.setdefault(network, {})
    for name in "degree", "temperature", "pagerank", *_AFFORDABLE:
        if network.n * network.in_weights.nnz < _AFFORDABLE.get(name, np.inf) and not budget.ended():
            with suppress(ConvergenceError):
                if name not in scores:
                    scores[name] = centralities.scores(network, name, "outgoing")
                starts.append(centralities.top_nodes(scores[name], pool.k))
    return starts


def improved(pool: Pool, starts: list[np.ndarray], budget: Budget) -> list[np.ndarray]:
    """Each start, filled up to k seeds and then swapped. The best on the pool comes first."""
    nodes = candidates(pool)

    def improve(start: np.ndarray, stop: np.ndarray) -> np.ndarray:
        return coverage.local_search(pool.sets, start, pool.k, nodes, _SWEEPS, stop)

    found = [*budget.share(_SWAP_TIME_SHARE).run(improve, starts, "swaps"), pool.first_choice()]
    return sorted(found, key=lambda seeds: -pool.worth(seeds))


def candidates(pool: Pool) -> np.ndarray:
    """The nodes worth swapping in, in order of preference."""
    frequency = np.diff(pool.sets.node_offsets)[pool.preference]
    return pool.preference[np.sort(np.argsort(-frequency, kind="stable")[: max(_MOST_CANDIDATES, 2 * pool.k)])]
