"""fp of given seed sets, by the method that suits the case."""

from collections.abc import Iterable, Sequence

import numpy as np

from fixmax.errors import ConvergenceError
from fixmax.fixation import dual, exact, forward
from fixmax.fixation.budget import Budget
from fixmax.fixation.exact_iterative import Used
from fixmax.fixation.intervals import Estimate
from fixmax.fixation.neutral import neutral_law
from fixmax.fixation.streams import Stream
from fixmax.fixation.subsets import set_index
from fixmax.network import Network
from fixmax.notices import notify

SMALL_GRAPH = 18


def estimate_sets(
    network: Network,
    sets: Sequence[np.ndarray],
    r: float,
    method: str,
    tol: float,
    stream: Stream,
    budget: Budget,
    shards: Iterable[dual.Shard] = (),
) -> list[Estimate]:
    undecided = _undecided(network, sets)
    found = iter(_estimate(network, undecided, r, method, tol, stream, budget, shards) if undecided else [])
    estimates = [next(found) if 0 < len(nodes) < network.n else _exactly(len(nodes) / network.n) for nodes in sets]
    for notice in dict.fromkeys(estimate.notice for estimate in estimates):
        if notice:
            notify(notice)
    return estimates


def run_shard(
    network: Network,
    sets: Sequence[np.ndarray],
    r: float,
    tol: float,
    stream: Stream,
    budget: Budget,
    part: int,
    parts: int,
) -> dual.Shard:
    """A part of the chains that ``estimate_sets`` will need with the method ``auto`` and these arguments."""
    undecided = _undecided(network, sets)
    if r == 1 or network.n <= SMALL_GRAPH or not undecided:
        return dual.Shard("", np.empty(0, np.int64), np.empty(0, np.int64))
    return dual.Scorer(network, undecided, r, tol, stream, budget).shard(part, parts)


def exact_table(network: Network, r: float, method: str, budget: Budget, used: Used) -> exact.ExactTable | None:
    """The exact table if the method asks for it, or leaves the choice and it is cheap and can be trusted."""
    if method == "exact":
        return exact.fixation_table(network, r, budget, used)
    if method == "dual" or network.n > SMALL_GRAPH:
        return None
    try:
        return exact.fixation_table(network, r, budget.share(0.5), used)
    except ConvergenceError:
        notify("The exact solver could not bound its error on this graph, so the dual is sampled instead.")
        return None


def _estimate(
    network: Network,
    sets: list[np.ndarray],
    r: float,
    method: str,
    tol: float,
    stream: Stream,
    budget: Budget,
    shards: Iterable[dual.Shard],
) -> list[Estimate]:
    if method == "forward":
        return [
            forward.estimate(network, nodes, r, tol, stream.child(index), budget.share(1 / (len(sets) - index)))
            for index, nodes in enumerate(sets)
        ]
    if r == 1 and method != "dual":
        return [_exactly(neutral_law(network)[nodes].sum()) for nodes in sets]
    if table := exact_table(network, r, method, budget, lambda _: [set_index(nodes) for nodes in sets]):
        return [_exactly(table.values[set_index(nodes)], table.relative_error) for nodes in sets]
    return dual.Scorer(network, sets, r, tol, stream, budget).estimates(shards)


def _undecided(network: Network, sets: Sequence[np.ndarray]) -> list[np.ndarray]:
    return [nodes for nodes in sets if 0 < len(nodes) < network.n]


def _exactly(value: float, relative_error: float = 0.0) -> Estimate:
    value = min(float(value), 1.0)
    return Estimate(value, value * (1 - float(relative_error)), min(1.0, value * (1 + float(relative_error))), "exact")
