"""Strategies that rank the nodes once, whatever the bias, and take the first k."""

import numpy as np

from fixmax.fixation import neutral
from fixmax.fixation.intervals import exactly
from fixmax.runtime.effort import Effort
from fixmax.selection import centralities, pivots
from fixmax.selection.task import Choice, Task, without_neutral_law


def by_heuristic(task: Task, effort: Effort, heuristic: str) -> Choice:
    network = task.process.network
    pivots.warn_if_slow(network, heuristic, effort.budget)
    return Choice(
        centralities.top_nodes(centralities.scores(network, heuristic, task.convention, effort.budget.threads), task.k)
    )


def by_sampled_heuristic(task: Task, effort: Effort, heuristic: str) -> Choice:
    scores = pivots.sampled_scores(task.process.network, heuristic, task.convention, effort)
    return Choice(centralities.top_nodes(scores, task.k))


def at_random(task: Task, effort: Effort) -> Choice:
    return Choice(effort.stream.generator().permutation(task.process.n)[: task.k])


def by_neutral_law(task: Task, effort: Effort) -> Choice:
    if not neutral.solved_within(task.process.network, effort.budget):
        return without_neutral_law(task, effort)
    law = task.process.neutral
    bound = exactly(np.sort(law)[-task.k :].sum()).high if neutral_is_best(task) else None
    return Choice(centralities.top_nodes(law, task.k), bound)


def neutral_is_best(task: Task) -> bool:
    return task.process.r == 1 or task.k == task.process.n
