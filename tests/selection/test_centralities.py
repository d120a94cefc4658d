import networkx as nx
import numpy as np
import pytest
from graphs import random_digraph

import fixmax
from fixmax.names import CONVENTIONS, HEURISTICS
from fixmax.selection import centralities, pivots


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_the_heuristics_against_networkx(convention):
    network = random_digraph(25, 0, density=0.15)
    stored = nx.from_numpy_array(network.in_weights.toarray().T, create_using=nx.DiGraph)
    graph = stored.reverse() if convention == "outgoing" else stored
    strength = dict(stored.in_degree(weight="weight"))
    copied = {v: sum(data["weight"] / strength[u] for u, data in stored[v].items()) for v in stored}
    expected = {
        "degree": dict(graph.in_degree),
        "temperature": copied if convention == "outgoing" else strength,
        "pagerank": nx.pagerank(graph, tol=1e-14, max_iter=1000),
        "eigenvector": nx.eigenvector_centrality(graph, weight="weight", tol=1e-14, max_iter=10**5),
        "closeness": nx.closeness_centrality(graph),
        "betweenness": nx.betweenness_centrality(graph),
    }
    for name in HEURISTICS:
        found, truth = (
            centralities.scores(network, name, convention),
            np.array([expected[name][v] for v in range(25)]),
        )
        assert found / found.max() == pytest.approx(truth / truth.max(), abs=1e-8), name


@pytest.mark.parametrize("name", ["closeness", "betweenness"])
def test_ties_fall_as_they_do_with_networkx_on_any_threads(name):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(7, 7))
    truth = centralities.top_nodes(np.array(list(getattr(nx, f"{name}_centrality")(graph).values())), 20).tolist()
    assert [fixmax.choose_seeds(graph, 20, 1, name, threads=threads) for threads in (1, 2)] == [truth] * 2


@pytest.mark.parametrize("n", [2, 3, 50, 2500])
def test_eigenvector_centrality_on_a_path(n):
    found, truth = (
        centralities.scores(fixmax.load(nx.path_graph(n)), "eigenvector", "outgoing"),
        np.sin(np.pi * np.arange(1, n + 1) / (n + 1)),
    )
    assert found / found.max() == pytest.approx(truth / truth.max(), abs=1e-7)


def test_eigenvector_centrality_on_periodic_graphs():
    assert fixmax.choose_seeds(nx.complete_bipartite_graph(3000, 2), 3, 1, "eigenvector") == [3000, 3001, 0]
    assert fixmax.choose_seeds(nx.cycle_graph(30, nx.DiGraph), 3, 1, "eigenvector") == [0, 1, 2]


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize("name", ["closeness", "betweenness"])
def test_with_every_node_a_pivot_the_sampled_heuristic_is_exact(elegans, name, convention):
    sampled, whole = (fixmax.choose_seeds(elegans, 20, 1, s, convention=convention) for s in (f"{name}-sampled", name))
    assert sampled == whole


def test_a_heuristic_that_would_take_hours_says_so_first(monkeypatch, caplog):
    monkeypatch.setitem(pivots._UNIT_COST, "betweenness", 10.0)
    with pytest.raises(fixmax.InputError, match=r"hours.*betweenness-sampled"):
        fixmax.select_seeds(nx.karate_club_graph(), 2, 1.1, "betweenness")
    assert "betweenness-sampled" in set(fixmax.compare(nx.karate_club_graph(), 2, 1)["strategy"])
    assert "stands in" in caplog.text
