"""Closeness and betweenness on graphs that are too large for a search from every node."""

import numpy as np

from fixmax.errors import InputError
from fixmax.network import Network
from fixmax.notices import notify
from fixmax.runtime.budget import Budget
from fixmax.runtime.compiled import kernel
from fixmax.runtime.effort import Effort
from fixmax.selection.centralities import oriented

PIVOTS = 256
_HOUR = 3600
# Rough seconds for each node times arc, on one thread.
_UNIT_COST = {"betweenness": 3e-8, "closeness": 3e-8}


def exact_seconds(network: Network, heuristic: str) -> float:
    return network.n * network.in_weights.nnz * _UNIT_COST.get(heuristic, 0)


def is_too_slow(network: Network, heuristic: str, budget: Budget) -> bool:
    return exact_seconds(network, heuristic) > (max(10, budget.deadline - budget.started) if budget.limited else _HOUR)


def warn_if_slow(network: Network, heuristic: str, budget: Budget) -> None:
    seconds = exact_seconds(network, heuristic)
    duration = f"{seconds / _HOUR:.1f} hours" if seconds > _HOUR else f"{seconds / 60:.1f} minutes"
    message = (
        f"Exact {heuristic} would take about {duration} on this graph; "
        f"the strategy '{heuristic}-sampled' estimates it from {PIVOTS} nodes."
    )
    if is_too_slow(network, heuristic, budget):
        raise InputError(f"{message} To wait for the exact one, give a --max-seconds above {seconds:.0f}.")
    if seconds > 60:
        notify(message)


def sampled_scores(network: Network, heuristic: str, convention: str, effort: Effort) -> np.ndarray:
    """The heuristic, counting only the paths that end at some randomly chosen pivots."""
    towards, budget = oriented(network, convention).T.tocsr(), effort.budget
    offsets, nodes = towards.indptr.astype(np.int64), towards.indices.astype(np.int32)
    pivots, totals = effort.stream.generator().permutation(network.n)[:PIVOTS].tolist(), np.zeros((2, network.n))

    def search(pivot: int, _: np.ndarray) -> np.ndarray:
        return _search(offsets, nodes, pivot)

    for first in range(0, len(pivots), 16):
        parts = (budget if first else Budget(budget.threads)).run(search, pivots[first : first + 16], "pivots")
        totals += sum(parts)
        if len(parts) < len(pivots[first : first + 16]):
            notify(f"{budget.ended()} after {first + len(parts)} pivots, so {heuristic} is rougher than usual.")
            break
    return -totals[0] if heuristic == "closeness" else totals[1]


@kernel
def _search(offsets: np.ndarray, nodes: np.ndarray, pivot: int) -> np.ndarray:
    """Each node's distance from the pivot, and Brandes's dependency of the pivot on it."""
    n = len(offsets) - 1
    result, paths, order = np.zeros((2, n)), np.zeros(n), np.empty(n, np.int64)
    distance, dependency = result[0], result[1]
    order[0], paths[pivot], reached = pivot, 1, 1
    for position in range(n):
        node = order[position]
        for other in nodes[offsets[node] : offsets[node + 1]]:
            if paths[other] == 0:
                order[reached], distance[other] = other, distance[node] + 1
                reached += 1
            if distance[other] == distance[node] + 1:
                paths[other] += paths[node]
    for node in order[:0:-1]:
        for other in nodes[offsets[node] : offsets[node + 1]]:
            if distance[other] == distance[node] + 1:
                dependency[node] += paths[node] / paths[other] * (1 + dependency[other])
    return result
