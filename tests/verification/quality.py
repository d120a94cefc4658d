"""How close does `refined` come to the exhaustive optimum, when it must work from samples?"""

import networkx as nx
import numpy as np
from scipy import stats

import fixmax
from fixmax.fixation.exact.subsets import set_index, set_sizes
from fixmax.fixation.exact.table import fixation_table
from fixmax.fixation.process import Process

SIDES = {"r > 1": ((1.01, 1.1, 1.5, 3.0), 0.999), "r < 1": ((0.95, 0.7, 0.3, 0.01), 0.98)}


def random_graph(rng):
    """A tree with a few more edges; a third of the time, directed and weighted."""
    n = int(rng.integers(8, 15))
    graph = nx.from_prufer_sequence(rng.integers(n, size=n - 2).tolist())
    graph.add_edges_from(rng.choice(n, 2, replace=False).tolist() for _ in range(rng.integers(2 * n)))
    if rng.random() < 1 / 3:
        graph = nx.DiGraph(graph)
        nx.set_edge_attributes(graph, {edge: 10 ** rng.uniform(-1, 1) for edge in graph.edges}, "weight")
    return fixmax.load(graph)


def measure(side, graphs):
    biases, target = SIDES[side]
    rng, ratios, bounded = np.random.default_rng(0), [], []
    for index in range(graphs):
        network, r = random_graph(rng), biases[index % len(biases)]
        k = int(rng.integers(2, network.n // 2 + 1))
        values = fixation_table(Process(network, r)).values
        best = values[set_sizes(network.n) == k].max()
        # Left to itself, `refined` would solve so small a graph exactly, and the ratio would prove nothing.
        found = fixmax.select_seeds(network, k, r, method="dual", rng=index)
        ratios.append(values[set_index(network.indices_of(found.seeds))] / best)
        bounded += [found.upper_bound >= best] if r > 1 else []
    low = np.mean(ratios) - stats.t.ppf(0.975, graphs - 1) * stats.sem(ratios)
    row = {"side": side, "graphs": graphs, "mean_ratio": np.mean(ratios), "low": low}
    row |= {"high": min(1, 2 * np.mean(ratios) - low), "worst_ratio": min(ratios), "target": target}
    return row | {"upper_bound_held": sum(bounded) if bounded else None}
