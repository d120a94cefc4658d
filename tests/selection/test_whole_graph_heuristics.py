"""The heuristics on graphs that are not strongly connected."""

import networkx as nx
import numpy as np
import pytest

import fixmax
from fixmax.api import arguments
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.heuristics import centralities, pivots, rankings, shortest_paths
from fixmax.selection.menu import Menu
from fixmax.selection.objectives.fixation import Fixation
from fixmax.selection.strategies import STRATEGIES
from fixmax.selection.task import Task, choose

EFFORT = Effort(Stream.of(0))


def scattered_weights(seed, n=30):
    """Give sparse weights with loops, in which node 0 has no parent, node 1 no child, and node 2 neither."""
    rng = np.random.default_rng(seed)
    weights = (rng.random((n, n)) < rng.uniform(0.03, 0.12)) * rng.uniform(0.1, 10, (n, n))
    weights[:, [0, 2]] = 0
    weights[[1, 2], :] = 0
    return weights


def whole(graph):
    return fixmax.load(graph, whole_graph=True)


def task_on(network, k=3):
    return Task(arguments.process(network, 1, "death-birth"), Menu.plain(network.n, k), Fixation())


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("convention", ["outgoing", "incoming"])
def test_the_heuristics_against_networkx(convention, seed):
    weights = scattered_weights(seed)
    network = whole(weights)
    stored = nx.from_numpy_array(weights, create_using=nx.DiGraph)
    graph = stored.reverse() if convention == "outgoing" else stored
    strength = dict(stored.in_degree(weight="weight"))
    copied = {v: sum(data["weight"] / strength[u] for u, data in stored[v].items()) for v in stored}
    expected = {
        "degree": dict(graph.in_degree),
        "strength": dict(graph.in_degree(weight="weight")),
        "temperature": copied if convention == "outgoing" else strength,
        "pagerank": nx.pagerank(graph, tol=1e-14, max_iter=1000),
        "closeness": nx.closeness_centrality(graph, wf_improved=True),
        "betweenness": nx.betweenness_centrality(graph),
    }
    for name, by_node in expected.items():
        truth = np.array([by_node[node] for node in network.labels])
        found = [centralities.scores(network, name, convention)]
        if name in ("closeness", "betweenness"):  # every node is a pivot here
            found.append(pivots.sampled_scores(network, name, convention, EFFORT))
        for scores in found:
            assert scores / scores.max() == pytest.approx(truth / truth.max(), abs=1e-8), name


def test_closeness_from_some_pivots_counts_only_the_others_that_are_in_reach():
    line = whole(nx.path_graph(5, nx.DiGraph))
    arcs = centralities.oriented(line, "closeness", "outgoing")
    found = shortest_paths.scores(arcs, "closeness", np.array([1, 3]), TimeLimit())
    assert found == pytest.approx([1 / (1 + 3), 1 / 2, 0.5**2 / 1, 0, 0])


def test_only_eigenvector_centrality_is_unsuited(elegans):
    network = whole(scattered_weights(0))
    assert [name for name in STRATEGIES if rankings.why_unsuited(network, name)] == ["eigenvector"]
    assert not any(rankings.why_unsuited(elegans, name) for name in STRATEGIES)
    with pytest.raises(fixmax.InputError, match=r"needs a strongly connected graph.*pagerank"):
        choose(task_on(network), "eigenvector", EFFORT)


def test_the_cheap_heuristics_are_the_suited_ones_and_keep_to_the_time_limit():
    task = task_on(whole(scattered_weights(1)))
    names = ["degree", "temperature", "pagerank", "closeness", "betweenness"]
    expected = [choose(task, name, EFFORT).nodes.tolist() for name in names]
    assert [nodes.tolist() for nodes in rankings.cheap_heuristics(task, TimeLimit())] == expected
    assert rankings.cheap_heuristics(task, TimeLimit(deadline=0)) == []


def test_rough_pagerank_is_near_the_exact_one_and_stops_when_the_time_is_up():
    network = whole(scattered_weights(2))
    exact = centralities.scores(network, "pagerank", "outgoing")
    error = np.abs(centralities.rough_pagerank(network, TimeLimit()) - exact).sum()
    error_in_haste = np.abs(centralities.rough_pagerank(network, TimeLimit(deadline=0)) - exact).sum()
    assert error < 0.1
    assert error < error_in_haste / 2
