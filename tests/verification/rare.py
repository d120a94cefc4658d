"""How often do the ensembles' 95% intervals hold a tiny true value?"""

from fractions import Fraction
from itertools import count

import networkx as nx
from graphs import complete_graph_fp, cycle_fp

import fixmax
from verification import coverage
from verification.tally import tally


def complete(n, seeds, r):
    return nx.complete_graph(n), range(seeds), r, float(complete_graph_fp(Fraction(n), seeds, Fraction(r)))


def cycle(n, r):
    return nx.cycle_graph(n), [0], r, cycle_fp(n, r)


def nearest(made, r, aim):
    """The seed set whose fp is nearest to the aim, as a ratio."""
    graph, values = made
    found = {seeds: fp for seeds, fp in values(r).items() if 0 < fp < 1}
    seeds = min(found, key=lambda seeds: max(found[seeds] / aim, aim / found[seeds]))
    return graph, seeds, r, found[seeds]


# Each case is followed by how often it is repeated: those that mix slowly take seconds.
FAMILIES = {
    "complete graphs": lambda: [
        (complete(30, 1, 0.6), 30),
        (complete(40, 15, 0.65), 15),
        (complete(300, 3, 0.96), 20),
        (complete(100, 5, 0.7), 8),
    ],
    "cycles and paths": lambda: [
        (cycle(20, 0.6), 25),
        (cycle(30, 0.8), 30),
        (nearest(coverage.path(16), 0.6, 1e-5), 15),
    ],
    "stars": lambda: [
        (nearest(coverage.star(leaves), r, 1e-9), 24) for leaves, r in ((20, 0.1), (100, 0.5), (300, 0.3))
    ],
    "barbells": lambda: [
        (nearest(coverage.solved(nx.barbell_graph(*shape)), r, aim), 24)
        for shape, r, aim in (((5, 0), 0.3, 1e-9), ((4, 3), 0.3, 1e-4), ((4, 1), 0.3, 1e-9))
    ],
    "two clusters, weak edge": lambda: [
        (nearest(coverage.weak_edge(weight), r, aim), repeats)
        for weight, r, aim, repeats in ((1.0, 0.4, 1e-9, 35), (0.3, 0.45, 1e-9, 25), (0.1, 0.6, 1e-9, 10))
    ],
    "directed near-traps": lambda: [
        (nearest(coverage.near_trap(*rates), r, aim), repeats)
        for rates, r, aim, repeats in (
            ((0.1, 0.1), 0.35, 1e-9, 30),
            ((1e-2, 1e-2), 0.4, 1e-3, 25),
            ((1e-5, 0.1), 0.3, 1e-4, 15),
        )
    ],
}


def trials(family):
    """A loose relative tolerance stops at the first ensembles that are trusted, where an error is likeliest."""
    numbers = count()
    for (graph, seeds, r, truth), repeats in FAMILIES[family]():
        network = fixmax.load(graph)
        for _ in range(repeats):
            yield fixmax.fixation_probability(network, seeds, r, "ensemble", rtol=0.6, rng=next(numbers)), truth


def rows():
    for family in FAMILIES:
        yield tally("ensemble", family, trials(family))
