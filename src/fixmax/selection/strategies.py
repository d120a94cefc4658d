"""Each strategy by its name."""

from dataclasses import dataclass

import numpy as np

from fixmax.fixation.budget import Budget
from fixmax.fixation.estimate import exact_table
from fixmax.fixation.neutral import neutral_law
from fixmax.fixation.streams import Stream
from fixmax.fixation.subsets import set_index
from fixmax.names import HEURISTICS, SAMPLED_HEURISTICS
from fixmax.network import Network
from fixmax.notices import notify
from fixmax.selection import centralities, exhaustive, pivots, refine


@dataclass(frozen=True)
class Choice:
    nodes: np.ndarray
    upper_bound: float | None = None


def choose(
    network: Network,
    k: int,
    r: float,
    strategy: str,
    convention: str,
    method: str,
    tol: float,
    stream: Stream,
    budget: Budget,
) -> Choice:
    if strategy in HEURISTICS:
        pivots.warn_if_slow(network, strategy, budget)
        return Choice(centralities.top_nodes(centralities.scores(network, strategy, convention), k))
    if strategy in SAMPLED_HEURISTICS:
        scores = pivots.sampled_scores(network, strategy.removesuffix("-sampled"), convention, stream, budget)
        return Choice(centralities.top_nodes(scores, k))
    if strategy == "random":
        return Choice(stream.generator().permutation(network.n)[:k])
    if strategy == "neutral" or r == 1 or k == network.n:
        law = neutral_law(network)
        nodes = centralities.top_nodes(law, k)
        return Choice(nodes, min(1.0, float(np.sort(law)[-k:].sum())) if r == 1 or k == network.n else None)
    # The best set of this size has the smallest value that must be accurate.
    size = 1 if strategy == "greedy" else k
    solver = "exact" if strategy == "exhaustive" else method
    table = exact_table(network, r, solver, budget, lambda fp: set_index(exhaustive.best_set(fp, size)))
    if table and strategy != "greedy":
        if r < 1 and strategy == "refined":
            notify("For r < 1, refined has no guarantee in general; this graph is so small that every set was tried.")
        nodes = exhaustive.best_set(table.values, k)
        return Choice(nodes, min(1.0, float(table.values[set_index(nodes)] * (1 + table.relative_error))))
    if r < 1:
        notify("For r < 1 these seeds come with no guarantee: the paper proves that no efficient method can give one.")
    if table:
        return Choice(exhaustive.greedy_set(table.values, k))
    if strategy == "greedy":
        return Choice(refine.greedy(network, k, r, tol, stream, budget))
    return Choice(*refine.refined(network, k, r, tol, stream, budget))
