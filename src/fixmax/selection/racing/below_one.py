"""The strategies greedy and refined for r < 1. The guide's pulls propose seed sets, and races decide between them.

A race keeps its first set unless another is clearly better. So the set that is best on other grounds always goes first.
"""

import math
from itertools import product

import numpy as np

from fixmax.fixation.methods.flips.rates import has_no_faint_edge
from fixmax.fixation.methods.guided.groups import Groups
from fixmax.fixation.methods.guided.guide import pulls_of
from fixmax.notices import notify
from fixmax.runtime.effort import Effort
from fixmax.selection.heuristics.centralities import top_nodes
from fixmax.selection.heuristics.rankings import cheap_heuristics
from fixmax.selection.racing.race import Races
from fixmax.selection.racing.vertex_cover import vertex_cover
from fixmax.selection.solved.knapsack import best_by_worth
from fixmax.selection.task import Choice, Task

_EVENTS = 1.5e9  # for one choice of seeds: some seconds
_EVENTS_PER_NODE = 2e6  # for one race; runs on a small graph are so short that fewer events settle it
_HEURISTIC_PATIENCE = 20  # races take seconds, so a start may take about one
_SHORTLIST = 24  # nodes that are tried in one step
_MOST_SWAPS = _SHORTLIST**2 // 4  # in one race
_HORIZON_NODES = 200  # sets that differ in one node are compared only until about so many more nodes are won


def greedy(task: Task, effort: Effort) -> Choice:
    """Add, one at a time, the node that raises fp most. Where runs cannot tell which that is, the pulls decide."""
    races = _races(task, effort)
    if races is None:
        return Choice(_neutral_seeds(task))
    seeds = _grow_greedily(races, _EVENTS / 4)
    if not task.menu.has_one_price:
        best_for_their_cost = task.menu.take(_by_pull_for_cost(races))
        seeds = races.winner([best_for_their_cost, seeds], _race_events(races))
    return Choice(seeds, is_doubtful=not races.can_be_trusted)


def refined(task: Task, effort: Effort) -> Choice:
    """Give the best seeds at r = 1, unless another start, or a swap, is shown to be better."""
    races = _races(task, effort)
    if races is None:
        return Choice(_neutral_seeds(task))
    best_start = _best_start(races, _starts(task, races))
    found = [_improve_by_swaps(races, best_start)]

    # Good sets are often compact, and swaps do not carry one across the graph. So others grow from other nodes.
    for first_node in _by_pull(races)[:_SHORTLIST]:
        if races.groups.spent > _EVENTS / 2 or effort.time_limit.ended():
            break
        if not any(first_node in seeds for seeds in found):
            grown = _grow_greedily(races, _race_events(races), first_node)
            found.append(_improve_by_swaps(races, grown))

    seeds = races.winner([best_start, *found], 2 * _race_events(races))
    return Choice(seeds, is_doubtful=not races.can_be_trusted)


def _races(task: Task, effort: Effort) -> Races | None:
    """Prepare for races, or say why there can be none."""
    if not has_no_faint_edge(task.process):
        notify("Some edges are too weak for guided runs, so these seeds are only the best at r = 1.")
        return None
    groups = Groups(task.process, pulls_of(task.process, effort))
    return Races(groups, task.menu, effort)


def _neutral_seeds(task: Task) -> np.ndarray:
    seeds, _ = best_by_worth(task.process.pi, task.menu)
    return seeds


def _race_events(races: Races) -> float:
    """Give the events that one ordinary race may take."""
    return min(_EVENTS / 4, _EVENTS_PER_NODE * races.groups.process.n)


def _starts(task: Task, races: Races) -> list[np.ndarray]:
    """List the seed sets that need no runs to find. The best at r = 1 comes first."""
    menu = task.menu
    strongest_pulls, _ = best_by_worth(races.groups.pulls, menu)
    starts = [_neutral_seeds(task), strongest_pulls]
    starts += cheap_heuristics(task, races.effort.time_limit, _HEURISTIC_PATIENCE)
    cover = vertex_cover(task.process.network, menu.most_seeds + len(menu.given))
    if cover is not None:
        starts.append(menu.take(_by_pull(races), start=menu.take(cover)))
    return starts


def _best_start(races: Races, starts: list[np.ndarray]) -> np.ndarray:
    """Race the starts three times, ever longer, so that a time limit still leaves the result of a quick race."""
    best = starts[0]
    most_events = 2 * _race_events(races)
    for share in (1 / 64, 1 / 8, 1):
        best = races.winner([best, *starts], share * most_events)
    return best


def _by_pull(races: Races) -> np.ndarray:
    """List the nodes that may be chosen, the strongest pull first."""
    return races.menu.open_among(top_nodes(races.groups.pulls, races.groups.process.n))


def _by_pull_for_cost(races: Races) -> np.ndarray:
    """List the nodes that may be chosen, the most pull for its cost first."""
    nodes = _by_pull(races)
    pull_for_cost = races.groups.pulls[nodes] / races.menu.costs[nodes]
    return nodes[np.argsort(-pull_for_cost, kind="stable")]


def _grow_greedily(races: Races, events: float, first_node: int | None = None) -> np.ndarray:
    """Add the winner of a race among the nodes that still fit, until none does. All races share so many events."""
    menu = races.menu
    by_pull = _by_pull(races)
    expected_steps = len(menu.take(by_pull))
    seeds = np.array([] if first_node is None else [first_node], np.int64)
    while not races.effort.time_limit.ended():
        left = menu.limit - menu.cost_of(seeds)
        fitting = by_pull[~np.isin(by_pull, seeds) & (menu.costs[by_pull] <= left)]
        if not len(fitting):
            break
        sets = [np.r_[seeds, node] for node in _shortlist(races, fitting, _SHORTLIST)]
        events_of_a_step = min(events / max(expected_steps, len(seeds)), _race_events(races))
        seeds = races.winner(sets, events_of_a_step, _horizon(races, sets[0]))
    return menu.take(by_pull, start=seeds)  # when time is up, the strongest pulls fill the rest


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


def _improve_by_swaps(races: Races, seeds: np.ndarray) -> np.ndarray:
    """Swap a seed for another node, for as long as runs can tell a gain and the search has events left."""
    menu = races.menu
    by_pull = _by_pull(races)
    fillers = _by_pull_for_cost(races)
    while races.groups.spent < _EVENTS and not races.effort.time_limit.ended():
        weakest_first = seeds[np.argsort(races.groups.pulls[seeds], kind="stable")]
        leaving = _shortlist(races, weakest_first, _SHORTLIST // 2)
        coming = _shortlist(races, by_pull[~np.isin(by_pull, seeds)], _MOST_SWAPS // len(leaving))
        challengers = []
        for old, new in product(leaving, coming):
            staying = seeds[seeds != old]
            if menu.has_one_price:
                challengers.append(np.r_[staying, new])
            else:  # take the newcomer, then as many of the others as fit, and spend the rest
                affordable = menu.take(np.r_[new, staying])
                challengers.append(menu.take(fillers, start=affordable))
        winner = races.winner([seeds, *challengers], _race_events(races), _horizon(races, seeds))
        if winner is seeds:
            break
        seeds = winner
    return seeds


def _horizon(races: Races, seeds: np.ndarray) -> float:
    """Give the guide's level at which runs from sets like this one may end, since their start no longer matters."""
    groups = races.groups
    n = groups.process.n
    if n <= _HORIZON_NODES:
        return math.inf
    level_at_start = groups.level(races.menu.with_given(seeds))
    return level_at_start + groups.top * _HORIZON_NODES / n
