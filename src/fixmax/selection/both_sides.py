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
    """Each of its steps would need runs from every node, so it is no cheaper than the best that can be done."""
    return Choice(refined(task, effort).nodes)


def refined(task: Task, effort: Effort) -> Choice:
    """Raising each handicap to 1 can only raise fp. So a bound for that process holds here too, though loosely."""
    process, menu = task.process, task.menu
    hopeful = above_one.refined(replace(task, process=process.at(np.maximum(process.r, 1))), effort.share(PILOT_SHARE))
    by_worth = (best_by_worth(process.pi * weights, menu)[0] for weights in (1, process.r, process.r >= 1))
    proposals = [hopeful.nodes, *by_worth, *cheap_heuristics(task, effort.time_limit)]
    proposals = list({frozenset(nodes.tolist()): nodes for nodes in proposals}.values())
    rough = replace(effort.child("proposals").absolute(), tol=max(effort.tol, _ROUGH_TOLERANCE))
    scores = monte_carlo.estimates(process, list(map(menu.with_given, proposals)), rough)
    return Choice(proposals[int(np.argmax([score.low for score in scores]))], hopeful.upper_bound)
