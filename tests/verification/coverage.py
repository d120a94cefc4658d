"""How often does the dual's 95% interval hold the exact value, on graphs that mix badly?"""

from functools import partial
from itertools import chain, compress, count, product

import networkx as nx
import numpy as np

import fixmax
from fixmax.fixation.methods.exact.subsets import membership
from fixmax.fixation.methods.exact.table import fixation_table
from fixmax.fixation.model.process import Process
from fixmax.fixation.shared import elimination
from verification.tally import tally

BIASES = (0.5, 0.9, 0.99, 1.01, 1.1, 2.0)


def flip_to_mutant(share, r):
    return r * share / (r * share + 1 - share)


def lumped(states, empty, full, moves):
    """fp of a chain that symmetry has made small."""
    order = [empty, full, *(state for state in states if state not in (empty, full))]
    rates = np.zeros((len(order), len(order)))
    for row, state in enumerate(order[2:], 2):
        for target, rate in moves(state):
            if rate:
                rates[row, order.index(target)] += rate
    return dict(zip(order, elimination.absorb(rates)[0], strict=True))


def star(leaves):
    def values(r):
        def moves(state):
            hub, held = state
            born = flip_to_mutant(held / leaves, r)
            spread = ((1, held + 1), leaves - held) if hub else ((0, held - 1), held)
            return [spread, ((1 - hub, held), 1 - born if hub else born)]

        found = lumped(list(product((0, 1), range(leaves + 1))), (0, 0), (1, leaves), moves)
        return {tuple(range(1 - hub, held + 1)): fp for (hub, held), fp in found.items()}

    return nx.star_graph(leaves), values


def path(n):
    def values(r):
        def moves(held):
            born = flip_to_mutant(0.5, r)
            return [(held + 1, 1 if held == n - 1 else born), (held - 1, 1 if held == 1 else 1 - born)]

        return {tuple(range(held)): fp for held, fp in lumped(range(n + 1), 0, n, moves).items()}

    return nx.path_graph(n), values


def solved(graph):
    def values(r):
        table = fixation_table(Process(fixmax.load(graph), r)).values
        return {tuple(compress(graph, row)): fp for row, fp in zip(membership(len(graph)), table, strict=True)}

    return graph, values


def weak_edge(weight):
    graph = nx.disjoint_union(nx.complete_graph(6), nx.complete_graph(4))
    graph.add_edge(0, 6, weight=weight)
    return solved(graph)


def near_trap(into, out_of):
    """Lineages enter the pair 8, 9 at one small rate and leave it at another."""
    graph = nx.DiGraph(nx.wheel_graph(8))
    graph.add_weighted_edges_from([(8, 9, 1), (9, 8, 1), (8, 1, into), (2, 9, out_of)])
    return solved(graph)


FAMILIES = {
    "stars": lambda: [star(8), star(40), star(200)],
    "long paths": lambda: [path(20), path(50), path(100)],
    "barbells": lambda: [solved(nx.barbell_graph(*shape)) for shape in ((5, 0), (4, 3), (3, 5))],
    "two clusters, weak edge": lambda: [weak_edge(weight) for weight in (1e-1, 1e-3, 1e-9)],
    "directed near-traps": lambda: [near_trap(*rates) for rates in ((1e-2, 1e-2), (1e-4, 1e-3), (1e-9, 1e-8))],
}


def cases(graph, values, r):
    """The seed sets whose fp is nearest to 0, a half and 1."""
    found = {seeds: fp for seeds, fp in values(r).items() if 0 < len(seeds) < len(graph)}
    for aim in 0.003, 0.5, 0.997:
        yield min(found.items(), key=lambda item: abs(item[1] - aim))


def _is_slow(graph):
    return any(weight < 1e-2 for *_, weight in graph.edges(data="weight", default=1))


def trials(family, repeats, biases=BIASES, graphs=slice(None), tol=0.01):
    numbers = count()
    for (graph, values), r in product(FAMILIES[family]()[graphs], biases):
        network = fixmax.load(graph)
        for seeds, truth in cases(graph, values, r):
            for _ in range(max(1, repeats // 20) if _is_slow(graph) else repeats):
                found = fixmax.fixation_probability(network, seeds, r, "dual", tol=tol, rtol=np.inf, rng=next(numbers))
                assert found.notice or found.half_width <= tol
                yield found, truth


def relative_trials(family, repeats):
    """Where the relative tolerance decides when to stop."""
    numbers = count()
    for (graph, values), r in product(FAMILIES[family]()[:1], (0.7, 0.9)):
        network, (seeds, truth) = fixmax.load(graph), next(cases(graph, values, r))
        for _ in range(repeats):
            yield fixmax.fixation_probability(network, seeds, r, "dual", tol=0.01, rng=next(numbers)), truth


def _row(family):
    return tally("dual", family, chain(trials(family, repeats=10), relative_trials(family, repeats=60)))


def jobs():
    return [partial(_row, family) for family in FAMILIES]
