"""Seeds where no pool of the dual can rank the sets, so that forward runs compare a few proposals.

That is so where some biases are above 1 and some below, and where the dual's chains have not mixed.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from fixmax.fixation.methods.flips import sampler as flips
from fixmax.fixation.methods.flips.forecast import are_affordable
from fixmax.fixation.methods.flips.rates import has_no_faint_edge
from fixmax.fixation.methods.forward import monte_carlo
from fixmax.fixation.methods.local import controlled
from fixmax.fixation.shared.intervals import Estimate, shown_value
from fixmax.fixation.shared.sampling import TooCostly
from fixmax.runtime.effort import HOPELESS_EVENTS, PILOT_SHARE, Effort
from fixmax.selection.covering import above_one
from fixmax.selection.heuristics.rankings import cheap_heuristics
from fixmax.selection.solved.knapsack import best_by_worth
from fixmax.selection.task import Choice, Task

# Each proposal needs runs of its own. So all are scored roughly, and only a few of the best more finely.
_ROUGH_TOLERANCE = 0.01
_FINALISTS = 3
_FINE_TOLERANCES = 3  # times that of the winner's score, so that all finalists together take a third of its work


def greedy(task: Task, effort: Effort) -> Choice:
    """Give the seeds of ``refined``, since each true greedy step would need runs from every node."""
    return Choice(refined(task, effort).nodes)


def refined(task: Task, effort: Effort) -> Choice:
    """With biases on both sides of 1, give the proposal that scores best, and a loose upper bound."""
    process = task.process
    # Raising each handicap to 1 gives a process with a dual. That can only raise fp, so its bound holds here too.
    without_handicaps = replace(task, process=process.at(np.maximum(process.r, 1)))
    hopeful = above_one.refined(without_handicaps, effort.share(PILOT_SHARE))

    proposals = [hopeful.nodes]
    for weights in (1, process.r, process.r >= 1):  # π alone, π times the bias, and π of the nodes with no handicap
        by_worth, _ = best_by_worth(process.pi * weights, task.menu)
        proposals.append(by_worth)
    proposals += cheap_heuristics(task, effort.time_limit)
    return Choice(_best_of(task, proposals, effort), hopeful.upper_bound)


def after_unmixed_pool(task: Task, choice: Choice, effort: Effort) -> Choice:
    """Let other proposals challenge the choice of a pool whose chains have not mixed. Its upper bound still holds."""
    by_worth, _ = best_by_worth(task.process.pi, task.menu)
    proposals = [choice.nodes, by_worth, *cheap_heuristics(task, effort.time_limit)]
    if not are_affordable(task.process, [task.menu.with_given(nodes) for nodes in proposals]):
        return choice
    return replace(choice, nodes=_best_of(task, proposals, effort))


def _best_of(task: Task, proposals: list[np.ndarray], effort: Effort) -> np.ndarray:
    """Give the proposal with the highest low end, or the earliest of those that tie."""
    distinct: dict[frozenset[int], np.ndarray] = {}
    for nodes in proposals:
        distinct.setdefault(frozenset(nodes.tolist()), nodes)
    field = list(distinct.values())
    if len(field) == 1:
        return field[0]

    rough = _scores(task, field, max(effort.tol, _ROUGH_TOLERANCE), effort.child("proposals").share(0.5))
    best_first = np.argsort([-score.low for score in rough], kind="stable")
    leader = best_first[0]
    finalists = [field[index] for index in best_first[:_FINALISTS] if rough[index].high > rough[leader].low]
    fine_tolerance = _FINE_TOLERANCES * effort.tol
    if len(finalists) < 2 or fine_tolerance >= _ROUGH_TOLERANCE or rough[leader].notice:
        return field[leader]

    fine = _scores(task, finalists, fine_tolerance, effort.child("finalists"))
    if any(score.half_width > _ROUGH_TOLERANCE for score in fine):  # the time ran out
        return field[leader]
    return finalists[int(np.argmax(list(map(shown_value, fine))))]


def _scores(task: Task, proposals: list[np.ndarray], tol: float, effort: Effort) -> list[Estimate]:
    """Score by the forward runs that suit, within a few minutes."""
    process = task.process
    sets = [task.menu.with_given(nodes) for nodes in proposals]
    effort = replace(effort.absolute(), tol=tol)
    if process.has_dual and controlled.suits(process) and not controlled.has_weak_edges(process):
        with suppress(TooCostly):
            return controlled.estimates(process, sets, effort, HOPELESS_EVENTS)
    if has_no_faint_edge(process):
        return flips.estimates(process, sets, effort, ceiling=HOPELESS_EVENTS)
    return monte_carlo.estimates(process, sets, effort)
