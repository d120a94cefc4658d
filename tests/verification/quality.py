"""How close does `refined` come to the exhaustive optimum, when it must work from samples?"""

from functools import partial

import networkx as nx
import numpy as np
from scipy import stats
from twins import Twins

import fixmax
from fixmax.fixation.methods.exact.subsets import set_index
from fixmax.fixation.methods.exact.table import fixation_table
from fixmax.fixation.model.process import Process
from fixmax.names import DEFAULT_TOLERANCE
from fixmax.notices import withheld
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.menu import Menu
from fixmax.selection.objectives.fixation import Fixation
from fixmax.selection.objectives.search import UNTRUSTED_RACES
from fixmax.selection.solved.exhaustive import best_set
from fixmax.selection.task import Task, choose
from verification import layers
from verification.guided import between

# The biases, and the least mean and worst ratio that pass.
SIDES = {"r > 1": ((1.01, 1.1, 1.5, 3.0), 0.999, 0.8), "r < 1": ((0.95, 0.7, 0.3, 0.01), 0.97, 0.8)}
SIDES["r > 1, with constraints"] = (SIDES["r > 1"][0], 0.99, 0.8)
SMALL, LARGE = (8, 14), (20, 24)
# The method was developed on graphs from other seeds.
_SEED, _SEED_FOR_LARGE, _SEED_FOR_CONSTRAINTS = 20_261_220, 20_261_223, 20_261_224
_SEED_FOR_TWINS = 20_261_225
_MILD = (
    0.1  # from this bias up, the notice that races cannot be trusted may come with only so large a share of searches
)
_RARE = 0.1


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


def unequal_islands(rng):
    """A small, tightly knit island beside a large one."""
    sizes = int(rng.integers(3, 11)), int(rng.integers(14, 45))
    outwards = between(rng, 1e-3, 0.3)
    inwards = outwards if rng.random() < 0.5 else between(rng, 1e-3, 0.3)
    return Twins(sizes, ((between(rng, 1, 30), outwards), (inwards, 1)))


def unweighted_twins(rng):
    return list(layers.FAMILIES.values())[rng.integers(len(layers.FAMILIES))](rng)


TWINS = {
    "unequal islands": (unequal_islands, (0.7, 0.4, 0.4, 0.2, 0.1)),
    "layers and other twins": (unweighted_twins, (0.3, 0.1, 1e-2, 1e-4)),
}


def search(process, menu, index, tol=DEFAULT_TOLERANCE):
    """Left to itself, `refined` solves a small graph exactly. The method "dual" makes it sample."""
    with withheld() as notices:
        found = choose(
            Task(process, menu, Fixation(), method="dual"), "refined", Effort(Stream(index), tol, TimeLimit())
        )
    return found, UNTRUSTED_RACES in notices


def measure(side, graphs, nodes=SMALL, seed=_SEED, tol=DEFAULT_TOLERANCE):
    biases = SIDES[side][0]
    rng = np.random.default_rng(seed)
    trials = []
    for index in range(graphs):
        process = Process(random_graph(rng, nodes), biases[index % len(biases)])
        k = int(rng.integers(2, process.n // 2 + 1))
        menu = random_menu(rng, process.n) if "constraints" in side else Menu.plain(process.n, k)
        found, noticed = search(process, menu, index, tol)
        best, value = _best_and_own(process, menu, [found])
        trials.append((process.r, value / best, noticed, process.r > 1 and found.upper_bound >= best))
    return _row(side, "{} to {}".format(*nodes), trials)


def measure_on_twins(family, graphs, seed=_SEED_FOR_TWINS):
    draw, biases = TWINS[family]
    rng = np.random.default_rng(seed)
    trials = []
    for index in range(graphs):
        twins = draw(rng)
        process = Process(twins.network(), biases[index % len(biases)])
        k = int(rng.integers(2, min(12, process.n // 2) + 1))
        found, noticed = search(process, Menu.plain(process.n, k), index)
        fp = twins.fp(process.r)
        best = max(value for counts, value in fp.items() if sum(counts) == k)
        trials.append((process.r, fp[twins.counts_of(found.nodes)] / best, noticed, False))
    return _row("r < 1", family, trials)


def _row(side, nodes, trials):
    """The targets are for the searches that came without the notice that their races cannot be trusted."""
    _, mean_target, worst_target = SIDES[side]
    biases, all_ratios, noticed, bounded = map(np.array, zip(*trials, strict=True))
    ratios = all_ratios[~noticed]
    mean = ratios.mean()
    margin = stats.t.ppf(0.975, len(ratios) - 1) * stats.sem(ratios)
    return {
        "side": side,
        "nodes": nodes,
        "graphs": len(trials),
        "mean_ratio": mean,
        "low": mean - margin,
        "high": min(1, mean + margin),
        "worst_ratio": ratios.min(),
        "upper_bound_held": bounded.sum() if side != "r < 1" else None,
        "with_notice": noticed.sum(),
        "their_mean_ratio": all_ratios[noticed].mean() if noticed.any() else None,
        "their_worst_ratio": all_ratios[noticed].min() if noticed.any() else None,
        "mild": np.count_nonzero((biases >= _MILD) & (biases < 1)),
        "mild_with_notice": np.count_nonzero(noticed & (biases >= _MILD)),
        "met": mean >= mean_target and ratios.min() >= worst_target and (side == "r < 1" or bounded.all()),
    }


def notice_is_rare(table):
    return table["mild_with_notice"].sum() <= _RARE * table["mild"].sum()


def _best_and_own(process, menu, choices):
    def used(values):
        return [set_index(menu.with_given(best_set(values, menu))), *(set_index(choice.nodes) for choice in choices)]

    values = fixation_table(process, TimeLimit(), used).values
    return values[used(values)]


def jobs():
    """The longest come first."""
    return [
        partial(measure, "r < 1", 32, LARGE, _SEED_FOR_LARGE),
        partial(measure_on_twins, "unequal islands", 30),
        partial(measure_on_twins, "layers and other twins", 24),
        partial(measure, "r < 1", 40),
        partial(measure, "r > 1", 120),
        partial(measure, "r > 1, with constraints", 100, SMALL, _SEED_FOR_CONSTRAINTS),
    ]
