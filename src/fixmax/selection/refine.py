"""Seeds from a pool of dual sets: the paper's greedy, and the best that we can do on either side of r = 1."""

import math
from contextlib import suppress

import numpy as np
from scipy import sparse

from fixmax.errors import ConvergenceError
from fixmax.fixation.budget import Budget
from fixmax.fixation.streams import Stream
from fixmax.network import Network
from fixmax.notices import notify
from fixmax.selection import centralities, coverage, splitting
from fixmax.selection.bounds import coverage_bound
from fixmax.selection.pool import Pool

_SWEEPS = 10
_NOTHING = np.empty(0, np.int64)
_TINY_BIAS = 0.05


def greedy(network: Network, k: int, r: float, tol: float, stream: Stream, budget: Budget) -> np.ndarray:
    pool = _sound_pool(network, k, r, tol, stream, budget)
    if r >= 1:
        return pool.first_choice()
    return coverage.local_search(pool.sets, _NOTHING, k, _candidates(pool), 0, np.zeros(1, np.uint8))


def refined(
    network: Network, k: int, r: float, tol: float, stream: Stream, budget: Budget
) -> tuple[np.ndarray, float | None]:
    """The best of several starts after swaps, and for r ≥ 1 an upper bound on the fp of any k seeds."""
    pool = _sound_pool(network, k, r, tol, stream, budget.share(0.7))
    if r >= 1:
        typical = pool.first_choice()
        while pool.sampling_error(typical) > 2 * tol and pool.grow():
            pass
    starts = [pool.first_choice(), pool.preference[:k], *_heuristic_sets(network, k, budget)]
    if r < 1:
        cover = vertex_cover(network, k)
        if cover is not None and r < min(pool.r, _TINY_BIAS):
            return np.r_[cover, np.setdiff1d(pool.preference[:k], cover)][:k], None
        # Good sets are compact below r = 1, and swaps do not carry one across the graph: start in many places.
        starts += [
            _NOTHING,
            *pool.preference[:8, None],
            *pool.examples(24),
            *([] if cover is None else [cover]),
        ]
    candidates = _candidates(pool)

    def improve(start: np.ndarray, stop: np.ndarray) -> np.ndarray:
        return coverage.local_search(pool.sets, start, k, candidates, _SWEEPS, stop)

    found = [*budget.share(0.5).run(improve, starts, "swaps"), starts[0]]
    best = max(found, key=lambda seeds: np.count_nonzero(pool.satisfied(seeds)))
    if r < 1:
        return best, None
    bounds = budget.run(lambda seeds, stop: coverage_bound(pool.sets, seeds, stop), [best], "upper bound")
    if not (bounds and pool.seen.sum()):
        return best, 1.0
    return best, min(1.0, float(bounds[0] / pool.seen.sum()) + max(map(pool.sampling_error, found)))


def vertex_cover(network: Network, k: int) -> np.ndarray | None:
    """At most k nodes that touch every edge, if a bounded search finds such."""
    from scipy.optimize import LinearConstraint, milp

    edges = sparse.coo_array(sparse.triu(network.in_weights + network.in_weights.T))
    degrees = np.bincount(np.r_[edges.row, edges.col[edges.row != edges.col]], minlength=network.n)
    if edges.nnz > 2000 or np.sort(degrees)[-k:].sum() < edges.nnz:
        return None
    rows = np.tile(np.arange(edges.nnz, dtype=np.int32), 2)
    ends = sparse.csr_matrix((np.ones(len(rows)), (rows, np.r_[edges.row, edges.col])), (edges.nnz, network.n))
    constraints = [LinearConstraint(ends, lb=1), LinearConstraint(np.ones((1, network.n)), ub=k)]
    ones = np.ones(network.n)
    result = milp(ones, constraints=constraints, integrality=ones, bounds=(0, 1), options={"node_limit": 200})
    return None if result.x is None else np.flatnonzero(result.x > 0.5)


def _sound_pool(network: Network, k: int, r: float, tol: float, stream: Stream, budget: Budget) -> Pool:
    """Below r = 1, no sampled set may fit into k seeds. Then split on a small graph, or else soften the bias."""
    pool = Pool(network, k, r, tol, stream, budget)
    while pool.r < 1 - 1e-9 and not budget.ended() and not _has_signal(pool, 100 if pool.r == r else 2000):
        small = network.n <= splitting.MOST_NODES
        if small and pool.r < splitting.STRONGEST_BIAS:
            milder = splitting.STRONGEST_BIAS
        elif small and len(rows := splitting.small_sets(pool.walk, k, pool.stream.child("split"), budget)):
            pool.replace_sets(rows)
            break
        else:
            milder = max(math.sqrt(pool.r), 1 / (1 + (1 / pool.r - 1) * min(1, 3 * k / pool.mixing.size)))
        pool = Pool(network, k, milder, tol, stream.child(milder), budget)
    else:
        if pool.r == r or not len(pool.seen):  # a stand-in bias was chosen to have signal enough
            pool.grow_until_sound()
    if pool.r != r:
        notify(f"At r = {r:g}, {k} seeds succeed too rarely to be sampled, so they were compared at r = {pool.r:.4g}.")
    return pool


def _has_signal(pool: Pool, hits: int) -> bool:
    """Grow the pool a little, until enough of its sets fit into one choice of seeds to tell choices apart."""
    if pool.mixing.mixed and pool.mixing.size > 6 * pool.k:
        return False
    while len(pool.seen) < 128 and pool.grow():
        if np.count_nonzero(pool.satisfied(pool.first_choice())) >= hits:
            return True
    # A milder bias would mix no better, and cannot shrink a set of one.
    return not pool.mixing.mixed or pool.mixing.size < 1.5


def _candidates(pool: Pool) -> np.ndarray:
    """The nodes worth swapping in, in order of preference. The cap keeps a sweep from costing k times n."""
    frequency = np.diff(pool.sets.node_offsets)[pool.preference]
    return pool.preference[np.sort(np.argsort(-frequency, kind="stable")[: max(20_000, 2 * pool.k)])]


def _heuristic_sets(network: Network, k: int, budget: Budget) -> list[np.ndarray]:
    work = network.n * network.in_weights.nnz
    names = ["degree", "temperature", "pagerank"]
    names += ["eigenvector", "closeness"] * (work < 2e7) + ["betweenness"] * (work < 1e6)
    sets = []
    for name in names:
        if not budget.ended():
            with suppress(ConvergenceError):
                sets.append(centralities.top_nodes(centralities.scores(network, name, "outgoing"), k))
    return sets
