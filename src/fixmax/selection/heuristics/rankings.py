"""Strategies that rank the nodes once, whatever the bias, and take the best that fit."""

from contextlib import suppress
from weakref import WeakKeyDictionary

import numpy as np

from fixmax.errors import ConvergenceError
from fixmax.fixation.intervals import exactly
from fixmax.network import Network
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.heuristics import centralities, pivots
from fixmax.selection.knapsack import best_by_worth
from fixmax.selection.task import Choice, Task, by_scores, without_neutral_law

# Nodes times arcs, up to which a heuristic takes well under a second.
_AFFORDABLE = {"eigenvector": 2e7, "closeness": 2e7, "betweenness": 1e6}
_scores: WeakKeyDictionary[Network, dict[tuple[str, str], np.ndarray]] = WeakKeyDictionary()


def by_heuristic(task: Task, effort: Effort, heuristic: str) -> Choice:
    network = task.process.network
    pivots.warn_if_slow(network, heuristic, effort.time_limit)
    return by_scores(task, kept_scores(network, heuristic, task.convention, effort.time_limit.threads))


def kept_scores(network: Network, heuristic: str, convention: str, threads: int = 1) -> np.ndarray:
    """Give the heuristic's score of each node. It is computed once for all biases and budgets."""
    known = _scores.setdefault(network, {})
    if (heuristic, convention) not in known:
        known[heuristic, convention] = centralities.scores(network, heuristic, convention, threads)
    return known[heuristic, convention]


def by_sampled_heuristic(task: Task, effort: Effort, heuristic: str) -> Choice:
    scores = pivots.sampled_scores(task.process.network, heuristic, task.convention, effort)
    return by_scores(task, scores)


def cheap_heuristics(task: Task, time_limit: TimeLimit, patience: float = 1.0) -> list[np.ndarray]:
    """The seeds of each heuristic that takes well under a second on this graph, or under so many times that."""
    network = task.process.network
    starts = []
    for name in "degree", "temperature", "pagerank", *_AFFORDABLE:
        if network.n * network.in_weights.nnz < patience * _AFFORDABLE.get(name, np.inf) and not time_limit.ended():
            with suppress(ConvergenceError):
                starts.append(by_scores(task, kept_scores(network, name, "outgoing")).nodes)
    return starts


def at_random(task: Task, effort: Effort) -> Choice:
    return Choice(task.menu.take(effort.stream.generator().permutation(task.process.n)))


def by_neutral_law(task: Task, effort: Effort) -> Choice:
    if not task.process.drift.solved_within(effort.time_limit):
        return without_neutral_law(task, effort)
    law, menu = task.process.pi, task.menu
    nodes, most = best_by_worth(law, menu)
    is_everything = len(nodes) + len(menu.given) == len(law)
    bound = exactly(most + law[menu.given].sum()).high if task.process.is_neutral else None
    return Choice(nodes, 1.0 if is_everything else bound)


def neutral_is_best(task: Task) -> bool:
    return task.process.is_neutral or task.menu.leaves_no_choice
