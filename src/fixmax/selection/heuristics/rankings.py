"""Strategies that rank the nodes once, whatever the bias, and take the best that fit."""

from contextlib import suppress
from weakref import WeakKeyDictionary

import numpy as np

from fixmax.errors import ConvergenceError, InputError
from fixmax.network import Network, arc_count, connectivity
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.heuristics import centralities, pivots
from fixmax.selection.task import Choice, Task

# Nodes times arcs, up to which a heuristic takes well under a second.
_AFFORDABLE = {"eigenvector": 2e7, "closeness": 2e7, "betweenness": 1e6}
_AFFORDABLE_PAGERANK = 3e5  # nodes plus arcs, likewise
_scores: WeakKeyDictionary[Network, dict[tuple[str, str], np.ndarray]] = WeakKeyDictionary()


def why_unsuited(network: Network, strategy: str) -> str | None:
    """Give the reason that the strategy makes no sense on this network, or None if it does make sense."""
    if strategy != "eigenvector" or connectivity(network).is_strong:
        return None
    return (
        "Eigenvector centrality needs a strongly connected graph: on any other it need not be unique, "
        "and can be zero for nearly every node. Use the strategy 'pagerank' instead."
    )


def by_heuristic(task: Task, effort: Effort, heuristic: str) -> Choice:
    network = task.process.network
    reason = why_unsuited(network, heuristic)
    if reason:
        raise InputError(reason)
    pivots.warn_if_slow(network, heuristic, effort.time_limit)
    return _by_scores(task, kept_scores(network, heuristic, task.convention, effort.time_limit.threads))


def kept_scores(network: Network, heuristic: str, convention: str, threads: int = 1) -> np.ndarray:
    """Give the heuristic's score of each node. It is computed once for all biases and budgets."""
    known = _scores.setdefault(network, {})
    if (heuristic, convention) not in known:
        known[heuristic, convention] = centralities.scores(network, heuristic, convention, threads)
    return known[heuristic, convention]


def by_sampled_heuristic(task: Task, effort: Effort, heuristic: str) -> Choice:
    scores = pivots.sampled_scores(task.process.network, heuristic, task.convention, effort)
    return _by_scores(task, scores)


def cheap_heuristics(task: Task, time_limit: TimeLimit, patience: float = 1.0) -> list[np.ndarray]:
    """Give the seeds of each heuristic that takes well under a second here, or under ``patience`` times that."""
    network = task.process.network
    work = network.n * max(arc_count(network), network.n)
    starts = []
    for name in "degree", "temperature", "pagerank", *_AFFORDABLE:
        is_affordable = work < patience * _AFFORDABLE.get(name, np.inf)
        if is_affordable and not time_limit.ended() and not why_unsuited(network, name):
            with suppress(ConvergenceError):
                scores = _cheap_scores(network, name, time_limit, patience)
                starts.append(_by_scores(task, scores).nodes)
    return starts


def _cheap_scores(network: Network, heuristic: str, time_limit: TimeLimit, patience: float) -> np.ndarray:
    """Give the heuristic's scores, or rough ones where PageRank would take seconds."""
    is_large = network.n + arc_count(network) > patience * _AFFORDABLE_PAGERANK
    if heuristic == "pagerank" and is_large:
        return centralities.rough_pagerank(network, time_limit)
    return kept_scores(network, heuristic, "outgoing")


def at_random(task: Task, effort: Effort) -> Choice:
    return Choice(task.menu.take(effort.stream.generator().permutation(task.process.n)))


def _by_scores(task: Task, scores: np.ndarray) -> Choice:
    """Take the best-ranked nodes that fit."""
    ranking = centralities.top_nodes(scores, len(scores))
    return Choice(task.menu.take(ranking))
