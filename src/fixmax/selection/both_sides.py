"""Seeds where some biases are above 1 and some below. There is no dual, so forward runs compare a few proposals."""

from dataclasses import replace

import numpy as np

from fixmax.fixation.forward import monte_carlo
from fixmax.runtime.effort import PILOT_SHARE, Effort
from fixmax.selection.covering import above_one
from fixmax.selection.heuristics.rankings import cheap_heuristics
from fixmax.selection.knapsack import best_by_worth
from fixmax.selection.task import Choice, Task

_ROUGH_TOLERANCE = 0.01  # for comparing proposals, each of which needs its own runs


def greedy(task: Task, effort: Effort) -> Choice:
    """Give the seeds of ``refined``, since each true greedy step would need runs from every node."""
    return Choice(refined(task, effort).nodes)


def refined(task: Task, effort: Effort) -> Choice:
    """Give the proposal that scores best on forward runs, and a loose upper bound."""
    process = task.process
    menu = task.menu
    # Raising each handicap to 1 gives a process with a dual. That can only raise fp, so its bound holds here too.
    without_handicaps = replace(task, process=process.at(np.maximum(process.r, 1)))
    hopeful = above_one.refined(without_handicaps, effort.share(PILOT_SHARE))

    proposals = [hopeful.nodes]
    for weights in (1, process.r, process.r >= 1):  # π alone, π times the bias, and π of the nodes with no handicap
        by_worth, _ = best_by_worth(process.pi * weights, menu)
        proposals.append(by_worth)
    proposals += cheap_heuristics(task, effort.time_limit)
    distinct = list({frozenset(nodes.tolist()): nodes for nodes in proposals}.values())

    rough = replace(effort.child("proposals").absolute(), tol=max(effort.tol, _ROUGH_TOLERANCE))
    scores = monte_carlo.estimates(process, [menu.with_given(nodes) for nodes in distinct], rough)
    best = int(np.argmax([score.low for score in scores]))
    return Choice(distinct[best], hopeful.upper_bound)
