from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import fixmax
from fixmax.selection.racing import vertex_cover as search


def cover_of(graph, k):
    network = fixmax.load(graph)
    found = search.vertex_cover(network, k)
    return None if found is None else set(network.labels_of(found))


def is_cover(nodes, graph):
    return all(first in nodes or second in nodes for first, second in graph.edges)


def test_no_solver_with_threads_of_its_own_is_called(monkeypatch):
    for solver in "milp", "linprog":
        monkeypatch.setattr(f"scipy.optimize.{solver}", lambda *_, **__: pytest.fail("HiGHS hangs after a fork"))
    assert len(cover_of(nx.petersen_graph(), 6)) == 6


@pytest.mark.parametrize("seed", range(12))
def test_the_smallest_cover_of_a_small_graph(seed):
    rng = np.random.default_rng(seed)
    graph = nx.cycle_graph(11, nx.DiGraph if seed % 2 else nx.Graph)
    graph.add_edges_from(rng.integers(11, size=(3 * seed, 2)).tolist())  # loops among them
    fewest = next(k for k in range(12) if any(is_cover(nodes, graph) for nodes in combinations(graph, k)))
    found = cover_of(graph, 11)
    assert is_cover(found, graph)
    assert len(found) == fewest
    assert cover_of(graph, fewest - 1) is None


@pytest.mark.parametrize(
    ("graph", "fewest"),
    [
        (nx.path_graph(2), 1),
        (nx.complete_graph(3), 2),
        (nx.star_graph(1500), 1),
        (nx.cycle_graph(1200), 600),
        (nx.grid_2d_graph(31, 31), 480),
        (nx.hypercube_graph(8), 128),
    ],
)
def test_known_covers(graph, fewest):
    found = cover_of(graph, fewest)
    assert is_cover(found, graph)
    assert len(found) == fewest


def test_swaps_find_a_planted_cover_that_the_greedy_start_misses():
    graph = nx.gnp_random_graph(80, 0.3, seed=1)
    graph.remove_edges_from(list(combinations(range(15), 2)))
    graph.add_edges_from((node, 15 + (7 * node + step) % 65) for node in range(15) for step in range(6))
    assert len(search._greedy_cover(80, list(graph.edges))) > 65
    assert is_cover(cover_of(graph, 65), graph)


def test_the_work_is_bounded(monkeypatch):
    swaps = []
    real_swap = search._Swaps.swap
    monkeypatch.setattr(search, "_MOST_WORK", 30_000)
    monkeypatch.setattr(search._Swaps, "swap", lambda state: swaps.append(state.work) or real_swap(state))
    assert cover_of(nx.random_regular_graph(4, 300, seed=0), 155) is None
    assert 29_000 < max(swaps) < 30_000
