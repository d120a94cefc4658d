"""How close does `refined` come to the exhaustive optimum, when it must work from samples?"""

from functools import partial

import networkx as nx
import numpy as np
from scipy import stats

import fixmax
from fixmax.fixation.exact.subsets import set_index
from fixmax.fixation.exact.table import fixation_table
from fixmax.fixation.process import Process
from fixmax.names import DEFAULT_TOLERANCE
from fixmax.runtime.budget import Budget, available_cores
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.selection.exhaustive import best_set
from fixmax.selection.menu import Menu
from fixmax.selection.task import Task, choose

# The biases, and the least mean and worst ratio that pass.
SIDES = {"r > 1": ((1.01, 1.1, 1.5, 3.0), 0.999, 0.8), "r < 1": ((0.95, 0.7, 0.3, 0.01), 0.97, 0.8)}
SIDES["r > 1, with constraints"] = (SIDES["r > 1"][0], 0.99, 0.8)
SMALL, LARGE = (8, 14), (20, 24)
# The method was developed on graphs from other seeds.
_SEED, _SEED_FOR_LARGE, _SEED_FOR_CONSTRAINTS = 20_261_220, 20_261_223, 20_261_224


def random_graph(rng, nodes):
    """A tree with more edges, a small world or preferential attachment; a third of the time, directed and weighted."""
    n, kind, seed = int(rng.integers(nodes[0], nodes[1] + 1)), rng.integers(4), int(rng.integers(2**32))
    if kind == 0:
        graph = nx.connected_watts_strogatz_graph(n, 4, 0.3, seed=seed)
    elif kind == 1:
        graph = nx.barabasi_albert_graph(n, 2, seed=seed)
    else:
        graph = nx.from_prufer_sequence(rng.integers(n, size=n - 2).tolist())
        graph.add_edges_from(rng.choice(n, 2, replace=False).tolist() for _ in range(rng.integers(2 * n)))
    if rng.random() < 1 / 3:
        graph = nx.DiGraph(graph)
        nx.set_edge_attributes(graph, {edge: 10 ** rng.uniform(-1, 1) for edge in graph.edges}, "weight")
    return fixmax.load(graph)


def random_menu(rng, n):
    """Up to two given nodes, most others as candidates, and costs that span a factor of 30."""
    order, costs = rng.permutation(n), 30 ** rng.random(n)
    given, candidates = order[: rng.integers(3)], order[2 : rng.integers(n // 2 + 2, n + 1)]
    spend = max(costs[candidates].min(), rng.uniform(0.1, 0.5) * costs[candidates].sum())
    menu = Menu(spend, np.isin(np.arange(n), candidates), costs, given)
    return random_menu(rng, n) if menu.leaves_no_choice else menu


def measure(side, graphs, nodes=SMALL, seed=_SEED, tol=DEFAULT_TOLERANCE):
    """Left to itself, `refined` solves a graph of up to 18 nodes exactly. The method "dual" makes it sample."""
    biases, rng, trials = SIDES[side][0], np.random.default_rng(seed), []
    for index in range(graphs):
        process = Process(random_graph(rng, nodes), biases[index % len(biases)])
        k, effort = int(rng.integers(2, process.n // 2 + 1)), Effort(Stream(index), tol, Budget(available_cores()))
        menu = random_menu(rng, process.n) if "constraints" in side else Menu.plain(process.n, k)
        found = choose(Task(process, menu, method="dual"), "refined", effort)
        best, value = _best_and_own(process, menu, [found])
        trials.append((value / best, process.r > 1 and found.upper_bound >= best))
    return _row(side, nodes, *zip(*trials, strict=True))


def _row(side, nodes, ratios, bounded):
    _, mean_target, worst_target = SIDES[side]
    mean, margin = np.mean(ratios), stats.t.ppf(0.975, len(ratios) - 1) * stats.sem(ratios)
    row = {"side": side, "nodes": "{} to {}".format(*nodes), "graphs": len(ratios)}
    row |= {"mean_ratio": mean, "low": mean - margin, "high": min(1, mean + margin), "worst_ratio": min(ratios)}
    met = mean >= mean_target and min(ratios) >= worst_target and (side == "r < 1" or all(bounded))
    return row | {"upper_bound_held": sum(bounded) if side != "r < 1" else None, "met": met}


def _best_and_own(process, menu, choices):
    def used(values):
        return [set_index(menu.with_given(best_set(values, menu))), *(set_index(choice.nodes) for choice in choices)]

    values = fixation_table(process, Budget(available_cores()), used).values
    return values[used(values)]


def jobs():
    small = [partial(measure, "r > 1", 120), partial(measure, "r < 1", 40)]
    return [
        *small,
        partial(measure, "r > 1, with constraints", 100, SMALL, _SEED_FOR_CONSTRAINTS),
        partial(measure, "r < 1", 32, LARGE, _SEED_FOR_LARGE),
    ]
