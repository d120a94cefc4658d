import networkx as nx
import numpy as np
import pytest
from graphs import digraphs, random_digraph
from hypothesis import given

import fixmax
from fixmax.fixation import neutral
from fixmax.fixation.exact.table import fixation_table
from fixmax.fixation.process import Process


@given(digraphs)
def test_the_neutral_law_is_the_table_at_one(network):
    singles = fixation_table(Process(network, 1)).values[1 << np.arange(network.n)]
    assert neutral.neutral_law(network) == pytest.approx(singles, rel=1e-10)


def test_the_large_graph_solvers_for_the_neutral_law():
    network = random_digraph(60, 0, density=0.1)
    for solver in neutral.by_iteration, neutral.by_factorisation:
        law = solver(network.transition)
        assert law / law.sum() == pytest.approx(neutral.neutral_law(network), abs=1e-11)


def test_iteration_notices_a_near_trap_and_factorisation_solves_it():
    graph = nx.DiGraph(nx.disjoint_union(nx.complete_graph(5), nx.complete_graph(5)))
    graph.add_weighted_edges_from([(0, 5, 1e-9), (5, 0, 3e-9)])
    network = fixmax.load(graph)
    assert neutral.by_iteration(network.transition) is None
    law = neutral.by_factorisation(network.transition)
    assert law[:5].sum() / law.sum() == pytest.approx(0.25, abs=1e-7)


def test_a_long_directed_ring_is_uniform():
    ring = nx.cycle_graph(4000, nx.DiGraph)
    assert fixmax.fixation_probability(ring, range(1000), 1).value == pytest.approx(0.25, abs=1e-9)
