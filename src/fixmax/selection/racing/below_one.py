"""Seeds for r < 1. The guide proposes, and races of guided runs decide."""

import math
from itertools import product

import numpy as np

from fixmax.fixation.guided.groups import Groups, can_guide
from fixmax.fixation.guided.guide import pulls_of
from fixmax.notices import notify
from fixmax.runtime.effort import Effort
from fixmax.selection.heuristics.centralities import top_nodes
from fixmax.selection.heuristics.rankings import cheap_heuristics
from fixmax.selection.knapsack import best_by_worth
from fixmax.selection.racing.race import Races
from fixmax.selection.racing.vertex_cover import vertex_cover
from fixmax.selection.task import Choice, Task

_EVENTS = 1.5e9  # for one choice of seeds: some seconds
_EVENTS_PER_NODE = 2e6  # for one race; runs on a small graph are so short that fewer events settle it
_HEURISTIC_PATIENCE = 20  # races take seconds, so a start may take about one
_SHORTLIST = 24  # nodes that are tried in one step
_HORIZON_NODES = 200  # sets that differ in one node are compared only until about so many more nodes are won


def greedy(task: Task, effort: Effort) -> Choice:
    """Each step adds the node that raises fp most. Where runs cannot tell which that is, the guide's favourite."""
    if not (races := _races(task, effort)):
        return Choice(best_by_worth(task.process.pi, task.menu)[0])
    seeds = _greedy(races, _EVENTS / 4)
    if not task.menu.has_one_price:
        seeds = races.winner([task.menu.take(_by_pull_for_cost(races)), seeds], _race_events(races))
    return Choice(seeds, is_doubtful=not races.can_be_trusted)


def refined(task: Task, effort: Effort) -> Choice:
    """The optimum at r = 1 holds its place until another start, or a swap, is shown to be better."""
    menu, neutral = task.menu, best_by_worth(task.process.pi, task.menu)[0]
    if not (races := _races(task, effort)):
        return Choice(neutral)
    order = _by_pull(races)
    starts = [
        neutral,
        best_by_worth(races.groups.pulls, menu)[0],
        *cheap_heuristics(task, effort.time_limit, _HEURISTIC_PATIENCE),
    ]
    if (cover := vertex_cover(task.process.network, menu.most_seeds + len(menu.given))) is not None:
        starts.append(menu.take(order, menu.take(cover)))
    best = _best_start(races, starts, effort)
    found = [_swapped(races, best, _EVENTS)]
    for first in order[:_SHORTLIST]:
        # Good sets are often compact, and swaps do not carry one across the graph. So others grow from other nodes.
        if races.groups.spent > _EVENTS / 2 or effort.time_limit.ended():
            break
        if not any(first in seeds for seeds in found):
            found.append(_swapped(races, _greedy(races, _race_events(races), first), _EVENTS))
    seeds = races.winner([best, *found], 2 * _race_events(races))
    return Choice(seeds, is_doubtful=not races.can_be_trusted)


def _races(task: Task, effort: Effort) -> Races | None:
    if can_guide(task.process):
        return Races(Groups(task.process, pulls_of(task.process, effort)), task.menu, effort)
    notify("Some edges are too weak for guided runs, so these seeds are only the best at r = 1.")
    return None


def _race_events(races: Races) -> float:
    return min(_EVENTS / 4, _EVENTS_PER_NODE * races.groups.process.n)


def _best_start(races: Races, starts: list[np.ndarray], effort: Effort) -> np.ndarray:
    """Under a time limit, quick races go first, so that one that is cut short loses nothing."""
    best, full = starts[0], 2 * _race_events(races)
    for share in (1 / 64, 1 / 8, 1):
        best = races.winner([best, *starts], share * full)
    return best


def _by_pull(races: Races) -> np.ndarray:
    return races.menu.open_among(top_nodes(races.groups.pulls, races.groups.process.n))


def _by_pull_for_cost(races: Races) -> np.ndarray:
    nodes = _by_pull(races)
    return nodes[np.argsort(-races.groups.pulls[nodes] / races.menu.costs[nodes], kind="stable")]


def _greedy(races: Races, events: float, first: int | None = None) -> np.ndarray:
    menu, order, seeds = races.menu, _by_pull(races), np.array([] if first is None else [first], np.int64)
    steps = len(menu.take(order))
    while not races.effort.time_limit.ended():
        fitting = order[~np.isin(order, seeds) & (menu.costs[order] <= menu.limit - menu.cost_of(seeds))]
        if not len(fitting):
            break
        sets = [np.r_[seeds, node] for node in _shortlist(races, fitting, _SHORTLIST)]
        seeds = races.winner(sets, min(events / max(steps, len(seeds)), _race_events(races)), _horizon(races, sets[0]))
    return menu.take(order, seeds)  # when time is up, the guide's favourites fill the rest


def _shortlist(races: Races, nodes: np.ndarray, count: int) -> np.ndarray:
    """Pick so many of these nodes, which are in order of pull: the first ones, and some from all along the range.

    The first alone may all lie in one large island. One seed on a small island can be worth more than another there,
    although its pull is weaker.
    """
    if len(nodes) <= count:
        return nodes
    leading = 2 * count // 3
    rest = nodes[leading:]
    pulls = races.groups.pulls[rest]
    marks = np.linspace(pulls[0], pulls[-1], count - leading)
    nearest = [np.argmin(np.abs(pulls - mark)) for mark in marks]
    return np.r_[nodes[:leading], rest[np.unique(nearest)]]


def _swapped(races: Races, seeds: np.ndarray, most_events: float) -> np.ndarray:
    """Swap a seed for another node, for as long as runs can tell a gain and the work stays within bounds."""
    groups, menu, order, fillers = races.groups, races.menu, _by_pull(races), _by_pull_for_cost(races)
    while groups.spent < most_events and not races.effort.time_limit.ended():
        leaving = _shortlist(races, seeds[np.argsort(groups.pulls[seeds], kind="stable")], _SHORTLIST // 2)
        coming = _shortlist(races, order[~np.isin(order, seeds)], _SHORTLIST**2 // 4 // len(leaving))
        swapped = [np.r_[seeds[seeds != old], new] for old, new in product(leaving, coming)]
        if not menu.has_one_price:  # the newcomer stays, with as many of the others as fit, and the rest is spent
            swapped = [menu.take(fillers, menu.take(np.roll(nodes, 1))) for nodes in swapped]
        if (winner := races.winner([seeds, *swapped], _race_events(races), _horizon(races, seeds))) is seeds:
            break
        seeds = winner
    return seeds


def _horizon(races: Races, seeds: np.ndarray) -> float:
    groups, n = races.groups, races.groups.process.n
    return (
        groups.level(races.menu.with_given(seeds)) + groups.top * _HORIZON_NODES / n if n > _HORIZON_NODES else math.inf
    )
