import multiprocessing
import threading

import networkx as nx
import numpy as np
import pytest
from graphs import random_digraph
from threadpoolctl import threadpool_info, threadpool_limits

import fixmax
from fixmax.names import HEURISTICS
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.heuristics import centralities, pivots, shortest_paths


@pytest.mark.parametrize("convention", ["outgoing", "incoming"])
def test_the_heuristics_against_networkx(convention):
    network = random_digraph(25, 0, density=0.15)
    stored = nx.from_numpy_array(network.in_weights.toarray().T, create_using=nx.DiGraph)
    graph = stored.reverse() if convention == "outgoing" else stored
    strength = dict(stored.in_degree(weight="weight"))
    copied = {v: sum(data["weight"] / strength[u] for u, data in stored[v].items()) for v in stored}
    expected = {
        "degree": dict(graph.in_degree),
        "strength": dict(graph.in_degree(weight="weight")),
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


@pytest.mark.parametrize("convention", ["outgoing", "incoming"])
@pytest.mark.parametrize("name", ["closeness", "betweenness"])
def test_with_every_node_a_pivot_the_sampled_heuristic_is_exact(elegans, name, convention):
    sampled, whole = (fixmax.choose_seeds(elegans, 20, 1, s, convention=convention) for s in (f"{name}-sampled", name))
    assert sampled == whole


def test_a_heuristic_that_would_take_hours_says_so_first(monkeypatch, caplog):
    monkeypatch.setattr(pivots, "_UNIT_SECONDS", 10.0)
    with pytest.raises(fixmax.InputError, match=r"hours.*betweenness-sampled"):
        fixmax.select_seeds(nx.karate_club_graph(), 2, 1.1, "betweenness")
    assert "betweenness-sampled" in set(fixmax.compare(nx.karate_club_graph(), 2, 1)["strategy"])
    assert "stands in" in caplog.text


def layers(count, width=3):
    """Each layer is joined in full to the next, so the shortest paths across number width ** count."""
    return nx.Graph(
        (layer * width + a, (layer + 1) * width + b)
        for layer in range(count - 1)
        for a in range(width)
        for b in range(width)
    )


def test_betweenness_where_the_paths_outnumber_any_float():
    network = fixmax.load(layers(700))
    layer = np.array(network.labels) // 3
    # A node carries a third of the paths across its layer, and its share of those within the two beside it.
    beside = np.where((layer == 0) | (layer == 699), 1, 2) + np.isin(layer, (1, 698))
    truth = 2 * (3 * layer) * 3 * (699 - layer) / 3 + beside
    assert centralities.scores(network, "betweenness", "outgoing") == pytest.approx(truth, rel=1e-12)
    (seed,) = fixmax.choose_seeds(network, 1, 1, "betweenness-sampled")
    assert 280 < seed // 3 < 420


def test_path_counts_of_unlike_size_meet():
    """Beside the layers runs a plain path, so one level holds a count of 1 and another of 3 ** 400."""
    graph = layers(400)
    nx.add_path(graph, [0, *range(1200, 1598), 1199])
    network = fixmax.load(graph)
    found = shortest_paths.scores(network.in_weights, "betweenness", network.indices_of([0]), TimeLimit())
    truth = nx.betweenness_centrality_subset(graph, [0], graph)
    assert found == pytest.approx([2 * truth[node] for node in network.labels], rel=1e-12)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_no_ranking_is_made_from_a_score_that_is_no_number(bad):
    with pytest.raises(fixmax.ConvergenceError, match="cannot be ranked"):
        centralities.top_nodes(np.array([1, bad, 2]), 1)


@pytest.mark.parametrize("name", HEURISTICS)
def test_tiny_weights_rank_as_their_multiples_do(name):
    weights = nx.to_numpy_array(nx.karate_club_graph())
    usual, tiny = (fixmax.choose_seeds(weights * scale, 34, 1, name) for scale in (1, 2.0**-1060))
    assert tiny == usual


def rankings(threads):
    names = [*HEURISTICS, "closeness-sampled", "betweenness-sampled"]
    return [fixmax.choose_seeds(nx.barabasi_albert_graph(80, 2, seed=0), 5, 1, name, threads=threads) for name in names]


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_pool_after_a_call_in_the_parent():
    in_parent = rankings(2)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map_async(rankings, [1, 2]).get(timeout=30) == [in_parent] * 2


@pytest.mark.parametrize(("name", "search"), [("closeness", "_add_distances"), ("betweenness", "_add_dependencies")])
def test_searches_keep_to_their_threads_and_give_the_same_bits(monkeypatch, elegans, name, search):
    workers, usual = set(), getattr(shortest_paths, search)
    monkeypatch.setattr(shortest_paths, "_ARCS_PER_BATCH", 30_000)  # one round of several batches
    monkeypatch.setattr(shortest_paths, search, lambda *given: workers.add(threading.get_ident()) or usual(*given))
    alone = centralities.scores(elegans, name, "outgoing", threads=1)
    assert len(workers) == 1
    assert centralities.scores(elegans, name, "outgoing", threads=3).tolist() == alone.tolist()


def test_eigenvector_centrality_starts_no_threads_of_blas(monkeypatch, elegans):
    seen = []
    monkeypatch.setattr(centralities, "_noda_iteration", lambda _: seen.extend(threadpool_info()))
    with threadpool_limits(2):
        centralities.scores(elegans, "eigenvector", "outgoing", threads=1)
    assert all(pool["num_threads"] == 1 for pool in seen if pool["user_api"] == "blas")


def test_a_spent_budget_leaves_a_rougher_ranking(monkeypatch, elegans, caplog):
    monkeypatch.setattr(shortest_paths, "_ARCS_PER_BATCH", 1)
    arcs, every_node = elegans.in_weights, np.arange(elegans.n)
    rough = shortest_paths.scores(arcs, "closeness", every_node, TimeLimit(deadline=0))
    assert "after 16 pivots, so closeness is rougher" in caplog.text
    assert rough.tolist() == shortest_paths.scores(arcs, "closeness", every_node[:16], TimeLimit()).tolist()
