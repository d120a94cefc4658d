"""How often do the 95% intervals of local runs hold the true value?"""

import math
from functools import partial
from itertools import count

import networkx as nx
from graphs import complete_graph_fp, cycle_fp

import fixmax
from verification import coverage
from verification.tally import tally

ABSOLUTE = {"tol": 0.03, "rtol": math.inf}
RELATIVE = {"tol": 0.03, "rtol": 0.3}


def complete(n, seeds, r):
    return nx.complete_graph(n), range(seeds), r, complete_graph_fp(n, seeds, r)


def cycle(n, r):
    return nx.cycle_graph(n), [0], r, cycle_fp(n, r)


def nearest(made, r, aim):
    """The seed set whose fp is nearest to the aim."""
    graph, values = made
    found = {seeds: fp for seeds, fp in values(r).items() if 0 < len(seeds) < len(graph)}
    seeds = min(found, key=lambda seeds: abs(found[seeds] - aim))
    return graph, seeds, r, found[seeds]


def barbell(*shape):
    return coverage.solved(nx.barbell_graph(*shape))


# Each case with its accuracy and its repeats. One whose runs get stuck is slow, and is repeated less.
FAMILIES = {
    "complete graphs": lambda: [
        (complete(400, 1, 2.0), ABSOLUTE, 100),
        (complete(300, 12, 1.5), ABSOLUTE, 100),
        (complete(100, 1, 1.1), ABSOLUTE, 100),
        (complete(100, 1, 1.01), RELATIVE, 100),
    ],
    "cycles and paths": lambda: [
        (cycle(300, 3.0), ABSOLUTE, 50),
        (cycle(40, 1.01), RELATIVE, 100),
        (cycle(60, 1.5), ABSOLUTE, 150),
        (nearest(coverage.path(50), 1.3, 0.9), ABSOLUTE, 100),
    ],
    "stars": lambda: [
        (nearest(coverage.star(8), 1.1, 0.5), ABSOLUTE, 100),
        (nearest(coverage.star(40), 2.0, 0), RELATIVE, 100),
        (nearest(coverage.star(200), 1.5, 0), RELATIVE, 100),
        (nearest(coverage.star(200), 2.0, 0.99), ABSOLUTE, 100),
    ],
    "barbells": lambda: [
        (nearest(barbell(5, 0), 2.0, 0.5), ABSOLUTE, 150),
        (nearest(barbell(4, 3), 1.01, 0), RELATIVE, 150),
        (nearest(barbell(3, 5), 1.1, 0.99), ABSOLUTE, 100),
    ],
    "two clusters, weak edge": lambda: [
        (nearest(coverage.weak_edge(1e-1), 1.1, 0), RELATIVE, 200),
        (nearest(coverage.weak_edge(1e-2), 2.0, 0.5), ABSOLUTE, 190),
        (nearest(coverage.weak_edge(1e-3), 1.5, 0.5), ABSOLUTE, 8),
        (nearest(coverage.weak_edge(1e-9), 2.0, 0.5), ABSOLUTE, 2),
    ],
    "directed near-traps": lambda: [
        (nearest(coverage.near_trap(1e-1, 1e-1), 1.1, 0.5), ABSOLUTE, 200),
        (nearest(coverage.near_trap(1e-2, 1e-2), 2.0, 0), RELATIVE, 190),
        (nearest(coverage.near_trap(1e-4, 1e-3), 1.5, 0), RELATIVE, 8),
        (nearest(coverage.near_trap(1e-9, 1e-8), 2.0, 0.5), ABSOLUTE, 2),
    ],
}


def trials(family):
    numbers = count()
    for (graph, seeds, r, truth), accuracy, repeats in FAMILIES[family]():
        network = fixmax.load(graph)
        for _ in range(repeats):
            yield fixmax.fixation_probability(network, seeds, r, "local", rng=next(numbers), **accuracy), truth


def _row(family):
    return tally("local", family, trials(family))


def jobs():
    return [partial(_row, family) for family in FAMILIES]
